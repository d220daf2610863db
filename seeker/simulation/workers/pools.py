"""Choosing where replications run, and the pool of local processes."""

import os
from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

from seeker.simulation.adapters.command import Command
from seeker.simulation.simulator import ChunkResult, Job, Simulator
from seeker.simulation.workers.dask_pool import DaskPool
from seeker.simulation.workers.executor_pool import ExecutorPool
from seeker.simulation.workers.protocol import Pool
from seeker.simulation.workers.shipping import pickled
from seeker.simulation.workers.worker import Worker


def usable_cores() -> int:
    """The cores that this process may use, which a scheduler may have restricted."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class LocalPool(Pool):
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


def open_pool(
    simulator: Simulator, workers: int, executor: Any, timeout: float | None
) -> Pool | None:
    """The pool that these settings call for, or None to run in this process."""
    if hasattr(executor, "get_executor"):
        return DaskPool(simulator, executor, timeout)
    if executor is not None:
        # The standard executors tell their size only through this attribute.
        size = workers if workers > 1 else getattr(executor, "_max_workers", usable_cores())
        return ExecutorPool(simulator, executor, size, timeout)
    # Only a worker can be killed at a timeout, or take an external program with it.
    if workers > 1 or timeout is not None or simulator.uses(Command):
        return LocalPool(simulator, workers, timeout)
    return None
