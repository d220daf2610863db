"""Running every method on a problem, and keeping what has been run."""

import hashlib
import json
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import seeker
from benchmarks.search import astro_df
from benchmarks.search.case import Case, Rng
from benchmarks.search.peers import PEERS, Peer, peer_gaps
from benchmarks.search.variants import VARIANTS, Variant
from seeker.sampler import Values

_FEW_SEEDS = 3


@dataclass(frozen=True)
class Gaps:
    """A method's gap for each seed, and for a peer its replications per trial."""

    values: Values
    per_trial: int | None = None

    @property
    def mean(self) -> float:
        # Rounding can put a second optimum a hair below the first.
        return max(0.0, float(self.values.mean()))

    @property
    def error(self) -> float:
        count = len(self.values)
        return float(self.values.std(ddof=1) / np.sqrt(count)) if count > 1 else np.nan

    def __format__(self, digits: str) -> str:
        text = f"{self.mean:{digits or '.2f'}} ± {self.error:{digits or '.2f'}}"
        return text + (f" ({self.per_trial})" if self.per_trial else "")


class Outcome(NamedTuple):
    """One run of ours. `own_ms` is process time a replication outside the model."""

    gap: float
    selection_replications: int
    systems: int
    own_ms: float


class Cache:
    """Finished runs, in a file for each problem. Delete a problem's file if you change it."""

    def __init__(self, folder: Path | None) -> None:
        self._folder = folder
        self._known: dict[str, dict[tuple[Any, ...], Any]] = {}

    def of(self, case: Case) -> dict[tuple[Any, ...], Any]:
        if case.name not in self._known:
            file = self._file(case)
            lines = file.read_text().splitlines() if file and file.exists() else []
            self._known[case.name] = {tuple(row[:-1]): row[-1] for row in map(json.loads, lines)}
        return self._known[case.name]

    def keep(self, case: Case, key: tuple[Any, ...], value: Any) -> None:
        self.of(case)[key] = value
        if file := self._file(case):
            file.parent.mkdir(parents=True, exist_ok=True)
            with file.open("a") as lines:
                lines.write(json.dumps([*key, value]) + "\n")

    def _file(self, case: Case) -> Path | None:
        return self._folder / f"{case.name.replace(' ', '-')}.jsonl" if self._folder else None


class Results:
    """With a `cache` folder, a run is made once: ours again when the search's source changes."""

    def __init__(self, budgets: list[int], seeds: int, cache: Path | None) -> None:
        self.budgets, self._seeds, self._cache = sorted(budgets), range(seeds), Cache(cache)
        package = Path(seeker.__file__).parent
        sources = [*package.glob("search/**/*.py"), *package.glob("definition/**/*.py")]
        self._source = b"".join(map(Path.read_bytes, sorted(sources)))

    def gaps(self, method: str, case: Case, budget: int) -> Gaps:
        """A variant's gaps in δ, or a peer's at its best number of replications per trial."""
        if method in PEERS:
            tried = [self.peer(method, case, budget, n) for n in PEERS[method].grid(budget)]
            return min(tried, key=lambda gaps: gaps.mean)
        return Gaps(np.array([outcome.gap for outcome in self.ours(method, case, budget)]))

    def ours(
        self, name: str, case: Case, budget: int, selection: str | None = None
    ) -> list[Outcome]:
        variant, known = VARIANTS[name], self._cache.of(case)
        version = hashlib.sha256(self._source + variant.description().encode()).hexdigest()[:12]
        keys = [(name, version, selection, budget, seed) for seed in self._seeds]
        for seed, key in zip(self._seeds, keys, strict=True):
            if key not in known:
                self._cache.keep(case, key, _run(variant, case, budget, selection, seed))
        return [Outcome(*known[key]) for key in keys]

    def peer(self, name: str, case: Case, budget: int, per_trial: int) -> Gaps:
        peer = PEERS[name]
        seeds = self._seeds[:_FEW_SEEDS] if budget // per_trial >= peer.slow_from else self._seeds
        gaps = [self._peer(peer, case, budget, per_trial, seed) for seed in seeds]
        return Gaps(np.array(gaps), per_trial)

    def astro_df(self, case: Case, budget: int) -> Gaps:
        known, keys = self._cache.of(case), [("ASTRO-DF", budget, seed) for seed in self._seeds]
        if not all(key in known for key in keys):
            for key, answer in zip(keys, astro_df.answers(budget, len(keys)), strict=True):
                self._cache.keep(case, key, case.gap(case.design(answer)))
        return Gaps(np.array([known[key] for key in keys]))

    def _peer(self, peer: Peer, case: Case, budget: int, per_trial: int, seed: int) -> float:
        name, known = peer.optimizer, self._cache.of(case)
        if (name, per_trial, budget, seed) not in known:
            # Only NGOpt plans by its budget. The others are read at smaller budgets on the way.
            passed = [b for b in self.budgets if per_trial <= b < budget and name != "NGOpt"]
            for reached, gaps in peer_gaps(name, case, per_trial, [*passed, budget], seed).items():
                self._cache.keep(case, (name, per_trial, reached, seed), gaps)
        best_trial, recommendation = known[name, per_trial, budget, seed]
        return recommendation if peer.recommends else best_trial


def _run(variant: Variant, case: Case, budget: int, selection: str | None, seed: int) -> Outcome:
    in_model, calls = 0.0, 0
    began = None

    def model(rng: Rng, **design: Any) -> float:
        nonlocal in_model, calls, began
        start = time.process_time()
        value = case.model(rng, **design)
        in_model, calls = in_model + time.process_time() - start, calls + 1
        began = began or start  # from the first replication, so that imports are not counted
        return value

    with variant.applied():
        result = seeker.optimize(
            seeker.Problem(
                model, case.variables, direction="minimize", constraints=case.constraints
            ),
            delta=case.delta,
            search_replications=budget,
            initial=[case.design(case.start)] if case.start else [],
            generators=variant.generators,
            selection=selection,
            database=":memory:",
            seed=seed,
            progress=False,
        )
    assert began is not None and isinstance(result.best, dict)
    own_ms = 1000 * (time.process_time() - began - in_model) / calls
    gap = case.gap(result.best)
    return Outcome(gap, result.selection_replications, result.guarantee.systems, own_ms)
