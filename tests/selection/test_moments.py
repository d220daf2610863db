"""The moments of many samples at once."""

import numpy as np
import pytest
from scipy import stats

from seeker.selection.moments import moments, pooled_variance


@pytest.mark.parametrize(("scale", "offset"), [(1, 0), (1e-100, 0), (1e100, 0), (1, 1e9)])
def test_they_agree_with_scipy_at_any_scale(scale, offset):
    rng = np.random.default_rng(0)
    samples = [rng.exponential(size=n) for n in (3, 0, 40, 1, 7, 0)]
    found = moments([offset + scale * values for values in samples])
    for i in (0, 2, 4):
        assert (found.mean[i] - offset) / scale == pytest.approx(samples[i].mean(), rel=1e-5)
        assert found.variance[i] / scale**2 == pytest.approx(samples[i].var(ddof=1), rel=1e-5)
        assert found.skewness[i] == pytest.approx(stats.skew(samples[i]), rel=1e-4)
        kurtosis = stats.kurtosis(samples[i], fisher=False)
        assert found.effective_count[i] == pytest.approx(len(samples[i]) / kurtosis, rel=1e-4)
    assert not found.variance[[1, 3, 5]].any()


def test_one_wild_system_does_not_set_the_pooled_variance():
    quiet, wild = np.array([-1.0, 0, 1]), np.array([-1e6, 0, 1e6])
    assert pooled_variance(moments([quiet] * 99 + [wild]), 1) < 1.5
