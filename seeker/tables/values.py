"""From a table whose shape is known to each scenario's observations."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seeker.errors import InputError
from seeker.sampler import Values
from seeker.tables import summaries
from seeker.tables.grid import Column, Groups, Positions, Table, grouped
from seeker.tables.notation import TRUTHS, evident_mark, looks_numeric, plain_numbers, read_numbers
from seeker.tables.samples import Samples
from seeker.tables.shape import Shape
from seeker.tables.shapes.counting import restarts
from seeker.tables.shapes.orientation import unlike_columns
from seeker.tables.table import Cell, Reading, TableError, label, letter, listed, quoted
from seeker.tables.vocabulary import names_seeds


def extract_samples(table: Table, reading: Reading, shape: Shape) -> Samples:
    whole = table
    if not reading.last_row:
        table = summaries.without_rows(table, summaries.labelled_summaries(table, shape), shape)
    _check_keys(table, reading, shape)
    table, averaged = _rows_of_each_run(table, reading, shape)

    def read(columns: Sequence[Column], notes: list[str]) -> list[Values]:
        numbers = _numbers(columns, table, reading, notes)
        for groups in averaged:
            numbers = [_means(each, groups) for each in numbers]
        return numbers

    numbers = read(shape.having("value", table), shape.notes)
    runs = table
    for groups in averaged:
        runs = runs.take(groups.firsts)
    labels = _replication_labels(runs, shape)
    if shape.layout == "wide":
        names = [column.name for column in shape.having("value", table)]
        rows, series = [np.arange(len(runs))] * len(names), numbers
    else:
        names, rows = _scenarios(runs, shape)
        matrix = np.column_stack(numbers)
        series = [matrix[own].ravel() for own in rows]

    values, replications, kept = {}, {}, []
    for name, own, each in zip(names, rows, series, strict=True):
        present = ~np.isnan(each)
        values[name] = each[present]
        if shape.layout == "rows" or (labels is None and shape.layout == "wide"):
            replications[name] = np.flatnonzero(present) + 1
        elif labels is not None:
            replications[name] = labels[own][present]
        if shape.layout != "rows":
            kept.append(own[present])
        shape.notes += _note_on_gaps(name, present, runs.numbers[own], shape)

    if shape.layout == "wide" and not reading.layout:
        shape.warnings += unlike_columns(values)
    numbered = shape.having("replication", table) or averaged
    if reading.last_row is None and not numbered and shape.layout == "wide":
        summaries.check_for_summary(list(values.values()), runs)
        if table is whole and not reading.skip_rows and not shape.where:
            shape.notes += summaries.note_on_a_break(table)
    elif reading.last_row is None and not numbered and shape.layout == "long":
        summaries.check_for_subtotals(list(values.values()), kept, runs)

    outputs = {}
    for column in shape.having("output", table):
        try:
            (other,) = read([column], [])
        except InputError:
            other = np.full(len(runs), np.nan)
        if any(np.isnan(other[own]).any() for own in kept):
            shape.notes.append(f"Skipped {column}, which does not hold a number on every row.")
        elif all(map(len, kept)):
            means = [float(other[own].mean()) for own in kept]
            outputs[column.name] = dict(zip(names, means, strict=True))
    return Samples(
        values,
        replications or None,
        shape.objective,
        outputs,
        shape.notes,
        shape.warnings,
        shape.sentence(),
        shape.to_dict(),
    )


def _check_keys(table: Table, reading: Reading, shape: Shape) -> None:
    """Every row must name its scenario and its replication, and no two rows the same ones."""
    scenario, replication = shape.having("scenario", table), shape.having("replication", table)
    for column in scenario:
        if not shape.source and not (filled := column.filled()).all():
            number = int(table.numbers[filled.argmin()])
            raise TableError(
                f"Row {number}, {column} names no scenario. Fill it in.",
                ("To leave the row out", {"skip_rows": number}),
            )
    for column in replication:
        any_label = reading.replication or not column.numeric
        wrong = np.flatnonzero(~column.filled() if any_label else np.isnan(column.numbering))
        if len(wrong):
            numbers = table.numbers[wrong[:50]].tolist()
            raise TableError(
                f"Row {numbers[0]}, {column} holds {quoted(label(column.cell(wrong[0])))}, which "
                "is no replication number.",
                ("If such rows are summaries", {"skip_rows": numbers}),
                ("If they are replications", {"ignore": column.handle}),
            )
    within = [*shape.having("step", table), *shape.having("agent", table)]
    if replication and not within and reading.steps == "mean":
        return
    if replication or (scenario and shape.layout == "rows"):
        keys = grouped([*scenario, *replication, *within], len(table))
        if not keys.single:
            raise _repeated(keys, table, shape)


def _repeated(keys: Groups, table: Table, shape: Shape) -> TableError:
    """The error for rows that hold the same replication of the same scenario."""
    copy = int((keys.firsts[keys.codes] != np.arange(len(table))).argmax())
    original = int(keys.firsts[keys.codes[copy]])
    first, second = table.numbers[[original, copy]].tolist()
    named = [*shape.having("scenario", table), *shape.having("replication", table)]
    same = " and ".join(f"{quoted(label(c.cell(copy)))} in {c}" for c in named)
    choices: list[tuple[str, dict[str, Any]]] = []
    if len(keys) == len(table) - 1:
        choices.append(("If the second is a copy", {"skip_rows": second}))
    for own in [] if shape.having("step", table) else shape.having("replication", table):
        others = [c for c in shape.having("ignored", table) if c.numeric and c.repeats]
        if other := next((c for c in others if (keys & c.groups).single), None):
            for run, step in ((own, other), (other, own)):
                roles = {"replication": run.handle, "step": step.handle}
                choices.append((f"If {step} is time within a run", roles))
        elif copy == original + 1:
            choices.append(("To average the rows of each replication", {"steps": "mean"}))
        else:
            choices.append(("If the numbers start again for new runs", {"ignore": own.handle}))
    return TableError(f"Rows {first} and {second} both hold {same}.", *choices)


def _rows_of_each_run(table: Table, reading: Reading, shape: Shape) -> tuple[Table, list[Groups]]:
    """The rows that count, and the groups to average them in, in turn, to leave one for a run."""
    steps, scenario = shape.having("step", table), shape.having("scenario", table)
    replication = shape.having("replication", table)
    if not steps:
        if replication and reading.steps == "mean":
            shape.steps = "mean"
            return table, [grouped([*scenario, *replication], len(table))]
        if reading.steps:
            raise InputError(
                f"steps is {reading.steps!r}, but no column of time steps was found. Name it with "
                "--step (step=), or leave that option out."
            )
        return table, []
    time = steps[0].roughly
    if np.isnan(time).any():
        raise _not_a_number(steps[0], table, int(np.isnan(time).argmax()), may_be_missing=False)
    runs = scenarios = grouped(scenario, len(table))
    if replication:
        runs &= replication[0].groups
    elif len(runs := restarts(steps[0], scenarios)) == len(scenarios):
        raise TableError(
            f"By {steps[0]}, the rows are the time steps of one run of each scenario. Each needs "
            "at least two observations, from independent runs.",
            ("If each row is such a run", {"replication": steps[0].handle}),
        )
    elif not runs.single and _follow_alike(time, scenarios):
        last = f"{steps[0].handle}={label(steps[0].cell(int(time.argmax())))}"
        raise TableError(
            f"Rows that follow each other have the same time in {steps[0]}, and no column numbers "
            "the runs, so the steps of a run cannot be told. Add such a column.",
            ("If each row at the last step is from a run of its own", {"where": last}),
        )
    if len(moments := runs & Groups.of(time)) > len(runs):
        shape.steps = reading.steps or "last"
    if shape.steps == "mean":
        return table, [moments, Groups.of(runs.codes[moments.firsts])]
    ends = np.full(len(runs), -np.inf)
    np.maximum.at(ends, runs.codes, time)
    if shape.steps:
        shape.last_steps = float(ends.min()), float(ends.max())
        if 0 < 2 * (early := int((ends < ends.max()).sum())) < len(runs):
            shape.warnings.append(
                f"Most runs reach step {label(shape.last_steps[1])}, but {early:,} of "
                f"{len(runs):,} end sooner. If they were stopped unfinished, remove them."
            )
    elif reading.steps == "mean":
        shape.notes.append("Each run has one step in the file, so there is no mean over steps.")
    last = time == ends[runs.codes]
    return table.take(last), [Groups.of(runs.codes[last])]


def _follow_alike(time: Values, scenarios: Groups) -> bool:
    return any((np.diff(time[own]) == 0).any() for own in scenarios.members())


def _means(values: Values, groups: Groups) -> Values:
    """The mean of each group's values, or NaN if it has none."""
    present = ~np.isnan(values)
    counts = np.bincount(groups.codes, present)
    totals = np.bincount(groups.codes, np.where(present, values, 0))
    return np.asarray(totals / np.where(counts, counts, np.nan))


def _scenarios(table: Table, shape: Shape) -> tuple[list[str], list[Positions]]:
    """Each scenario's name, and the positions of its rows."""
    columns = shape.having("scenario", table)
    if not columns:
        return [f"row {n}" for n in table.numbers], [np.array([at]) for at in range(len(table))]
    spelt = [_commonest_spellings(column, shape) for column in columns]
    groups = grouped(columns, len(table))
    names = []
    for at in groups.firsts.tolist():
        own = [(c, each[c.groups.codes[at]]) for c, each in zip(columns, spelt, strict=True)]
        settings = (f"{column.name or letter(column.index)}={name}" for column, name in own if name)
        names.append(own[0][1] if len(own) == 1 else ", ".join(settings))
    return names, groups.members()


def _commonest_spellings(column: Column, shape: Shape) -> list[str]:
    spellings: dict[str, list[str]] = {}
    for cell, _ in Counter(column.cells()).most_common():
        own = spellings.setdefault(label(cell).casefold(), [])
        own += [] if label(cell) in own else [label(cell)]
    shape.notes += [
        f"Took {listed(list(map(repr, own)))} as one scenario."
        for own in spellings.values()
        if len(own) > 1
    ]
    names = [spellings[each.casefold()][0] for each in column.labels]
    # NetLogo and OMNeT++ keep the quotation marks around an input that is text.
    bare = [name.strip('"') for name in names]
    return bare if shape.source and len(set(bare)) == len(names) else names


def _replication_labels(table: Table, shape: Shape) -> NDArray[Any] | None:
    """For each row, what pairs it with the other scenarios' rows. None if their order does."""
    if not (columns := shape.having("replication", table)):
        return None
    (column,), scenario = columns, shape.having("scenario", table)
    if scenario and column.groups.single and not names_seeds(column.name):
        # Runs that are numbered right through the table pair by their rank in the scenario.
        groups = grouped(scenario, len(table))
        order = np.lexsort((column.numbering, groups.codes))
        return np.argsort(order) - (np.cumsum(groups.sizes) - groups.sizes)[groups.codes] + 1
    if column.whole and column.integers is not None:
        return column.integers.astype(np.int64)
    return np.array([name[:100] for name in column.labels])[column.groups.codes]


def _note_on_gaps(
    name: str, present: NDArray[np.bool_], rows: Positions, shape: Shape
) -> list[str]:
    if present.all():
        return []
    if shape.layout != "long":  # a series that merely ends early is a smaller count
        present = present[: np.flatnonzero(present).max(initial=0)]
    gaps = np.flatnonzero(~present)
    if not len(gaps):
        return []
    kind, places = ("replication", gaps + 1) if shape.layout == "rows" else ("row", rows[gaps])
    return [
        f"{name!r} has no value in {kind} {listed(places.tolist())}. If those replications "
        "failed, the rest may give a biased mean."
    ]


def _numbers(
    columns: Sequence[Column], table: Table, reading: Reading, notes: list[str]
) -> list[Values]:
    """Each column's values, with NaN where one is missing."""
    markers = {marker.strip().casefold() for marker in reading.missing}
    found: set[str] = set()

    truths = all(column.true_or_false for column in columns)

    def blanked(cells: list[Cell]) -> list[Cell]:
        cells = [TRUTHS.get(label(cell), cell) for cell in cells] if truths else cells
        if not markers and "NA" not in cells:  # R's own mark for a missing value
            return cells
        absent = {cell for cell in set(cells) if cell == "NA" or label(cell).casefold() in markers}
        found.update(map(label, absent))
        return ["" if cell in absent else cell for cell in cells]

    sample = [cell for column in columns[:20] for cell in column.sample]
    mark = reading.decimal or evident_mark(sample, table.delimiter)
    numbers = []
    for column in columns if mark else ():
        parts = [plain_numbers(blanked(block), mark or ".") for block in column.blocks()]
        if any(part is None for part in parts):
            break
        numbers.append(np.concatenate([np.zeros(0), *(x for x in parts if x is not None)]))
    if len(numbers) < len(columns):
        cells = blanked([cell for column in columns for cell in column.cells()])
        numbers = _written_numbers(cells, columns, table, reading, notes)
    if found and len(columns) > 1:
        notes.append(
            f"Took {listed(sorted(map(repr, found)))} as no value. If those replications failed, "
            "the rest may give a biased mean."
        )
    return numbers


def _written_numbers(
    cells: list[Cell], columns: Sequence[Column], table: Table, reading: Reading, notes: list[str]
) -> list[Values]:
    """The slow way, for units, thousands separators and mistakes. The columns are end to end."""
    count = len(table)
    filled = [at for at, cell in enumerate(cells) if cell != ""]
    entries = [cell for cell in cells if cell != ""]
    if wrong := [at for at, c in zip(filled, entries, strict=True) if not looks_numeric(c)]:
        at = min(wrong, key=lambda at: at % count)
        raise _not_a_number(columns[at // count], table, int(at % count))

    def place(index: int) -> str:
        return f"row {table.numbers[filled[index] % count]}, {columns[filled[index] // count]}"

    read = read_numbers(entries, place, reading.decimal, table.delimiter)
    notes += read.notes
    values = np.full(len(cells), np.nan)
    values[filled] = read.values
    return list(values.reshape(len(columns), count))


def _not_a_number(column: Column, table: Table, at: int, may_be_missing: bool = True) -> TableError:
    text, number = label(column.cell(at)), int(table.numbers[at])
    found = f"Row {number}, {column} holds {quoted(text)}"
    skip = ("To leave the row out", {"skip_rows": number})
    if text.startswith("="):
        return TableError(
            f"{found}, a formula whose result was not saved. Open the file in a spreadsheet "
            "program and save it, or paste the values.",
            skip,
        )
    return TableError(
        f"{found}, which is not a number." + " Correct it." * column.numeric,
        skip if column.numeric else ("If the column holds no results", {"ignore": column.handle}),
        *[("If it marks a missing value", {"missing": text})]
        * (may_be_missing and len(text) <= 20),
    )
