"""The default genetic algorithm, in which a surrogate decides which children to simulate."""

import math
from typing import TYPE_CHECKING

import numpy as np

from seeker.sampler import SearchSampler
from seeker.search.breeding import Breeder
from seeker.search.estimates import estimate
from seeker.search.feasible import scattered
from seeker.search.leaders import LEAST_BATCH, WINDOW, Ranking, best_visited, rank, settle
from seeker.search.mating import Standing, standing
from seeker.search.screening import Shortlist
from seeker.search.surrogate import Surrogate, one_thread
from seeker.space import Point

if TYPE_CHECKING:
    from seeker.search.genetic import Genetic

_EXPLORING_SHARE = 0.6  # of the budget, in which other niches are tried
_SETTLING_SHARE = 0.1
_DISSENT = 0.25
_CHILDREN = 12
_DESIGNS = 400  # that a noisy search should be able to afford
_PATIENCE = 12  # generations
_FRUITLESS_RESTARTS = 5
_FOUNDING_ATTEMPTS = 10  # while every design is excluded
_BOOST = 40
_GATE = 2
_FEW = 3
_SNR = 3
_GROWTH = 1.25
_ELITE = 6
DEBUG = None


def evolve(settings: "Genetic", sampler: SearchSampler) -> None:
    """Evolve one population after another, and then settle which leader is the best."""
    search = _Search(settings, sampler)
    best = latest = _Lineage(search, best_visited(sampler, WINDOW // 2)[::-1])
    latest.evolve(nominating=True)
    fruitless = 0
    while (
        fruitless < _FRUITLESS_RESTARTS
        and search.has_room()
        and not sampler.space.is_covered_by(sampler.visited)
    ):
        latest = _Lineage(search, [])
        latest.evolve(nominating=not best.population)
        lead = search.lead(latest, best)
        fruitless = 0 if lead > 0.5 else fruitless + 1
        if lead > 0:
            best, latest = latest, best
        for leader in best.population[:1]:
            sampler.nominate(leader)
    window = list(dict.fromkeys(best.window() + latest.population[:5]))
    settle(sampler, best.surrogate, window, tolerance=0.1)


class _Search:
    """What outlasts a restart: the operators and the account of the budget."""

    def __init__(self, settings: "Genetic", sampler: SearchSampler) -> None:
        self.settings, self.sampler = settings, sampler
        self.breeder = Breeder(sampler.space, sampler.rng)
        self.spent, self.left = 0, sampler.remaining()

    @property
    def budget(self) -> float:
        return self.spent + self.left

    def has_room(self, replications: float = 0) -> bool:
        """Whether so many replications fit before it is time to settle."""
        return self.spent + replications < (1 - _SETTLING_SHARE) * self.budget

    def sample(self, counts: dict[Point, int]) -> None:
        visited = self.sampler.visited
        self.spent += sum(max(0, n - len(visited.get(point, ()))) for point, n in counts.items())
        self.sampler.sample(list(counts), list(counts.values()))
        self.left = self.sampler.remaining()

    def lead(self, challenger: "_Lineage", holder: "_Lineage") -> float:
        """By how many δ the challenger's leader is ahead, on equal numbers of replications."""
        pair = challenger.population[:1] + holder.population[:1]
        if len(set(pair)) < 2:
            return 0.0 if holder.population or not pair else math.inf
        count = max(LEAST_BATCH // 2, 4 * challenger.count, 4 * holder.count)
        self.sample(dict.fromkeys(pair, int(min(count, self.left / 8 + 1))))
        return float(np.subtract(*estimate(self.sampler, pair).means))


class _Lineage:
    """One population, from its founding until it stalls.

    Attributes:
        population: The best systems by the surrogate's mean, so that the best always survive.
        count: How many replications a child gets.
    """

    def __init__(self, search: _Search, founders: list[Point]) -> None:
        self._search, self._sampler = search, search.sampler
        space, size = self._sampler.space, search.settings.population
        self.surrogate = Surrogate(self._sampler)
        self.population: list[Point] = []
        self.count = search.settings.replications
        self._start = search.spent
        size = int(max(2, min(size, search.left / (3 * self.count))))
        self._record: Point | None = None
        self._cost_of_record = self._stalled = 0
        self._seen = dict.fromkeys(founders)
        visited = self._sampler.visited
        for _ in range(_FOUNDING_ATTEMPTS):
            strangers = scattered(space, size, self._sampler.rng, list(visited))
            search.sample(dict.fromkeys(strangers, self.count))
            self._seen.update(dict.fromkeys(strangers))
            if any(len(visited[point]) for point in self._seen):
                break
        self._recent = list(self._seen)

    def window(self) -> list[Point]:
        """The systems that the surrogate learns from."""
        record = [self._record] if self._record else []
        return list(dict.fromkeys(record + self.population + self._recent[::-1]))[:WINDOW]

    def evolve(self, nominating: bool) -> None:
        search, sampler, steps = self._search, self._sampler, 10
        while ranking := rank(sampler, self.surrogate, self.window(), steps):
            self.population = ranking.points[: search.settings.population]
            if nominating:
                sampler.nominate(self.population[0])
            if not search.has_room() or self._has_stalled(ranking):
                return
            ranks = standing(
                ranking.estimates[range(len(self.population))], search.settings.pressure
            )
            sampler.record_generation(len(ranks.sizes), ranks.sizes[0], ranks.pressure)
            self._raise_count(ranking, ranks)
            if DEBUG:
                print(
                    search.spent,
                    self.count,
                    self.population[0],
                    round(DEBUG(self.population[0]), 2),
                    self._stalled,
                    self.surrogate._logs[:12].round(),
                )
            batch = self._batch()
            with one_thread():
                children = self._children(ranking, ranks, math.ceil(batch / self.count))
            counts = dict.fromkeys(self.population[:_ELITE] + children, self.count)
            if (spare := batch - self.count * len(children)) > 0:
                counts |= ranking.top_up(sampler, spare)
            search.sample(counts)
            self._seen.update(dict.fromkeys(children))
            self._recent = (self._recent + children)[-WINDOW:]
            steps = 2 if len(self._recent) < WINDOW / 2 or batch > 2 * LEAST_BATCH else 1
        self.population = []

    def _batch(self) -> float:
        """A generation's replications: enough for the workers, but few enough to leave many."""
        budget = self._search.budget
        least = min(LEAST_BATCH, max(8, budget / 8))
        return max(least, min(_CHILDREN * self.count, budget / 30), _FEW * self.count)

    def _has_stalled(self, ranking: Ranking) -> bool:
        """Whether a fresh population would be a better use of the budget."""
        search, record = self._search, self._record
        spent = search.spent - self._start
        if (
            record not in ranking.points
            or ranking.means[0] > 0.5 + ranking.means[ranking.points.index(record)]
        ):
            self._record, self._cost_of_record, self._stalled = ranking.points[0], spent, 0
        self._stalled += 1
        clear = np.median(ranking.estimates.variances[: len(self.population)]) < self.count
        patience = (_PATIENCE + len(self._sampler.space.sizes) / 2) * (1 if clear else 5)
        return self._stalled > patience and search.has_room(self._cost_of_record)

    def _raise_count(self, ranking: Ranking, ranks: Standing) -> None:
        """Give children more replications while noise hides which are better.

        The surrogate averages over neighbours, so many designs with few replications each do
        well. That fails for noise that neighbours share, which only more streams can average out.
        """
        search, size = self._search, len(self.population)
        error = math.sqrt(np.median(ranking.estimates.variances[:size]) / self.count)
        spread = ranking.means[0] - np.median(ranking.means[: 4 * size])
        spent = search.spent - self._start
        most = max(min(search.budget / _DESIGNS, spent), spent / 250)
        if ranks.pressure == math.inf and error > 0.2 and spread < _SNR * error:
            self.count = max(self.count, min(math.ceil(_GROWTH * self.count), round(most)))
        if self._sampler.common_random_numbers and error > 0.01:
            shared = 1 - min(1, self.surrogate.independence * _GATE)
            streams = spent * max(shared / _BOOST, 1 / 400)
            self.count = max(
                self.count, int(min(streams, 2 * self.count, self.count * (error / 0.1) ** 2))
            )

    def _children(self, ranking: Ranking, ranks: Standing, count: int) -> list[Point]:
        search, sampler, posterior = self._search, self._sampler, ranking.posterior
        breeder, ranked = search.breeder, np.array(ranking.points)
        population = ranked[: len(self.population)]
        pool = breeder.operators.mating_pool(ranks.probabilities, 2 * search.settings.population)
        sigmas, rate = population.std(axis=0) + 0.5, min(0.5, 2 / ranked.shape[1])
        shortlist = Shortlist(sampler, breeder, posterior, self._seen)
        shortlist.fill(breeder.children(population[pool], 0.5, sigmas, rate), population)
        if shortlist.hope() < ranking.means[0] + 0.1:
            self._stalled += 2

        chosen: list[Point] = []
        if search.spent < _EXPLORING_SHARE * search.budget and (
            each := round(count * _DISSENT / 2)
        ):
            for _ in range(2):
                chosen += Shortlist(sampler, breeder, posterior, self._seen).dissent(ranked, each)
        chosen += shortlist.choose(
            count - len(chosen), population[:5], posterior.noise / self.count
        )
        return list(dict.fromkeys(chosen))
