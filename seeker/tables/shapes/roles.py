"""What each column is for, where neither the options nor a known layout have said."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from seeker.errors import InputError
from seeker.tables import vocabulary as words
from seeker.tables.grid import Column, Groups, Table, grouped
from seeker.tables.notation import looks_numeric
from seeker.tables.shape import Shape
from seeker.tables.shapes import orientation
from seeker.tables.shapes.counting import (
    counts_rows,
    find_step,
    is_named_counter,
    take_replications,
)
from seeker.tables.table import Reading, TableError, label, listed, quoted

# A column that takes this many values within each replication may be time, whatever its name.
_LEAST_STEPS = 5
_OWN_NAMES = ("name", "Data Item")  # a measure's name, as against its object's


def find_roles(table: Table, reading: Reading, shape: Shape) -> None:
    if not len(table):
        raise InputError("It has only a header. Each scenario needs at least two observations.")
    for column in shape.having(None, table):
        if words.names_remarks(column.name) and not any(map(looks_numeric, column.sample)):
            shape.notes.append(f"Skipped {column}, which holds no numbers.")
            shape.give("ignored", [column])
    orientation.check_not_a_summary(table.columns[0])
    if shape.source and shape.layout not in (None, "long"):
        raise InputError(f"It is {shape.source}, whose layout is known. Leave that option out.")
    if shape.layout in (None, "rows") and not shape.source and not shape.having("value", table):
        orientation.find_rows(table, shape)
    if shape.layout == "rows":
        _name_the_rows(table, reading, shape)
        return

    counting = reading.replication is not False
    counters = [c for c in shape.having(None, table) if counting and is_named_counter(c)]
    shape.give("ignored", counters)
    if shape.layout != "wide":
        _find_measures(table, shape)
        if not shape.having("scenario", table):
            shape.give("scenario", _scenario_columns(table, shape, counters))
    scenario = shape.having("scenario", table)
    counters = find_step(table, shape, counters)
    unnamed = counts_rows(table, shape) if counting and not shape.source else []
    take_replications(table, shape, [*counters, *unnamed])
    if scenario:
        shape.layout = "long"
        _check_names(table, shape)
        _find_values(table, reading, shape)
    else:
        _check_wide(table, shape, unnamed)
        shape.layout = "wide"
        shape.give("value", shape.having(None, table))


def _check_wide(table: Table, shape: Shape, counters: Sequence[Column]) -> None:
    free = shape.having(None, table)
    if not (free and free[0].index == 0 and not free[0].numeric and shape.layout is None):
        _check_names(table, shape)  # the rows' own names need no heading
    orientation.check_wide(table, shape, counters)
    _check_names(table, shape)


def _check_names(table: Table, shape: Shape) -> None:
    for column in shape.having(None, table):
        if not column.name and (filled := np.flatnonzero(column.filled())).size:
            raise TableError(
                f"Row {table.numbers[filled[0]]}, {column} holds "
                f"{quoted(label(column.cell(filled[0])))}, but the header, row {shape.header_row}, "
                "gives that column no name. Name it. In CSV, a number with a comma needs quotes.",
                ("If the column holds no results", {"ignore": column.handle}),
            )


def _name_the_rows(table: Table, reading: Reading, shape: Shape) -> None:
    _find_measures(table, shape)
    if not shape.having("scenario", table):
        free = shape.having(None, table)
        named = [column for column in free if words.names_scenarios(column.name)]
        shape.give("scenario", named or [c for c in free if len(c.groups) > 1])
    scenario = shape.having("scenario", table)
    if scenario and not grouped(scenario, len(table)).single:
        _check_one_measure(table, reading, shape)
    shape.give("ignored", shape.having(None, table))


def _find_measures(table: Table, shape: Shape) -> None:
    """The columns that say what a row measures, in a table with a row for each measure."""
    texts = [c for c in shape.having(None, table) if not c.numeric and c.repeats]
    for column in texts:
        measures = [word for word in map(words.measure_in, column.labels[:50]) if word]
        by_entries = len(set(measures)) > 1 and 3 * len(measures) >= 2 * len(column.labels[:50])
        if words.names_measures(column.name) or (
            by_entries and not words.names_choices(column.name)
        ):
            shape.give("measure", [column])
    if not any(column.name.casefold() == "value" for column in table.columns):
        return
    doubtful = [column for column in texts if words.may_name_measures(column.name)]
    others = [c for c in shape.having(None, table) if c.repeats and c not in doubtful]
    if shape.having("scenario", table) or len(doubtful) > 1 or any(not c.numeric for c in others):
        shape.give("measure", doubtful)


def _scenario_columns(table: Table, shape: Shape, counters: Sequence[Column]) -> list[Column]:
    """The columns that make the table long, or none if it is wide."""
    every = shape.having(None, table)
    free = [c for c in every if not (words.names_steps(c.name) or words.names_calendar(c.name))]
    named = [c for c in free if words.names_scenarios(c.name) and (c.repeats or not c.numeric)]
    texts = [c for c in every if not c.numeric and c.repeats]
    if len(named or texts) == 1:
        return named or texts
    replications = [c for c in (*shape.having("replication", table), *counters) if c.repeats]
    settings = [c for c in free if any(_recurs_in(c, each) for each in replications)]
    if len(settings) == 1 and not named and not texts and not _may_be_time(settings[0]):
        return settings
    fractions = any(c.numeric and not c.whole and not c.repeats for c in every)
    suspects = named or settings or texts or [c for c in free if _may_hold_settings(c, fractions)]
    if not suspects and len(counters) > 1:  # AnyLogic numbers its scenarios as "iteration"
        suspects = [c for c in counters if c.repeats and not c.name.casefold().startswith("rep")]
    if not suspects and len(free) < 2:
        suspects = [c for c in every if c not in free and _may_hold_settings(c, fractions)]
    if suspects:
        suspects = _needed(suspects, table)
        handles = [column.handle for column in suspects]
        choices: list[tuple[str, dict[str, Any]]] = [
            ("If so", {"scenario": handles if len(handles) > 1 else handles[0]})
        ]
        if replications and _may_be_time(suspects[-1]):
            options: dict[str, Any] = {"scenario": handles[:-1]} if handles[:-1] else {}
            choices.append((f"If {suspects[-1]} is time", {**options, "step": handles[-1]}))
        unclear = f"It is not clear whether the entries of {listed(suspects)} name the scenarios."
        if grouped(suspects, len(table)).single:
            unclear, choices = str(orientation.one_row_each(suspects, [])), []
            if handles[:-1] and suspects[-1].whole and not words.names_setting(suspects[-1].name):
                options = {"scenario": handles[:-1], "replication": handles[-1]}
                choices.append((f"If {suspects[-1]} numbers the replications", options))
        if not replications and not texts:
            choices.append(("If each column is a scenario", {"layout": "wide"}))
        raise TableError(unclear, *choices)
    if measures := [c for c in shape.having("measure", table) if len(c.groups) > 1]:
        raise TableError(
            f"The entries of {measures[0]} look like measures, and no column names the scenarios.",
            ("If they are scenarios", {"scenario": measures[0].handle}),
        )
    if shape.layout == "long" or shape.objective or shape.having("value", table):
        if free and len(table) > 1 and not counters:
            raise orientation.one_row_each(free[:1], [])
        raise InputError(
            "No column names the scenarios. If each column is a scenario, give no objective or "
            "layout."
        )
    return []


def _needed(columns: Sequence[Column], table: Table) -> list[Column]:
    """Without the columns that only restate those before them."""
    needed, groups = [], grouped([], len(table))
    for column in columns[:20]:
        if len(finer := groups & column.groups) > len(groups):
            needed.append(column)
            groups = finer
    return needed


def _recurs_in(column: Column, replication: Column) -> bool:
    """Whether every replication goes through the same entries, or some of them, as of an input."""
    if not column.repeats:
        return False
    pairs = replication.groups & column.groups
    entries = column.groups.codes[pairs.firsts]
    fullest = replication.groups.codes == replication.groups.sizes.argmax()
    most = np.bincount(column.groups.codes[fullest], minlength=len(column.groups))
    return bool((pairs.sizes <= most[entries]).all())


def _may_be_time(column: Column) -> bool:
    if not column.numeric or words.names_setting(column.name):
        return False
    return bool((column.groups.codes[:_LEAST_STEPS].tolist()) == list(range(_LEAST_STEPS)))


def _may_hold_settings(column: Column, fractions: bool) -> bool:
    """Whether numbers could be the scenarios' names, as in a column of staff levels."""
    if not column.repeats or 2 * (filled := column.filled()).sum() <= len(filled):
        return False
    groups = Groups.of(column.groups.codes[filled & ~column.words(words.names_summary)])
    codes, count = groups.codes, len(groups)
    in_order = (np.diff(codes) >= 0).all() or (codes[count:] == codes[:-count]).all()
    # An output that is a count repeats too. So repeats mark a scenario's column only if another
    # column holds fractions that do not repeat.
    each_again = groups.sizes.min() > 1
    return bool((in_order and each_again) or (fractions and (column.whole or each_again)))


def _find_values(table: Table, reading: Reading, shape: Shape) -> None:
    scenario = shape.having("scenario", table)
    groups = grouped(scenario, len(table))
    free = shape.having(None, table)
    numeric = [column for column in free if column.numeric or column.true_or_false] or free
    if groups.single and len(groups) > 1:
        raise orientation.one_row_each(scenario, [] if shape.source else numeric)
    # An input is the same in all of a scenario's rows.
    varying = [c for c in numeric if c.measured or len(groups & c.groups) > len(groups)]
    if varying and not any(words.measure_in(column.name) for column in varying):
        varying += [c for c in numeric if words.measure_in(c.name)]  # it may never have changed
    candidates = [c for c in numeric if c.name.casefold() == "value"] or varying or numeric
    if len(candidates) == 1 and not shape.having("value", table):
        shape.give("value", candidates)
    _check_one_measure(table, reading, shape)
    if not shape.having("value", table):
        if not candidates:
            raise TableError(
                f"Beside the scenarios in {scenario[0]} no column holds values.",
                *(
                    ("To compare the lengths of the runs", {"objective": column.handle})
                    for column in shape.having("step", table)
                    if len(column.groups) > 1
                ),
            )
        candidates.sort(key=lambda column: not words.measure_in(column.name))
        rows = {"where": shape.where} if shape.objective else {}
        raise TableError(
            f"With the scenarios in {listed(scenario)}, the values could be in "
            f"{listed(sorted(candidates, key=lambda column: column.index))}.",
            *((f"To compare {c.name!r}", {**rows, "objective": c.handle}) for c in candidates[:3]),
        )
    (value,) = shape.having("value", table)
    measures = shape.having("measure", table)
    names = [c for c in measures if c.name in _OWN_NAMES and not shape.objective]
    shape.objective = shape.objective or (names[0].labels[0] if names else value.name)
    shape.give("ignored", [c for c in free if not c.numeric and len(c.groups) == 1])
    shape.give("output", free)


def _check_one_measure(table: Table, reading: Reading, shape: Shape) -> None:
    """Refuse to pool rows that another column tells apart, such as "wait" and "cost"."""
    scenario = shape.having("scenario", table)
    groups = grouped(scenario, len(table))
    measures = [c for c in shape.having("measure", table) if len(groups & c.groups) > len(groups)]
    if measures:
        raise _which_measure(measures, groups, reading, shape)
    within = [c for role in ("step", "agent") for c in shape.having(role, table)]
    replication = [c for c in shape.having("replication", table) if c.repeats]
    runs = grouped([*scenario, *replication], len(table))
    told_apart = bool(replication) and (runs & grouped(within, len(table))).single
    for column in sorted(shape.having(None, table), key=lambda column: column.numeric):
        if not column.repeats or len(pairs := groups & column.groups) == len(groups):
            continue
        entries = column.groups.codes[pairs.firsts]
        # A second factor has the same entries in every scenario, or holds still through a run.
        balanced = (pairs.sizes * len(groups) == column.groups.sizes[entries]).all()
        if told_apart:
            before = any(column.index < each.index for each in within)  # outputs follow the step
            still = before and not runs.single and len(runs & column.groups) == len(runs)
            factor = _may_be_an_input(column) and (balanced or still)
        else:
            factor = (
                not column.numeric or balanced or any(_recurs_in(column, c) for c in replication)
            )
        if not factor:
            continue
        owners = groups.codes[pairs.firsts]
        for owner in np.flatnonzero(np.bincount(owners) > 1)[:100]:
            kinds = [name for code in entries[owners == owner] if (name := column.labels[code])]
            if len(kinds) > 1:
                raise _what_differs(column, kinds, scenario, bool(replication), bool(within))


def _may_be_an_input(column: Column) -> bool:
    return words.names_setting(column.name) if column.numeric else not column.true_or_false


def _which_measure(
    columns: Sequence[Column], scenarios: Groups, reading: Reading, shape: Shape
) -> InputError:
    column = max(columns, key=lambda c: (c.name in _OWN_NAMES, len(c.groups)))
    names = listed(list(map(quoted, column.labels)))
    finding = f"The rows hold different measures, by {column}: {names}."
    pairs = scenarios
    for each in columns:
        pairs &= each.groups
    if pairs.single and shape.layout != "rows":
        return InputError(
            f"{finding} Each scenario has one value of each, as in a summary, and needs at least "
            "two observations. Export every replication."
        )
    free = reading.objective is None and column.repeats and not column.numeric
    return TableError(
        finding,
        *(
            (f"To compare {x!r}", {"objective": x} if free else {"where": f"{column.handle}={x}"})
            for x in column.labels[:3]
        ),
    )


def _what_differs(
    column: Column, kinds: list[str], scenario: Sequence[Column], numbered: bool, stepped: bool
) -> TableError:
    handles = [each.handle for each in (*scenario, column)]
    choices: list[tuple[str, dict[str, Any]]] = [
        ("If they are different scenarios", {"scenario": handles}),
        (f"To keep only the rows of {kinds[0]!r}", {"where": f"{column.handle}={kinds[0]}"}),
    ]
    if column.numeric and not stepped and not words.names_setting(column.name):
        choices.append(("If they are the time steps of a run", {"step": column.handle}))
    if numbered and not stepped:
        average = {"ignore": column.handle, "steps": "mean"}
        choices.append(("If they are customers or the like, to average over", average))
    else:
        choices.append(("If they are all replications of one thing", {"ignore": column.handle}))
    return TableError(
        f"The rows of a scenario differ in {column}: {listed(list(map(quoted, kinds)))}.", *choices
    )
