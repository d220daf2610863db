"""Intervals on a mean and on a difference of means, for the result and the reports.

Each takes `risk`, the chance that it may miss. To allow for the answer's having been chosen, the
caller divides 1 - confidence among all the systems that might have been.
"""

import math
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.special import betaincinv, ndtri, stdtrit

Sample: TypeAlias = NDArray[np.float64]
Interval: TypeAlias = tuple[float, float]

# A range this small beside the values themselves is rounding error.
ROUNDING = 1e-12
# Skewness counts from this many standard errors. Fewer would widen more intervals on normal
# output, and more would leave short skewed samples with Student's interval.
_CLEAR = 3
# The samples whose intervals miss are those that understate the tail.
_UNDERSTATEMENT = 1.5


def is_zero_one(values: Sample) -> bool:
    return bool(np.all((values == 0) | (values == 1)))


def varies(values: Sample) -> bool:
    return len(values) > 1 and bool(np.ptp(values) > ROUNDING * np.abs(values).max())


def share_interval(events: Sample, risk: float) -> Interval:
    """Clopper and Pearson's exact interval on the mean of values that can only be 0 or 1."""
    n, ones = len(events), int(events.sum())
    low = float(betaincinv(ones, n - ones + 1, risk / 2)) if ones else 0.0
    high = 1 - float(betaincinv(n - ones, ones + 1, risk / 2)) if ones < n else 1.0
    return low, high


def mean_interval(values: Sample, risk: float) -> Interval | None:
    """Student's interval, longer on the side of a long tail. Equal values give none."""
    return sum_interval([values], risk)


def sum_interval(samples: list[Sample], risk: float) -> Interval | None:
    """The same for the sum of independent samples' means, with Welch's degrees of freedom."""
    varying = [values for values in samples if varies(values)]
    if not varying or min(map(len, samples)) < 2:
        return None
    counts = np.array([len(values) for values in varying])
    errors = np.array([values.std(ddof=1) for values in varying]) / np.sqrt(counts)
    if not 0 < (error := math.hypot(*errors)) < math.inf:
        return None
    shares = errors / error
    student = -float(stdtrit(1 / np.sum(shares**4 / (counts - 1)), risk / 2))
    skewness = float(np.sum([_clear_skewness(v) for v in varying] * shares**3 / np.sqrt(counts)))
    # The Cornish–Fisher term of Student's statistic. The short side is left as it is.
    longer = _UNDERSTATEMENT * skewness * (2 * float(ndtri(risk / 2)) ** 2 + 1) / 6
    mean = sum(float(values.mean()) for values in samples)
    return mean - (student + max(-longer, 0)) * error, mean + (student + max(longer, 0)) * error


def _clear_skewness(values: Sample) -> float:
    """The sample's skewness, or 0 if a normal sample might well show as much."""
    n, scaled = len(values), (values - values.mean()) / np.ptp(values)
    skewness = float(np.mean(scaled**3) / scaled.std() ** 3)
    error = math.sqrt(6 * (n - 2) / ((n + 1) * (n + 3)))
    return skewness if n > 2 and abs(skewness) > _CLEAR * error else 0.0
