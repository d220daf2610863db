"""Saving one run: in batches, more than once a second, and by one process only."""

import contextlib
import itertools
import json
import sqlite3
import threading
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import UTC, datetime
from typing import Any, TypeAlias

from sqlalchemy import Table, bindparam, exists, select
from sqlalchemy.exc import DBAPIError

from seeker.errors import DatabaseError
from seeker.store import files, ownership, schema, views
from seeker.store.ledger import Learnt, Ledger, Row, to_json

RunRow: TypeAlias = Mapping[str, Any]
Chooser: TypeAlias = Callable[[Sequence[RunRow]], RunRow | None]

# The time between saves. Longer loses more replications to a kill; shorter slows the run.
_SAVE_SECONDS = 0.4
# Each statement gives up the interpreter lock, which a busy model keeps for 5 ms. So statements
# hold many rows, and large batches are saved by the main thread.
_VARIABLES_PER_STATEMENT = 999
_LARGE_BATCH = 2000

_SUMMARY_COLUMNS = [c.name for c in schema.systems.columns][5:15]
_ON_CONFLICT = {
    schema.systems: "ON CONFLICT (run, system) DO UPDATE SET "
    + ", ".join(f"{name} = excluded.{name}" for name in _SUMMARY_COLUMNS),
    schema.replications: "ON CONFLICT DO NOTHING",
    schema.failures: "ON CONFLICT (run, system, phase, replication) DO UPDATE SET "
    "excluded = excluded.excluded, error = excluded.error, traceback = excluded.traceback",
    schema.decisions: "ON CONFLICT (run, position) DO UPDATE SET "
    "question = excluded.question, answer = excluded.answer",
    # A replay must not rewrite a generation with what was learned later.
    schema.history: "ON CONFLICT (run, replications, generation) DO UPDATE SET "
    "best_system = excluded.best_system, best_mean = excluded.best_mean WHERE generation = 0",
}


class Writer:
    """Owns a run in a database, and saves its ledger from a background thread.

    Args:
        location: The database.
        new_run: The columns of the run to create, unless `choose` picks a stored one.
        choose: Given the stored runs, newest first and with `has_data`, returns the one to
            continue or None. It may change that one's `delta` and `plan`, and reopen a finished
            one by changing its `state`.
        started: When the call began, on the monotonic clock. Default: now.
        learnt: What a new run takes from an earlier one. It is stored with the run's row.

    Attributes:
        row: The run's columns as they were when it was opened.
        decisions: Its stored (question, answer) pairs, in order.
        learnt: What it took from an earlier run when it began.
    """

    def __init__(
        self,
        location: files.Location,
        new_run: RunRow,
        choose: Chooser | None = None,
        started: float | None = None,
        learnt: Sequence[Learnt] = (),
    ) -> None:
        self.location = location
        self.learnt = learnt
        self.ledger = _new_ledger(new_run, learnt)
        self.decisions: list[tuple[str, float]] = []
        self._connection = files.open_for_writing(location)
        self._owner = ownership.new_owner()
        self._saving = threading.Lock()
        self._queued = threading.Lock()
        self._rows: dict[Table, list[Row]] = {table: [] for table in _ON_CONFLICT}
        self._columns: dict[str, Any] = {}
        self._batch: dict[Table, list[Row]] = {table: [] for table in _ON_CONFLICT}
        self._batch_columns: dict[str, Any] = {}
        self._error: DatabaseError | None = None
        self._held_up = False
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._keep_saving, name="seeker-writer", daemon=True)
        self._tried_at = self._saved_at = time.monotonic()
        self._started = self._saved_at if started is None else started
        try:
            with self._explained():
                files.patiently(lambda: self._claim(new_run, choose))
                # With the run's row in the file itself, a copy without the log is known for one.
                self._checkpoint("PASSIVE")
                if self.resumed and not self.finished:
                    self._load()
        except BaseException:
            self.close()
            raise
        self._saved_outputs = len(self.row["outputs"])
        if not self.finished:
            self._thread.start()

    @property
    def run(self) -> int:
        return self.row["run"]

    @property
    def finished(self) -> bool:
        """Whether the run was complete before it was opened."""
        return self.row["state"] == "finished"

    def seconds(self) -> float:
        """The time that the run has taken, over every call that worked on it."""
        return self.row["seconds"] + time.monotonic() - self._started

    def is_held_up(self) -> bool:
        """Whether the last try at saving found the database in another process's hands."""
        return self._held_up

    def update(self, **columns: Any) -> None:
        """Change the run's row, together with every replication that has finished so far."""
        with self._queued:
            self._columns.update(columns)

    def append(self, table: Table, *row: Any) -> None:
        """Add a row, given without its run, to the failures, the decisions or the history."""
        with self._queued:
            self._rows[table].append(row)

    def attend(self) -> None:
        """Called often by the main thread. Raises if the run can no longer be saved."""
        overdue = time.monotonic() > self._tried_at + 1.5 * _SAVE_SECONDS
        if self.ledger.unsaved() > (0 if overdue else _LARGE_BATCH):
            self._try_to_save()
        if self._error:
            raise self._error

    def finish(
        self,
        state: str,
        result: Mapping[str, Any],
        others: str,
        verdicts: Sequence[Mapping[str, Any]],
    ) -> None:
        """Save everything, with the result, and give up the run.

        Args:
            state: How it ended.
            result: The result as plain data.
            others: The status of every system that has no verdict and is not excluded.
            verdicts: For some systems: number, status, mcb_low, mcb_high and details.
        """
        self._stop_saving()
        self.update(state=state, result=result, owner=None)

        def write_verdicts() -> None:
            systems = schema.systems
            ours = (systems.c.run == self.run) & (systems.c.status != "excluded")
            blank = {"status": others, "mcb_low": None, "mcb_high": None, "details": None}
            self._connection.execute(systems.update().where(ours).values(blank))
            if verdicts:
                one = systems.update().where(ours, systems.c.system == bindparam("number"))
                rows = [{**v, "details": v["details"] and to_json(v["details"])} for v in verdicts]
                self._connection.execute(one, rows)

        with self._explained():
            files.patiently(lambda: self._save(write_verdicts))
            # Otherwise a copy of the file alone could lack the newest data.
            self._checkpoint("TRUNCATE")

    def close(self) -> None:
        """Let go of the database, after a last try at saving whatever `finish` has not."""
        self._stop_saving()
        if self.ledger.unsaved():
            with contextlib.suppress(DBAPIError, sqlite3.Error, DatabaseError):
                self._save()
        ownership.release(self._owner)
        self._connection.close()

    def _checkpoint(self, mode: str) -> None:
        with contextlib.suppress(sqlite3.Error):
            files.raw(self._connection).execute(f"PRAGMA wal_checkpoint({mode})").fetchall()

    def _claim(self, new_run: RunRow, choose: Chooser | None) -> None:
        runs, connection = schema.runs, self._connection
        mine = {"state": "running", "owner": self._owner, "heartbeat": time.time(), "result": None}
        with files.transaction(connection):
            chosen = None
            if choose:
                has_data = exists().where(schema.replications.c.run == runs.c.run)
                query = select(runs, has_data.label("has_data")).order_by(runs.c.run.desc())
                chosen = choose([dict(row) for row in connection.execute(query).mappings()])
            self.resumed = chosen is not None
            if chosen is None:
                started = datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
                row = {**new_run, **mine, "started": started, "seconds": 0.0, "outputs": []}
                number = connection.execute(runs.insert().values(row)).lastrowid
                views.refresh_run_views(connection, number)
                self.row: RunRow = {**row, "run": number}
                # What the search was told before it began goes before its first decision.
                told = enumerate(self.learnt, -len(self.learnt))
                self._insert(schema.decisions, [(i, to_json(vars(each)), 0) for i, each in told])
                return
            self.row = chosen
            if ownership.is_alive(owner := chosen["owner"], chosen["heartbeat"]):
                raise DatabaseError(
                    f"Run {self.run} in {self.location} is still being written by process "
                    f"{owner['pid']} on {owner['host']}. Wait for it or stop it. If it was killed "
                    f"on another machine, try again in {ownership.SILENCE_SECONDS:.0f} seconds."
                )
            if not self.finished:
                columns = mine | {name: chosen[name] for name in ("delta", "plan")}
                connection.execute(runs.update().where(runs.c.run == self.run).values(columns))

    def _load(self) -> None:
        def rows(table: Table, *names: str) -> Iterator[Any]:
            # Outside a write transaction, so that another run in the file is not held up.
            query = select(*(table.c[name] for name in names)).where(table.c.run == self.run)
            text = query.order_by(*table.primary_key).compile(self._connection)
            return files.raw(self._connection).execute(str(text), (self.run,))

        def load() -> None:
            told = list(rows(schema.decisions, "position", "question", "answer"))
            self.decisions = [(question, answer) for i, question, answer in told if i >= 0]
            self.learnt = [Learnt(**json.loads(text)) for i, text, _ in told if i < 0]
            self.ledger = ledger = _new_ledger(self.row, self.learnt)
            for number, design, *rest in rows(
                schema.systems, "system", "design", "name", "generator"
            ):
                ledger.place(number, json.loads(design), *rest)
            for number, phase, index, value, seconds, outputs in rows(
                schema.replications, "system", "phase", "replication", "value", "seconds", "outputs"
            ):
                ledger.count(number, phase, index, value, seconds, outputs and json.loads(outputs))
            for number, phase, excluded in rows(schema.failures, "system", "phase", "excluded"):
                if excluded:
                    ledger.systems[number].excluded_in = phase

        files.patiently(load)
        self.ledger.output_names = dict.fromkeys([*self.row["outputs"], *self.ledger.output_names])

    def _keep_saving(self) -> None:
        while not self._closing.wait(_SAVE_SECONDS) and not self._error:
            waiting = self.ledger.unsaved() or self._columns or any(self._rows.values())
            silent = time.monotonic() > self._saved_at + ownership.HEARTBEAT_SECONDS
            if waiting or silent or self._held_up:
                self._try_to_save()

    def _stop_saving(self) -> None:
        self._closing.set()
        if self._thread.is_alive():
            self._thread.join()

    def _try_to_save(self) -> None:
        """If another process holds the database, the batch waits for the next try."""
        if not self._saving.acquire(blocking=False):
            return
        try:
            self._tried_at = time.monotonic()
            self._save()
            self._held_up = False
        except DatabaseError as error:
            self._error = error
        except Exception as error:
            self._held_up = files.is_busy(error)
            if not self._held_up:
                self._error = self._unwritable(error)
        finally:
            self._saving.release()

    def _save(self, then: Callable[[], None] | None = None) -> None:
        # Under one lock, so that no replication is saved without the decisions that led to it.
        with self._queued:
            summaries, replications = self.ledger.take_unsaved()
            taken = self._rows | {schema.systems: summaries, schema.replications: replications}
            self._rows = {table: [] for table in _ON_CONFLICT}
            self._batch_columns |= self._columns
            self._columns = {}
        for table, rows in taken.items():
            self._batch[table] += rows
        outputs = list(self.ledger.output_names)
        columns = {"seconds": self.seconds(), "heartbeat": time.time(), "outputs": outputs}
        runs, systems = schema.runs, schema.systems
        ours = (runs.c.run == self.run) & (
            runs.c.owner["token"].as_string() == self._owner["token"]
        )
        with files.transaction(self._connection):
            claim = runs.update().where(ours).values(columns | self._batch_columns)
            if not self._connection.execute(claim).rowcount:
                raise DatabaseError(
                    f"Another process has taken over run {self.run} in {self.location}, "
                    "so this one stops."
                )
            for table, rows in self._batch.items():
                self._insert(table, rows)
            for number, _, _, excluded, *_ in self._batch[schema.failures]:
                if excluded:
                    one = (systems.c.run == self.run) & (systems.c.system == number)
                    self._connection.execute(systems.update().where(one).values(status="excluded"))
            if len(outputs) > self._saved_outputs:
                views.refresh_run_views(self._connection, self.run)
            if then:
                then()
        self._batch, self._batch_columns = {table: [] for table in _ON_CONFLICT}, {}
        self._saved_at, self._saved_outputs = time.monotonic(), len(outputs)

    def _insert(self, table: Table, rows: Sequence[Row]) -> None:
        if not rows:
            return
        width = len(rows[0])
        names = ", ".join(f'"{column.name}"' for column in list(table.columns)[: width + 1])
        marks = f"({self.run}{', ?' * width})"
        size = _VARIABLES_PER_STATEMENT // width
        for start in range(0, len(rows), size):
            part = rows[start : start + size]
            self._connection.exec_driver_sql(
                f"INSERT INTO {table.name} ({names}) VALUES {', '.join([marks] * len(part))} "
                + _ON_CONFLICT[table],
                tuple(itertools.chain.from_iterable(part)),
            )

    @contextlib.contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except (DBAPIError, sqlite3.Error) as error:
            raise self._unwritable(error) from error

    def _unwritable(self, error: Exception) -> DatabaseError:
        return DatabaseError(
            f"The database {self.location} cannot be written: {files.reason(error)}. What was "
            "saved before is safe. Make room or free the file, then resume the run."
        )


def _new_ledger(run: RunRow, learnt: Sequence[Learnt]) -> Ledger:
    return Ledger([each["output"] for each in run["settings"].get("requirements", ())], learnt)
