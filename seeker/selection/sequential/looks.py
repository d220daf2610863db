"""The counts at which `sequential` takes its bounds, and how it divides its error among them.

A "look" is one of those counts. See docs/background/sequential.md.
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from scipy.special import ndtri, stdtrit

from seeker.sampler import Values
from seeker.selection.moments import Integers, Moments

# 3, 4, 5, 6, 7, 9, 11, 14, 17, 21, … 200, 250, 312, … up to 10¹². Closer looks overshoot less, but
# make more rounds and leave less error for each.
LOOKS: Integers = np.unique(np.round(250 * 1.25 ** np.arange(-20, 100))).astype(np.int64)
_EVERY_LOOK = np.arange(len(LOOKS))


def last_look(count: Integers) -> Integers:
    """The index of the last look that each count has reached, or -1."""
    return np.searchsorted(LOOKS, count, side="right") - 1


def first_look_with(count: float) -> int:
    """The index of the first look that has at least this many values."""
    return int(np.searchsorted(LOOKS[:-1], count))


def cut(samples: Sequence[Values], look: Integers) -> list[Values]:
    """Each sample's values up to its look."""
    return [values[:n] for values, n in zip(samples, LOOKS[look].tolist(), strict=True)]


def _shares(centre: float, width: float) -> Values:
    """The part of a bound's error that each look may spend: a hump in log n that sums to 1."""
    hump = 1 / (1 + np.abs(np.log(LOOKS / centre) / width) ** 3)
    return hump / hump.sum()


# A bound is tightest near its centre and looser far from it. Most rivals are ruled out by their
# upper bounds after ten replications or so; the answer's lower bound rests on hundreds.
UPPER_SHARES = _shares(12, 1.7)
LOWER_SHARES = _shares(400, 2.2)

# Successive looks share most of their data, so their bounds tend to fail together. From each error
# up, the upper shares can be multiplied by this factor and all the bounds still hold together with
# that error. `python -m benchmarks.calibration` computes the factors.
CALIBRATION = {
    0.0: 1.0,
    0.002: 1.39,
    0.005: 1.55,
    0.01: 1.67,
    0.02: 1.82,
    0.03: 1.93,
    0.04: 2.03,
    0.08: 2.35,
    0.16: 2.86,
}


@lru_cache(maxsize=32)
def upper_quantiles(error: float) -> Values:
    """By look, the quantiles of normal-theory bounds of which any fails with chance `error`."""
    factor = CALIBRATION[max(level for level in CALIBRATION if level <= error)]
    return quantiles(error * factor * UPPER_SHARES)


def quantiles(tail: Values, look: Integers = _EVERY_LOOK) -> Values:
    """Student's and the normal quantile, stacked, for bounds that may fail with chance `tail`."""
    return -np.array([stdtrit(LOOKS[look] - 1, tail), ndtri(tail)])


def weights(search: Moments, nominee: int | None = None) -> Values:
    """Each system's part of an error that must be divided, larger if the search favoured it.

    They sum to 1. Most is dealt in proportion to 1/rank; the rest is dealt evenly, which limits
    what a misleading search can cost.
    """
    score = np.where(search.count > 0, -search.mean, np.inf)
    if nominee is not None:
        score[nominee] = -np.inf
    rank = np.searchsorted(np.sort(score), score, side="right")
    return 0.7 / rank / np.sum(1 / rank) + 0.3 / len(rank)
