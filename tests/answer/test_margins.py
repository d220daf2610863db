import numpy as np
import pytest
from scipy import stats

from seeker.answer.margins import mean_interval, share_interval, sum_interval
from seeker.answer.wording import span


@pytest.mark.parametrize("ones", [0, 1, 17, 40])
def test_a_share_gets_clopper_and_pearsons_interval(ones):
    exact = stats.binomtest(ones, 40).proportion_ci(0.9, "exact")
    assert share_interval(1.0 * (np.arange(40) < ones), 0.1) == pytest.approx(tuple(exact))


def test_normal_samples_get_students_and_welchs_intervals():
    rng = np.random.default_rng(0)
    a, b = rng.normal(3, 2, 12), rng.normal(1, 5, 30)
    student = stats.ttest_1samp(a, 0).confidence_interval()
    welch = stats.ttest_ind(a, b, equal_var=False).confidence_interval()
    assert mean_interval(a, 0.05) == pytest.approx(tuple(student))
    assert sum_interval([a, -b], 0.05) == pytest.approx(tuple(welch))


@pytest.mark.parametrize("side", [1, -1])
def test_a_long_tail_is_missed_far_less_often_than_by_students_interval(side):
    samples = np.random.default_rng(0).lognormal(-0.5, 1, (1000, 100))
    student = stats.ttest_1samp(samples, 0, axis=1).confidence_interval().high
    reach = [side * mean_interval(side * x, 0.05)[side > 0] for x in samples]
    assert np.mean(np.array(reach) < 1) < 0.04 < 0.06 < np.mean(student < 1)


def test_values_that_differ_only_by_rounding_give_no_interval():
    assert mean_interval(np.array([0.3, 0.1 + 0.2, 0.3]), 0.05) is None


def test_the_ends_of_a_printed_interval_always_differ():
    assert span((2.0, 2.0)) is None
    assert span((4.996, 5.004), 1) == "4.9960 to 5.0040"
    assert span((-0.004, 0.004), 1) == "-0.0040 to 0.0040"
    assert span((1.0, 1.0 + 1e-11)) == "1.0 to 1.00000000001"
