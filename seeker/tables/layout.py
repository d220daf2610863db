"""From a wide or a long table to each scenario's observations."""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from seeker.errors import InputError
from seeker.sampler import Values
from seeker.tables.columns import Column, Roles, assign_roles, replication_number, scenario_keys
from seeker.tables.notation import looks_numeric, read_numbers
from seeker.tables.samples import Samples
from seeker.tables.summaries import (
    check_for_subtotals,
    check_for_summary,
    labelled_summaries,
    note_on_a_break,
)
from seeker.tables.table import Reading, Row, flag, label, listed, quoted

# Columns whose values differ by this factor get a warning that they may be different measures.
# Smaller warns about real scenarios; larger lets mixed measures pass.
_SUSPECT_RATIO = 10


@dataclass(frozen=True)
class _Scenario:
    """Where a scenario's values stand: a column, and positions among the rows under the header."""

    name: str
    column: Column
    positions: list[int] = field(default_factory=list)


def extract_samples(
    header: Row, body: Sequence[Row], reading: Reading, delimiter: str | None, notes: list[str]
) -> Samples:
    roles = assign_roles(header, body, reading, notes)
    summaries = set() if reading.last_row else labelled_summaries(body, roles)
    if summaries:
        rows = listed([body[at] for at in sorted(summaries)])
        notes.append(f"Skipped {rows}: a summary, not a replication.")
    kept = [at for at in range(len(body)) if at not in summaries]
    if roles.scenario:
        scenarios = _long_scenarios(body, kept, roles, notes)
    else:
        scenarios = [_Scenario(column.name, column, kept) for column in roles.values]
    scenarios = _without_gaps(scenarios, body, reading, notes, long=bool(roles.scenario))

    values = _values(scenarios, body, reading, delimiter, notes)
    replications = _replications(scenarios, body, roles, reading)
    if reading.last_row is None and not roles.scenario and roles.replication is None:
        check_for_summary(list(values.values()), [body[at] for at in kept])
        notes += [] if reading.skip_rows or summaries else note_on_a_break(body)
    elif reading.last_row is None and roles.replication is None:
        rows_of = [[body[at] for at in each.positions] for each in scenarios]
        check_for_subtotals(list(values.values()), rows_of)

    outputs = {}
    for column in roles.unused:
        _check_one_measure(column, scenarios)
        try:
            beside = [_Scenario(each.name, column, each.positions) for each in scenarios]
            other = _values(beside, body, reading, delimiter, [])
            outputs[column.name] = {name: float(x.mean()) for name, x in other.items() if len(x)}
        except InputError:
            notes.append(f"Skipped {column}, which does not hold a number on every row.")
    objective = roles.values[0].name if roles.scenario else None
    warnings = [] if roles.scenario or reading.layout else _unlike_columns(values)
    return Samples(values, replications, objective, outputs, notes, warnings)


def _unlike_columns(values: Mapping[str, Values]) -> list[str]:
    """A warning if a wide table's columns look like different measures of one scenario."""
    sizes = {name: np.abs(x) for name, x in values.items() if len(x) and x.any()}
    if len(sizes) < 2:
        return []
    small = min(sizes, key=lambda name: sizes[name].max())
    large = max(sizes, key=lambda name: sizes[name].min())
    if sizes[large].min() < _SUSPECT_RATIO * sizes[small].max():
        return []
    return [
        f"Each column was taken as a scenario, but every value of {large!r} is over "
        f"{_SUSPECT_RATIO} times any of {small!r}. If the columns are different measures, name the "
        "scenarios' column with --scenario (scenario=), or leave some out with --ignore (ignore=)."
    ]


def _long_scenarios(
    body: Sequence[Row], kept: Sequence[int], roles: Roles, notes: list[str]
) -> list[_Scenario]:
    keys = scenario_keys(roles.scenario)
    groups: dict[tuple[str, ...], list[int]] = {}
    for at in kept:
        if "" in keys[at]:
            raise InputError(
                f"Row {body[at].number}, {roles.scenario[keys[at].index('')]} names no scenario. "
                f"Fill it in, or give {flag('skip_rows', body[at].number)}."
            )
        groups.setdefault(keys[at], []).append(at)

    def name(at: int) -> str:
        if len(roles.scenario) == 1:
            return label(roles.scenario[0].cells[at])
        return ", ".join(f"{c.handle}={label(c.cells[at])}" for c in roles.scenario)

    scenarios = []
    for positions in groups.values():
        spellings = [spelling for spelling, _ in Counter(map(name, positions)).most_common()]
        if len(spellings) > 1:
            notes.append(f"Took {listed(list(map(repr, spellings)))} as one scenario.")
        scenarios.append(_Scenario(spellings[0], roles.values[0], positions))
    return scenarios


def _without_gaps(
    scenarios: Sequence[_Scenario],
    body: Sequence[Row],
    reading: Reading,
    notes: list[str],
    long: bool,
) -> list[_Scenario]:
    absent = {"", *(marker.strip().casefold() for marker in reading.missing)}
    present = []
    for each in scenarios:
        cells = each.column.cells
        gaps = {at for at in each.positions if label(cells[at]).casefold() in absent}
        positions = [at for at in each.positions if at not in gaps]
        present.append(_Scenario(each.name, each.column, positions))
        # A column that merely ends early is a smaller count, which the result shows.
        end = max(positions, default=-1)
        if holes := [body[at].number for at in sorted(gaps) if long or at < end or cells[at] != ""]:
            notes.append(
                f"{each.name!r} has no value in row {listed(holes)}. If those replications "
                "failed, the rest may give a biased mean."
            )
    return present


def _values(
    scenarios: Sequence[_Scenario],
    body: Sequence[Row],
    reading: Reading,
    delimiter: str | None,
    notes: list[str],
) -> dict[str, Values]:
    places = [(each.column, at) for each in scenarios for at in each.positions]
    cells = [column.cells[at] for column, at in places]
    if wrong := [place for place, c in zip(places, cells, strict=True) if not looks_numeric(c)]:
        column, at = min(wrong, key=lambda place: place[1])
        raise _not_a_number(column, body[at])
    numbers = read_numbers(
        cells,
        lambda index: f"row {body[places[index][1]].number}, {places[index][0]}",
        reading.decimal,
        delimiter,
    )
    notes += numbers.notes
    ends = np.cumsum([len(each.positions) for each in scenarios], dtype=int)
    parts = np.split(np.array(numbers.values), ends)
    return {each.name: part for each, part in zip(scenarios, parts, strict=False)}


def _not_a_number(column: Column, row: Row) -> InputError:
    text = label(row.at(column.index))
    found = f"Row {row.number}, {column} holds {quoted(text)}"
    if text.startswith("="):
        return InputError(
            f"{found}, a formula whose result was not saved. Open the file in a spreadsheet "
            f"program and save it, paste the values, or give {flag('skip_rows', row.number)}."
        )
    if not column.numeric:
        fix = f"If the column holds no results, give {flag('ignore', column.handle)}."
    else:
        fix = f"Correct it, or give {flag('skip_rows', row.number)}."
    if len(text) <= 20:
        fix += f" If it marks a missing value, give {flag('missing', text)}."
    return InputError(f"{found}, which is not a number. {fix}")


def _replications(
    scenarios: Sequence[_Scenario], body: Sequence[Row], roles: Roles, reading: Reading
) -> dict[str, Sequence[Hashable]] | None:
    column = roles.replication
    if column is None:
        if roles.scenario:
            return None
        return {s.name: [f"in row {body[at].number}" for at in s.positions] for s in scenarios}
    numbers = {cell: replication_number(cell) for cell in set(column.cells)}
    labels: dict[str, Sequence[Hashable]] = {}
    for each in scenarios:
        rows: dict[Hashable, int] = {}
        for at in each.positions:
            cell, row = column.cells[at], body[at].number
            if cell == "" or (numbers[cell] is None and not reading.replication):
                raise InputError(
                    f"Row {row}, {column} holds {quoted(label(cell))}, which is no replication "
                    f"number, so the row may be a summary. Give {flag('skip_rows', row)}, or "
                    f"{flag('ignore', column.handle)} to keep every row."
                )
            key = numbers[cell] if looks_numeric(cell) and numbers[cell] else label(cell).casefold()
            if (first := rows.setdefault(key, row)) != row:
                raise InputError(
                    f"Rows {first} and {row} both hold replication {label(cell)} of "
                    f"{each.name!r}, by {column}. Remove a copy, add the column that tells them "
                    f"apart to --scenario (scenario=), or give {flag('ignore', column.handle)}."
                )
        labels[each.name] = list(rows)
    return labels


def _check_one_measure(column: Column, scenarios: Sequence[_Scenario]) -> None:
    """Refuse to pool rows that another column tells apart, such as "wait" and "cost"."""
    if not column.repeats:
        return
    entries = [sorted(label(column.cells[at]).casefold() for at in s.positions) for s in scenarios]
    # Numbers are an output, unless every scenario has the same ones, as with a second factor.
    if column.numeric and any(own != entries[0] for own in entries):
        return
    for each, own in zip(scenarios, entries, strict=True):
        if len(kinds := sorted(set(own) - {""})) > 1:
            raise InputError(
                f"The rows of {each.name!r} differ in {column}: {listed(kinds)}. If these are "
                "different measures, keep the rows of one. If they are different scenarios, give "
                f"both columns to --scenario (scenario=). Or give {flag('ignore', column.handle)}."
            )
