"""Getting a batch of jobs done, in this process or on a pool, and handing over each result."""

import contextlib
import math
import time
from collections import defaultdict, deque
from collections.abc import Iterable
from concurrent.futures import Future
from queue import Empty, Queue
from typing import Protocol

from seeker.errors import SeekerError
from seeker.simulation.adapters.long_run import LongRun
from seeker.simulation.simulator import ChunkResult, Failure, Job, Outcome, Simulator
from seeker.simulation.streams import global_state, globals_preserved, set_global_state
from seeker.simulation.workers.protocol import Pool
from seeker.simulation.workers.worker import ATTEMPTS, WorkerLost

# A chunk is the jobs sent to a worker at once, and should take about this long. Shorter spends more
# on messages; longer shares the work less evenly.
_CHUNK_SECONDS = 0.05
_LEAST_CHUNK = 5  # A chunk takes at least this many times the cost of sending it.
_HOLD_SECONDS = 0.2  # A chunk that turns out slower comes back unfinished after this.
_GRACE_SECONDS = 0.3  # How long an abandoned batch waits for the chunks in flight.
_POLL_SECONDS = 0.05


class Listener(Protocol):
    in_model: bool
    """Set while the model runs in this thread, where only an exception can stop it."""

    def proceed(self) -> bool:
        """False starts nothing new. Raising also abandons the work in flight."""
        ...

    def finished(self, outcome: Outcome) -> None: ...

    def failed(self, failure: Failure) -> None: ...


class Dispatcher:
    """Runs jobs in order. After a failure, later replications of that system are dropped."""

    def __init__(self, simulator: Simulator, pool: Pool | None) -> None:
        self._simulator, self._pool = simulator, pool
        self.has_long_runs = simulator.uses(LongRun)
        self._pace = _Pace()
        self._models_globals = global_state()

    def workers(self) -> int:
        return self._pool.workers() if self._pool else 1

    def seconds_without_workers(self) -> float:
        return self._pool.seconds_without_workers() if self._pool else 0.0

    def run(self, jobs: list[Job], listener: Listener) -> None:
        if self._pool is not None:
            _Batch(jobs, listener, self._pool, self._pace, self.has_long_runs).run()
            return
        # The model gets its own state of the global random generators. It is kept between batches,
        # or else the simulator would take the change for a sign that the model uses them.
        with globals_preserved():
            set_global_state(self._models_globals)
            self._run_here(jobs, listener)
            self._models_globals = global_state()

    def close(self) -> None:
        if self._pool:
            self._pool.close()

    def _run_here(self, jobs: Iterable[Job], listener: Listener) -> None:
        failed = set()
        for job in jobs:
            events = self._simulator.replicate(job)
            for _ in range(job.start, job.stop):
                if job.system in failed:
                    break
                if not listener.proceed():
                    return
                listener.in_model = True
                try:
                    event = next(events)
                finally:
                    listener.in_model = False
                if isinstance(event, Failure):
                    failed.add(job.system)
                    listener.failed(event)
                else:
                    listener.finished(event)


class _Pace:
    """A moving average of the seconds that a replication takes; infinite before the first."""

    seconds = math.inf
    replications = 0  # How many have been asked for, in all batches.

    def observe(self, outcomes: list[Outcome]) -> None:
        if outcomes:
            mean = max(sum(outcome[4] for outcome in outcomes) / len(outcomes), 1e-6)
            self.seconds = mean if self.seconds == math.inf else 0.8 * self.seconds + 0.2 * mean


class _Batch:
    """One batch on a pool: chunks go to free lanes until the jobs run out."""

    def __init__(
        self, jobs: list[Job], listener: Listener, pool: Pool, pace: _Pace, pinned: bool
    ) -> None:
        self._listener, self._pool, self._pace = listener, pool, pace
        # A long run stays in one lane, whose worker keeps it open. Other jobs share one queue.
        self._queue_count = pool.lanes() if pinned else 0
        self._queues: defaultdict[int, deque[Job]] = defaultdict(deque)
        self._waiting = 0
        self._running: dict[int, tuple[Future[ChunkResult], list[Job]]] = {}
        # Not a SimpleQueue, whose timed wait never ends if a signal's handler outlasts the timeout.
        self._returned: Queue[int] = Queue()
        self._failed_at: dict[int, int] = {}
        self._put_first(jobs)
        self._size, self._began = self._waiting, time.monotonic()
        pace.replications += self._size

    def run(self) -> None:
        try:
            while self._waiting or self._running:
                if self._listener.proceed():
                    self._fill_lanes()
                    self._show_demand()
                elif not self._running:
                    return
                if self._running:
                    with contextlib.suppress(Empty):
                        self._collect(self._returned.get(timeout=_POLL_SECONDS))
        finally:
            self._salvage()

    def _queue(self, number: int) -> deque[Job]:
        return self._queues[number % self._queue_count if self._queue_count else 0]

    def _put_first(self, jobs: list[Job]) -> None:
        for job in reversed(jobs):
            self._queue(job.system).appendleft(job)
            self._waiting += job.stop - job.start

    def _fill_lanes(self) -> None:
        lanes = self._queue_count or self._pool.lanes()
        for lane in range(lanes):
            if lane not in self._running and (chunk := self._take(self._queue(lane), lanes)):
                try:
                    future = self._pool.submit(lane, chunk, _HOLD_SECONDS)
                except Exception as error:
                    raise _broken(error) from error
                self._running[lane] = (future, chunk)
                future.add_done_callback(lambda _, lane=lane: self._returned.put(lane))  # type: ignore[misc]

    def _show_demand(self) -> None:
        each = self._pace.seconds
        if each == math.inf:  # None has finished, so a replication takes at least this long.
            each = time.monotonic() - self._began
        chunks = self._size * min(1.0, each / (_LEAST_CHUNK * self._pool.overhead))
        try:
            self._pool.could_use(chunks, self._pace.replications * each)
        except Exception as error:
            raise _broken(error) from error

    def _take(self, queue: deque[Job], lanes: int) -> list[Job]:
        # Chunks shrink towards the end of the batch, so that the workers finish together,
        # but stay worth the cost of sending them.
        fair = min(_CHUNK_SECONDS / self._pace.seconds, self._waiting / (3 * lanes))
        room = max(1, int(fair), int(_LEAST_CHUNK * self._pool.overhead / self._pace.seconds))
        chunk: list[Job] = []
        while queue and room and not (chunk and queue[0].deaths is not None):
            job = queue.popleft()
            if job.start > self._failed_at.get(job.system, math.inf):
                self._waiting -= job.stop - job.start
                continue
            count = min(job.stop - job.start, room if job.deaths is None else 1)
            if job.start + count < job.stop:
                queue.appendleft(job._replace(start=job.start + count))
            chunk.append(job._replace(stop=job.start + count))
            self._waiting -= count
            room = room - count if job.deaths is None else 0
        return chunk

    def _collect(self, lane: int) -> None:
        future, chunk = self._running.pop(lane)
        try:
            result = future.result()
        except SeekerError:
            raise
        except WorkerLost as error:
            result = _after_death(chunk, error)
        except Exception as error:
            # Dask blames every task that a dead worker held, so its word convicts no replication.
            if type(error).__name__ != "KilledWorker" or chunk[0].deaths is not None:
                raise _broken(error) from error
            result = ChunkResult(left=[lost._replace(deaths=0) for lost in chunk])
        for outcome in result.outcomes:
            self._listener.finished(outcome)
        self._pace.observe(result.outcomes)
        self._put_first(result.left)
        if failure := result.failure:
            earliest = self._failed_at.get(failure.system, failure.index)
            self._failed_at[failure.system] = min(earliest, failure.index)
            self._listener.failed(failure)
        if result.interrupted:
            raise KeyboardInterrupt

    def _salvage(self) -> None:
        """Keep whatever the chunks in flight can still deliver."""
        end = time.monotonic() + _GRACE_SECONDS
        for future, _ in self._running.values():
            try:
                outcomes = future.result(max(0.0, end - time.monotonic())).outcomes
            except Exception:
                future.cancel()
                continue
            for outcome in outcomes:
                self._listener.finished(outcome)


def _after_death(chunk: list[Job], error: Exception) -> ChunkResult:
    """Send a lost chunk again, one replication at a time, to find the one that is to blame."""
    job = chunk[0]
    if len(chunk) > 1 or job.stop - job.start > 1:
        return ChunkResult(left=[lost._replace(deaths=0) for lost in chunk])
    deaths = (job.deaths or 0) + 1
    if deaths < ATTEMPTS:
        return ChunkResult(left=[job._replace(deaths=deaths)])
    message = f"Its worker died in each of {deaths} attempts ({error})."
    return ChunkResult(failure=Failure(job.system, job.start, message))


def _broken(error: Exception) -> SeekerError:
    return SeekerError(
        f"The workers failed with {type(error).__name__}: {str(error) or 'a task was dropped.'}\n"
        "Every finished replication is stored. Check that the workers, and a cluster's scheduler, "
        "are running, and resume the run."
    )
