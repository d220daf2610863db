"""The search on rare events, steep walls and many variables, and what it leaves to others."""

from types import SimpleNamespace

import numpy as np
import pytest

from benchmarks.search.memory import MemorySampler
from seeker import Real, Vector
from seeker.definition.space import Space
from seeker.search import Genetic
from seeker.search.estimates import estimate
from seeker.search.feasible import space_filling
from seeker.search.leaders import rank
from seeker.search.surrogate.guide import Guide
from tests.search.searches import bowl, grid, search

pytestmark = pytest.mark.filterwarnings("error")


def flood(rng, x0, x1):
    """The mean is best at a wall of x0 = 30. On a dry day, no wall is."""
    return -x0 - (x1 - 9) ** 2 / 10 - (rng.random() < 1 / 25) * 1.25 * max(0, 40 - x0) ** 2


@pytest.mark.parametrize("seed", [0, 1])
def test_a_rare_costly_event_is_guarded_against(seed):
    best, _ = search(grid(2, 99), flood, [Genetic()], budget=1800, seed=seed, common=True)
    assert 22 <= best[0] <= 35


def test_a_stream_that_only_some_systems_have_met_counts_for_the_others():
    sampler = MemorySampler(
        grid(2, 40), flood, delta=1, budget=1e6, seed=1, common_random_numbers=True
    )
    points = space_filling(sampler.space, 12, sampler.rng)
    sampler.sample(points, [400, 400] + [100] * 10)
    means = estimate(sampler, points, positions=np.array(points) / 12).means
    own = np.array([sampler.visited[point].mean() for point in points])
    on_all = np.array([values.mean() for values in sampler.sample(points, 400)])
    assert np.abs(means - on_all).max() < np.abs(own - on_all).max() / 20


@pytest.mark.parametrize("side", [1, -1], ids=["low bound", "high bound"])
def test_a_steep_wall_is_searched_on_a_logarithmic_scale(side):
    def cost(x):
        room = np.array(x) if side == 1 else 50.01 - np.array(x)
        return float((room + 0.25 / room).sum())  # 1 for each, at a room of 0.5

    space = Space({"x": Vector(Real(0.01, 50), 8)})
    best, _ = search(space, lambda x, rng: rng.normal(0, 0.1) - cost(x), budget=500, delta=0.1)
    assert cost(space.design(best)["x"]) < 8 + 2.5


def test_an_axis_without_a_wall_keeps_its_scale():
    sampler = MemorySampler(grid(3, 99), bowl([30, 60, 50], sigma=50), delta=1, budget=1e6, seed=0)
    points, guide = space_filling(sampler.space, 80, sampler.rng), Guide(sampler)
    sampler.sample(points, 2)
    bends = [rank(sampler, guide, points, steps=5).forecast.geometry.bends for _ in range(3)]
    assert np.abs(bends).max() < 1  # A logarithmic scale is about 6.


def spent_on(budget, **members):
    sampler = MemorySampler(
        grid(3, 400), bowl([90, 200, 310], sigma=3), delta=1, seed=0, budget=budget
    )
    vars(sampler).update(members)
    sampler.search([Genetic()])
    return sampler


def test_fewer_designs_are_left_to_a_selection_once_little_is_gained():
    alone, before = spent_on(700), spent_on(700, selection_follows=True)
    assert len(before.visited) < 0.75 * len(alone.visited)
    assert len(before.visited[before.nominee]) >= 12


def test_many_workers_get_more_children_in_a_request():
    sampler = spent_on(3000, workers=16)
    assert np.median(sampler.requests) >= 12 * 16
    assert len(sampler.visited) / len(sampler.requests) > 40


def test_a_sampler_of_the_first_release_will_do():
    sampler = MemorySampler(grid(2, 40), bowl([9, 30]), delta=1, budget=200, seed=0)
    older = "space delta rng common_random_numbers visited sample progress remaining affords"
    members = [*older.split(), "nominate", "record_generation"]
    Genetic().run(SimpleNamespace(**{name: getattr(sampler, name) for name in members}))
    assert sampler.nominee == (9, 30)
