import numpy as np
import pytest

from seeker.selection.rare_events import deciding_differences, rest_on_few


@pytest.mark.parametrize(("k", "n"), [(2, 10), (2, 20), (30, 13), (200, 30), (3, 250)])
def test_normal_samples_are_seldom_flagged(k, n):
    runs = np.random.default_rng(0).normal(size=(200, k, n))
    assert np.mean([rest_on_few(list(run)).any() for run in runs]) <= 0.03


def test_a_few_jumps_are_flagged_and_many_or_none_are_not():
    noise = np.random.default_rng(0).normal(size=200)
    samples = [noise + 60 * (np.arange(200) < jumps) for jumps in (0, 1, 3, 30)]
    equal_jumps = 7.0 * (np.arange(16) < 3)
    flagged = rest_on_few([*samples, equal_jumps, np.ones(50)])
    assert flagged.tolist() == [False, True, True, False, True, False]


def test_a_difference_matters_only_where_the_outputs_alone_do_not_decide():
    answer = np.random.default_rng(0).normal(0, 10, 20)
    found = deciding_differences(answer, [answer - 50, answer - 0.1], delta=1, risk=0.025)
    assert list(found) == [1] and np.ptp(found[1]) == 0
