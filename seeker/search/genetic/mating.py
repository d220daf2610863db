"""From a population's data to each member's chance of being a parent."""

import math
from dataclasses import dataclass

import numpy as np

from seeker.sampler import Values
from seeker.search.estimates import Estimates, pooled_variances
from seeker.search.genetic.grouping import critical_difference, group_sizes
from seeker.search.genetic.pressure import equivalent_pressure, selection_probabilities

# A member's variance is averaged with that of members near it in rank, which counts as this many
# degrees of freedom. More hide a member's own noise; fewer trust a variance from two values.
_BORROWED_FREEDOM = 8


@dataclass(frozen=True)
class MatingPlan:
    """A population's groups, and the chances of being a parent that follow from them.

    Attributes:
        group_sizes: Best group first.
        pressure: q′, which is infinite if the best group is too large.
        probabilities: Each member's chance of being drawn, in the population's own order.
        critical_difference: The least difference, in δ, that the best group's data could show.
    """

    group_sizes: list[int]
    pressure: float
    probabilities: Values
    critical_difference: float

    @property
    def needs_data(self) -> bool:
        """Whether the best group is too large, and may still hide a difference that matters."""
        return self.pressure == math.inf and self.critical_difference > 1


def plan_mating(population: Estimates, q: float) -> MatingPlan:
    """Group the members, and give them chances as in a q-tournament (see `pressure.py`)."""
    order = np.argsort(-population.means, kind="stable")
    ranked, m = population[order], len(order)
    freedom = ranked.counts - 1
    borrowed = _BORROWED_FREEDOM * pooled_variances(
        ranked.variances, ranked.counts, ranked.means, reach=10
    )
    variances = (freedom * ranked.variances + borrowed) / (freedom + _BORROWED_FREEDOM)
    errors = np.sqrt(variances / ranked.counts)
    sizes = group_sizes(ranked.means, errors, freedom.sum())
    pressure = equivalent_pressure(m, q, sizes[0])
    probabilities = np.empty(m)
    probabilities[order] = selection_probabilities(sizes, pressure)
    typical = float(np.median(errors[: sizes[0]]))
    least = critical_difference(typical, typical, m, freedom.sum()) if m > 1 else 0.0
    return MatingPlan(sizes, pressure, probabilities, least)
