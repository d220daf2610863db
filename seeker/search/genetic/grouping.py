"""Dividing systems into groups that the data can tell apart (after Calinski and Corsten 1985)."""

import math
from functools import lru_cache

import numpy as np
from scipy.special import gammaincinv, ndtr

from seeker.sampler import Values

# Higher makes larger groups, which take more replications to split. Lower more often leaves the
# true best out of the best group.
_CONFIDENCE = 0.9


def group_sizes(means: Values, errors: Values, freedom: float) -> list[int]:
    """The size of each group, given means in falling order and their standard errors.

    A system starts a new group when it trails the current group's first member by more than
    their critical difference.
    """
    sizes, first = [], 0
    for i in range(1, len(means)):
        if means[first] - means[i] > critical_difference(
            errors[first], errors[i], len(means), freedom
        ):
            sizes.append(i - first)
            first = i
    return [*sizes, len(means) - first]


def critical_difference(error: float, other_error: float, systems: int, freedom: float) -> float:
    """The least difference that separates two of the systems, in the Tukey–Kramer form."""
    # Rounding the degrees of freedom down to a power of two keeps the cache small.
    rounded = 2 ** int(math.log2(min(max(freedom, 1), 256)))
    return studentized_range(systems, rounded) * math.hypot(error, other_error) / math.sqrt(2)


@lru_cache(maxsize=1024)
def studentized_range(systems: int, freedom: int, confidence: float = _CONFIDENCE) -> float:
    """The quantile, to about 1%, in a millisecond where SciPy's takes a fifth of a second."""
    z = np.linspace(-7, 7, 71)
    widths = np.linspace(0, 12, 241)
    inside = ndtr(z + widths[:, None]) - ndtr(z)
    density = np.exp(-z * z / 2) / math.sqrt(2 * math.pi)
    range_cdf = systems * (inside ** (systems - 1) * density).sum(axis=1) * (z[1] - z[0])
    deviations = np.sqrt(gammaincinv(freedom / 2, (np.arange(200) + 0.5) / 200) * 2 / freedom)
    candidates = np.geomspace(0.5, 200, 300)
    cdf = np.interp(np.outer(candidates, deviations), widths, range_cdf).mean(axis=1)
    return float(np.interp(confidence, cdf, candidates))
