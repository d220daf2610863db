import math
from functools import partial

import numpy as np
import pytest
from scipy import stats

from benchmarks.synthetic import SyntheticSampler
from seeker.errors import InputError
from seeker.selection import intervals

METHODS = [intervals.paired_t, intervals.welch_t, intervals.tukey, intervals.dunnett, intervals.mcb]


def draw(counts, means=(0, 1, 2, 2.2), sigmas=1):
    return SyntheticSampler(means, sigmas, seed=4).sample(range(len(means)), counts)


@pytest.mark.parametrize(
    ("method", "test", "counts"),
    [
        (intervals.paired_t, stats.ttest_rel, 9),
        (intervals.welch_t, partial(stats.ttest_ind, equal_var=False), [5, 9, 14, 30]),
    ],
)
def test_t_intervals_are_scipys_at_a_sixth_of_alpha(method, test, counts):
    samples = draw(counts, sigmas=[1, 2, 3, 4])
    rows = method(samples, 0.94)
    assert len(rows) == 6
    for row in rows:
        expected = test(samples[row.system], samples[row.other]).confidence_interval(0.99)
        assert (row.low, row.high) == pytest.approx(tuple(expected))


def test_tukey_matches_scipy_with_unequal_counts():
    samples = draw([5, 9, 14], means=(0, 1, 2))
    expected = stats.tukey_hsd(*samples).confidence_interval(0.9)
    for row in intervals.tukey(samples, 0.9):
        pair = row.system, row.other
        assert (row.low, row.high) == pytest.approx((expected.low[pair], expected.high[pair]))


def test_dunnett_has_its_confidence_under_the_multivariate_t():
    counts = np.array([5, 9, 14, 30])
    samples = draw(counts)
    rows = intervals.dunnett(samples, 0.9, control=1)
    assert [(row.system, row.other) for row in rows] == [(0, 1), (2, 1), (3, 1)]
    pooled = sum(((x - x.mean()) ** 2).sum() for x in samples) / 54
    errors = stats.multivariate_t(shape=pooled * (np.diag(1 / counts[[0, 2, 3]]) + 1 / 9), df=54)
    widths = np.array([row.high - row.difference for row in rows])
    chance = errors.cdf(widths, lower_limit=-widths, maxpts=20_000, random_state=0)
    assert chance == pytest.approx(0.9, abs=5e-4)


def test_mcb_with_equal_counts_is_hsus_whisker():
    samples = draw(6)
    means = np.array([x.mean() for x in samples])
    # Dunnett's one-sided 5% point for 3 comparisons and 20 degrees of freedom is 2.19.
    whisker = 2.19 * math.sqrt(np.mean([x.var(ddof=1) for x in samples]) * 2 / 6)
    for i, row in enumerate(intervals.mcb(samples, 0.95)):
        lead = means[i] - np.delete(means, i).max()
        expected = lead, min(0, lead - whisker), max(0, lead + whisker)
        assert (row.difference, row.low, row.high) == pytest.approx(expected, abs=0.005)


def test_mcb_marks_a_clear_winner():
    rows = intervals.mcb(draw([5, 9, 14], means=(0, 9, 1)), 0.95)
    assert [(row.low == 0, row.high == 0) for row in rows] == [
        (False, True),
        (True, False),
        (False, True),
    ]


@pytest.mark.parametrize("method", METHODS)
def test_constant_data_give_intervals_of_no_width(method):
    samples = [np.full(5, value) for value in (0.1, 0.7, 0.7)]
    for row in method(samples, 0.95):
        assert row.low <= row.difference <= row.high
        assert row.difference in (row.low, row.high)
    assert intervals.may_be_best(samples, 0.95) == [1, 2]


def test_a_noisy_system_with_few_values_is_not_ruled_out():
    samples = draw([3, 50, 50], means=(0, 0, 5), sigmas=[10, 1, 1])
    assert sorted(intervals.may_be_best(samples, 0.95)) == [0, 2]


def test_pairing_sees_through_shared_noise():
    samples = SyntheticSampler([0, 1, 2], 10, seed=0, correlation=0.999).sample(range(3), 20)
    assert intervals.may_be_best(samples, 0.95) == [2, 1, 0]
    assert intervals.may_be_best(samples, 0.95, paired=True) == [2]
    assert intervals.replications_needed(samples, 0.95, delta=1, paired=True) == [20] * 3


def test_replications_needed_are_rinotts():
    samples = [s * stats.zscore(np.arange(5), ddof=1) for s in (10, 0.1)]
    assert intervals.replications_needed(samples, 0.9, delta=1) == [525, 5]  # h = 2.291
    samples[1] = np.resize(samples[1], 40)
    assert intervals.replications_needed(samples, 0.9, delta=1) == [525, 40]


@pytest.mark.parametrize(
    ("method", "counts", "message"),
    [
        (intervals.tukey, [5], "at least two systems"),
        (intervals.mcb, [5, 1], "System 1 has 1"),
        (intervals.paired_t, [5, 6], "from 5 to 6"),
        (partial(intervals.may_be_best, paired=True), [5, 6], "equal counts"),
        (partial(intervals.dunnett, control=2), [5, 5], "control is 2"),
        (partial(intervals.replications_needed, delta=0), [5, 5], "delta is 0"),
    ],
)
def test_unfit_data_are_refused(method, counts, message):
    with pytest.raises(InputError, match=message):
        method([np.arange(n, dtype=float) for n in counts], 0.95)
