"""Places where chunks of replications can run: local processes, or the user's executor."""

import os
import pickle
import time
from collections.abc import Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from functools import lru_cache
from typing import Any, Protocol

from seeker.simulation.adapters.command import Command
from seeker.simulation.simulator import ChunkResult, Job, Simulator, run_chunk
from seeker.simulation.workers.shipping import pickled
from seeker.simulation.workers.spares import borrowed, close_spares
from seeker.simulation.workers.worker import Worker


class Pool(Protocol):
    overhead: float
    """About how many seconds it costs to send a chunk and get it back."""

    def workers(self) -> int:
        """How many replications can run at once."""
        ...

    def lanes(self) -> int:
        """How many chunks to keep in flight."""
        ...

    def submit(self, lane: int, jobs: Sequence[Job], seconds: float) -> Future[ChunkResult]: ...

    def close(self) -> None: ...


def usable_cores() -> int:
    """The cores that this process may use, which a scheduler may have restricted."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class LocalPool:
    """A worker process for each lane, each watched by its own thread."""

    overhead = 0.0003

    def __init__(self, simulator: Simulator, workers: int, timeout: float | None) -> None:
        shipped = pickled(simulator)
        self._workers = [Worker(shipped, timeout) for _ in range(workers)]
        self._threads = [ThreadPoolExecutor(1, "seeker-worker") for _ in range(workers)]

    def workers(self) -> int:
        return len(self._workers)

    lanes = workers

    def submit(self, lane: int, jobs: Sequence[Job], seconds: float) -> Future[ChunkResult]:
        return self._threads[lane].submit(self._workers[lane].run, jobs, seconds)

    def close(self) -> None:
        for worker in self._workers:
            worker.cancel()
        for worker, thread in zip(self._workers, self._threads, strict=True):
            thread.shutdown(cancel_futures=True)
            worker.close()


class ExecutorPool:
    """Any `concurrent.futures.Executor`. It belongs to the user, so it is left running."""

    overhead = 0.001

    def __init__(
        self, simulator: Simulator, executor: Executor, workers: int, timeout: float | None
    ) -> None:
        self._executor, self._timeout = executor, timeout
        self._isolated = timeout is not None or simulator.uses(Command)
        # The standard executors tell their size only through this attribute.
        self._workers = (
            workers if workers > 1 else getattr(executor, "_max_workers", usable_cores())
        )
        shared = isinstance(executor, ThreadPoolExecutor) and not self._isolated
        self._simulator: Any = simulator if shared else pickled(simulator)

    def workers(self) -> int:
        return self._workers

    def lanes(self) -> int:
        # A few wait in the executor's queue, to hide the time that a round trip takes.
        return self.workers() + (self.workers() + 1) // 2

    def submit(self, lane: int, jobs: Sequence[Job], seconds: float) -> Future[ChunkResult]:
        return self._executor.submit(
            _run_remotely, self._simulator, tuple(jobs), seconds, self._isolated, self._timeout
        )

    def close(self) -> None:
        close_spares()


class DaskPool(ExecutorPool):
    """A Dask client, whose cluster may grow and shrink during the run."""

    overhead = 0.01

    def __init__(self, simulator: Simulator, client: Any, timeout: float | None) -> None:
        # Dask merges calls that look equal unless they are declared impure.
        super().__init__(simulator, client.get_executor(pure=False), 1, timeout)
        # As a task's result the model is sent once, and is made again if its holder dies.
        self._simulator = client.submit(bytes, self._simulator, pure=False)
        self._client, self._counted_at = client, -float("inf")

    def workers(self) -> int:
        if time.monotonic() > self._counted_at + 2:
            self._workers = max(1, sum(self._client.nthreads().values()))
            self._counted_at = time.monotonic()
        return self._workers


def open_pool(
    simulator: Simulator, workers: int, executor: Any, timeout: float | None
) -> Pool | None:
    """The pool that these settings call for, or None to run in this process."""
    if hasattr(executor, "get_executor"):
        return DaskPool(simulator, executor, timeout)
    if executor is not None:
        return ExecutorPool(simulator, executor, workers, timeout)
    # Only a worker can be killed at a timeout, or take an external program with it.
    if workers > 1 or timeout is not None or simulator.uses(Command):
        return LocalPool(simulator, workers, timeout)
    return None


_unpickled = lru_cache(maxsize=1)(pickle.loads)


def _run_remotely(
    simulator: Any, jobs: Sequence[Job], seconds: float, isolated: bool, timeout: float | None
) -> ChunkResult:
    if isolated:
        with borrowed(simulator, timeout) as worker:
            return worker.run(jobs, seconds)
    if isinstance(simulator, bytes):
        simulator = _unpickled(simulator)
    return run_chunk(simulator.replicate, jobs, seconds)
