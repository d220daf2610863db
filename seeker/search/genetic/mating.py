"""From a population's data to each member's chance of being a parent."""

import math
from dataclasses import dataclass

import numpy as np

from seeker.sampler import Values
from seeker.search.estimates import Estimates, pooled
from seeker.search.genetic.grouping import group_sizes, yardstick
from seeker.search.genetic.pressure import equivalent_pressure, selection_probabilities

# A member's own variance counts as much as its neighbours' once it has this many degrees.
_BORROWED_FREEDOM = 8


@dataclass(frozen=True)
class Standing:
    """A population in groups.

    Attributes:
        sizes: Of the groups, best first.
        pressure: q′, which is infinite if the best group is too large.
        probabilities: Each member's chance of being drawn, in the population's own order.
        yardstick: The least difference, in δ, that the best group's data could show.
    """

    sizes: list[int]
    pressure: float
    probabilities: Values
    yardstick: float

    @property
    def needs_data(self) -> bool:
        """Whether the best group is too large, and may still hide a difference that matters."""
        return self.pressure == math.inf and self.yardstick > 1


def standing(population: Estimates, q: float) -> Standing:
    order = np.argsort(-population.means, kind="stable")
    ranked, m = population[order], len(order)
    freedom = ranked.counts - 1
    borrowed = _BORROWED_FREEDOM * pooled(ranked.variances, ranked.counts, ranked.means, reach=10)
    variances = (freedom * ranked.variances + borrowed) / (freedom + _BORROWED_FREEDOM)
    errors = np.sqrt(variances / ranked.counts)
    sizes = group_sizes(ranked.means, errors, freedom.sum())
    pressure = equivalent_pressure(m, q, sizes[0])
    probabilities = np.empty(m)
    probabilities[order] = selection_probabilities(sizes, pressure)
    typical = float(np.median(errors[: sizes[0]]))
    least = yardstick(typical, typical, m, freedom.sum()) if m > 1 else 0.0
    return Standing(sizes, pressure, probabilities, least)
