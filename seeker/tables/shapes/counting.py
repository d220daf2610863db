"""The columns that count: replications, rows, and the time steps within a replication."""

import math
from collections.abc import Sequence

import numpy as np

from seeker.tables import vocabulary as words
from seeker.tables.grid import Column, Groups, Table, grouped, number_in
from seeker.tables.notation import looks_numeric
from seeker.tables.shape import Shape
from seeker.tables.table import TableError, flag, label

# This many random outputs are in rising order less than once in a million times.
_LEAST_RISING_VALUES = 10
_IF_RESULTS = f" If it holds results, give {flag('replication', False)}."


def is_named_counter(column: Column) -> bool:
    """Whether its heading says that it counts, or it stands where R and pandas number rows."""
    if column.index == 0 and not column.name:
        if not _counts_in_words(column):
            return False
    elif not words.names_seeds(column.name) and (
        not words.names_replications(column.name) or _is_a_tally(column)
    ):
        return False
    numbered = sum(not math.isnan(number_in(cell)) for cell in column.sample)
    ids = not column.numeric and column.name.casefold() in ("run", "runid", "run_id")
    return (ids or 2 * numbered > len(column.sample)) and len(column.groups) > 1


def _is_a_tally(column: Column) -> bool:
    """An output may be called "iterations". It neither rises nor takes most values from 1 up."""
    if not column.name.casefold().endswith("s") or not column.numeric:
        return False
    known = column.numbering[~np.isnan(column.numbering)]
    return bool((np.diff(known) < 0).any() and known.max() > 2 * len(column.groups))


def _counts_in_words(column: Column) -> bool:
    """Plain numbers and "Day 7" may count replications, but "Plan 7" names a scenario."""
    return column.numeric or any(words.names_one_replication(label(c)) for c in column.sample[:9])


def counts_rows(table: Table, shape: Shape) -> list[Column]:
    """The columns with unknown names that rise as only a counter would, in each scenario."""
    free, scenario = shape.having(None, table), shape.having("scenario", table)
    groups = grouped(scenario, len(table))
    fractions = any(column.numeric and not column.whole for column in free)
    candidates = [
        column
        for column in free
        if (column.whole if column.numeric else scenario or _counts_in_words(column))
        and not (scenario and column.name.casefold() == "value")
        and not (
            words.names_scenarios(column.name) or (scenario and words.names_setting(column.name))
        )
    ]
    counting = [c for c in candidates if _rises(c, groups, fractions or not c.numeric)]
    needed = 0 if shape.having("value", table) else 1 if scenario else 2
    plainly_one = not scenario and len(counting) == 1 and len(table) >= _LEAST_RISING_VALUES
    if plainly_one or len(free) - len(counting) >= needed:
        return counting
    shape.notes += [f"Took {column} as results, although it counts upwards." for column in counting]
    return []


def _rises(column: Column, groups: Groups, unlike_the_rest: bool) -> bool:
    order = np.argsort(groups.codes, kind="stable")
    order = order[~np.isnan(column.numbering[order])]
    if 2 * len(order) <= len(groups.codes):
        return False
    numbers, owners = column.numbering[order], groups.codes[order]
    same = np.diff(owners) == 0
    rising = bool((np.diff(numbers)[same] > 0).all())
    numbers = numbers[np.lexsort((numbers, owners))]
    from_start = bool(
        np.isin(numbers[np.r_[True, ~same]], (0, 1)).all() and (np.diff(numbers)[same] == 1).all()
    )
    if same.sum() + 1 >= _LEAST_RISING_VALUES:
        return rising or from_start
    return rising and from_start and (len(numbers) >= 5 or unlike_the_rest)


def take_replications(table: Table, shape: Shape, counters: list[Column]) -> None:
    """Of the columns that count, take the one that best pairs the scenarios' replications."""
    scenario = shape.having("scenario", table)
    shape.give("ignored", counters)
    if counters and not shape.having("replication", table):
        column = counters.pop(counters.index(_best_counter(counters, scenario, table)))
        shape.roles[column.index] = "replication"
        if not scenario:
            _check_not_results(column)
        if not words.names_replications(column.name):
            unnamed = "" if column.name else ", which has no heading,"
            shape.notes.append(f"Took {column}{unnamed} as the replication numbers.{_IF_RESULTS}")
        elif not scenario:
            shape.notes.append(f"Took {column} as the replication numbers.")
    if not shape.source:
        shape.notes += [f"Skipped {c}, which numbers the rows.{_IF_RESULTS}" for c in counters]


def _best_counter(counters: Sequence[Column], scenario: Sequence[Column], table: Table) -> Column:
    def merit(column: Column) -> tuple[bool, int, bool, bool, bool, bool]:
        runs, name = len(grouped([*scenario, column], len(table))), column.name.casefold()
        shared = runs > len(column.groups)
        return column.repeats, runs, shared, name.startswith("rep"), "run" in name, bool(name)

    return counters[0] if len(counters) == 1 else max(counters, key=merit)


def _check_not_results(column: Column) -> None:
    """A scenario may be called "Run" or "No", and then its values are in no order."""
    if not column.numeric or words.only_names_replications(column.name) or column.repeats:
        return
    known = column.numbering[~np.isnan(column.numbering)]
    if (np.diff(known) < 0).any() and np.ptp(known) + 1 != len(known):
        raise TableError(
            f"The heading of {column} suggests replication numbers, but they are out of order.",
            ("If that is what they are", {"replication": column.handle}),
            ("If it holds results", {"replication": False}),
        )


def find_step(table: Table, shape: Shape, counters: list[Column]) -> list[Column]:
    """Find the column of time steps, if there is one. Return the counters that may number runs."""
    scenario, free = shape.having("scenario", table), shape.having(None, table)
    runs = shape.having("replication", table) or [c for c in counters if c.repeats]
    alone = len(free) == 1 and not shape.having("value", table)  # "time" is then the output
    for column in [] if alone else free:
        stepping = words.names_steps(column.name)
        timed = stepping or (runs and words.names_calendar(column.name))
        if not timed or not column.numeric or shape.having("step", table):
            continue
        if runs:
            others = [c for c in free if c.repeats and not c.numeric]
            others += [_best_counter(runs, scenario, table), *shape.having("measure", table)]
            keys = grouped([*scenario, *others], len(table))
            long_enough = len(table) - len(keys) >= _LEAST_RISING_VALUES
        else:  # These runs rise by their making, and random values make runs of two on average.
            keys = restarts(column, grouped(scenario, len(table)))
            long_enough = len(table) >= 5 * len(keys)
        if (runs or 2 * len(keys) <= len(table)) and _is_time(column, keys, long_enough):
            shape.give("step", [column])
    stepped = shape.having("step", table) and not shape.source
    return [column for column in counters if column.repeats or not stepped]


def restarts(step: Column, scenarios: Groups) -> Groups:
    """The runs of a table that does not number them: one begins wherever time goes back."""
    order = np.argsort(scenarios.codes, kind="stable")
    begins = (np.diff(step.roughly[order]) <= 0) | (np.diff(scenarios.codes[order]) != 0)
    runs = np.empty_like(order)
    runs[order] = np.cumsum(np.r_[0, begins])
    return Groups.of(runs)


def _is_time(column: Column, runs: Groups, rising_is_enough: bool) -> bool:
    """Whether time rises within each run, or all runs begin at one time. An output does neither."""
    values = column.roughly
    order = np.argsort(runs.codes, kind="stable")
    rises = (np.diff(values[order]) > 0)[np.diff(runs.codes[order]) == 0]
    alike = np.ptp(values[runs.firsts]) == 0 and looks_numeric(column.cell(0))
    return not runs.single and bool(
        (alike and np.ptp(values) > 0) or (rises.all() and rising_is_enough)
    )
