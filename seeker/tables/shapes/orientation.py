"""Whether the columns of a table with no repeated names are scenarios, replications or measures."""

import re
from collections.abc import Sequence

import numpy as np

from seeker.errors import InputError
from seeker.sampler import Values
from seeker.tables.grid import Column, Table, number_in
from seeker.tables.notation import plain_numbers
from seeker.tables.shape import Shape
from seeker.tables.table import TableError, label, letter, listed
from seeker.tables.vocabulary import (
    measure_in,
    names_derived_column,
    names_extreme,
    names_one_replication,
    names_replications,
    names_scenarios,
    names_setting,
    names_spread,
    names_summary,
    stem,
)

_ONE_VALUE = (
    "there is one value for each design, and each needs at least two observations. Export every "
    "replication."
)
_SUMMARY = (
    "It is a summary, not replications: {} are statistics. Export a value for each replication."
)
# With fewer rows, random outputs are too often in order by chance to show a trend.
_LEAST_FOR_A_TREND = 6


def check_not_a_summary(column: Column) -> None:
    """Refuse a table whose rows are statistics, as pandas' describe and R's summary write."""
    if column.repeats or len(column.at) > 100:
        return
    statistics = [x for x in column.labels if names_summary(x) or re.fullmatch(r"\d+ ?%", x)]
    numbered = any(not np.isnan(number_in(x)) for x in column.labels if x not in statistics)
    worded = any(map(names_summary, statistics))
    if worded and not numbered and 2 * len(statistics) > len(column.at):
        raise InputError(_SUMMARY.format(f"the rows {listed(list(map(repr, statistics)))}"))


def find_rows(table: Table, shape: Shape) -> None:
    """Give the roles of a table that has a row for each scenario, if this is one."""
    free = shape.having(None, table)
    values = [column for column in free if names_one_replication(column.name)]
    if len(values) < 2 and (shape.having("scenario", table) or (free and _holds_names(free[0]))):
        values = [column for column in free if stem(column.name) in ("", "v", "x")]  # pandas, R
        if not (np.diff([number_in(column.name) for column in values]) == 1).all():
            values = []
    if len(values) < 2:
        if shape.layout != "rows":
            return
        values = [c for c in free if c.numeric and c.name and not names_scenarios(c.name)]
        values = [column for column in values if not names_summary(column.name)]
    if not values:
        raise InputError("No column holds numbers, so none is a replication.")
    before = [column for column in free if column.index < values[0].index]
    named = [column for column in before if column.name or not column.numeric]
    if shape.layout is None:
        if any(names_replications(c.name) for c in named) or shape.having("replication", table):
            return
        if not named and not shape.having("scenario", table):
            if not names_replications(stem(values[0].name) or ""):
                return  # "Week 1" and "R1" may well be scenarios
            raise _either_way(f"The headings, such as {values[0].name!r}, suggest replications.")
    shape.layout = "rows"
    shape.give("value", values)
    rest = [column for column in free if column.index > values[0].index]
    rest = [column for column in rest if column.index not in shape.roles]
    shape.notes += [f"Skipped {column}, which is not a replication." for column in rest]
    shape.give("ignored", [*rest, *(c for c in before if named and c not in named)])


def _either_way(finding: str) -> TableError:
    return TableError(
        finding,
        ("If each row is a scenario", {"layout": "rows"}),
        ("If each column is a scenario", {"layout": "wide"}),
    )


def _holds_names(column: Column) -> bool:
    if names_scenarios(column.name):
        return True
    words = not column.numeric and not names_replications(column.name)
    return words and not all(names_one_replication(label(cell)) for cell in column.sample)


def one_row_each(names: Sequence[Column], values: Sequence[Column]) -> InputError:
    """The error for a table that names each of its scenarios once."""
    statistics = [column for column in values if names_summary(column.name)]
    if len(statistics) > 1:
        return InputError(_SUMMARY.format(listed(statistics)))
    finding = f"Each entry of {listed(names)} has one row. If they are scenarios, {_ONE_VALUE}"
    if len(values) < 2 or _different_measures([column.name for column in values]):
        return InputError(finding)
    return TableError(
        finding.replace("are scenarios,", "are scenarios and the columns are measures,"),
        ("If the columns are their replications", {"layout": "rows"}),
        *[("If each column is a scenario", {"layout": "wide", "replication": names[0].handle})]
        * (not names_scenarios(names[0].name)),
    )


def check_wide(table: Table, shape: Shape, counters: Sequence[Column]) -> None:
    """Refuse to take columns as scenarios if they may be something else."""
    columns = shape.having(None, table)
    if not columns:
        return
    first = columns[0]
    if shape.layout is None and not shape.having("replication", table):
        if first.sample and _holds_names(first) and not first.repeats and len(columns) > 1:
            raise one_row_each([first], [c for c in columns[1:] if c.numeric])
        if shape.header_row is False and len(columns) > len(table):
            raise _either_way("There is no header, and there are more columns than rows.")
    if shape.layout is None:
        statistics = [column for column in columns if names_summary(column.name)]
        spread = any(names_spread(column.name) for column in statistics)
        if spread and len(statistics) >= max(2, len(columns) - 1):
            raise InputError(_SUMMARY.format(listed(statistics)))
        _check_not_measures(columns, counters, table)
    seen: dict[str, Column] = {}
    headings = {column.name for column in columns}
    for column in columns:
        derived = names_derived_column(column.name, headings) or _is_row_extreme(column, columns)
        if derived and len(columns) > 2 and shape.layout is None:
            raise TableError(
                f"By its name, {column} may be worked out from the others.",
                ("If so", {"ignore": column.handle}),
                ("If it is a scenario", {"layout": "wide"}),
            )
        if (twin := seen.setdefault(column.name, column)) is not column:
            raise TableError(
                f"Two scenarios have one name: {twin} and {column}. Rename one.",
                ("To leave out the second", {"ignore": letter(column.index)}),
            )


def _check_not_measures(columns: list[Column], counters: Sequence[Column], table: Table) -> None:
    """A row for each design, with its setting and its measures, looks like a wide table."""
    first = min([*counters, columns[0]], key=lambda column: column.index)
    others = [column for column in columns if column is not first]
    headings = [column.name for column in others]
    numbers = _numbers(first)
    rising = numbers is not None and len(numbers) > 2 and (np.diff(numbers) > 0).all()
    if rising and first.name and not names_replications(first.name) and not first.measured:
        words = set(map(measure_in, headings))
        lone = len(others) == 1 and words != {None}
        if names_setting(first.name) or len(words) > 1 or lone or any(map(_trends, others[:20])):
            wide = {"layout": "wide", "replication": first.handle}
            raise TableError(
                f"Each row may be a design, with its setting in {first}. Then {_ONE_VALUE}",
                *[("If each row is a replication, and the other columns are scenarios", wide)]
                * (len(others) > 1 and not _different_measures(headings)),
            )
    if _different_measures([column.name for column in columns]):
        raise TableError(
            f"By their names, {listed(columns)} are different measures, and no column names a "
            f"scenario on several rows. If each row is a design, {_ONE_VALUE}",
            ("If each column is a scenario after all", {"layout": "wide"}),
        )


def _different_measures(headings: Sequence[str]) -> bool:
    words = [word for word in map(measure_in, headings) if word]
    return len(set(words)) > 1 and 2 * len(words) >= len(headings)


def _numbers(column: Column) -> Values | None:
    return plain_numbers([label(cell).replace(",", ".") for cell in column.sample])


def _trends(column: Column) -> bool:
    numbers = _numbers(column)
    if numbers is None or len(numbers) < _LEAST_FOR_A_TREND:
        return False
    return abs(int(np.sign(np.diff(numbers)).sum())) == len(numbers) - 1


def _is_row_extreme(column: Column, columns: Sequence[Column]) -> bool:
    """A scenario may be called Max, but then it does not copy another's value on every row."""
    return names_extreme(column.name) and all(
        any(other.cell(at) == cell for other in columns if other is not column)
        for at, cell in zip(range(1000), column.cells(), strict=False)
        if cell != ""
    )
