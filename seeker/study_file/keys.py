"""The keys of a study file with their types, and errors that name a key."""

import contextlib
import re
from collections.abc import Iterator, Mapping
from typing import Any, TypeAlias

from seeker.checks import did_you_mean
from seeker.definition.labels import shortened
from seeker.errors import InputError, SeekerError

Table: TypeAlias = dict[str, Any]

_TYPES: dict[str, tuple[tuple[type, ...], str]] = {
    "text": ((str,), "text in quotes"),
    "number": ((int, float), "a number"),
    "flag": ((bool,), "true or false"),
    "time": ((int, float, str), 'seconds, or text such as "1h30m"'),
    "list": ((list,), "a list in brackets"),
    "table": ((dict,), "a table of keys and values"),
    "tables": ((list,), "a list of tables, each under a heading in double brackets or in braces"),
    "step": ((str, dict), "a name, or a table with a name and its tuning"),
}

MODEL = {
    **{"model": "text", "command": "list", "output": "text"},
    **{"simpy": "table", "long_run": "table"},
}
STUDY = MODEL | {
    **{"name": "text", "direction": "text", "objective": "text", "constraints": "list"},
    **{"fixed": "table", "space": "table", "grid": "table", "scenarios": "tables"},
    **{"requirements": "tables", "options": "table"},
}
ADAPTERS = {
    "simpy": {"run_length": "number", "warm_up": "number"},
    "long_run": {"warm_up": "number", "batch_size": "number"},
}
REQUIREMENT = {"output": "text"} | dict.fromkeys(
    ("at_most", "at_least", "margin", "probability"), "number"
)
_RANGE = {"low": "number", "high": "number", "step": "number", "log": "flag"}
VARIABLES = {
    "integer": _RANGE,
    "real": _RANGE,
    "categorical": {"choices": "list"},
    "permutation": {"items": "list"},
    "vector": {"element": "table", "length": "number"},
}
OPTIONS = {
    **dict.fromkeys(("delta", "confidence", "search_replications", "batch_size"), "number"),
    **dict.fromkeys(("seed", "workers"), "number"),
    **dict.fromkeys(("time_budget", "search_time", "timeout"), "time"),
    **dict.fromkeys(("resume", "accept_changes", "progress"), "flag"),
    **dict.fromkeys(("database", "executor", "on_error", "direction", "objective"), "text"),
    **{"initial": "tables", "generators": "list", "selection": "step", "procedure": "step"},
    "learn_from": "text",
}


class StudyFileError(InputError):
    """Something in a study file is wrong.

    Attributes:
        key: Where, such as "space.agvs" or "requirements[2].margin". Rows count from 0.
        reason: What is wrong and how to mend it, without the file and the key.
    """

    def __init__(self, key: str, reason: str, file: object = None) -> None:
        place = ", ".join(str(part) for part in (file, key and f"key {key}") if part)
        super().__init__(f"{place}: {reason}")
        self.key, self.reason = key, reason


@contextlib.contextmanager
def blamed_on(key: str) -> Iterator[None]:
    """Give this key to any of our errors that has none yet."""
    try:
        yield
    except StudyFileError:
        raise
    except SeekerError as error:
        raise StudyFileError(key, str(error)) from None


@contextlib.contextmanager
def found_in(file: object) -> Iterator[None]:
    try:
        yield
    except StudyFileError as error:
        raise StudyFileError(error.key, error.reason, file) from None


def joined(parent: str, name: str) -> str:
    return f"{parent}.{name}" if parent else name


def rows(table: Table, name: str, parent: str = "") -> list[tuple[str, Any]]:
    """The members of a list, each with its key."""
    return [(f"{joined(parent, name)}[{i}]", row) for i, row in enumerate(table.get(name, ()))]


def check_keys(table: Table, types: Mapping[str, str], parent: str, *required: str) -> None:
    for name, value in table.items():
        if name not in types:
            raise StudyFileError(joined(parent, name), _unknown(name, types, parent))
        check_type(value, types[name], joined(parent, name))
    for name in required:
        if name not in table:
            raise StudyFileError(
                joined(parent, name), f"{name} is missing. Give {_TYPES[types[name]][1]}."
            )


def check_type(value: Any, kind: str, key: str) -> None:
    allowed, words = _TYPES[kind]
    if type(value) not in allowed or (
        kind == "tables" and not all(isinstance(row, dict) for row in value)
    ):
        quoted = isinstance(value, str) and re.fullmatch(r"-?\d+(\.\d+)?|true|false", value)
        fix = f"Give {words}{', without quotes' if quoted else ''}."
        raise StudyFileError(key, f"It is {shortened(repr(value))}. {fix}")


def _unknown(name: str, types: Mapping[str, str], parent: str) -> str:
    if parent and name in STUDY:
        return f"{name} belongs at the top of the file, above the first heading in brackets."
    if name in OPTIONS and parent != "options":
        return f"{name} belongs under the heading [options]."
    nearest = did_you_mean(name.lower().replace("-", "_"), types)
    return f"There is no such key.{nearest or ' The keys here are ' + ', '.join(types) + '.'}"
