"""What each column is for: scenario names, replication numbers or values."""

import itertools
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from seeker.errors import InputError
from seeker.tables.notation import looks_numeric, whole_number
from seeker.tables.table import Cell, Reading, Row, flag, label, letter, listed, quoted, trimmed
from seeker.tables.vocabulary import (
    names_derived_column,
    names_extreme,
    names_remarks,
    names_replications,
    names_scenarios,
    names_summary,
)

_NUMBERED = re.compile(r"[^\d.,]*[.#]? ?(\d{1,30})(?:[.,]0*)?")  # 7, or Run 7
# This many random outputs are in rising order less than once in a million times.
_LEAST_RISING_VALUES = 10


@dataclass(frozen=True, eq=False)
class Column:
    index: int
    name: str
    cells: Sequence[Cell]

    def __str__(self) -> str:
        return f"column {letter(self.index)}" + (f" ({quoted(self.name)})" if self.name else "")

    @property
    def handle(self) -> str:
        """What to call it in an option."""
        return self.name or letter(self.index)

    @cached_property
    def entries(self) -> list[Cell]:
        """The cells that are neither empty nor the label of a summary row."""
        counts = Counter(self.cells)
        labels = {c for c, n in counts.items() if n == 1 and _is_summary_label(c)}
        return [cell for cell in self.cells if cell != "" and cell not in labels]

    @cached_property
    def numeric(self) -> bool:
        sample = self.entries[:1000]
        return 2 * sum(map(looks_numeric, sample)) >= max(1, len(sample))

    @cached_property
    def whole(self) -> bool:
        return all(whole_number(cell) is not None for cell in self.entries)

    @cached_property
    def repeats(self) -> bool:
        """Whether it holds several labels, each twice or more on average."""
        return 2 <= len({label(cell).casefold() for cell in self.entries}) <= len(self.entries) / 2


@dataclass(frozen=True)
class Roles:
    """A wide table has no `scenario` columns and several `values`; a long one has one."""

    scenario: Sequence[Column]
    replication: Column | None
    values: Sequence[Column]
    unused: Sequence[Column] = ()


def assign_roles(header: Row, body: Sequence[Row], reading: Reading, notes: list[str]) -> Roles:
    used = {column for row in (header, *body) for column in row.filled()}
    columns = [Column(i, label(header.at(i)), [row.at(i) for row in body]) for i in sorted(used)]
    ignored = [_find(name, columns) for name in reading.ignore]
    scenario = [_find(name, columns) for name in reading.scenario]
    objective = None if reading.objective is None else _find(reading.objective, columns)
    replication = _find(reading.replication, columns) if reading.replication else None
    claimed = [*ignored, *scenario, *filter(None, (objective, replication))]
    if len(set(claimed)) < len(claimed):
        raise InputError(f"The options give {max(claimed, key=claimed.count)} two roles. Give one.")
    free = [column for column in columns if column not in claimed]
    notes += [f"Skipped as asked: {column}." for column in ignored]
    remarks = [c for c in free if names_remarks(c.name) and not any(map(looks_numeric, c.cells))]
    notes += [f"Skipped {column}, which holds no numbers." for column in remarks]
    free = [column for column in free if column not in remarks]

    counters = [] if reading.replication is False else [c for c in free if _is_named_counter(c)]
    free = [column for column in free if column not in counters]
    if not scenario and reading.layout != "wide":
        scenario = _scenario_column(free, counters, reading, objective)
        free = [column for column in free if column not in scenario]
    if reading.replication is not False:
        counters += _unnamed_counters(free, scenario, objective, notes)
        free = [column for column in free if column not in counters]
    # A seed or a data frame's index may stand beside the replication's own number.
    counters.sort(key=lambda c: (not c.name.casefold().startswith(("rep", "run")), not c.name))
    if replication is None and counters:
        replication = counters.pop(0)
        if not scenario:
            _check_not_results(replication)
        doubt = "" if names_replications(replication.name) else _IF_A_SCENARIO
        unnamed = "" if replication.name else ", which has no heading,"
        notes.append(f"Took {replication}{unnamed} as the replication numbers.{doubt}")
    notes += [f"Skipped {column}, which numbers the rows.{_IF_A_SCENARIO}" for column in counters]

    for column in free:
        if not column.name:
            row = next(row for row in body if row.at(column.index) != "")
            raise InputError(
                f"Row {row.number}, {column} holds {quoted(label(row.at(column.index)))}, but the "
                f"header, {header}, gives that column no name. Name it, or give "
                f"{flag('ignore', column.handle)}. In CSV, a number with a comma needs quotes."
                + " If each row is a scenario, transpose the table."
                * (not column.numeric)
            )
    if not scenario:
        _check_scenario_columns(free, reading)
        return Roles((), replication, free)
    objective = objective or _value_column(free, scenario)
    return Roles(scenario, replication, [objective], [c for c in free if c is not objective])


_IF_A_SCENARIO = " If it holds results, give --no-replication (replication=False)."


def replication_number(cell: Cell) -> int | None:
    match = _NUMBERED.fullmatch(label(cell))
    return int(match[1]) if match else None


def scenario_keys(scenario: Sequence[Column]) -> list[tuple[str, ...]]:
    """For each row, what identifies its scenario, whatever the letter case."""
    return list(zip(*([label(c).casefold() for c in each.cells] for each in scenario), strict=True))


def _is_summary_label(cell: Cell) -> bool:
    return isinstance(cell, str) and not cell[-1:].isdigit() and names_summary(cell)


def _find(name: str, columns: Sequence[Column]) -> Column:
    wanted = trimmed(str(name))
    matches = (
        [column for column in columns if column.name == wanted]
        or [column for column in columns if column.name.casefold() == wanted.casefold()]
        or [column for column in columns if letter(column.index) == wanted]
    )
    if len(matches) != 1:
        raise InputError(
            f"{'Several columns are' if matches else 'No column is'} called {name!r}. Give the "
            f"name or the letter of one of these: {listed(matches or columns)}."
        )
    return matches[0]


def _is_named_counter(column: Column) -> bool:
    if not (names_replications(column.name) or (column.index == 0 and not column.name)):
        return False
    sample = column.entries[:1000]
    return 2 * sum(replication_number(cell) is not None for cell in sample) > len(sample) and (
        len(set(sample)) > 1
    )


def _check_not_results(column: Column) -> None:
    """A scenario may be called "Run" or "No", and then its values are in no order."""
    numbers = [whole_number(cell) for cell in column.entries]
    known = [number for number in numbers if number is not None]
    if not known or re.search("rep|seed", column.name.casefold()):
        return
    if known != sorted(known) and sorted(known)[0] + len(known) - 1 != max(known):
        raise InputError(
            f"The heading of {column} suggests replication numbers, but they are out of order. "
            f"If that is what they are, give {flag('replication', column.handle)}.{_IF_A_SCENARIO}"
        )


def _unnamed_counters(
    free: Sequence[Column], scenario: Sequence[Column], objective: Column | None, notes: list[str]
) -> list[Column]:
    counting = [column for column in free if _counts_rows(column, scenario, free)]
    needed = 0 if objective else 1 if scenario else 2
    plainly_one = (
        not scenario and len(counting) == 1 and len(counting[0].entries) >= _LEAST_RISING_VALUES
    )
    if plainly_one or len(free) - len(counting) >= needed:
        return counting
    notes += [f"Took {column} as results, although it counts upwards." for column in counting]
    return []


def _counts_rows(column: Column, scenario: Sequence[Column], free: Sequence[Column]) -> bool:
    """Whether a column with an unknown name rises as only a counter would, in each scenario."""
    if scenario and column.name.casefold() == "value":
        return False
    keys = scenario_keys(scenario) if scenario else [()] * len(column.cells)
    runs: dict[tuple[str, ...], list[int]] = {}
    for key, cell in zip(keys, column.cells, strict=True):
        if (number := replication_number(cell)) is not None:
            runs.setdefault(key, []).append(number)
        elif looks_numeric(cell):
            return False
    count = sum(map(len, runs.values()))
    if 2 * count <= len(column.cells):
        return False
    rising = all(a < b for run in runs.values() for a, b in itertools.pairwise(run))
    from_start = all(
        min(run) in (0, 1) and sorted(run) == list(range(min(run), min(run) + len(run)))
        for run in runs.values()
    )
    if count - len(runs) + 1 >= _LEAST_RISING_VALUES:
        return rising or from_start
    unlike_the_rest = not column.numeric or any(c.numeric and not c.whole for c in free)
    return rising and from_start and (count >= 5 or unlike_the_rest)


def _scenario_column(
    free: Sequence[Column], counters: Sequence[Column], reading: Reading, objective: Column | None
) -> list[Column]:
    """The column that makes the table long, or none if it is wide."""
    named = [c for c in free if names_scenarios(c.name) and (c.repeats or not c.numeric)]
    words = [c for c in free if not c.numeric and c.repeats]
    if len(named or words) == 1:
        return named or words
    suspects = named or words or [column for column in free if _may_hold_settings(column, free)]
    if not suspects and len(counters) > 1:  # AnyLogic numbers its scenarios as "iteration"
        suspects = [c for c in counters if c.repeats and not c.name.casefold().startswith("rep")]
    if suspects:
        raise InputError(
            f"It is not clear whether {suspects[0]}, whose entries repeat, names the scenarios. If "
            f"it does, give {flag('scenario', suspects[0].handle)}. If each column is a scenario, "
            f"give {flag('layout', 'wide')}."
        )
    if reading.layout == "long" or objective:
        raise InputError(
            f"No column names the scenarios. Choose from {listed(free)} with --scenario "
            "(scenario=). If each column is a scenario, give no objective or layout."
        )
    return []


def _may_hold_settings(column: Column, free: Sequence[Column]) -> bool:
    """Whether numbers could be the scenarios' names, as in a column of staff levels."""
    entries = column.entries
    if not column.repeats or 2 * len(entries) <= len(column.cells):
        return False
    counts = Counter(entries)
    blocks = sum(1 for _ in itertools.groupby(entries))
    in_order = blocks == len(counts) or entries[len(counts) :] == entries[: -len(counts)]
    # An output that is a count repeats too. So repeats mark a scenario's column only if another
    # column holds fractions that do not repeat.
    unlike_the_rest = any(c.numeric and not c.whole and not c.repeats for c in free)
    return in_order or (unlike_the_rest and (column.whole or min(counts.values()) > 1))


def _value_column(free: Sequence[Column], scenario: Sequence[Column]) -> Column:
    numeric = [column for column in free if column.numeric] or free
    candidates = [c for c in numeric if c.name.casefold() == "value"] or numeric
    if len(candidates) == 1:
        return candidates[0]
    if not candidates:
        raise InputError(
            f"Beside the scenarios in {scenario[0]} no column is left for the values. "
            "Name it with --objective (objective=)."
        )
    if len(set(scenario_keys(scenario))) == len(scenario[0].cells):
        raise InputError(
            f"Each scenario in {scenario[0]} has one row, and needs at least two observations. "
            "If the columns are replications, transpose the table."
        )
    raise InputError(
        f"With the scenarios in {scenario[0]}, the values could be in {listed(candidates)}. "
        f"Choose, as in {flag('objective', candidates[-1].handle)}. If each is a scenario, give "
        f"{flag('layout', 'wide')} and {flag('ignore', scenario[0].handle)}."
    )


def _is_row_extreme(column: Column, columns: Sequence[Column]) -> bool:
    """A scenario may be called Max, but then it does not copy another's value on every row."""
    return names_extreme(column.name) and all(
        any(other.cells[at] == cell for other in columns if other is not column)
        for at, cell in enumerate(column.cells[:1000])
        if cell != ""
    )


def _check_scenario_columns(columns: Sequence[Column], reading: Reading) -> None:
    seen: dict[str, Column] = {}
    headings = {column.name for column in columns}
    for column in columns:
        derived = names_derived_column(column.name, headings) or _is_row_extreme(column, columns)
        if derived and len(columns) > 2 and reading.layout is None:
            raise InputError(
                f"By its name, {column} may be worked out from the others. If so, give "
                f"{flag('ignore', column.handle)}. If it is a scenario, give "
                f"{flag('layout', 'wide')}."
            )
        if (first := seen.setdefault(column.name, column)) is not column:
            raise InputError(
                f"Two scenarios have one name: {first} and {column}. Rename one, or give "
                f"{flag('ignore', letter(column.index))}."
            )
