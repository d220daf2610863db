"""Stored rows as data frames."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from seeker.definition.labels import label_of
from seeker.store.columns import Columns
from seeker.store.queries import Block

if TYPE_CHECKING:
    import pandas as pd

_WHOLE = ("run", "system", "replication", "n", "search_n", "selection_n")
_REAL = (
    *("mean", "stderr", "search_mean", "selection_mean", "selection_stderr"),
    *("mcb_low", "mcb_high", "value", "seconds"),
)


def frame(blocks: Iterable[Block], names: Columns | None = None, /, **types: str) -> "pd.DataFrame":
    """Our own columns have the same types whatever they hold, even when there are no rows."""
    import pandas as pd

    columns: dict[str, list[Any]] = {}
    for block in blocks:
        for name, values in block.items():
            columns.setdefault(name, []).extend(values)
    for name in columns.keys() & names.variables.values() if names else ():
        # Tuples, as the model gets them, and so that pandas can group by them.
        columns[name] = [label_of(x) if type(x) is list else x for x in columns[name]]
    types = dict.fromkeys(_WHOLE, "int64") | dict.fromkeys(_REAL, "float64") | types
    return pd.DataFrame(
        {name: pd.Series(x, dtype=types.get(name) or _type(x)) for name, x in columns.items()}
    )


def _type(values: Sequence[Any]) -> str | None:
    """An output that is always missing is a column of NaN; otherwise pandas decides."""
    return "float64" if values and all(value is None for value in values) else None
