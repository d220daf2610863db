import numpy as np
import pytest
from scipy.stats import rankdata

from benchmarks.search.memory import MemorySampler
from seeker.search.estimates import estimate
from seeker.search.feasible import space_filling
from seeker.search.leaders import rank
from seeker.search.surrogate.guide import Guide
from tests.search.searches import bowl, grid


def sampled(model, counts, common=False):
    sampler = MemorySampler(
        grid(2, 40), model, delta=1, budget=1e6, seed=3, common_random_numbers=common
    )
    points = space_filling(sampler.space, len(counts), sampler.rng)
    sampler.sample(points, counts)
    return sampler, points, -((np.array(points) - 20) ** 2).sum(axis=1)


def test_surrogate_is_far_closer_to_the_truth_than_the_sample_means():
    sampler, points, truth = sampled(bowl([20, 20], sigma=100), [2] * 200)
    ranking = rank(sampler, Guide(sampler), points, steps=15)
    truth = truth[[points.index(point) for point in ranking.points]]
    both = ranking.means, ranking.estimates.means
    # By ranks, since the surrogate may choose a scale of its own.
    own, plain = (np.std(rankdata(means) - rankdata(truth)) for means in both)
    assert own < 0.5 * plain
    assert ranking.forecast.noise == pytest.approx(100**2, rel=0.3)


def test_noise_is_not_taken_for_roughness():
    sampler, points, _ = sampled(bowl([20, 20], sigma=100), [4] * 100)
    assert rank(sampler, Guide(sampler), points, steps=25).forecast.roughness < 0.05 * 100**2 / 4


def test_roughness_is_learnt_where_the_noise_cannot_explain_it():
    bumps = np.random.default_rng(0).normal(0, 50, (41, 41))

    def model(rng, x0, x1):
        return bowl([20, 20])(rng, x0=x0, x1=x1) + bumps[x0, x1]

    sampler, points, truth = sampled(model, [4] * 100)
    ranking = rank(sampler, Guide(sampler), points, steps=25)
    assert ranking.points[0] == points[np.argmax(truth + bumps[tuple(np.transpose(points))])]
    assert 25**2 < ranking.forecast.roughness < 100**2


def test_shared_luck_is_removed_even_between_unequal_counts():
    sampler, points, truth = sampled(bowl([20, 20], sigma=100), [2, 5, 40] * 10, common=True)
    estimates = estimate(sampler, points)
    assert np.ptp([sampler.visited[p].mean() for p in points] - truth) > 10
    assert np.ptp(estimates.means - truth) < 1e-4
    assert estimates.variances.max() < 1e-9


def test_noise_that_is_not_shared_is_left_in():
    own = np.random.default_rng(0)
    sampler, points, _ = sampled(lambda rng, **design: 3 * own.normal(), [10] * 60, common=True)
    assert estimate(sampler, points).variances.mean() == pytest.approx(9, rel=0.2)
