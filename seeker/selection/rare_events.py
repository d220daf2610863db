"""Notices a variance that rests on a handful of values, in an output or a paired difference.

Such a variance is mostly luck: the next sample may hold twice as many rare events, or none.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.special import stdtrit

from seeker.answer.margins import ROUNDING, varies
from seeker.sampler import Values
from seeker.selection.moments import moments

# A larger handful would also flag mild tails, which do the procedures little harm.
_HANDFUL = 5
# The chance that any of the samples is flagged if all are normal.
_FALSE_ALARMS = 0.01
# Below this many values, ordinary counts are often nearly all equal.
_SHORTEST = 10


def rest_on_few(samples: Sequence[Values]) -> NDArray[np.bool_]:
    """Which samples vary, but owe their variance to a handful of values that stand far out."""
    sample = moments(samples)
    found = np.zeros(len(samples), bool)
    few = (sample.variance > 0) & (sample.count >= _SHORTEST) & (sample.effective_count < _HANDFUL)
    for i in np.flatnonzero(few).tolist():
        found[i] = _mostly_equal(samples[i]) or _has_outlier(samples[i], len(samples))
    return found


def paired_difference(first: Values, second: Values) -> Values:
    """One less the other over the replications that both have had, free of rounding error."""
    n = min(len(first), len(second))
    difference = first[:n] - second[:n]
    if not n:
        return difference
    usual, size = np.median(difference), max(np.abs(first).max(), np.abs(second).max())
    return np.where(np.abs(difference - usual) <= ROUNDING * size, usual, difference)


def deciding_differences(
    answer: Values, rivals: Sequence[Values], delta: float, risk: float
) -> dict[int, Values]:
    """By rival, the answer's paired difference from it, where the choice depends on the pairing.

    It does not where the outputs' own spread already keeps the rival from being δ better.
    """
    found = {}
    for i, rival in enumerate(rivals):
        n = min(len(answer), len(rival))
        if not (varies(answer[:n]) and varies(rival[:n])):
            continue
        difference = paired_difference(answer, rival)
        error = np.hypot(answer[:n].std(ddof=1), rival[:n].std(ddof=1)) / np.sqrt(n)
        if difference.mean() + delta < -stdtrit(n - 1, risk) * error:
            found[i] = difference
    return found


def _mostly_equal(values: Values) -> bool:
    """Several events of one size hide each other from a test for one outlier."""
    return bool(4 * np.count_nonzero(values != np.median(values)) <= len(values))


def _has_outlier(values: Values, tests: int) -> bool:
    """Grubbs's test, as one of several."""
    n = len(values)
    t = -stdtrit(n - 2, _FALSE_ALARMS / (2 * n * tests))
    furthest = np.abs(values - values.mean()).max() / values.std(ddof=1)
    return bool(furthest > (n - 1) / np.sqrt(n) * t / np.sqrt(n - 2 + t**2))
