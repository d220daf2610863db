"""How well a whole run, search and selection, keeps its workers busy. Needs two idle cores."""

import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

import seeker
from seeker.search import Exhaustor

SPACE = {name: seeker.Integer(0, 100) for name in "xyz"}


def bowl(wait: Callable[[np.random.Generator], object]) -> seeker.Problem:
    def model(x: int, y: int, z: int, rng: np.random.Generator) -> float:
        wait(rng)
        return ((x - 30) ** 2 + (y - 60) ** 2 + (z - 45) ** 2) / 100 + rng.normal()

    return seeker.Problem(model, SPACE, direction="minimize")


def compute(rng: np.random.Generator) -> None:
    end = time.thread_time() + 0.02
    while time.thread_time() < end:
        sum(range(1000))


def timed(problem: seeker.Problem, **keywords: Any) -> tuple[float, float, int]:
    """The seconds on the clock, the seconds inside the model, and the replications."""
    with tempfile.TemporaryDirectory() as folder:
        database = Path(folder, "run.db")
        started = time.perf_counter()
        result = seeker.optimize(
            problem, delta=1, database=database, seed=1, progress=False, **keywords
        )
        seconds = time.perf_counter() - started
        return seconds, seeker.load(database).replications()["seconds"].sum(), result.replications


def main() -> None:
    timed(bowl(lambda rng: None), search_replications=50)  # Pays for the imports.
    one, two = (timed(bowl(compute), search_replications=400, workers=n) for n in (1, 2))
    print(f"Computing for 20 ms, {one[2]:,} replications: {one[0]:.1f} s on one worker, ", end="")
    print(f"{two[0]:.1f} s on two: {one[0] / two[0]:.2f} times as fast.\n")

    print("| Sleep | Selection | Workers | Replications | Busy |\n|---|---|---|---|---|")
    sleeps: dict[str, Callable[[np.random.Generator], None]] = {
        "50 ms": lambda rng: time.sleep(0.05),
        "25 to 75 ms": lambda rng: time.sleep(rng.uniform(0.025, 0.075)),
    }
    for name, sleep in sleeps.items():
        for selection in ("sort-screen-select", "sequential"):
            for n in (8, 32):
                wall, work, count = timed(
                    bowl(sleep), search_replications=1000, workers=n, selection=selection
                )
                print(f"| {name} | {selection} | {n} | {count:,} | {work / n / wall:.0%} |")

    idle = seeker.Problem(lambda x, seed: seed, {"x": seeker.Integer(1, 200)}, direction="minimize")
    for name, each, timeout in (("in chunks", 1000, None), ("one by one", 50, 60)):
        generators = [Exhaustor(replications=each)]
        wall, _, count = timed(
            idle, generators=generators, selection=None, workers=2, timeout=timeout
        )
        print(f"\nA model that does nothing, sent {name}: {count / wall:,.0f} a second.", end="")
    print()


if __name__ == "__main__":
    main()
