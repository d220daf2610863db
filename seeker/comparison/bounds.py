"""Bounds on the difference of two true means, for each kind of data. Larger is better.

Each kind answers one question: at most how far is scenario i ahead of scenario j? The subset and
every family of intervals in `inference.py` are built from that answer.
"""

import math
from collections.abc import Sequence
from typing import Protocol

import numpy as np
from numpy.typing import NDArray
from scipy import special

from seeker.sampler import Values
from seeker.selection.moments import Integers, joined_moments, moments

# A sample rests on few values if most are the same and fewer than this many differ. Larger widens
# the intervals of more outputs that are counts; smaller trusts a variance made of fewer events.
_ENOUGH_EVENTS = 10
# It also does if its variance is made of fewer values than this, and than a seventh of them all.
# Normal values use a third, and seldom fall so low. Larger widens their intervals more often.
_ENOUGH_IN_A_VARIANCE = 5
# Differences within this share of the scenarios' own spread are the same, as exports are rounded.
_SAME = 1e-3


class Bounds(Protocol):
    name: str

    def lead(self, i: Integers, j: int, tail: float) -> Values:
        """Upper bounds on μ_i - μ_j, each wrong with probability `tail`."""

    def screening_lead(self, i: Integers, j: int) -> Values:
        """The same, at a level at which any one i's bounds over all j hold together."""

    def radii(self) -> tuple[Values, Values]:
        """Above and below each mean, so that above_i + below_j is at least the screen's margin."""


def _spread_of(rows: Values, tolerance: Values) -> tuple[Values, NDArray[np.bool_]]:
    """Each row's variance, and whether it is constant or owes that to a handful of values."""
    n = rows.shape[1]
    sample = joined_moments(rows.ravel(), np.full(len(rows), n))
    thin = sample.effective_count < min(_ENOUGH_IN_A_VARIANCE, n / 7)
    # Medians are slow, and only these rows can have few values away from theirs.
    at = (sample.effective_count <= _ENOUGH_EVENTS) | (sample.variance <= 4 * tolerance**2)
    distance = np.abs(rows[at] - np.median(rows[at], axis=1, keepdims=True))
    thin[at] |= (distance > tolerance[at, None]).sum(axis=1) < min(_ENOUGH_EVENTS, n / 2)
    return sample.variance, thin


def unseen_rate(n: Integers | int, alpha: float) -> Values:
    """An event this likely is missed by n replications with probability α: 3/n at 95%."""
    return np.asarray(np.minimum(1.0, -math.log(alpha) / n))


class Independent:
    """Normal values with any variances, and room for an event that the data have not shown."""

    name = "Welch t, Bonferroni"

    def __init__(self, samples: Sequence[Values], alpha: float) -> None:
        sample = moments(samples)
        self.alpha, self.mean, self.count = alpha, sample.mean, sample.count
        self.squared_error = sample.variance / sample.count
        spread = np.sqrt(sample.variance)
        # A scenario that has not varied is given the spread of a typical one that has.
        self.spread = np.maximum(spread, np.median(spread[spread > 0]) if spread.any() else 0)
        thin = np.zeros(len(samples), bool)
        for n in np.unique(sample.count):
            alike = np.flatnonzero(sample.count == n)
            rows = np.array([samples[i] for i in alike.tolist()])
            thin[alike] = _spread_of(rows, np.zeros(len(alike)))[1]
        self.room = thin * self.spread * unseen_rate(self.count, alpha)
        self.variance = sample.variance + self.room * self.spread
        # The screen of Boesel, Nelson and Ishii (2003), which allows unequal counts.
        self.tail = -math.expm1(math.log1p(-alpha) / (len(samples) - 1))
        self.margin = -special.stdtrit(self.count - 1, self.tail) * np.sqrt(self.squared_error)

    def lead(self, i: Integers, j: int, tail: float) -> Values:
        total = self.squared_error[i] + self.squared_error[j]
        share = np.divide(self.squared_error[i], total, out=np.full(len(i), 0.5), where=total > 0)
        df = 1 / (share**2 / (self.count[i] - 1) + (1 - share) ** 2 / (self.count[j] - 1))
        return self._ahead(i, j) - special.stdtrit(df, tail) * np.sqrt(total)

    def screening_lead(self, i: Integers, j: int) -> Values:
        return self._ahead(i, j) + np.hypot(self.margin[i], self.margin[j])

    def radii(self) -> tuple[Values, Values]:
        return self.margin + self.room, self.margin + self.room

    def of_mean(self, i: int, tail: float) -> tuple[float, float]:
        t = -special.stdtrit(self.count[i] - 1, tail)
        radius = t * math.sqrt(self.squared_error[i]) + self.room[i]
        return float(self.mean[i] - radius), float(self.mean[i] + radius)

    def _ahead(self, i: Integers, j: int) -> Values:
        return self.mean[i] - self.mean[j] + self.room[i] + self.room[j]


class Paired:
    """Normal differences. One that rests on few values gets no more credit than the outputs allow.

    Two scenarios may differ by a constant except on a rare day. That day is given the chance that
    n replications could have missed, and the size of the scenarios' own standard deviation.
    """

    name = "paired t, Bonferroni"

    def __init__(self, samples: Sequence[Values], alpha: float, least_spread: float = 0.0) -> None:
        own = Independent(samples, alpha)
        self.table, self.mean = np.array(samples), own.mean
        self.spread = np.maximum(own.spread, least_spread)
        k, self.n = self.table.shape
        self.tail, self.rate = alpha / (k - 1), float(unseen_rate(self.n, alpha))

    def lead(self, i: Integers, j: int, tail: float) -> Values:
        variance, size = self._differences(i, j)
        t = max(0.0, -special.stdtrit(self.n - 1, tail))
        return self.mean[i] - self.mean[j] + t * np.sqrt(variance / self.n) + self.rate * size

    def screening_lead(self, i: Integers, j: int) -> Values:
        return self.lead(i, j, self.tail)

    def radii(self) -> tuple[Values, Values]:
        t = max(0.0, -special.stdtrit(self.n - 1, self.tail))
        radius = t * self._own_noise() / math.sqrt(self.n) + self.rate * self.spread
        return radius, radius

    def variance(self, i: Integers, j: int) -> Values:
        """Of the differences, with that of the event that they may have missed."""
        variance, size = self._differences(i, j)
        return variance + self.rate * size**2

    def variance_at_most(self) -> float:
        return float(4 * self._own_noise().max() ** 2 + self.rate * self.spread.max() ** 2)

    def _own_noise(self) -> Values:
        """Each spread without what all share. A difference's is at most the sum of two."""
        return np.asarray((self.table - self.table.mean(axis=0)).std(axis=1, ddof=1))

    def _differences(self, i: Integers, j: int) -> tuple[Values, Values]:
        """Their variances, and the size of the event to leave room for."""
        rows, spread = self.table[i] - self.table[j], np.maximum(self.spread[i], self.spread[j])
        variance, thin = _spread_of(rows, _SAME * spread)
        return variance, thin * spread


class ZeroOne:
    """Values that are all 0 or 1 (or -1, once signed), for which the bounds are exact."""

    name = "exact for 0/1 values, Bonferroni"

    def __init__(self, samples: Sequence[Values], alpha: float, *, paired: bool, sign: int) -> None:
        sample = moments(samples)
        self.mean, self.count = sample.mean, sample.count
        self.floor = min(0, sign)
        self.ones = np.rint((self.mean - self.floor) * self.count)
        self.table = np.array(samples) if paired else None
        self.tail = alpha / (len(samples) - 1)
        low, high = _chance(self.ones, self.count, alpha)
        nearest_half = np.clip(0.5, low, high)
        self.variance = nearest_half * (1 - nearest_half)

    def lead(self, i: Integers, j: int, tail: float) -> Values:
        if self.table is None:
            wins, losses = self.ones[i], self.ones[j]
        else:  # Only the replications in which the two differ count.
            differences = self.table[i] - self.table[j]
            wins, losses = (differences > 0).sum(axis=1), (differences < 0).sum(axis=1)
        most = _chance(wins, self.count[i], tail / 2)[1]
        return most - _chance(losses, self.count[j], tail / 2)[0]

    def screening_lead(self, i: Integers, j: int) -> Values:
        return self.lead(i, j, self.tail)

    def radii(self) -> tuple[Values, Values]:
        if self.table is not None:  # A pair's counts of wins and losses may be any.
            wins = np.arange(self.count[0] + 1.0)
            low, high = _chance(wins, self.count[0], self.tail / 2)
            widest = np.full(len(self.mean), (high - wins / self.count[0]).max())
            return widest, widest
        low, high = _chance(self.ones, self.count, self.tail / 2)
        return high + self.floor - self.mean, self.mean - self.floor - low

    def of_mean(self, i: int, tail: float) -> tuple[float, float]:
        low, high = _chance(self.ones[i], self.count[i], tail)
        return float(low + self.floor), float(high + self.floor)


def _chance(ones: Values, n: Integers, tail: float) -> tuple[Values, Values]:
    """Clopper and Pearson's lower and upper bounds, each wrong with probability at most `tail`."""
    low = special.betaincinv(np.maximum(ones, 1), n - ones + 1, tail)
    high = 1 - special.betaincinv(np.maximum(n - ones, 1), ones + 1, tail)
    return np.where(ones > 0, low, 0.0), np.where(ones < n, high, 1.0)
