"""Whether the columns of a table with no repeated names are scenarios, replications or measures."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from seeker.errors import InputError
from seeker.sampler import Values
from seeker.tables.grid import Column, Table, number_in
from seeker.tables.notation import rough_numbers
from seeker.tables.shape import Shape
from seeker.tables.table import TableError, flag, label, listed
from seeker.tables.vocabulary import (
    measure_in,
    names_centre,
    names_derived_column,
    names_extreme,
    names_occasions,
    names_one_replication,
    names_replications,
    names_scenarios,
    names_setting,
    names_spread,
    names_steps,
    names_summary,
    only_names_replications,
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
# Columns whose values differ by this factor get a warning that they may be different measures.
# Smaller warns about real scenarios; larger lets mixed measures pass.
_SUSPECT_RATIO = 10
# Within this factor, headings that sound like measures get a warning in place of a refusal.
_ALIKE_RATIO = 2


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
    if len(values) < 2:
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
    if shape.layout is None and not _rows_are_scenarios(named, values, table, shape):
        return
    shape.layout = "rows"
    shape.give("value", values)
    rest = [column for column in free if column.index > values[0].index]
    rest = [column for column in rest if column.index not in shape.roles]
    shape.notes += [f"Skipped {column}, which is not a replication." for column in rest]
    shape.give("ignored", [*rest, *(c for c in before if named and c not in named)])


def _rows_are_scenarios(
    named: Sequence[Column], values: Sequence[Column], table: Table, shape: Shape
) -> bool:
    """Whether numbered headings are replications, going by the columns that stand before them."""
    counters = [c for c in named if names_occasions(c.name) or names_steps(c.name)]
    counters = [column for column in counters if not _holds_names(column)]
    others = [column for column in named if column not in counters]
    if shape.having("replication", table):
        return False
    word = stem(values[0].name) or ""
    finding = f"The headings, such as {values[0].name!r}, suggest replications."
    if shape.having("scenario", table) or any(map(_names_designs, others)):
        if not word and len(named) == 1 and others and _counts(others[0]):
            raise _either_way(  # "Servers" in the corner may speak of the headings
                f"Both the headings and the entries of {others[0]} count 1, 2, 3."
            )
        return not any(names_replications(column.name) for column in counters)
    if only_names_replications(word):
        if others and not counters:
            return True
        if not any(only_names_replications(column.name) for column in counters):
            raise _either_way(finding)
    # "Run 1" and "Run 2" may be scenarios. Those are then fewer than their replications.
    many = len(values) >= len(table)
    if names_replications(word) and not counters:
        if others or many:
            raise _either_way(finding)
        shape.notes.append(f"{finding} If each row is a scenario, give {flag('layout', 'rows')}.")
    elif many and any(map(_rises, others)):
        raise _either_way(finding)
    return False


def _names_designs(column: Column) -> bool:
    setting = names_setting(column.name) and column.numeric and not column.measured
    return setting or _holds_names(column)


def _counts(column: Column) -> bool:
    numbers = rough_numbers(column.sample)
    return len(numbers) > 1 and numbers[0] in (0, 1) and bool((np.diff(numbers) == 1).all())


def _either_way(finding: str) -> TableError:
    return TableError(
        finding,
        ("If each row is a scenario", {"layout": "rows"}),
        ("If each column is a scenario", {"layout": "wide"}),
    )


def _holds_names(column: Column) -> bool:
    if column.numeric:
        return names_scenarios(column.name) and not column.measured
    if names_replications(column.name):  # under "Run", "A1" is an identifier and "base" a name
        return not any(re.search(r"\d", label(cell)) for cell in column.sample)
    return not all(names_one_replication(label(cell)) for cell in column.sample)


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
        * (names[0].numeric or not names_scenarios(names[0].name)),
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
        both = all(any(test(c.name) for c in statistics) for test in (names_centre, names_spread))
        if both and len(statistics) >= max(2, len(columns) - 1):
            raise InputError(_SUMMARY.format(listed(statistics)))
        _check_not_measures(columns, counters, shape)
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
                ("To leave out the second", {"ignore": column.place}),
            )


def _check_not_measures(columns: list[Column], counters: Sequence[Column], shape: Shape) -> None:
    first = min([*counters, columns[0]], key=lambda column: column.index)
    others = [column for column in columns if column is not first]
    headings = [column.name for column in others]
    if _may_be_designs(first, others):
        wide = {"layout": "wide", "replication": first.handle}
        raise TableError(
            f"Each row may be a design, with its setting in {first}. Then {_ONE_VALUE}",
            *[("If each row is a replication, and the other columns are scenarios", wide)]
            * (len(others) > 1 and not _different_measures(headings)),
        )
    if not _different_measures([column.name for column in columns]):
        return
    sizes = [np.median(np.abs(rough_numbers(column.sample))) for column in columns if column.sample]
    phrases = any(" " in column.name for column in columns)  # "Priority queue" may be a scenario
    if not (phrases and np.max(sizes) <= _ALIKE_RATIO * np.min(sizes)):
        raise TableError(
            f"By their names, {listed(columns)} are different measures, and no column names a "
            f"scenario on several rows. If each row is a design, {_ONE_VALUE}",
            ("If each column is a scenario after all", {"layout": "wide"}),
        )
    shape.warnings.append(
        f"Each column was taken as a scenario, but by their names {listed(columns)} may be "
        f"different measures. If they are scenarios, {flag('layout', 'wide')} says so."
    )


def _may_be_designs(first: Column, others: Sequence[Column]) -> bool:
    """Whether the first column looks like an input, and the others like outputs at its values."""
    if not first.name or names_replications(first.name) or first.measured:
        return False
    words = {measure_in(column.name) for column in others}
    setting = names_setting(first.name)
    if not _rises(first):
        return setting and bool(words) and None not in words and not measure_in(first.name)
    unlike = len(words) > 1 or (len(others) == 1 and None not in words)
    return setting or (unlike and not names_occasions(first.name)) or any(map(_trends, others[:20]))


def unlike_columns(values: Mapping[str, Values]) -> list[str]:
    """A warning if, by their sizes, a wide table's columns are different measures."""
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


def _different_measures(headings: Sequence[str]) -> bool:
    words = [word for word in map(measure_in, headings) if word]
    return len(set(words)) > 1 and 2 * len(words) >= len(headings)


def _rises(column: Column) -> bool:
    changes = np.diff(rough_numbers(column.sample))
    return len(changes) > 1 and bool((changes > 0).all())


def _trends(column: Column) -> bool:
    changes = np.diff(rough_numbers(column.sample))
    return len(changes) + 1 >= _LEAST_FOR_A_TREND and abs(np.sign(changes).sum()) == len(changes)


def _is_row_extreme(column: Column, columns: Sequence[Column]) -> bool:
    """A scenario may be called Max, but then it does not copy another's value on every row."""
    return names_extreme(column.name) and all(
        any(other.cell(at) == cell for other in columns if other is not column)
        for at, cell in zip(range(1000), column.cells(), strict=False)
        if cell != ""
    )
