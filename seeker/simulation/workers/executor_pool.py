"""The user's `concurrent.futures` executor as a pool."""

import pickle
from collections.abc import Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from functools import lru_cache
from typing import Any

from seeker.simulation.adapters.command import Command
from seeker.simulation.simulator import ChunkResult, Job, Simulator, run_chunk
from seeker.simulation.workers.protocol import Pool
from seeker.simulation.workers.shipping import pickled
from seeker.simulation.workers.spares import borrowed, close_spares


class ExecutorPool(Pool):
    """Any `concurrent.futures.Executor`. It belongs to the user, so it is left running."""

    overhead = 0.001

    def __init__(
        self, simulator: Simulator, executor: Executor, workers: int, timeout: float | None
    ) -> None:
        self._executor, self._timeout = executor, timeout
        self._isolated = timeout is not None or simulator.uses(Command)
        self._workers = workers
        shared = isinstance(executor, ThreadPoolExecutor) and not self._isolated
        self._simulator: Any = simulator if shared else pickled(simulator)

    def workers(self) -> int:
        return self._workers

    def lanes(self) -> int:
        # A few wait in the executor's queue, to hide the time that a round trip takes.
        return self.workers() + (self.workers() + 1) // 2

    def submit(self, lane: int, jobs: Sequence[Job], seconds: float) -> Future[ChunkResult]:
        return self._executor.submit(
            run_remotely, self._simulator, tuple(jobs), seconds, self._isolated, self._timeout
        )

    def close(self) -> None:
        close_spares()


_unpickled = lru_cache(maxsize=1)(pickle.loads)


def run_remotely(
    simulator: Any, jobs: Sequence[Job], seconds: float, isolated: bool, timeout: float | None
) -> ChunkResult:
    if isolated:
        with borrowed(simulator, timeout) as worker:
            return worker.run(jobs, seconds)
    if isinstance(simulator, bytes):
        simulator = _unpickled(simulator)
    return run_chunk(simulator.replicate, jobs, seconds)
