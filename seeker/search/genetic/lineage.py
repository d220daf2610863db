"""One population of the guided search, from its founding until it stalls."""

import math

import numpy as np

from seeker.definition.space import Point
from seeker.search.feasible import scattered
from seeker.search.genetic.breeding import Breeder
from seeker.search.genetic.mating import Standing, standing
from seeker.search.genetic.pacing import (
    Account,
    count_to_generalize,
    count_to_see,
    sees_no_noise_yet,
)
from seeker.search.genetic.screening import Shortlist
from seeker.search.genetic.settings import GeneticSettings
from seeker.search.leaders import LEAST_BATCH, WINDOW, Ranking, rank
from seeker.search.surrogate.gaussian_process import Surrogate, one_thread

_FOUNDING_ATTEMPTS = 10  # while every design is excluded
_BARREN_GENERATIONS = 3
_ELITE = 6  # members that keep up with the children's replications
_PATIENCE = 12  # generations, and half a one more for each variable
_NICHE_SHARE = 1 / 8  # of the children, for each of two niches
_CENTRAL_SHARE = 1 / 5


class Lineage:
    """Starts from the `founders`, best first, and from designs scattered over the space.

    Attributes:
        population: The best systems by the surrogate's mean, so that the best always survive.
        count: How many replications a child gets.
    """

    def __init__(
        self, settings: GeneticSettings, account: Account, breeder: Breeder, founders: list[Point]
    ) -> None:
        self._settings, self._account, self._breeder = settings, account, breeder
        self._sampler = sampler = account.sampler
        self.surrogate = Surrogate(sampler)
        self.population: list[Point] = []
        self.count = self._least = settings.replications
        self._start = account.spent
        self._record: Point | None = None
        self._cost_of_record = self._stalled = 0
        self._seen = dict.fromkeys(reversed(founders))
        size = int(max(2, min(settings.population, account.left / (3 * self.count))))
        for _ in range(_FOUNDING_ATTEMPTS):
            strangers = scattered(sampler.space, size, sampler.rng, list(sampler.visited))
            account.sample(dict.fromkeys(strangers, self.count))
            self._seen.update(dict.fromkeys(strangers))
            if any(len(sampler.visited[point]) for point in self._seen):
                break
        self._recent = list(self._seen)

    def window(self) -> list[Point]:
        """The systems that the surrogate learns from."""
        record = [self._record] if self._record else []
        return list(dict.fromkeys(record + self.population + self._recent[::-1]))[:WINDOW]

    def evolve(self, nominating: bool) -> None:
        settings, account, sampler = self._settings, self._account, self._sampler
        steps, barren = 10, 0
        while ranking := rank(sampler, self.surrogate, self.window(), steps):
            self.population = ranking.points[: settings.population]
            if nominating:
                sampler.nominate(self.population[0])
            members = ranking.estimates[: settings.population]
            error = math.sqrt(np.median(members.variances) / self.count)
            if not account.has_room() or self._has_stalled(ranking, error):
                return
            ranks = standing(members, settings.pressure)
            sampler.record_generation(len(ranks.sizes), ranks.sizes[0], ranks.pressure)
            self._adjust_count(ranking, ranks, error)

            batch = account.batch(self.count)
            with one_thread():
                children = self._children(ranking, ranks, math.ceil(batch / self.count))
            barren = 0 if children else barren + 1
            if barren == _BARREN_GENERATIONS:
                return
            counts = dict.fromkeys(self.population[:_ELITE] + children, self.count)
            if children and (spare := batch - self.count * len(children)) > 0:
                counts |= ranking.top_up(sampler, spare)
            account.sample(counts)
            self._seen.update(dict.fromkeys(children))
            self._recent = (self._recent + children)[-WINDOW:]
            # A second step of fitting is affordable while the window is small or the batch large.
            steps = 2 if len(self._recent) < WINDOW / 2 or batch > 2 * LEAST_BATCH else 1
        self.population = []

    @property
    def _spent(self) -> int:
        return self._account.spent - self._start

    def _has_stalled(self, ranking: Ranking, error: float) -> bool:
        """Whether the leader has long gained under δ/2, and a fresh start could get as far."""
        means = dict(zip(ranking.points, ranking.means, strict=True))
        if self._record not in means or ranking.means[0] > means[self._record] + 0.5:
            self._record, self._cost_of_record, self._stalled = ranking.points[0], self._spent, 0
        self._stalled += 1
        patience = _PATIENCE + len(self._sampler.space.sizes) / 2
        if error > 1:  # progress may only be hidden
            patience *= 5
        return self._stalled > patience and self._account.has_room(self._cost_of_record)

    def _adjust_count(self, ranking: Ranking, ranks: Standing, error: float) -> None:
        independence, leader = self.surrogate.independence, self.population[0]
        if sees_no_noise_yet(ranking, len(self.population), self._sampler.visited[leader]):
            error, independence = math.inf, 0.0
        spent, needed = self._spent, 0
        if self._sampler.common_random_numbers:
            needed = count_to_generalize(self.count, error, independence, spent)
        if ranks.pressure == math.inf:
            error *= math.sqrt(self.count / self._least)
            self._least = count_to_see(self._least, error, ranking, spent, self._account.budget)
        self.count = max(self._least, needed)

    def _children(self, ranking: Ranking, ranks: Standing, number: int) -> list[Point]:
        """Breed many, and keep the number that are most worth simulating."""
        breeder, ranked = self._breeder, np.array(ranking.points)
        population = ranked[: len(self.population)]

        def shortlist() -> Shortlist:
            return Shortlist(self._sampler, breeder, ranking.posterior, self._seen)

        pool = breeder.operators.mating_pool(ranks.probabilities, 2 * self._settings.population)
        sigmas, rate = population.std(axis=0) + 0.5, min(0.5, 2 / ranked.shape[1])
        brood = shortlist()
        brood.fill(breeder.children(population[pool], 0.5, sigmas, rate), population)
        if brood.hope() < ranking.means[0] + 0.1:
            self._stalled += 2

        chosen = []
        if self._account.exploring:
            if each := round(number * _NICHE_SHARE):
                chosen = shortlist().dissent(ranked, each) + shortlist().dissent(ranked, each)
            chosen += shortlist().consensus(ranked, round(number * _CENTRAL_SHARE))
        noise = ranking.posterior.noise / self.count
        chosen += brood.choose(number - len(chosen), population[:5], noise)
        return list(dict.fromkeys(chosen))
