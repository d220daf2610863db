"""From whatever the user passed to each scenario's observations."""

import numbers
import os
from collections.abc import Mapping
from dataclasses import fields, replace
from typing import Any

import numpy as np

from seeker.errors import InputError
from seeker.sampler import Values
from seeker.tables.files import read_table
from seeker.tables.header import frame_table
from seeker.tables.layout import extract_samples
from seeker.tables.runs import exported_run, is_run, run_samples
from seeker.tables.samples import Samples
from seeker.tables.table import Cell, Reading, Row, label, trimmed

_FILES_ONLY = ("sheet", "encoding", "delimiter", "header_row")


def samples_from(data: Any, reading: Reading) -> Samples:
    if isinstance(data, str | os.PathLike):
        return _from_file(data, reading)
    if isinstance(data, Mapping):
        _refuse_options(reading, [f.name for f in fields(reading)], "a mapping of arrays")
        return _from_mapping(data)
    if is_run(data):
        others = [f.name for f in fields(reading) if f.name != "objective"]
        _refuse_options(reading, others, "a run")
        return run_samples(data, reading.objective)
    if hasattr(data, "columns") and hasattr(data, "itertuples"):
        _refuse_options(reading, list(_FILES_ONLY), "a data frame")
        return _from_frame(data, reading)
    raise InputError(
        f"data is a {type(data).__name__}. Give a pandas data frame, a dict of scenario names and "
        "arrays, a run from seeker.load, or the path of a CSV, TSV or xlsx file."
    )


def _refuse_options(reading: Reading, names: list[str], source: str) -> None:
    for name in names:
        if (value := getattr(reading, name)) not in (None, (), []):
            raise InputError(f"{name}={value!r} does not apply to {source}. Leave it out.")


def _from_file(path: str | os.PathLike[str], reading: Reading) -> Samples:
    try:
        table = read_table(path, reading)
        plain = replace(reading, objective=None, sheet=None) == Reading()
        if plain and (exported := exported_run(table.rows)) is not None:
            return run_samples(exported, reading.objective)
        header, body, notes = frame_table(table.rows, reading)
        return extract_samples(header, body, reading, table.delimiter, [*table.notes, *notes])
    except InputError as error:
        raise InputError(f"{os.fspath(path)}: {error}") from error.__cause__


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
    for position, item in enumerate(items):
        if not isinstance(cell := _cell(item, item != item), float) or not np.isfinite(cell):
            raise InputError(
                f"In the scenario {name!r}, the value at position {position} is {item!r}, which "
                "is not a finite number. Correct it, or remove it."
            )
    return np.array(items, dtype=float)


def _from_frame(frame: Any, reading: Reading) -> Samples:
    """Read a frame as the table that it would be saved as, with its rows counted from 1."""
    if frame.columns.nlevels > 1:
        raise InputError("The data frame has several levels of column names. Select one level.")
    index = frame.index
    if any(name is not None for name in index.names):
        frame = frame.reset_index(allow_duplicates=True)
    elif any(isinstance(name, str) for name in index):  # row labels, such as "mean"
        frame = frame.reset_index(names=[""] * index.nlevels, allow_duplicates=True)
    names = [label(_cell(name, False)) for name in frame.columns]
    both = zip(frame.itertuples(index=False, name=None), frame.isna().to_numpy(), strict=True)
    rows = [Row(n, list(map(_cell, *row))) for n, row in enumerate(both, start=1)]
    _, body, notes = frame_table(rows, reading, header=Row(0, names))
    return extract_samples(Row(0, names), body, reading, ",", notes)


def _cell(value: Any, absent: Any) -> Cell:
    if absent is True or absent is np.True_:
        return ""
    if isinstance(value, numbers.Number | np.bool_) and not isinstance(value, complex):
        return float(value)  # type: ignore[arg-type]
    return trimmed(str(value))
