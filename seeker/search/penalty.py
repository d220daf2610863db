"""One figure of merit from an objective and some requirements.

A requirement's *room* is how many margins a mean has to spare beyond the margin itself: 0 keeps the
margin exactly, and -1 is on the limit. The penalty applies to means, never to single replications,
so noise does not push the search away from a limit.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from seeker.definition.space import Point
from seeker.sampler import SearchSampler, Values
from seeker.search.estimates import Estimates, estimate, rooms_of

# A shortfall costs at least this many times what it seems to save. Larger keeps the search further
# from a limit; smaller lets it settle on the wrong side.
_LEAST_MARKUP = 3
# A system that falls short by less than this many margins may lead. Smaller makes the prices jump.
_NEGLIGIBLE = 0.25


@dataclass(frozen=True)
class Penalty:
    """Merit is the weighted objective, less each requirement's price times its shortfall.

    Attributes:
        weight: 1, or 0 while no system meets the requirements and only they count.
        rates: Roughly how many δ a margin of each requirement is worth.
        prices: High enough that no system gains by falling short.
    """

    weight: float
    rates: Values
    prices: Values

    @classmethod
    def fitted(cls, objective: Values, rooms: Values, hopeful: Values) -> "Penalty":
        """For some systems' objectives, and their rooms in a row for each requirement.

        Args:
            hopeful: Their rooms before any allowance for uncertainty.
        """
        if not len(rooms):
            return cls(1.0, np.empty(0), np.empty(0))
        rates = _spread(objective) / _spread(rooms)
        if not (hopeful >= -1).all(axis=0).any():
            return cls(0.0, rates / rates.min(), rates / rates.min())
        shortfalls = np.maximum(-rooms, 0)
        weighed, margins = rates @ shortfalls, shortfalls.sum(axis=0)
        best = np.lexsort((-objective, weighed))[0]
        worse = (margins > margins[best] + _NEGLIGIBLE) & (weighed > weighed[best])
        needed = (objective - objective[best])[worse] / (weighed - weighed[best])[worse]
        return cls(1.0, rates, rates * max(_LEAST_MARKUP, 1.5 * needed.max(initial=0)))

    def merit(self, objective: Values, rooms: Values) -> Values:
        return self.weight * objective + self.prices @ np.minimum(rooms, 0)

    def applied(self, objective: Estimates, rooms: list[Estimates], rates: Values) -> Estimates:
        """Estimates of merit, in which each requirement's noise counts at this rate."""
        if not rooms:
            return objective
        means = self.merit(objective.means, np.array([room.means for room in rooms]))
        variances = self.weight**2 * objective.variances + rates**2 @ [r.variances for r in rooms]
        return Estimates(means, variances, objective.counts)


def estimate_merit(sampler: SearchSampler, points: Sequence[Point]) -> Estimates:
    """From the systems' own data alone."""
    objective = estimate(sampler, points)
    rooms = [estimate(sampler, points, output) for output in rooms_of(sampler)]
    means = np.array([room.means for room in rooms])
    penalty = Penalty.fitted(objective.means, means, hopeful=means)
    return penalty.applied(objective, rooms, penalty.rates)


def _spread(values: Values) -> Values:
    """The interquartile range along the last axis, but at least one unit."""
    low, high = np.quantile(values, (0.25, 0.75), axis=-1)
    return np.maximum(high - low, 1)
