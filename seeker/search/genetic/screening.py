"""Choosing, among many children, the few that are worth simulating."""

from collections.abc import Container

import numpy as np

from seeker.definition.space import Point
from seeker.sampler import SearchSampler, Values
from seeker.search.feasible import Levels, as_points
from seeker.search.genetic.breeding import Breeder
from seeker.search.surrogate.gaussian_process import Posterior

_OPTIMISM = 2.5  # standard deviations
_MOST_OPTIMISM = 3.0
_ROUNDS = 4
_PER_ROUND = 80
_IMMIGRANTS = 20
_NICHES_PER_NUMBER = 5


class Shortlist:
    """Feasible designs that are not yet `seen`, with the surrogate's forecast of each."""

    def __init__(
        self, sampler: SearchSampler, breeder: Breeder, posterior: Posterior, seen: Container[Point]
    ) -> None:
        self._sampler, self._breeder = sampler, breeder
        self._posterior, self._seen = posterior, seen
        self._tried: set[Point] = set()
        self._points: list[Point] = []
        self._means = self._deviations = np.empty(0)

    def hope(self) -> float:
        """The highest mean that any of the designs could plausibly have."""
        return float(np.max(self._means + _OPTIMISM * self._deviations, initial=-np.inf))

    def fill(self, children: Levels, population: Levels) -> None:
        """Add children, strangers and the leaders' neighbours, then climb from the best."""
        space, rng = self._sampler.space, self._sampler.rng
        strangers = rng.integers(space.sizes, size=(_IMMIGRANTS, len(space.sizes)))
        nearby = self._breeder.neighbours(population[:5], population, _PER_ROUND)
        self._add(np.vstack((children, nearby, strangers)))
        for _ in range(_ROUNDS if self._points else 0):
            starts = self._levels([*self._best(4, 0), *self._best(8, _OPTIMISM)])
            self._add(self._breeder.neighbours(starts, np.vstack((population, starts)), _PER_ROUND))

    def choose(self, count: int, leaders: Levels, noise: float) -> list[Point]:
        """A batch in which each design is chosen as if the earlier ones had been simulated.

        The first half go by an optimistic forecast, from cautious to bold. The rest go where a
        result could best unseat the leader, after the knowledge gradient. Under heavy noise that
        is some way off, where the slope can be felt.

        Args:
            noise: The variance of the mean that each design will get.
        """
        if not self._points:
            return []
        others = self._sampler.rng.integers(len(self._points), size=60).tolist()
        listed = list(dict.fromkeys([*self._best(20, 0), *self._best(50, _OPTIMISM), *others]))
        means, covariance = self._posterior.predict_jointly(
            np.vstack((self._levels(listed), leaders))
        )
        best, free, chosen = means.argmax(), list(range(len(listed))), []
        optimistic = count - count // 2
        for turn in range(min(count, len(listed))):
            variances = np.abs(covariance.diagonal())
            surprises = np.sqrt(variances + noise + 1e-12)
            if turn < optimistic:
                scores = means + _MOST_OPTIMISM * turn / max(optimistic - 1, 1) * np.sqrt(variances)
            else:
                swings = np.abs(covariance - covariance[best]) / surprises
                scores = (means[:, None] + _MOST_OPTIMISM * swings).max(axis=0)
                scores += 1e-3 * swings.mean(axis=0)  # decides when nothing could unseat it
            pick = free.pop(int(scores[free].argmax()))
            chosen.append(self._points[listed[pick]])
            learnt = covariance[pick] / surprises[pick]
            covariance = covariance - np.outer(learnt, learnt)
        return chosen

    def dissent(self, ranked: Levels, count: int) -> list[Point]:
        """The best designs in a niche that the leader is not in.

        A niche is one category, or else a slice of one number's range. The best settings in it
        may be far from the leader's, so no single mutation would find them.
        """
        space, rng = self._sampler.space, self._sampler.rng
        movable = np.array(space.sizes) > 1
        categories = movable & space.categorical
        if not movable.any():
            return []
        axis = int(rng.choice(np.flatnonzero(categories if categories.any() else movable)))
        size = space.sizes[axis]
        niches = size if categories.any() else min(size, _NICHES_PER_NUMBER)
        niche = (int(ranked[0, axis]) * niches // size + int(rng.integers(1, niches))) % niches
        low, high = (-(-edge * size // niches) for edge in (niche, niche + 1))
        natives = ranked[(low <= ranked[:, axis]) & (ranked[:, axis] < high)][:8]
        starts, relatives = np.vstack((natives[:4], ranked[:1])), np.vstack((natives, ranked[:2]))
        for _ in range(3):
            levels = self._breeder.neighbours(starts, relatives, _PER_ROUND // 2)
            outside = (levels[:, axis] < low) | (levels[:, axis] >= high)
            levels[outside, axis] = rng.integers(low, high, outside.sum())
            self._add(levels)
            if self._points:
                starts = self._levels(self._best(4, _OPTIMISM))
        return self._spaced(count, 5)

    def consensus(self, ranked: Levels, count: int) -> list[Point]:
        """The best designs near the centre of all the good ones."""
        self._add(self._breeder.central(ranked, 60))
        return self._spaced(count, 3)

    def _spaced(self, count: int, stride: int) -> list[Point]:
        """Good designs some ranks apart, as the very best are near copies of each other."""
        return [self._points[i] for i in self._best(stride * count, _OPTIMISM)[::stride]]

    def _add(self, levels: Levels) -> None:
        untried = [p for p in dict.fromkeys(as_points(levels)) if p not in self._tried]
        self._tried.update(untried)
        if new := [p for p in untried if p not in self._seen and self._sampler.space.feasible(p)]:
            means, deviations = self._posterior.predict(np.array(new))
            self._points += new
            self._means = np.concatenate((self._means, means))
            self._deviations = np.concatenate((self._deviations, deviations))

    def _best(self, count: int, optimism: float) -> list[int]:
        scores: Values = self._means + optimism * self._deviations
        return np.argsort(-scores, kind="stable")[:count].tolist()

    def _levels(self, places: list[int]) -> Levels:
        return np.array([self._points[place] for place in places])
