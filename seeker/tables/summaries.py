"""Rows that summarize the replications above them, and must not be counted as one more."""

import itertools
from collections import Counter
from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import partial
from typing import Any

import numpy as np

from seeker.errors import InputError
from seeker.sampler import Values
from seeker.tables.columns import Roles, scenario_keys
from seeker.tables.table import Row, flag, label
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


def labelled_summaries(body: Sequence[Row], roles: Roles) -> set[int]:
    """The positions of the rows that a word such as "Mean" marks."""
    columns = [roles.replication] if roles.replication else []
    columns += [] if roles.scenario else roles.values[:1]
    found = set()
    for column in columns:
        words = {cell for cell in set(column.cells) if names_summary(label(cell))}
        found |= {at for at, cell in enumerate(column.cells) if cell in words}
    if roles.scenario:  # a scenario may be called Max, but then it has several rows
        keys = scenario_keys(roles.scenario)
        counts = Counter(keys)
        found |= {at for at, key in enumerate(keys) if counts[key] == 1 and names_summary(key[0])}
    return found


def check_for_summary(columns: Sequence[Values], rows: Sequence[Row]) -> None:
    """Refuse a wide table in which every column ends in a statistic of its own, without a label."""
    if found := _closing_statistic(columns):
        depth, statistic = found
        raise InputError(
            f"In {rows[-depth]}, each column holds the {statistic} of the values above. If it is "
            f"a summary, give {flag('last_row', rows[-depth - 1].number)}. If it is a "
            f"replication, give {flag('last_row', rows[-1].number)}."
        )


def check_for_subtotals(columns: Sequence[Values], rows: Sequence[Sequence[Row]]) -> None:
    """The same for a long table, given each scenario's values and rows."""
    if found := _closing_statistic(columns):
        depth, statistic = found
        numbers = sorted(row.number for own in rows for row in own[-depth:])
        raise InputError(
            f"In {rows[0][-depth]} and its like, each scenario ends with the {statistic} of its "
            f"values. If these are summaries, give --skip-rows {' '.join(map(str, numbers))} "
            f"(skip_rows=). If they are replications, give {flag('last_row', numbers[-1])}."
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


def note_on_a_break(rows: Sequence[Row]) -> list[str]:
    """One gap in a table may set off a summary or another measure. Many gaps are only spacing."""
    gaps = [(a, b) for a, b in itertools.pairwise(rows) if b.number > a.number + 1]
    if len(gaps) != 1:
        return []
    ((above, below),) = gaps
    return [
        f"From {below} on, the rows stand apart, and were read as replications too. If they are a "
        f"summary or another measure, give {flag('last_row', above.number)}."
    ]
