"""Checks on what users pass when they read a stored run."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from seeker.checks import as_count
from seeker.errors import InputError
from seeker.store import files
from seeker.store.queries import Filter
from seeker.store.user_sql import Parameters


def as_path(database: Any) -> Path:
    if not isinstance(database, str | os.PathLike) or os.fspath(database) in ("", files.MEMORY):
        raise InputError(
            f"database is {database!r}. Give the path of a file: a run in memory is not kept."
        )
    return Path(database).expanduser().resolve()


def as_whole(value: Any, name: str, least: int = 0) -> int:
    """A count or an index that SQLite can hold."""
    if (count := as_count(name, value, least)) >= 2**63:
        raise InputError(f"{name} is {value!r}, which is too large. Give a number below 2**63.")
    return count


def as_list(given: Any) -> list[Any]:
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]


def as_choices(given: Any, name: str, known: Iterable[str]) -> list[str]:
    for value in (values := as_list(given)):
        if value not in known:
            raise InputError(f"{name} is {value!r}. Use one of {', '.join(map(repr, known))}.")
    return values


def as_filter(where: Any, parameters: Parameters, order_by: Any, limit: Any) -> Filter:
    for name, text, example in (("where", where, "n >= 10"), ("order_by", order_by, "mean DESC")):
        if not isinstance(text, str | None):
            raise InputError(f"{name} is {text!r}. Give SQL as text, such as {example!r}.")
    return Filter(where, parameters, order_by, None if limit is None else as_whole(limit, "limit"))
