"""The keywords of `optimize` and `select`, checked before anything is simulated."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from seeker.checks import as_count, check_confidence, check_delta, is_finite
from seeker.durations import Duration, to_seconds
from seeker.errors import InputError
from seeker.simulation.workers.pools import usable_cores
from seeker.store.files import MEMORY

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
    def limited_by_time_alone(self) -> bool:
        """Then the result depends on the speed anyway, and requests may grow with the workers."""
        return self.time_budget is not None and self.search_replications is None

    @property
    def limits_search(self) -> bool:
        return any((self.search_time, self.search_replications, self.time_budget))


def checked_settings(
    *,
    delta: float | None,
    confidence: float,
    search_time: Duration | None = None,
    search_replications: int | None = None,
    time_budget: Duration | None,
    batch_size: int | None,
    database: str | os.PathLike[str],
    seed: int | None,
    resume: bool,
    accept_changes: bool,
    workers: int,
    executor: Any,
    timeout: Duration | None,
    on_error: str,
    progress: bool | None,
    started: float,
    launch: Mapping[str, Any] | None = None,
    run: int | None = None,
) -> Settings:
    if delta is not None:
        check_delta(delta)
    check_confidence(confidence)
    if executor is not None and not callable(getattr(executor, "submit", None)):
        raise InputError(
            f"executor is {executor!r}. Give a Dask Client or a concurrent.futures.Executor."
        )
    if not isinstance(database, str | os.PathLike) or not os.fspath(database):
        raise InputError(f"database is {database!r}. Give a path, or ':memory:' to keep nothing.")
    if on_error not in ("raise", "exclude"):
        raise InputError(f"on_error is {on_error!r}. Use 'raise' or 'exclude'.")
    return Settings(
        delta=None if delta is None else float(delta),
        confidence=float(confidence),
        search_time=_seconds("search_time", search_time),
        search_replications=_count("search_replications", search_replications, 1),
        time_budget=_seconds("time_budget", time_budget),
        batch_size=_count("batch_size", batch_size, 1) or 1,
        database=_fixed_path(database),
        seed=_count("seed", seed, 0),
        resume=bool(resume),
        accept_changes=bool(accept_changes),
        workers=_workers(workers),
        executor=executor,
        timeout=_seconds("timeout", timeout),
        on_error=on_error,
        progress=progress is None or bool(progress),
        started=started,
        launch=launch,
        run=run,
    )


def _fixed_path(database: str | os.PathLike[str]) -> str:
    """The absolute path, since the model may change folder."""
    return MEMORY if os.fspath(database) == MEMORY else str(Path(database).expanduser().resolve())


def _seconds(name: str, duration: Duration | None) -> float | None:
    return None if duration is None else to_seconds(duration, name)


def _count(name: str, value: int | None, least: int) -> int | None:
    return None if value is None else as_count(name, value, least)


def _workers(workers: Any) -> int:
    if workers == -1:
        return usable_cores()
    if not is_finite(workers) or workers != int(workers) or not 1 <= workers <= _MOST_WORKERS:
        raise InputError(
            f"workers is {workers!r}. Give from 1 to {_MOST_WORKERS:,}, or -1 for every core."
        )
    return int(workers)
