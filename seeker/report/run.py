"""Looking at a stored run. The database is only read, and the model is never imported."""

import json
import numbers
import os
from collections.abc import Iterable, Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from seeker.errors import InputError
from seeker.problem import Problem
from seeker.report.frames import frame
from seeker.report.stored_result import result_of
from seeker.result import Result
from seeker.signature import Model
from seeker.simulation.repeat import repeat
from seeker.simulation.streams import PHASES
from seeker.store import files, queries
from seeker.store.queries import Filter, Snapshot
from seeker.store.user_sql import Parameters, guarded

if TYPE_CHECKING:
    import pandas as pd

_STATUSES = ("selected", "contender", "screened out", "visited", "excluded")


def load(database: str | os.PathLike[str] = "seeker.db", run: int | None = None) -> "Run":
    """Open a stored run, finished or not: the latest one, unless `run` gives a number.

    Raises:
        InputError: There is no such run.
        DatabaseError: The file is missing, is not ours, is damaged or has a newer format.
    """
    path, wanted = _path(database), None if run is None else _whole(run, "run")
    with queries.snapshot(path, wanted, os.fspath(database)) as stored:
        return Run(stored.database, stored.run, path)


def list_runs(database: str | os.PathLike[str] = "seeker.db") -> "pd.DataFrame":
    """A row for each run in the file, oldest first."""
    reals = dict.fromkeys(("delta", "confidence", "best_mean", "guarantee_delta"), "float64")
    return frame([queries.runs(_path(database))], seed="object", best_system="Int64", **reals)


@dataclass(frozen=True)
class Run:
    """A stored run, from `seeker.load`. Each call reads the file anew, so it follows a live run.

    Attributes:
        database: The path, as it was given.
        id: The run's number in the file.
    """

    database: str
    id: int
    _path: Path = field(repr=False)

    @property
    def result(self) -> Result:
        """The answer, or the best so far if the run is still going or was killed."""
        with self._open() as run:
            return result_of(run)

    def systems(
        self,
        where: str | None = None,
        parameters: Parameters = (),
        *,
        status: str | Iterable[str] | None = None,
        generator: str | Iterable[str] | None = None,
        order_by: str | None = None,
        limit: int | None = None,
    ) -> "pd.DataFrame":
        """A row for each system: its design, its figures and the means of its outputs.

        Args:
            where: A condition in SQL on the columns, such as "agvs <= ? AND wait < 5".
            parameters: Values for the condition: a list for ?, or a dict for :name.
            status: "selected", "contender", "screened out", "visited" or "excluded", or several.
            generator: The name of what proposed the design, or several.
            order_by: Columns in SQL, such as "mean" or "wait DESC". Default: by system.
            limit: The most rows to return.
        """
        wanted = _filter(where, parameters, order_by, limit)
        if status is not None:
            wanted = wanted.requiring("status", _among(status, "status", _STATUSES))
        if generator is not None:
            wanted = wanted.requiring("generator", map(str, _several(generator)))
        with self._open() as run:
            return frame(queries.systems(run, wanted))

    def contenders(self) -> "pd.DataFrame":
        """The chosen system, then those that the procedure did not rule out, best first."""
        with self._open() as run:
            order = f"status != 'selected', {-run.sign} * coalesce(selection_mean, mean)"
            wanted = Filter(order_by=order).requiring("status", _STATUSES[:2])
            return frame(queries.systems(run, wanted))

    def replications(
        self,
        where: str | None = None,
        parameters: Parameters = (),
        *,
        system: int | Iterable[int] | None = None,
        phase: str | None = None,
        designs: bool = False,
    ) -> "pd.DataFrame":
        """A row for each replication, in order of system, phase and replication.

        Args:
            where: A condition in SQL on the columns, such as "wait > ?".
            parameters: Values for the condition.
            system: A system's number, or several.
            phase: "search" or "selection".
            designs: Add the system's variables, and its name if it is a scenario.
        """
        wanted = _filter(where, parameters, None, None)
        if system is not None:
            wanted = wanted.requiring("system", [_whole(s, "system") for s in _several(system)])
        if phase is not None:
            wanted = wanted.requiring("phase", _among(phase, "phase", PHASES))
        with self._open() as run:
            return frame(queries.replications(run, wanted, designs=designs))

    def failures(self) -> "pd.DataFrame":
        """A row for each replication that failed, with its design, error and traceback."""
        with self._open() as run:
            return frame([queries.failures(run)])

    def history(self) -> "pd.DataFrame":
        """The best so far as the replications grew, and each generation's groups and q′."""
        counts = dict.fromkeys(("generation", "group_count", "best_group_size"), "Int64")
        with self._open() as run:
            return frame([queries.history(run)], best_mean="float64", pressure="float64", **counts)

    def sql(self, query: str, parameters: Parameters = ()) -> "pd.DataFrame":
        """The rows of one SELECT statement over the file's views. It can change nothing."""
        import pandas as pd

        if not isinstance(query, str):
            raise InputError(f"query is {query!r}. Give one SELECT statement, as text.")
        advice = f"This run's views are systems_{self.id} and replications_{self.id}."
        with self._open() as run, guarded(run.connection, query, parameters, advice) as cursor:
            return pd.DataFrame(cursor.fetchall(), columns=[c[0] for c in cursor.description])

    def repeat(
        self,
        model: Problem | Model | Mapping[str, Model],
        system: int | str,
        phase: str,
        replication: int,
    ) -> Any:
        """Run a replication again with its random numbers; return or raise what the model does.

        Args:
            model: The problem or its model; after `select`, the scenarios or that one's model.
            system: The system's number, or a scenario's name.
            phase: "search" or "selection".
            replication: Its index within the system and the phase, from 0.
        """
        key = system if isinstance(system, str) else _whole(system, "system")
        with self._open() as run:
            column = "name" if isinstance(key, str) else "system"
            found = run.rows(
                f"SELECT name, design FROM stored_systems WHERE run = :run AND {column} = :key",
                key=key,
            )
        if run.row["seed"] is None:
            raise InputError(f"Run {self.id} holds data from elsewhere, so it cannot be repeated.")
        if not found:
            raise InputError(f"Run {self.id} has no system {key!r}. See systems() for its list.")
        ((name, design),) = found
        return repeat(
            model,
            json.loads(design) if name is None else name,
            seed=int(run.row["seed"]),
            phase=phase,
            replication=_whole(replication, "replication"),
            common_random_numbers=run.row["plan"].get(f"{phase}_common", False),
        )

    def __str__(self) -> str:
        return str(self.result)

    def _repr_html_(self) -> str:
        return self.result._repr_html_()

    def _open(self) -> AbstractContextManager[Snapshot]:
        return queries.snapshot(self._path, self.id, self.database)


def _path(database: Any) -> Path:
    if not isinstance(database, str | os.PathLike) or os.fspath(database) in ("", files.MEMORY):
        raise InputError(
            f"database is {database!r}. Give the path of a file: a run in memory is not kept."
        )
    return Path(database).expanduser().resolve()


def _whole(value: Any, name: str) -> int:
    whole = isinstance(value, numbers.Real) and 0 <= float(value) < 2**63 and not value % 1
    if not whole or isinstance(value, bool):
        raise InputError(f"{name} is {value!r}. Give a whole number, 0 or more.")
    return int(value)


def _several(given: Any) -> list[Any]:
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]


def _among(given: Any, name: str, known: Iterable[str]) -> list[str]:
    for value in (values := _several(given)):
        if value not in known:
            raise InputError(f"{name} is {value!r}. Use one of {', '.join(map(repr, known))}.")
    return values


def _filter(where: Any, parameters: Parameters, order_by: Any, limit: Any) -> Filter:
    for name, text, example in (("where", where, "n >= 10"), ("order_by", order_by, "mean DESC")):
        if not isinstance(text, str | None):
            raise InputError(f"{name} is {text!r}. Give SQL as text, such as {example!r}.")
    return Filter(where, parameters, order_by, None if limit is None else _whole(limit, "limit"))
