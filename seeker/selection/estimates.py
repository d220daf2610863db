"""Rough gaps and variances from little data. They steer effort, and no claim rests on them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from seeker.sampler import Values
from seeker.selection.moments import Integers, Moments, moments, pooled_variance
from seeker.selection.procedure import Contest

# With no two values of any system, suppose that σ is this many times δ.
_UNKNOWN_SIGMA = 3.0


@dataclass(frozen=True)
class RoughEstimates:
    """One entry per system.

    Attributes:
        gap: How far its mean may be behind the best one.
        variance: Of one replication.
        residual_variance: The part of that variance which common random numbers would not cancel.
        spent: The fresh replications that it has had.
        has_variances: Whether any data on variances lie behind all this.
    """

    gap: Values
    variance: Values
    residual_variance: Values
    spent: Integers
    has_variances: bool


def rough_estimates(contest: Contest, fresh: Sequence[Values] = ()) -> RoughEstimates:
    old, new = moments(contest.search, contest.k), moments(fresh, contest.k)
    has_variances = bool(old.freedom.any() or new.freedom.any())
    variance = np.full(contest.k, (_UNKNOWN_SIGMA * contest.delta) ** 2)
    if has_variances:
        variance = _variances(old, new, contest.delta)
    residual = variance * _residual_share(fresh if new.freedom.all() else contest.search)

    count = old.count + new.count
    seen = count > 0
    gap = np.full(contest.k, float(contest.delta))
    if seen.any():
        mean = (old.count * old.mean + new.count * new.mean)[seen] / count[seen]
        gap[seen] = _gaps(mean, np.sqrt(residual[seen] / count[seen]), contest.delta)
        gap[~seen] = np.resize(np.maximum(gap[seen], contest.delta), np.count_nonzero(~seen))
    gap[np.argmin(gap)] = 0
    return RoughEstimates(gap, variance, residual, new.count, has_variances)


def _variances(old: Moments, new: Moments, delta: float) -> Values:
    """Shrink each system's variance towards that of the systems with a similar mean."""
    freedom = old.freedom + new.freedom
    squares = old.freedom * old.variance + new.freedom * new.variance
    order = np.argsort(-np.where(new.count > 0, new.mean, old.mean), kind="stable")
    reach = max(10, len(order) // 20)
    place = np.argsort(order)
    low, high = np.maximum(place - reach, 0), np.minimum(place + reach + 1, len(order))

    def nearby(column: Values | Integers) -> Values:
        total = np.concatenate(([0.0], np.cumsum(column[order])))
        return total[high] - total[low]

    pooled = pooled_variance(new, delta) or pooled_variance(old, delta)
    local = (nearby(squares) + 2 * pooled) / (nearby(freedom) + 2)
    return (squares + 4 * local) / (freedom + 4)


def _residual_share(samples: Sequence[Values]) -> float:
    """How much of the change from the first replication to the second differs between systems."""
    change = np.array([x[1] - x[0] for x in samples[:: len(samples) // 2000 + 1] if len(x) > 1])
    if len(change) < 5 or not change.any():
        return 1.0
    return float(min(1, change.var(ddof=1) / np.mean(change**2)))


def _gaps(mean: Values, error: Values, delta: float) -> Values:
    """For each system, the gap to the best whose cost is the average over its plausible gaps."""
    # The highest of many noisy means is lucky, and the more so the more are close to it.
    close = np.sum(mean + error >= np.max(mean - 2 * error))
    cautious = mean - 0.9 * np.sqrt(2 * np.log(close + 1)) * error
    seen = cautious.max() - mean
    least, most = np.maximum(seen - error, 0), np.maximum(seen, 0) + error
    # Cost goes as 1/(gap + δ)², whose average between two gaps is its value at this mean of them.
    gap = np.sqrt(least + delta) * np.sqrt(most + delta) - delta
    gap[np.argmax(cautious)] = 0
    return np.maximum(gap, 0)
