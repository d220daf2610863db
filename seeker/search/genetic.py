"""The genetic algorithm."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from seeker.sampler import SearchSampler
from seeker.search.feasible import scattered
from seeker.search.grouping import group_sizes
from seeker.search.operators import Operators
from seeker.search.pressure import equivalent_pressure, selection_probabilities


@dataclass(frozen=True, kw_only=True)
class Genetic:
    """A genetic algorithm with grouped stochastic-equivalence selection."""

    population: int = 30
    pressure: float = 2.0
    replications: int = 3

    name: ClassVar[str] = "genetic"

    @classmethod
    def paper(cls) -> "Genetic":
        return cls()

    def run(self, sampler: SearchSampler) -> None:
        space, m = sampler.space, self.population
        operators = Operators(sampler.rng)
        top = np.array(space.sizes) - 1
        new = scattered(space, m, sampler.rng, list(sampler.visited))
        members, idle = list(sampler.visited), 0
        while idle < 10:
            known = len(sampler.visited)
            sampler.sample(new, self.replications)
            idle = 0 if len(sampler.visited) > known else idle + 1
            members = [p for p in dict.fromkeys(members + new) if len(sampler.visited[p])]
            if not members:
                return
            members = sorted(members, key=lambda p: -sampler.visited[p].mean())[:m]
            values = [sampler.visited[p] for p in members]
            errors = np.array([v.std() / math.sqrt(max(1, len(v) - 1)) for v in values])
            sizes = group_sizes(np.array([v.mean() for v in values]), errors, len(members))
            pressure = equivalent_pressure(len(members), self.pressure, sizes[0])
            sampler.record_generation(len(sizes), sizes[0], pressure)
            sampler.nominate(members[0])
            pool = operators.mating_pool(selection_probabilities(sizes, pressure), 2 * m)
            new = []
            for a, b in zip(pool[::2], pool[1::2], strict=True):
                blend, _ = operators.blend(list(members[a]), list(members[b]), 0)
                mixed, _ = operators.exchange(list(members[a]), list(members[b]), 0.5)
                genes = np.where(space.categorical, mixed, blend).tolist()
                operators.perturb(genes, 0, (0.1 * top + 0.5).tolist(), 0.3)
                child = tuple(np.clip(np.rint(genes), 0, top).astype(int).tolist())
                if space.feasible(child) and child not in new:
                    new.append(child)
