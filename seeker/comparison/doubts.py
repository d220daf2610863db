"""Warnings on each assumption of a comparison that its data contradict."""

import math
from collections.abc import Iterator, Sequence

import numpy as np
from scipy.special import chdtrc, fdtrc, ndtri

from seeker.comparison.inference import MOST_FOR_PAIRS, Inference
from seeker.sampler import Values
from seeker.selection.moments import moments
from seeker.selection.skew import skew_warning
from seeker.tables.table import listed

# The level of the tests of the data's assumptions. Larger raises more false alarms; smaller misses
# more real departures.
_SIGNIFICANT = 0.01
# Shorter samples are not tested for serial correlation, as the test's normal approximation is poor
# for them. Larger leaves more samples untested.
_FEWEST_IN_A_SERIES = 20


def doubts(inference: Inference, names: Sequence[str]) -> Iterator[str]:
    values = inference.samples
    spreads = np.sqrt(moments(values).variance)
    constant = [repr(names[i]) for i in np.flatnonzero(spreads == 0).tolist()]
    if constant and not inference.zero_one:
        outcome = (
            "A rare event was allowed for, but only one of the size of the others' spread. Check "
            "that the seed changed."
            if spreads.any()
            else "Its mean is taken as exact. If the seed never changed, or an event is rare, that "
            "is wrong."
        )
        yield f"Every value of {listed(constant)} is the same. {outcome}"
    if inference.pooled and variances_differ(values):
        yield (
            "The intervals assume equal variances, but the standard deviations run from "
            f"{spreads.min():.3g} to {spreads.max():.3g}. Leave out --equal-variances "
            "(equal_variances=True). The subset holds either way."
        )
    if not inference.paired and move_together(values):
        yield (
            "The scenarios rise and fall together from one replication to the next, but were "
            "treated as independent. If they shared random numbers, give --paired (paired=True)."
        )
    if follow_each_other(values):
        yield (
            "Each value resembles the one before it. Unless they were sorted, they are not "
            "independent replications, and the real confidence is far lower than stated. Compare "
            "one average for each run, or the means of long batches."
        )
    checked = {"values": [values[i] for i in inference.subset]}
    if inference.paired:  # A rival may have been ruled out because of the skew.
        checked["differences"] = [each - values[0] for each in values[1:MOST_FOR_PAIRS]]
    skewed = [kind for kind, samples in checked.items() if skew_warning(samples)]
    if skewed and not inference.zero_one:
        yield (
            f"The {' and the '.join(skewed)} are strongly skewed, and the subset and the intervals "
            "assume normal ones, so the real confidence may be lower than stated. Compare averages "
            "of ten or more replications instead."
        )


def variances_differ(samples: Sequence[Values]) -> bool:
    """Bartlett's test, which like the intervals assumes normal values."""
    sample = moments(samples)
    if not sample.variance.all():
        return bool(sample.variance.any())
    df, k = sample.freedom, len(samples)
    statistic = df @ np.log(np.average(sample.variance, weights=df) / sample.variance)
    correction = 1 + ((1 / df).sum() - 1 / df.sum()) / (3 * (k - 1))
    return bool(chdtrc(k - 1, statistic / correction) < _SIGNIFICANT)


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
