"""The sample moments of many systems at once, in time proportional to the data."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from seeker.sampler import Values

Integers: TypeAlias = NDArray[np.int64]

# A standard deviation this small beside the mean is rounding error.
_ROUNDING = 8 * np.finfo(float).eps


@dataclass(frozen=True)
class Moments:
    """One entry per system. Whatever a system has too few values for is 0.

    Attributes:
        effective_count: About how many values make up the variance, (Σd²)²/Σd⁴ for deviations d.
            It is a third of a normal sample, but only the events in a sample of mostly zeros.
    """

    count: Integers
    mean: Values
    variance: Values
    skewness: Values
    effective_count: Values

    @property
    def freedom(self) -> Integers:
        return np.maximum(self.count - 1, 0)

    def varies(self, delta: float) -> NDArray[np.bool_]:
        """Which systems have varied by more than a millionth of δ."""
        return self.variance > (1e-6 * delta) ** 2

    def update(self, systems: Integers, newer: "Moments") -> None:
        for name, column in vars(self).items():
            column[systems] = getattr(newer, name)


def lengths(samples: Sequence[Values]) -> Integers:
    return np.fromiter(map(len, samples), np.int64, len(samples))


def moments(samples: Sequence[Values], k: int = 0) -> Moments:
    """Summarize each sample. No samples at all stand for k empty ones."""
    if not len(samples):
        return joined_moments(np.empty(0), np.zeros(k, np.int64))
    return joined_moments(np.concatenate(samples), lengths(samples))


def joined_moments(values: Values, count: Integers) -> Moments:
    """Summarize samples that are laid end to end."""
    mean, variance, skewness, effective_count = np.zeros((4, len(count)))
    filled = np.flatnonzero(count)
    n = count[filled]
    starts = np.cumsum(n) - n

    # Measured from its first value, a constant sample has no variance, whatever its offset.
    deviations = values - np.repeat(values[starts], n)
    shift = np.add.reduceat(deviations, starts) / n
    deviations = deviations - np.repeat(shift, n)
    mean[filled] = values[starts] + shift
    squares = np.add.reduceat(deviations**2, starts)
    varies = np.sqrt(squares / n) > _ROUNDING * np.abs(mean[filled])
    variance[filled] = varies * squares / np.maximum(n - 1, 1)

    # Higher powers are taken of unit vectors, so that they neither overflow nor vanish.
    unit = deviations / np.repeat(np.where(varies, np.sqrt(squares), np.inf), n)
    square = unit**2
    skewness[filled] = np.sqrt(n) * np.add.reduceat(square * unit, starts)
    effective_count[filled] = 1 / np.where(varies, np.add.reduceat(square**2, starts), np.inf)
    return Moments(count.copy(), mean, variance, skewness, effective_count)


def pooled_variance(sample: Moments, delta: float) -> float:
    """The variance of a typical system, or 0 if none varies."""
    varied = sample.variance[sample.varies(delta)]
    if not len(varied):
        return 0.0
    # Neither a few unstable systems nor a few long samples may speak for all.
    middle = (len(varied) - 1) // 2
    ceiling = 25 * np.partition(varied, middle)[middle]
    weight = np.minimum(sample.freedom, 30)
    return float(np.minimum(sample.variance, ceiling) @ weight / weight.sum())


def pooled_skewness(sample: Moments) -> tuple[float, float]:
    """The systems' common skewness, and its standard error if they are normal."""
    varies = (sample.variance > 0) & (sample.count > 2)
    if not varies.any():
        return 0.0, np.inf
    # Short samples understate a long tail, so they get less weight than their precision earns.
    n = sample.count[varies]
    weight = n**1.5 / np.sum(n**1.5)
    return float(weight @ sample.skewness[varies]), float(np.sqrt(weight**2 @ (6 / n)))
