"""From a file to a table, whatever the file's name claims it to be."""

import os
from pathlib import Path

from seeker.errors import InputError
from seeker.tables.delimited import read_delimited
from seeker.tables.table import Reading, Table
from seeker.tables.workbook import read_workbook, unpacked_size

SIZE_LIMIT = 50_000_000
_ZIP, _OLD_OFFICE, _SQLITE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"SQLite format 3\0"


def read_table(path: str | os.PathLike[str], reading: Reading) -> Table:
    try:
        with Path(path).expanduser().open("rb") as file:
            content = file.read(SIZE_LIMIT + 1)  # a pipe has no size to ask for
    except OSError as error:
        raise InputError(f"It cannot be read: {error.strerror}. Check the path.") from error
    if content.startswith(_SQLITE):
        raise InputError("It is a database. Pass seeker.load(path) to compare a run's systems.")
    if content.startswith(_OLD_OFFICE):
        raise InputError(
            "It is an old .xls workbook, or has a password. Save it as .xlsx or CSV without one."
        )
    _check_size(len(content), "It is")
    if not content.startswith(_ZIP):
        return read_delimited(content, reading)
    _check_size(unpacked_size(content), "Unpacked, it is")
    return read_workbook(content, reading.sheet)


def _check_size(size: int, subject: str) -> None:
    if size > SIZE_LIMIT:
        raise InputError(
            f"{subject} larger than the limit of {SIZE_LIMIT // 10**6} MB. Save only the columns "
            "to compare as CSV, or load it yourself and pass the arrays to seeker.compare."
        )
