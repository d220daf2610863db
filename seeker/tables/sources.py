"""From whatever the user passed to each scenario's observations."""

import contextlib
import numbers
import os
from collections.abc import Iterator, Mapping
from dataclasses import fields, replace
from typing import Any

import numpy as np

from seeker.errors import InputError
from seeker.sampler import Values
from seeker.tables.files import read_table
from seeker.tables.grid import Column, Progress, Table
from seeker.tables.header import frame_table
from seeker.tables.runs import exported_run, is_run, run_samples
from seeker.tables.samples import Samples
from seeker.tables.shape import Shape, as_asked
from seeker.tables.shapes.exports import fill_in, untangled
from seeker.tables.shapes.roles import find_roles
from seeker.tables.table import Cell, Reading, Row, TableError, label, trimmed
from seeker.tables.values import extract_samples

_FILES_ONLY = ("sheet", "encoding", "delimiter", "header_row")


def samples_from(data: Any, reading: Reading, progress: Progress = lambda _: None) -> Samples:
    """The observations. A table's shape comes with them, or with the `TableError` if it fails."""
    if isinstance(data, str | os.PathLike):
        with _shape_kept(f"{os.fspath(data)}: ") as shape:
            return _from_file(data, reading, shape, progress)
    if isinstance(data, Mapping):
        _refuse_options(reading, [f.name for f in fields(reading)], "a mapping of arrays")
        return _from_mapping(data)
    if is_run(data):
        others = [f.name for f in fields(reading) if f.name != "objective"]
        _refuse_options(reading, others, "a run")
        return run_samples(data, reading.objective)
    if hasattr(data, "columns") and hasattr(data, "itertuples"):
        _refuse_options(reading, list(_FILES_ONLY), "a data frame")
        with _shape_kept("") as shape:
            return _from_table(*_frame_as_table(data), reading, shape, progress)
    raise InputError(
        f"data is a {type(data).__name__}. Give a pandas data frame, a dict of scenario names and "
        "arrays, a run from seeker.load, or the path of a CSV, TSV or xlsx file."
    )


def _refuse_options(reading: Reading, names: list[str], source: str) -> None:
    for name in names:
        if (value := getattr(reading, name)) not in (None, (), []):
            raise InputError(f"{name}={value!r} does not apply to {source}. Leave it out.")


@contextlib.contextmanager
def _shape_kept(prefix: str) -> Iterator[Shape]:
    shape = Shape()
    try:
        yield shape
    except InputError as error:
        known = error if isinstance(error, TableError) else TableError(str(error))
        failure = TableError(prefix + known.finding, *known.choices)
        failure.shape = shape.to_dict()
        raise failure from error.__cause__


def _from_file(
    path: str | os.PathLike[str], reading: Reading, shape: Shape, progress: Progress
) -> Samples:
    table = read_table(path, reading, progress)
    plain = replace(reading, objective=None, sheet=None) == Reading()
    if plain and (exported := exported_run(table)) is not None:
        return run_samples(exported, reading.objective)
    return _from_table(table, None, reading, shape, progress)


def _from_table(
    table: Table, header: Row | None, reading: Reading, shape: Shape, progress: Progress
) -> Samples:
    """The user's options fill in the shape first, then a known layout, and then the cells."""
    shape.notes += table.notes
    table, header = untangled(table, header, reading, shape)
    table = frame_table(table, header, reading, shape)
    progress(f"Finding the scenarios in {len(table):,} rows")
    table = fill_in(as_asked(table, reading, shape), shape)
    find_roles(table, reading, shape)
    progress(f"Reading the values in {len(table):,} rows")
    return extract_samples(table, reading, shape)


def _from_mapping(data: Mapping[Any, Any]) -> Samples:
    values = {str(name): _array(str(name), each) for name, each in data.items()}
    if len(values) < len(data):
        raise InputError(f"Two of the scenarios {list(data)} have the same name. Rename one.")
    return Samples(values)


def _array(name: str, observations: Any) -> Values:
    try:
        if isinstance(observations, str | bytes | Mapping | set):
            raise TypeError
        items = list(observations)
    except TypeError:
        raise InputError(
            f"The scenario {name!r} is a {type(observations).__name__}. Give a list or an array of "
            "at least two observations. To run models, use seeker.select."
        ) from None
    if all(isinstance(item, float) for item in items) and np.isfinite(items).all():
        return np.array(items, dtype=float)
    for position, item in enumerate(items):
        if not isinstance(cell := _cell(item, item != item), float) or not np.isfinite(cell):
            raise InputError(
                f"In the scenario {name!r}, the value at position {position} is {item!r}, which "
                "is not a finite number. Correct it, or remove it."
            )
    return np.array(items, dtype=float)


def _frame_as_table(frame: Any) -> tuple[Table, Row]:
    """The table that a frame would be saved as, with its rows counted from 1, and its header."""
    if frame.columns.nlevels > 1:
        levels = [name or f"level {at}" for at, name in enumerate(frame.columns.names, start=1)]
        frame = frame.rename_axis(columns=levels).melt(ignore_index=False)
        frame = frame.rename_axis(index="replication") if frame.index.names == [None] else frame
    index = frame.index
    if any(name is not None for name in index.names):
        frame = frame.reset_index(allow_duplicates=True)
    elif index.nlevels > 1 and frame.shape[1] == 1:  # only the index can name the scenarios
        frame = frame.reset_index(names=[f"level {at + 1}" for at in range(index.nlevels)])
    elif any(isinstance(name, str) for name in index):  # row labels, such as "mean"
        frame = frame.reset_index(names=[""] * index.nlevels, allow_duplicates=True)
    names = [label(_cell(name, False)) for name in frame.columns]
    absent = frame.isna().to_numpy()
    at = np.flatnonzero(~absent.all(axis=1))
    columns = [
        Column(index, "", list(map(_cell, cells.tolist(), absent[:, index].tolist())), at)
        for index, (_, cells) in enumerate(frame.items())
    ]
    return Table(at + 1, columns, ","), Row(0, names)


def _cell(value: Any, absent: Any) -> Cell:
    if absent is True or absent is np.True_:
        return ""
    if type(value) in (float, int):  # the test below is slow
        return float(value)
    if isinstance(value, numbers.Number | np.bool_) and not isinstance(value, complex):
        return float(value)  # type: ignore[arg-type]
    return trimmed(str(value))
