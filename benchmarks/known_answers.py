"""How often `optimize` ends within δ of the best design that it visited, judged by exact means.

    python -m benchmarks.known_answers [--runs 50] [--models inventory]

The row without a selection takes the search's own favourite, which shows what the selection adds.
"""

import argparse
import statistics
from dataclasses import dataclass
from types import ModuleType
from typing import Any

import numpy as np

import seeker
from models import flow_line, inventory

MODELS = {"flow-line": (flow_line, 0.01), "inventory": (inventory, 1.0)}  # each with its δ
SELECTIONS = ("sort-screen-select", "sequential", None)
CONFIDENCE = 0.95


@dataclass(frozen=True)
class Outcome:
    """One run. The gap is the answer's exact mean less the best of the visited designs'."""

    gap: float
    systems: int
    replications: int


def run_once(
    example: ModuleType, selection: Any, delta: float, search_replications: int, seed: int
) -> Outcome:
    problem, visited = example.problem, set()

    def watched(rng: np.random.Generator, **design: int) -> float:
        visited.add(tuple(design.items()))
        return problem.model(**design, rng=rng)

    result = seeker.optimize(
        seeker.Problem(
            watched, problem.space, direction=problem.direction, constraints=problem.constraints
        ),
        delta=delta,
        confidence=CONFIDENCE,
        search_replications=search_replications,
        selection=selection,
        seed=seed,
        database=":memory:",
        progress=False,
    )
    assert isinstance(result.best, dict)
    best_visited = min(example.exact_mean(**dict(design)) for design in visited)
    gap = example.exact_mean(**result.best) - best_visited
    return Outcome(gap, len(visited), result.replications)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--runs", type=int, default=50)
    parser.add_argument("--search-replications", type=int, default=300)
    parser.add_argument("--models", nargs="+", choices=MODELS, default=list(MODELS))
    args = parser.parse_args()
    print(f"| Model | δ | Selection | Within δ (nominal {CONFIDENCE}) | Designs | Replications |")
    print("|---|---|---|---|---|---|")
    for name in args.models:
        example, delta = MODELS[name]
        for selection in SELECTIONS:
            runs = [
                run_once(example, selection, delta, args.search_replications, seed)
                for seed in range(args.runs)
            ]
            print(
                f"| {name} | {delta} | {selection or 'none'} "
                f"| {sum(run.gap <= delta for run in runs)} of {len(runs)} "
                f"| {statistics.fmean(run.systems for run in runs):,.0f} "
                f"| {statistics.fmean(run.replications for run in runs):,.0f} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
