"""How `sequential` divides its error among looks and systems. See docs/background/sequential.md."""

import numpy as np
from scipy.special import ndtri, stdtrit

from seeker.sampler import Values
from seeker.selection.moments import Integers, Moments

# Bounds are taken only at these counts: 3, 4, 6, 8, 11, 14, 19, 25, 33, 44, … up to 10¹².
LOOKS: Integers = np.ceil(2.5 * (4 / 3) ** np.arange(1, 94) - 0.5).astype(np.int64)
_EVERY_LOOK = np.arange(len(LOOKS))


def last_look(count: Integers) -> Integers:
    """The index of the last look that each count has reached, or -1."""
    return np.searchsorted(LOOKS, count, side="right") - 1


def _shares(centre: float, width: float) -> Values:
    """The part of a bound's error that each look may spend: a hump in log n that sums to 1."""
    hump = 1 / (1 + np.abs(np.log(LOOKS / centre) / width) ** 3)
    return hump / hump.sum()


# Rivals are mostly ruled out after tens of replications, and a leader confirmed after hundreds.
UPPER_SHARES = _shares(20, 1.7)
LOWER_SHARES = _shares(400, 2.2)
PAIRED_SHARES = _shares(20, 1.0)


def quantiles(tail: Values, look: Integers = _EVERY_LOOK) -> Values:
    """Student's and the normal quantile, stacked, for bounds that may fail with chance `tail`."""
    return -np.array([stdtrit(LOOKS[look] - 1, tail), ndtri(tail)])


def weights(search: Moments) -> Values:
    """Each system's part of an error that must be divided, larger if the search favoured it.

    The true best needs no part, so they are scaled to make any k - 1 of them sum to at most 1.
    """
    k = len(search.count)
    score = np.where(search.count > 0, -search.mean, np.inf)
    rank = np.searchsorted(np.sort(score), score, side="right")
    weight = 0.7 / rank / np.sum(1 / rank) + 0.3 / k
    return weight / (1 - weight.min())
