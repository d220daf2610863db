"""Selection probabilities by stochastic equivalence (Boesel, Nelson and Ishii 2003, section 3).

In a q-tournament among m systems whose order is known, the best is drawn with probability p_m.
Under noise only groups can be ordered, so the pressure is raised to the q′ at which every member
of the best group, and hence the true best, still has p_m.
"""

import math
from collections.abc import Sequence

import numpy as np

from seeker.sampler import Values


def best_probability(m: int, q: float) -> float:
    """p_m: the probability that a q-tournament among m systems draws the best."""
    return 1 - ((m - 1) / m) ** q


def equivalent_pressure(m: int, q: float, g: int) -> float:
    """q′ for a best group of g systems; infinite if the group is too large for any to do.

    This solves the line above the paper's equation (2), which is itself misprinted.
    """
    left_for_others = 1 - g * best_probability(m, q)
    if left_for_others <= 0 or g == m:
        return math.inf
    return math.log(left_for_others) / math.log((m - g) / m)


def selection_probabilities(group_sizes: Sequence[int], pressure: float) -> Values:
    """Equation (3): each system's probability, best group first.

    An infinite pressure shares everything among the best group.
    """
    sizes = np.array(group_sizes)
    worse = 1 - np.cumsum(sizes) / sizes.sum()
    totals = -np.diff(worse**pressure, prepend=1.0)
    return np.repeat(totals / sizes, sizes)
