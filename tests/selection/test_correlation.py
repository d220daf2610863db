import numpy as np
import pytest
from scipy.signal import lfilter

from seeker.selection.correlation import are_correlated, sufficient_batch

NOISES = {
    "normal": lambda rng, shape: rng.normal(size=shape),
    "lognormal": lambda rng, shape: rng.lognormal(0, 1.5, shape),
    "rare": lambda rng, shape: 1.0 * (rng.random(shape) < 0.02),
}


@pytest.mark.parametrize("noise", NOISES)
@pytest.mark.parametrize("shape", [(3, 250), (100, 20)])
def test_independent_values_seldom_raise_an_alarm(noise, shape):
    rng = np.random.default_rng(0)
    alarms = [are_correlated(NOISES[noise](rng, shape), common_streams=False) for _ in range(80)]
    assert sum(alarms) <= 5


def test_copies_on_common_streams_count_once():
    series = np.random.default_rng(0).normal(size=(60, 30))
    assert sum(are_correlated([x] * 10, common_streams=True) for x in series) <= 4


def test_many_short_series_show_together_what_few_show_alone():
    series = lfilter([1], [1, -0.4], np.random.default_rng(0).normal(size=(20, 15)))
    assert are_correlated(series, common_streams=False)
    assert sum(are_correlated([x], common_streams=False) for x in series) < 10


def test_a_slow_drift_under_much_noise_is_found():
    rng = np.random.default_rng(0)
    drift = lfilter([0.03], [1, -0.99], rng.normal(size=8000))
    assert are_correlated([drift + rng.normal(size=8000)], common_streams=False)


def test_the_batch_is_many_correlation_times_of_the_present_batches():
    series = lfilter([1], [1, -0.9], np.random.default_rng(0).normal(size=20_000))
    assert sufficient_batch([series], 10) == 5000  # (1 + 0.9) / (1 - 0.9) = 19, times 20 and 10.
