"""Ranking systems with the surrogate, and spending replications on the best of them."""

import heapq
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from seeker.definition.space import Point
from seeker.sampler import SearchSampler, Values
from seeker.search.estimates import Estimates, estimate
from seeker.search.surrogate.gaussian_process import Posterior, Surrogate, one_thread

MOST_FITTED = 320
"""The most systems that the surrogate is fitted to, however long the run. A fit's time grows with
the cube of this; with fewer, the surrogate forgets more of what has been simulated."""
LEAST_BATCH = 40
"""The usual least number of replications in a request: five rounds for eight workers. Fewer leave
workers idle and need more fits; more give the search fewer chances to learn from its results."""
# How many systems share extra replications. More thin them out; fewer may miss the true best.
_LEADERS = 4


@dataclass(frozen=True)
class Ranking:
    """Systems that were not excluded, best first by the surrogate's mean."""

    points: list[Point]
    means: Values
    deviations: Values
    estimates: Estimates
    posterior: Posterior

    def top_up(self, sampler: SearchSampler, replications: float) -> dict[Point, int]:
        """New counts that share the replications among the leader and its likeliest rivals."""
        by_upper_bound = np.argsort(-(self.means + 2 * self.deviations), kind="stable")
        places = list(dict.fromkeys([0, *by_upper_bound.tolist()]))[:_LEADERS]
        extra = math.ceil(replications / len(places))
        return {self.points[i]: len(sampler.visited[self.points[i]]) + extra for i in places}

    def largest_plausible_lead(self) -> float:
        """By how many δ another system could plausibly be ahead of the leader."""
        margins = 2 * np.hypot(self.deviations[1:], self.deviations[0])
        return float(np.max(self.means[1:] + margins - self.means[0], initial=0))


def best_visited(sampler: SearchSampler, count: int) -> list[Point]:
    """The systems with the best sample means, best first, and none that was excluded."""
    usable = (point for point, values in sampler.visited.items() if len(values))
    return heapq.nlargest(count, usable, key=lambda point: sampler.visited[point].mean())


def rank(
    sampler: SearchSampler, surrogate: Surrogate, fitted: Sequence[Point], steps: int
) -> Ranking | None:
    """Fit the surrogate, with `steps` of tuning, and rank. None if every system was excluded."""
    usable = np.array([len(sampler.visited[point]) > 0 for point in fitted])
    if not usable.any():
        return None
    estimates = estimate(sampler, fitted)
    with one_thread():
        posterior = surrogate.fit(np.array(fitted), estimates, steps)
    order = np.argsort(-posterior.means, kind="stable")
    order = order[usable[order]]
    points = [fitted[i] for i in order]
    means, deviations = posterior.means[order], posterior.deviations[order]
    return Ranking(points, means, deviations, estimates[order], posterior)


def most_for_leaders(sampler: SearchSampler) -> float:
    """The replications worth spending on telling the leaders apart.

    A selection does that again on fresh data, and needs only one batch to know where to start.
    """
    # A sampler written against release 0.1.0 does not say.
    return LEAST_BATCH if getattr(sampler, "selection_follows", False) else math.inf


def sample_leaders(
    sampler: SearchSampler,
    surrogate: Surrogate,
    fitted: Sequence[Point],
    tolerance: float,
    most: float = math.inf,
) -> None:
    """Sample and nominate the leaders until none may be `tolerance` δ ahead of the nominee.

    It also ends with the budget, or after `most` replications.
    """
    spent, steps, most = 0, 5, min(most, most_for_leaders(sampler))
    while ranking := rank(sampler, surrogate, fitted, steps):
        sampler.nominate(ranking.points[0])
        left = min(sampler.remaining(), most - spent)
        # Until the leaders have had some replications of their own, their noise may be unknown.
        if left < _LEADERS or (spent and ranking.largest_plausible_lead() <= tolerance):
            return
        # Batches grow with what has been spent, so that a large budget needs few fits.
        wanted = max(LEAST_BATCH, spent / 3, float(np.median(ranking.estimates.counts)))
        batch = int(min(wanted, left)) // _LEADERS * _LEADERS
        counts = ranking.top_up(sampler, batch)
        sampler.sample(list(counts), list(counts.values()))
        spent, steps = spent + batch, 1
