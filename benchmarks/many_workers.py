"""How well many workers are used under a deadline, beside one worker that has as much time in all.

`python -m benchmarks.many_workers` plays whole runs on a simulated clock, where our own computing
takes no time. With `real`, the model sleeps in a pool of threads instead.
"""

import argparse
import heapq
import itertools
import statistics
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from queue import Empty, Queue
from typing import Any
from unittest.mock import patch

import numpy as np

import seeker

SPACE = {name: seeker.Integer(0, 100) for name in "xyz"}
DELTA = 0.1  # Out of reach, so that every run goes on to its deadline.
# The seconds that a replication takes, one on average.
DURATIONS: dict[str, Callable[[np.random.Generator], float]] = {
    "uniform": lambda rng: rng.uniform(0.5, 1.5),
    "exponential": lambda rng: rng.exponential(),
}


class SimulatedCluster(ThreadPoolExecutor):
    """Runs each task at once, and hands back its result when a worker would have finished it."""

    def __init__(self, workers: int) -> None:
        super().__init__(workers)
        self.now = 0.0
        self._free_at = [0.0] * workers
        self._running: list[tuple[float, int, Future[Any], Any]] = []
        self._order = itertools.count()

    def sleep(self, seconds: float) -> None:
        self.now += seconds

    def submit(self, task: Callable[..., Any], /, *arguments: Any, **keywords: Any) -> Future[Any]:
        submitted, future = self.now, _Unhurried()
        self.now = max(submitted, heapq.heappop(self._free_at))
        result = task(*arguments, **keywords)
        heapq.heappush(self._free_at, self.now)
        heapq.heappush(self._running, (self.now, next(self._order), future, result))
        self.now = submitted
        return future

    def finish_next(self, seconds: float) -> None:
        """Move the clock on to the end of the next task, but by no more than this."""
        self.now = max(self.now, min(self.now + seconds, self._running[0][0]))
        if self._running[0][0] <= self.now:
            *_, future, result = heapq.heappop(self._running)
            if not future.cancelled():
                future.set_result(result)

    @contextmanager
    def keeping_time(self) -> Iterator[None]:
        class Returned(Queue[int]):
            def get(queue, block: bool = True, timeout: float | None = None) -> int:
                self.finish_next(timeout or 0.0)
                if queue.empty():
                    raise Empty
                return super().get()

        with (
            patch("time.monotonic", lambda: self.now),
            patch("seeker.simulation.simulator.perf_counter", lambda: self.now),
            patch("seeker.simulation.workers.dispatch.Queue", Returned),
            # Saving after every simulated second would take most of the real time.
            patch("seeker.store.writer._SAVE_SECONDS", 1e6),
        ):
            yield


class _Unhurried(Future[Any]):
    def result(self, timeout: float | None = None) -> Any:
        return super().result(0)  # Waiting in real time would not bring it nearer.


def run(
    task: str, durations: str, workers: int, seconds: float, seed: int, real: bool = False
) -> tuple[float, float]:
    """The share of the time up to the deadline that the workers were busy, and the δ achieved."""
    cluster, spans = SimulatedCluster(workers), []

    def model(x: int, y: int, z: int, rng: np.random.Generator) -> float:
        # The design is mixed in, or common random numbers would cancel all the noise.
        own = np.random.default_rng([x, y, z, int(rng.integers(2**32))])
        began, duration = time.monotonic(), DURATIONS[durations](own)
        (time.sleep if real else cluster.sleep)(duration)
        spans.append((began, began + duration))
        return ((x - 30) ** 2 + (y - 60) ** 2 + (z - 45) ** 2) / 100 + 3 * own.normal()

    def solve(executor: ThreadPoolExecutor | None) -> tuple[float, float]:
        deadline = time.monotonic() + seconds
        keywords: dict[str, Any] = {"delta": DELTA, "time_budget": seconds, "seed": seed}
        keywords |= {"executor": executor, "database": ":memory:", "progress": False}
        if task == "optimize":
            result = seeker.optimize(seeker.Problem(model, SPACE, direction="minimize"), **keywords)
        else:
            grid = seeker.scenario_grid(model, x=range(26, 36), y=range(58, 63), z=[45])
            result = seeker.select(grid, direction="minimize", procedure="auto", **keywords)
        assert result.guarantee is not None
        busy = sum(max(0.0, min(end, deadline) - start) for start, end in spans)
        return busy / workers / seconds, result.guarantee.delta

    if real:
        with ThreadPoolExecutor(workers) as threads:
            return solve(threads)
    with cluster.keeping_time():
        return solve(cluster if workers > 1 else None)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("clock", nargs="?", choices=["simulated", "real"], default="simulated")
    parser.add_argument("--tasks", nargs="+", default=["optimize", "select"])
    parser.add_argument("--durations", nargs="+", default=list(DURATIONS))
    parser.add_argument("--workers", nargs="+", type=int, default=[64, 256])
    parser.add_argument("--seconds", type=float, default=200)
    parser.add_argument("--seeds", type=int, default=3)
    given = parser.parse_args()
    seeds, real = range(given.seeds), given.clock == "real"

    print("| Task | Durations | Workers | Busy | δ | δ of one worker | Ratio |")
    print("|---|---|---|---|---|---|---|")
    for task, durations, n in itertools.product(given.tasks, given.durations, given.workers):
        many = [run(task, durations, n, given.seconds, seed, real) for seed in seeds]
        one = [run(task, durations, 1, n * given.seconds, seed) for seed in seeds]
        busy = statistics.mean(share for share, _ in many)
        delta, alone = (statistics.geometric_mean(d for _, d in runs) for runs in (many, one))
        figures = f"{busy:.0%} | {delta:.2f} | {alone:.2f} | {delta / alone:.2f}"
        print(f"| {task} | {durations} | {n} | {figures} |", flush=True)


if __name__ == "__main__":
    main()
