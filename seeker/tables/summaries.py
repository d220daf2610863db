"""Rows that summarize the replications above them, and must not be counted as one more."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import partial
from typing import Any

import numpy as np

from seeker.sampler import Values
from seeker.tables.grid import Mask, Positions, Table, grouped
from seeker.tables.shape import Shape
from seeker.tables.table import TableError, flag, label, listed
from seeker.tables.vocabulary import names_summary

_DEEPEST = 8  # rows of statistics under a table
# Last rows are taken for statistics if data would match them by chance less often than this. Larger
# drops real replications; smaller reads a row of means as a replication.
_COINCIDENCE = 1e-3
_STATISTICS: dict[str, Callable[[Values], Any]] = {
    "mean": np.mean,
    "sum": np.sum,
    "standard deviation": partial(np.std, ddof=1),
    "variance": partial(np.var, ddof=1),
}


def without_rows(table: Table, summaries: Mask, shape: Shape) -> Table:
    if not summaries.any():
        return table
    found = np.flatnonzero(summaries).tolist()
    rows = listed([*map(table.row, found[:8]), *found[8:]])
    shape.notes.append(f"Skipped {rows}: a summary, not a replication.")
    return table.take(~summaries)


def labelled_summaries(table: Table, shape: Shape) -> Mask:
    """The rows that a word such as "Mean" marks."""
    found = np.zeros(len(table), bool)
    first_value = shape.having("value", table)[:1] if shape.layout == "wide" else []
    for column in (*shape.having("replication", table), *first_value):
        found |= column.words(names_summary)
    if scenario := shape.having("scenario", table):
        # A scenario may be called Max, but then it has several values.
        named = scenario[0].words(names_summary)
        if shape.layout == "rows":
            others = np.flatnonzero(~named)
            return np.arange(len(table)) > (others[-1] if len(others) > 1 else len(table))
        groups = grouped(scenario, len(table))
        found |= named & (groups.sizes[groups.codes] == 1)
    return found


def check_for_summary(columns: Sequence[Values], table: Table) -> None:
    """Refuse a wide table in which every column ends in a statistic of its own, without a label."""
    if found := _closing_statistic(columns):
        depth, statistic = found
        raise TableError(
            f"In {table.row(-depth)}, each column holds the {statistic} of the values above.",
            ("If it is a summary", {"last_row": int(table.numbers[-depth - 1])}),
            ("If it is a replication", {"last_row": int(table.numbers[-1])}),
        )


def check_for_subtotals(columns: Sequence[Values], rows: Sequence[Positions], table: Table) -> None:
    """The same for a long table, given each scenario's values and their positions."""
    if found := _closing_statistic(columns):
        depth, statistic = found
        numbers = sorted(int(table.numbers[at]) for own in rows for at in own[-depth:])
        raise TableError(
            f"In {table.row(rows[0][-depth])} and its like, each scenario ends with the "
            f"{statistic} of its values.",
            ("If these are summaries", {"skip_rows": numbers}),
            ("If they are replications", {"last_row": numbers[-1]}),
        )


def _closing_statistic(columns: Sequence[Values]) -> tuple[int, str] | None:
    """How far from the end every column holds a statistic of what is above, and which one."""
    for depth in range(min(_DEEPEST, min(map(len, columns), default=0) - 3), 0, -1):
        for statistic, of in _STATISTICS.items():
            chance = 1.0
            for values in columns:
                above, candidate = values[:-depth], float(values[-depth])
                places = max(0, -int(Decimal(label(candidate)).as_tuple().exponent))
                # The rows above may have been rounded too.
                slack = max(10.0**-places, 1e-12 * abs(candidate))
                if abs(of(above) - candidate) > slack:
                    break
                spread = float(above.std()) or slack
                outlier = abs(candidate - above.mean()) > 6 * spread
                chance *= min(1.0, slack / spread) * (0.01 if outlier else 1)
            else:
                if chance < _COINCIDENCE:
                    return depth, statistic
    return None


def note_on_a_break(table: Table) -> list[str]:
    """One gap in a table may set off a summary or another measure. Many gaps are only spacing."""
    gaps = np.flatnonzero(np.diff(table.numbers) > 1)
    if len(gaps) != 1:
        return []
    above, below = table.row(gaps[0]), table.row(gaps[0] + 1)
    return [
        f"From {below} on, the rows stand apart, and were read as replications too. If they are a "
        f"summary or another measure, give {flag('last_row', above.number)}."
    ]
