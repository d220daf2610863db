"""Which intervals suit the data, and whether their assumptions are plausible."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import fdtrc, ndtri

from seeker.sampler import Values
from seeker.selection import intervals
from seeker.selection.intervals import Interval
from seeker.selection.moments import moments
from seeker.selection.published.clark_yang import bonferroni_t
from seeker.selection.published.subset import screening_t
from seeker.selection.two_stage import leads

# The level of the tests of the data's assumptions. Larger raises more false alarms; smaller misses
# more real departures.
_SIGNIFICANT = 0.01
# Shorter samples are not tested for serial correlation, as the test's normal approximation is poor
# for them. Larger leaves more samples untested.
_FEWEST_IN_A_SERIES = 20
_MOST_COUNTS_TO_POOL = 30  # Hsu's method solves for a constant at each distinct count.


@dataclass(frozen=True)
class Method:
    """A name and a function for each family of intervals. Larger is better."""

    names: dict[str, str]
    mcb: Callable[[Sequence[Values], float], list[Interval]]
    pairs: Callable[[Sequence[Values], float], list[Interval]]

    def against(self, control: int, samples: Sequence[Values], confidence: float) -> list[Interval]:
        if self is POOLED:
            return intervals.dunnett(samples, confidence, control=control)
        each = 1 - (1 - confidence) / (len(samples) - 1)
        return [
            replace(self.pairs([values, samples[control]], each)[0], system=i, other=control)
            for i, values in enumerate(samples)
            if i != control
        ]


def _paired_mcb(samples: Sequence[Values], confidence: float) -> list[Interval]:
    table = np.array(samples)
    k, n = table.shape
    scale = bonferroni_t(k, 1 - confidence, n) / math.sqrt(n)
    return _mcb(moments(samples).mean, lambda i: scale * (table - table[i]).std(axis=1, ddof=1))


def _unpooled_mcb(samples: Sequence[Values], confidence: float) -> list[Interval]:
    sample = moments(samples)
    t = screening_t(len(samples), 1 - confidence, sample.count)
    squares = t**2 * sample.variance / sample.count
    return _mcb(sample.mean, lambda i: np.sqrt(squares + squares[i]))


def _mcb(means: Values, margins: Callable[[int], Values]) -> list[Interval]:
    """MCB from the margins of the subset's own screen, so that the two agree.

    With the stated confidence, the true best's lead over each other system is at most its sample
    lead plus their margin. Every system that passes the screen may be that best.
    """
    low, high = np.zeros((2, len(means)))
    for i in range(len(means)):
        most = means[i] - means + margins(i)
        most[i] = 0
        if most.min() >= 0:
            low, high[i] = np.minimum(low, -most), np.delete(most, i).min()
    rows = zip(leads(means).tolist(), low.tolist(), high.tolist(), strict=True)
    return [Interval(i, None, *row) for i, row in enumerate(rows)]


def _names(mcb: str, pairs: str, against_control: str) -> dict[str, str]:
    return {"mcb": mcb, "pairs": pairs, "against_control": against_control}


POOLED = Method(_names("Hsu", "Tukey", "Dunnett"), intervals.mcb, intervals.tukey)
UNPOOLED = Method(
    _names("separate variances", *["Welch t, Bonferroni"] * 2), _unpooled_mcb, intervals.welch_t
)
PAIRED = Method(_names(*["paired t, Bonferroni"] * 3), _paired_mcb, intervals.paired_t)


def method_for(samples: Sequence[Values], *, paired: bool, equal_variances: bool) -> Method:
    if paired:
        return PAIRED
    counts = len(set(map(len, samples)))
    return POOLED if equal_variances and counts <= _MOST_COUNTS_TO_POOL else UNPOOLED


def variances_differ(samples: Sequence[Values]) -> bool:
    """Bartlett's test, which like the intervals assumes normal values."""
    from scipy.stats import bartlett

    variances = moments(samples).variance
    if not variances.all():
        return bool(variances.any())
    return bool(bartlett(*samples).pvalue < _SIGNIFICANT)


def follow_each_other(samples: Sequence[Values]) -> bool:
    """Whether neighbouring values are alike, as within one long run (von Neumann's ratio)."""
    scores = [
        (1 - (np.diff(x) ** 2).mean() / (2 * variance))
        * math.sqrt((len(x) ** 2 - 1) / (len(x) - 2))
        for x, variance in zip(samples, moments(samples).variance, strict=True)
        if variance and len(x) >= _FEWEST_IN_A_SERIES
    ]
    # Common random numbers correlate the scores, so their mean may vary as much as a single score.
    # It is therefore tested against the critical value of a single one.
    return bool(scores) and bool(np.mean(scores) > -ndtri(_SIGNIFICANT / 10))


def move_together(samples: Sequence[Values]) -> bool:
    """Whether equal positions hold correlated values, as under common random numbers."""
    n = min(map(len, samples))
    samples = [values[:n] for values in samples]
    sample = moments(samples)
    varying = np.flatnonzero(sample.variance).tolist()
    if len(varying) < 2 or n < 5:
        return False
    scores = np.array([(samples[i] - sample.mean[i]) / sample.variance[i] ** 0.5 for i in varying])
    # The F test for replications in a two-way analysis of variance.
    k, shared = len(scores), scores.mean(axis=0)
    between, within = k * (k - 1) * (shared**2).sum(), ((scores - shared) ** 2).sum()
    return not within or bool(fdtrc(n - 1, (k - 1) * (n - 1), between / within) < _SIGNIFICANT / 10)
