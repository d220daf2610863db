"""Simultaneous intervals and other conclusions from replications that are already in hand.

Every function takes `samples`: one array of at least two values for each of at least two systems.
Larger is better, outputs are taken to be normal, and systems are named by their index. "Paired"
means that replication j of every system used the same random numbers, so the counts are equal.

    function              counts  systems      variances  answers
    paired_t              equal   any          any        every pair
    welch_t               any     independent  any        every pair (approximate)
    tukey                 any     independent  EQUAL      every pair
    dunnett               any     independent  EQUAL      each against a control
    mcb                   any     independent  EQUAL      each against the best of the others
    may_be_best           any     either       any        a subset that holds the best
    replications_needed   any     either       any        the counts that guarantee δ

`LimitStandard.judge` holds given replications to a limit. The intervals are those of Swisher and
Jacobson (1999), section 3.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations

import numpy as np
from numpy.typing import NDArray
from scipy import special

from seeker.checks import check_number, check_probability
from seeker.errors import InputError
from seeker.sampler import Values
from seeker.selection import constants
from seeker.selection.published.clark_yang import bonferroni_t, common_size
from seeker.selection.published.subset import screen_table, screening_t
from seeker.selection.two_stage import leads, sample_means, sample_sizes, sample_variances

__all__ = [
    "Interval",
    "dunnett",
    "may_be_best",
    "mcb",
    "paired_t",
    "replications_needed",
    "tukey",
    "welch_t",
]


@dataclass(frozen=True)
class Interval:
    """Bounds on the mean of `system` less that of `other`, or of the best other if that is None."""

    system: int
    other: int | None
    difference: float
    low: float
    high: float


def paired_t(samples: Sequence[Values], confidence: float) -> list[Interval]:
    """Every pair i < j, by paired t intervals that share α equally (Bonferroni)."""
    means, _, counts = _summarize(samples, confidence, paired=True)
    n = int(counts[0])
    t = -special.stdtrit(n - 1, _pairwise_tail(len(means), confidence))
    return [
        _around(i, j, means, t * math.sqrt(sample_variances([samples[i] - samples[j]])[0] / n))
        for i, j in combinations(range(len(means)), 2)
    ]


def welch_t(samples: Sequence[Values], confidence: float) -> list[Interval]:
    """Every pair i < j, by Welch's intervals that share α equally (Bonferroni)."""
    means, variances, counts = _summarize(samples, confidence)
    tail, errors = _pairwise_tail(len(means), confidence), variances / counts
    rows = []
    for i, j in combinations(range(len(means)), 2):
        total = errors[i] + errors[j]
        share = errors[i] / total if total else 0.5
        df = 1 / (share**2 / (counts[i] - 1) + (1 - share) ** 2 / (counts[j] - 1))
        rows.append(_around(i, j, means, -special.stdtrit(df, tail) * math.sqrt(total)))
    return rows


def tukey(samples: Sequence[Values], confidence: float) -> list[Interval]:
    """Every pair i < j, by Tukey's method (Tukey–Kramer for unequal counts). Equal variances."""
    means, variances, counts = _summarize(samples, confidence)
    k, errors = len(means), _pooled_errors(variances, counts)
    q = _studentized_range(confidence, k, int(counts.sum()) - k)
    return [
        _around(i, j, means, q * math.sqrt((errors[i] + errors[j]) / 2))
        for i, j in combinations(range(k), 2)
    ]


def dunnett(samples: Sequence[Values], confidence: float, *, control: int = 0) -> list[Interval]:
    """Every other system less the control, two-sided. Equal variances.

    SciPy's own constant is a random estimate; this one is the same at every call.
    """
    means, variances, counts = _summarize(samples, confidence)
    if control not in range(len(means)):
        raise InputError(f"control is {control!r}. Give an index from 0 to {len(means) - 1}.")
    errors = _pooled_errors(variances, counts)
    d = constants.dunnett(int(counts[control]), np.delete(counts, control).tolist(), confidence)
    return [
        _around(i, control, means, d * math.sqrt(errors[i] + errors[control]))
        for i in range(len(means))
        if i != control
    ]


def mcb(samples: Sequence[Values], confidence: float) -> list[Interval]:
    """Each system less the best of the others, by Hsu's method. Equal variances.

    Every interval reaches 0. One that ends at 0 marks a system that is no better than some other;
    one that starts at 0 marks the best.
    """
    means, variances, counts = _summarize(samples, confidence)
    k, errors = len(means), _pooled_errors(variances, counts)
    d, front = np.zeros(k), []
    for n in np.unique(counts).tolist():
        alike = np.flatnonzero(counts == n)
        others = np.delete(counts, alike[0]).tolist()
        d[alike] = constants.dunnett(n, others, confidence, two_sided=False)
        # Among equal counts, every bound is set by one of the two largest means.
        front += alike[np.argsort(-means[alike])[:2]].tolist()
    # If i is the best, means[i] - means[j] + d[i] √(errors[i] + errors[j]) bounds its lead over j.
    everyone, low, high = np.arange(k), np.zeros(k), np.full(k, np.inf)
    for j in front:
        most = means - means[j] + d * np.sqrt(errors + errors[j])
        high = np.where(everyone == j, high, np.minimum(high, most))
    for i in (i for i in front if high[i] >= 0):
        most = means[i] - means + d[i] * np.sqrt(errors[i] + errors)
        low = np.where(everyone == i, low, np.minimum(low, -most))
    high = np.maximum(high, 0)
    return [
        Interval(i, None, lead, float(low[i]), float(high[i]))
        for i, lead in enumerate(leads(means).tolist())
    ]


def may_be_best(samples: Sequence[Values], confidence: float, *, paired: bool = False) -> list[int]:
    """The systems, best mean first, among which is the best. The variances may differ."""
    means, variances, counts = _summarize(samples, confidence, paired)
    k, alpha = len(means), 1 - confidence
    if paired:
        return screen_table(np.array(samples), bonferroni_t(k, alpha, int(counts[0])), delta=0)
    # The screen of Boesel, Nelson and Ishii (2003), which allows unequal counts.
    squares = screening_t(k, alpha, counts) ** 2 * variances / counts
    order = np.argsort(-means, kind="stable").tolist()
    return [i for i in order if (means - means[i] <= np.sqrt(squares + squares[i])).all()]


def replications_needed(
    samples: Sequence[Values], confidence: float, *, delta: float, paired: bool = False
) -> list[int]:
    """Each system's count in all, after which the best mean is within δ of the true best.

    The samples are the first stage of Rinott's procedure, or of Clark and Yang's if paired. The
    variances may differ. No count is less than the one in hand.
    """
    _, variances, counts = _summarize(samples, confidence, paired)
    check_number("delta", delta, above=0)
    if paired:
        return [common_size(np.array(samples), delta, 1 - confidence)] * len(counts)
    h = constants.rinott_for(counts.tolist(), confidence)
    return sample_sizes(h, variances, delta, counts).tolist()


def _summarize(
    samples: Sequence[Values], confidence: float, paired: bool = False
) -> tuple[Values, Values, NDArray[np.int64]]:
    """Check the arguments, and give the means, variances and counts."""
    check_probability("confidence", confidence)
    counts = np.array([len(x) for x in samples])
    if len(counts) < 2:
        raise InputError(f"A comparison needs at least two systems, not {len(counts)}.")
    if counts.min() < 2:
        raise InputError(
            f"System {counts.argmin()} has {counts.min()} of the two values that a variance needs."
        )
    if paired and counts.min() < counts.max():
        raise InputError(
            f"Paired data have equal counts, but these run from {counts.min()} to {counts.max()}. "
            "Use a method for independent systems."
        )
    return sample_means(samples), sample_variances(samples), counts


def _pooled_errors(variances: Values, counts: NDArray[np.int64]) -> Values:
    """Each mean's squared standard error, from the pooled variance."""
    return np.average(variances, weights=counts - 1) / counts


def _pairwise_tail(k: int, confidence: float) -> float:
    """α over both tails of k(k - 1)/2 intervals."""
    return (1 - confidence) / (k * (k - 1))


def _around(i: int, j: int, means: Values, half_width: float) -> Interval:
    difference, half_width = float(means[i] - means[j]), float(half_width)
    return Interval(i, j, difference, difference - half_width, difference + half_width)


@lru_cache(maxsize=256)
def _studentized_range(confidence: float, k: int, df: int) -> float:
    from scipy.stats import studentized_range

    return float(studentized_range.ppf(confidence, k, df))
