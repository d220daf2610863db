"""Running every method on a problem, and keeping what has been run."""

import hashlib
import json
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

import seeker
from benchmarks.search.peers import PEERS, peer_gaps
from benchmarks.search.problems import Case
from seeker.sampler import Values
from seeker.search import Generator, Genetic
from seeker.search.defaults import default_generators

OURS = "Scenario Seeker"
VARIANTS: dict[str, list[Generator] | None] = {
    OURS: None,
    "independent streams": [*default_generators()[:-1], Genetic(common_random_numbers=False)],
    "the paper's GA": [*default_generators()[:-1], Genetic.paper()],
}


def grid(peer: str, budget: int) -> list[int]:
    """The numbers of replications per trial that a peer is tried with."""
    # The limits are those of computing time: most peers slow down as their trials mount up.
    most_trials = {"random": budget, "CMA-ES": 3000, "TPE": 1000 if budget == 3000 else 340}
    return [n for n in (1, 3, 10, 30, 100) if 30 <= budget / n <= most_trials.get(peer, 340)]


@dataclass(frozen=True)
class Gaps:
    """A method's gap in δ for each seed. A peer's are at its best replications per trial."""

    values: Values
    per_trial: int | None = None

    @property
    def mean(self) -> float:
        # Rounding can put a second optimum a hair below the first.
        return max(0.0, float(self.values.mean()))

    def __str__(self) -> str:
        error = self.values.std(ddof=1) / np.sqrt(len(self.values))
        return f"{self.mean:.2f} ± {error:.2f}" + (f" ({self.per_trial})" if self.per_trial else "")


class Results:
    """With a `cache` file, a run is made once: ours again whenever the search's source changes."""

    def __init__(self, budgets: list[int], seeds: int, cache: Path | None) -> None:
        self.budgets, self._seeds, self._cache = sorted(budgets), range(seeds), cache
        lines = cache.read_text().splitlines() if cache and cache.exists() else []
        self._known = {tuple(row[:-1]): row[-1] for row in map(json.loads, lines)}
        sources = sorted(Path(seeker.search.__file__).parent.rglob("*.py"))
        self._version = hashlib.sha256(b"".join(map(Path.read_bytes, sources))).hexdigest()[:12]

    def gaps(self, method: str, case: Case, budget: int) -> Gaps:
        if method in PEERS:
            tried = [
                Gaps(np.array([self._peer(method, case, n, budget, s) for s in self._seeds]), n)
                for n in grid(method, budget)
            ]
            return min(tried, key=lambda gaps: gaps.mean)
        return Gaps(self.ours(method, case, budget, None)[:, 0])

    def ours(self, variant: str, case: Case, budget: int, selection: str | None) -> Values:
        """For each seed: the gap, the selection's replications and the systems visited."""

        def run(seed: int) -> list[float]:
            problem = seeker.Problem(
                case.model, case.variables, direction="minimize", constraints=case.space.constraints
            )
            result = seeker.optimize(
                problem,
                delta=case.delta,
                search_replications=budget,
                generators=VARIANTS[variant],
                selection=selection,
                database=":memory:",
                seed=seed,
                progress=False,
            )
            assert isinstance(result.best, dict)
            return [case.gap(result.best), result.selection_replications, result.guarantee.systems]

        key = (case.name, f"{variant} {self._version}", selection, budget)
        return np.array([self._once((*key, seed), run) for seed in self._seeds])

    def _peer(self, peer: str, case: Case, per_trial: int, budget: int, seed: int) -> float:
        if (case.name, peer, per_trial, budget, seed) not in self._known:
            # Only NGOpt plans by its budget. For the others one run serves every budget.
            shared = [b for b in self.budgets if per_trial in grid(peer, b)]
            budgets = [budget] if peer == "NGOpt" else shared
            for reached, gap in peer_gaps(peer, case, per_trial, budgets, seed).items():
                self._keep((case.name, peer, per_trial, reached, seed), gap)
        return self._known[case.name, peer, per_trial, budget, seed]

    def _once(self, key: tuple[Any, ...], run: Callable[[int], Any]) -> Any:
        if key not in self._known:
            self._keep(key, run(key[-1]))
        return self._known[key]

    def _keep(self, key: tuple[Any, ...], value: Any) -> None:
        self._known[key] = value
        if self._cache:
            with self._cache.open("a") as file:
                file.write(json.dumps([*key, value]) + "\n")
