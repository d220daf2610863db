"""How often the joint statement with requirements holds: `python -m benchmarks.requirements`.

δ and every margin are 1, and a requirement is met when its output's mean is at least 0. The answer
must meet them all, and be within its δ of the best system whose means are all at least 1.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from benchmarks.parts import run_parts
from seeker.sampler import Counts, Indices, OutOfBudget, Required, Values
from seeker.selection import Contest, Sequential, Verdict

HAIR = 1e-6


@dataclass(frozen=True)
class Case:
    """
    Attributes:
        required: A row of means for each requirement.
        between_outputs: The correlation between a system's objective and its required outputs.
        between_systems: The correlation between systems on common streams, after a search.
        probability: If given, the required outputs are 0 or 1, and their mean must be at least
            this. A unit of `required` is then 0.05 of probability.
    """

    objective: ArrayLike
    required: ArrayLike
    sigma: float = 2.0
    between_outputs: float = 0.0
    between_systems: float = 0.0
    known: bool = False
    probability: float | None = None
    limit: float = np.inf


class CaseSampler:
    def __init__(self, case: Case, seed: int, limit: float) -> None:
        self._case, self._limit, self._rng = case, limit, np.random.default_rng(seed)
        self._means = np.vstack([case.objective, case.required]).astype(float)
        outputs, k = self._means.shape
        self._drawn, self._common = [np.empty((outputs, 0))] * k, np.empty((outputs, 0))
        self.counts = np.zeros(k, int)

    def sample(self, systems: Indices, counts: Counts) -> list[Values]:
        for i, n in zip(systems, np.broadcast_to(counts, len(systems)), strict=True):
            if self.counts.sum() + max(n - self.counts[i], 0) > self._limit:
                raise OutOfBudget
            if n > self._drawn[i].shape[1]:
                self._draw(i, 2 * n + 30)
            self.counts[i] = max(self.counts[i], n)
        return self._values(systems, counts)[0]

    def required(self, systems: Indices, counts: Counts) -> list[list[Values]]:
        return self._values(systems, counts)[1:]

    def so_far(self) -> tuple[list[Values], list[list[Values]]]:
        objective, *required = self._values(range(len(self.counts)), self.counts)
        return objective, required

    def _values(self, systems: Indices, counts: Counts) -> list[list[Values]]:
        wanted = list(zip(systems, np.broadcast_to(counts, len(systems)), strict=True))
        return [[self._drawn[i][j, :n] for i, n in wanted] for j in range(len(self._means))]

    def _noise(self, count: int) -> Values:
        noise, r = self._rng.normal(size=(len(self._means), count)), self._case.between_outputs
        noise[1:] = r * noise[0] + np.sqrt(1 - r**2) * noise[1:]
        return noise

    def _draw(self, i: int, count: int) -> None:
        case, have = self._case, self._drawn[i].shape[1]
        if count > self._common.shape[1]:
            self._common = np.hstack([self._common, self._noise(count)])
        noise = np.sqrt(1 - case.between_systems) * self._noise(count - have)
        noise += np.sqrt(case.between_systems) * self._common[:, have:count]
        means = self._means[:, i, None]
        values = means + case.sigma * noise
        if case.known:
            values[0] = means[0]
        if case.probability:
            values[1:] = self._rng.random(noise[1:].shape) < case.probability + 0.05 * means[1:]
        self._drawn[i] = np.hstack([self._drawn[i], values])


def selections(
    procedure: Sequential, case: Case, runs: int
) -> Iterator[tuple[Verdict, CaseSampler]]:
    k, m = np.size(case.objective), len(np.atleast_2d(case.required))
    required = Required(case.probability, 0.05) if case.probability else Required(0, 1)
    known = np.asarray(case.objective, dtype=float) if case.known else None
    for run in range(runs):
        contest = Contest(k, 1.0, 0.95, requirements=[required] * m, known=known)
        if case.between_systems:
            (searcher := CaseSampler(case, 2 * run + 1, np.inf)).sample(range(k), 6)
            search, required_search = searcher.so_far()
            contest = replace(
                contest, search=search, required_search=required_search, nominee=run % k
            )
        sampler = CaseSampler(case, 2 * run, case.limit)
        try:
            yield procedure.select(sampler, contest), sampler
        except OutOfBudget:
            yield procedure.interim(contest, *sampler.so_far()), sampler


def holds(case: Case, verdict: Verdict) -> bool:
    objective, room = np.asarray(case.objective), np.atleast_2d(case.required).min(axis=0)
    if verdict.best is None:
        return not (verdict.met and np.any(room >= 1))
    best = objective[room >= 1].max(initial=-np.inf)
    return bool(room[verdict.best] >= 0 and best - objective[verdict.best] <= verdict.delta)


def rate(procedure: Sequential, case: Case, runs: int) -> float:
    return float(
        np.mean([holds(case, verdict) for verdict, _ in selections(procedure, case, runs)])
    )


# Three tempting systems break the limit by a hair, the best is exactly on the margin, and the safe
# ones are just over δ behind it.
ON_THE_EDGES = Case([3, 3, 3, 1 + HAIR, 0, 0], [-HAIR, -HAIR, -HAIR, 1, 3, 3])
THREE = replace(ON_THE_EDGES, required=np.where(np.eye(3, 6), -HAIR, [2, 2, 2, 1, 3, 3]))
CASES = {
    "On the limit and on the margin": ON_THE_EDGES,
    "Three requirements": THREE,
    "Outputs correlated by 0.8": replace(ON_THE_EDGES, between_outputs=0.8),
    "Outputs correlated by -0.8": replace(ON_THE_EDGES, between_outputs=-0.8),
    "A known cost": replace(ON_THE_EDGES, known=True),
    "Common streams, each system in turn the anchor": replace(ON_THE_EDGES, between_systems=0.8),
    "A probability of 0.8": replace(ON_THE_EDGES, probability=0.8),
    "No feasible system": replace(ON_THE_EDGES, required=[-HAIR] * 6),
    "Stopped after 150 replications": replace(ON_THE_EDGES, limit=150),
}
# With no least counts, the bounds alone have to keep the promise.
BOUNDS_ALONE = Sequential(least_replications=1)


def joint_statement(runs: int) -> None:
    print("| Systems | Holds |")
    for name, case in CASES.items():
        print(f"| {name} | {rate(BOUNDS_ALONE, case, runs):.3f} |", flush=True)


if __name__ == "__main__":
    run_parts([joint_statement], runs=1000)
