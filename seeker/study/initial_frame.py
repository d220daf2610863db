"""A user's own designs, given as the rows of a data frame."""

import ast
import contextlib
import json
from typing import Any

from seeker.definition.labels import shortened
from seeker.definition.space import Design, Space, Variable
from seeker.errors import InputError
from seeker.store.columns import variable_columns


def designs_in(frame: Any, space: Space) -> list[Design]:
    """Other columns are ignored, so rows of `run.systems()` can be given as they are."""
    if frame.ndim == 1:  # One row.
        frame = frame.to_frame().T
    columns = {name: name for name in space.variables}
    renamed = variable_columns(list(space.variables))
    # In a run's own tables a variable called n is in the column n_, and n is a count.
    for name, column in renamed.items():
        if column in frame.columns and column not in space.variables:
            columns[name] = column
    absent = [n for n, c in columns.items() if c not in frame.columns and n not in space.conditions]
    if absent:
        raise InputError(
            f"The data frame of initial designs has no column {absent[0]!r}. Its columns are "
            f"{shortened(list(frame.columns))}. Give one for each variable."
        )
    rows = frame.astype(object).where(frame.notna(), None).to_dict("records")
    return [
        {name: _value(row.get(column), space.variables[name]) for name, column in columns.items()}
        for row in rows
    ]


def _value(cell: Any, variable: Variable) -> Any:
    """A tuple that has been through a CSV file or SQL is text."""
    if isinstance(cell, str) and variable.levels_of(cell) is None:
        for read in (json.loads, ast.literal_eval):
            with contextlib.suppress(ValueError, SyntaxError, TypeError, RecursionError):
                return read(cell)
    return cell
