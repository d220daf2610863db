"""Confidence bounds that hold at every look, for `sequential`. See docs/sequential.md."""

import numpy as np
from scipy.special import ndtri, stdtrit

from seeker.sampler import Values
from seeker.selection.moments import Integers, Moments, moments, pooled_variance
from seeker.selection.procedure import Contest

# Bounds are taken only at these counts: 3, 5, 8, 12, 18, 27, 41, …
LOOKS: Integers = np.array([3, 5, *np.ceil(8 * 1.5 ** np.arange(64))], dtype=np.int64)

# The part of a bound's error probability that each look may spend.
SHARES: Values = 1 / (1 + (np.arange(len(LOOKS)) / 9) ** 3)
SHARES /= SHARES.sum()

# A sample's own variance is trusted once this many values carry it, or it is this long.
_TRUSTED_CARRIERS = 10
_TRUSTED_COUNT = 450

# Equal values this many times in a row rule out events of probability 0.1 (0.9⁴¹ = 0.013).
_CONSTANT_COUNT = 41
_CONSTANT_TOTAL = 4000


def last_look(count: Integers) -> Integers:
    """The index of the last look that each count has reached, or -1."""
    return np.searchsorted(LOOKS, count, side="right") - 1


def quantiles(level: float | Values, look: Integers) -> Values:
    """Student's and the normal quantile, as two rows, for a bound that may fail with `level`."""
    tail = level * SHARES[look]
    return -np.array([stdtrit(LOOKS[look] - 1, tail), ndtri(tail)])


def half_width(quantile: Values, sample: Moments, floor: Values) -> Values:
    """Student's half-width, or the normal one for the floor under the variance if that is wider."""
    student, normal = quantile
    spread = np.maximum(student * np.sqrt(sample.variance), normal * np.sqrt(floor))
    return spread / np.sqrt(sample.count)


def weights(search: Moments) -> Values:
    """Each system's part of an error that must be divided, larger if the search favoured it.

    The true best needs no part, so they are scaled to make any k - 1 of them sum to at most 1.
    """
    k = len(search.count)
    score = np.where(search.count > 0, -search.mean, np.inf)
    rank = np.searchsorted(np.sort(score), score, side="right")
    weight = 0.7 / rank / np.sum(1 / rank) + 0.3 / k
    return weight / (1 - weight.min())


class VarianceFloor:
    """What to assume of a system whose few values may have missed a long tail or a rare event.

    It can only widen a bound, so it may use any data and the proof for normal outputs stands.
    """

    def __init__(self, contest: Contest, search: Moments | None = None) -> None:
        self._delta = contest.delta
        self._search = search or moments((), contest.k)
        self._search_variance = pooled_variance(self._search, contest.delta)
        self._constant_count = min(_CONSTANT_COUNT, _CONSTANT_TOTAL / contest.k)

    def under(self, sample: Moments) -> Values:
        pooled = pooled_variance(sample, self._delta) or self._search_variance
        if not pooled:
            # With no variance to go by, keep every system open until it has proved constant.
            scale = 10 * max(self._delta, np.ptp(sample.mean))
            return np.where(sample.count < self._constant_count, scale**2, 0.0)
        freedom = self._search.freedom
        own = (freedom * self._search.variance + 4 * pooled) / (freedom + 4)
        doubtful = (sample.carriers < _TRUSTED_CARRIERS) & (sample.count < _TRUSTED_COUNT)
        return np.where(doubtful, np.maximum(own, pooled), 0.0)
