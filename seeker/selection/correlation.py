"""Tests the batch means of long runs for correlation, and finds a batch that would end it."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import ndtri

from seeker.sampler import Values
from seeker.selection.moments import moments

# About this chance of finding correlation in independent values, which withdraws a sound claim.
# A smaller one would pass too many of the short series that correlation itself brings about.
_FALSE_ALARMS = 0.02
# Each series tested takes a share of that, and short ones have little power to pay for it.
_MOST_SERIES = 20
_SHORTEST = 10
# A long series shows even a correlation that is too weak to matter. This one adds a fifth to
# the variance of the mean.
_HARMFUL = 0.1
# A slow drift under much noise shows only in longer batches, so these are tested too.
_SCALES = (1, 8, 64)

# Batches of this many correlation times have a correlation of about 0.01. A series of fewer than
# _RELIABLE correlation times understates that time, so its batch is _CAUTION times longer again.
_TIMES_IN_A_BATCH = 20
_RELIABLE = 50
_CAUTION = 3


def lag_one(values: Values) -> float:
    """The correlation of each value with the next; 0 if they do not vary."""
    centred = values - values.mean() if len(values) else values
    squares = centred @ centred
    return float(centred[1:] @ centred[:-1] / squares) if squares else 0.0


def are_correlated(series: Sequence[Values], *, common_streams: bool) -> bool:
    """Whether any one series, or all together, clearly has a harmful positive correlation."""
    longest = _longest(series)
    by_scale = [[r for v in longest if (r := _ranked_batches(v, s)) is not None] for s in _SCALES]
    tested = [ranks for ranks in by_scale if ranks]
    for ranks in tested:
        n = np.array([len(r) for r in ranks])
        # The lag-one correlation of independent values has the mean -1/n and about this deviation.
        errors = np.sqrt(n - 2) / n
        excess = np.array([lag_one(r) for r in ranks]) + 1 / n
        risk = _FALSE_ALARMS / (2 * len(tested))
        if np.any(excess > np.maximum(-ndtri(risk / len(n)) * errors, _HARMFUL)):
            return True
        weights = n / n.sum()
        # Series on common streams may be copies of each other, and then add no evidence.
        error = weights @ errors if common_streams else np.linalg.norm(weights * errors)
        if weights @ excess > max(-ndtri(risk) * error, _HARMFUL):
            return True
    return False


def sufficient_batch(series: Sequence[Values], batch_size: int) -> int:
    """A round number of observations to a batch, where each of these values averages so many."""
    needed = 1.0
    for values in _longest(series):
        time = _correlation_time(values)
        caution = _CAUTION if len(values) < _RELIABLE * time else 1
        needed = max(needed, _TIMES_IN_A_BATCH * time * caution * batch_size)
    power: int = 10 ** math.floor(math.log10(needed))
    return next(step * power for step in (1, 2, 5, 10) if step * power >= needed)


def _longest(series: Sequence[Values]) -> list[Values]:
    return [v for v in sorted(series, key=len, reverse=True)[:_MOST_SERIES] if len(v) >= _SHORTEST]


def _ranked_batches(values: Values, size: int) -> Values | None:
    """The ranks of the batches' means, which a long tail cannot sway; None if too few differ."""
    if (n := len(values) // size) < _SHORTEST:
        return None
    means = values[: n * size].reshape(n, size).mean(axis=1)
    _, place, ties = np.unique(means, return_inverse=True, return_counts=True)
    ranks = (np.cumsum(ties) - ties / 2)[place]
    # Two of a few rare events may be neighbours by chance.
    return ranks if moments([ranks]).effective_count[0] >= min(_SHORTEST, n / 3) else None


def _correlation_time(values: Values) -> float:
    """How many values are worth one independent value: 1 + 2Σρ, up to the first negative ρ."""
    spectrum = np.fft.rfft(values - values.mean(), 2 * len(values))
    covariances = np.fft.irfft(np.abs(spectrum) ** 2)[: len(values)]
    if covariances[0] <= 0:
        return 1.0
    return float(1 + 2 * covariances[1 : np.argmax(covariances <= 0)].sum() / covariances[0])
