"""The keywords of `optimize` and `select`, checked before anything is simulated."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from seeker.durations import to_seconds
from seeker.errors import InputError
from seeker.simulation.pools import usable_cores
from seeker.space import is_finite

_MOST_WORKERS = 1024


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Durations are in seconds.

    Attributes:
        started: When the call began, on the monotonic clock.
        launch: The file and flags, if the command line made the call.
        run: The run to resume, if the command line named one.
    """

    delta: float | None
    confidence: float
    search_time: float | None
    search_replications: int | None
    time_budget: float | None
    batch_size: int
    database: str
    seed: int | None
    resume: bool
    accept_changes: bool
    workers: int
    executor: Any
    timeout: float | None
    on_error: str
    progress: bool
    started: float
    launch: Mapping[str, Any] | None
    run: int | None

    @property
    def limits_search(self) -> bool:
        return any((self.search_time, self.search_replications, self.time_budget))


def read_settings(given: Mapping[str, Any]) -> Settings:
    def duration(name: str) -> float | None:
        return None if given.get(name) is None else to_seconds(given[name], name)

    def whole(name: str, least: int) -> int | None:
        return None if given.get(name) is None else _whole(given[name], name, least)

    executor, database = given["executor"], given["database"]
    if executor is not None and not callable(getattr(executor, "submit", None)):
        raise InputError(
            f"executor is {executor!r}. Give a Dask Client or a concurrent.futures.Executor."
        )
    if not isinstance(database, str | os.PathLike) or not os.fspath(database):
        raise InputError(f"database is {database!r}. Give a path, or ':memory:' to keep nothing.")
    if given["on_error"] not in ("raise", "exclude"):
        raise InputError(f"on_error is {given['on_error']!r}. Use 'raise' or 'exclude'.")
    return Settings(
        delta=_delta(given["delta"]),
        confidence=_confidence(given["confidence"]),
        search_time=duration("search_time"),
        search_replications=whole("search_replications", 1),
        time_budget=duration("time_budget"),
        batch_size=whole("batch_size", 1) or 1,
        database=os.fspath(database),
        seed=whole("seed", 0),
        resume=bool(given["resume"]),
        accept_changes=bool(given["accept_changes"]),
        workers=_workers(given["workers"]),
        executor=executor,
        timeout=duration("timeout"),
        on_error=given["on_error"],
        progress=given["progress"] is None or bool(given["progress"]),
        started=given["started"],
        launch=given.get("launch"),
        run=given.get("run"),
    )


def _whole(value: Any, name: str, least: int) -> int:
    if not is_finite(value) or value != int(value) or value < least:
        raise InputError(f"{name} is {value!r}. Give a whole number, {least} or more.")
    return int(value)


def _delta(delta: Any) -> float | None:
    if delta is not None and not (is_finite(delta) and delta > 0):
        raise InputError(
            f"delta is {delta!r}. Give a positive number: the smallest difference in the "
            "objective that matters to you."
        )
    return None if delta is None else float(delta)


def _confidence(confidence: Any) -> float:
    if is_finite(confidence) and 0.5 <= confidence < 1:
        return float(confidence)
    example = 0.95
    if is_finite(confidence) and 50 <= confidence < 100:
        example = confidence / 100
    elif is_finite(confidence) and 0 < confidence < 0.5:
        example = 1 - confidence
    raise InputError(
        f"confidence is {confidence!r}. Give the probability of being right, at least 0.5 and "
        f"less than 1, such as {example:g}."
    )


def _workers(workers: Any) -> int:
    if workers == -1:
        return usable_cores()
    if not is_finite(workers) or workers != int(workers) or not 1 <= workers <= _MOST_WORKERS:
        raise InputError(
            f"workers is {workers!r}. Give from 1 to {_MOST_WORKERS:,}, or -1 for every core."
        )
    return int(workers)
