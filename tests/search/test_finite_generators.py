import itertools
import math

import numpy as np
import pytest

from seeker.definition.space import Categorical, Integer, Space
from seeker.errors import InputError
from seeker.search import Exhaustor, ExtremePoints, Genetic, UserDefined
from tests.search.searches import bowl, grid, search


def flat(rng, **design):
    return rng.random()


def test_user_designs_are_simulated_once_each_in_order():
    designs = [{"x0": 3, "x1": 1}, {"x0": 0, "x1": 2}, {"x1": 1, "x0": 3}]
    _, sampler = search(grid(2, 5), flat, [UserDefined(designs)])
    assert (list(sampler.visited), sampler.spent) == ([(3, 1), (0, 2)], 6)


def test_a_tight_budget_skips_no_user_design():
    _, sampler = search(grid(1, 9), flat, [UserDefined({"x0": i} for i in range(8))], budget=10)
    assert len(sampler.visited) == 8


@pytest.mark.parametrize(("level", "message"), [(7, "off the grid"), (2, "infeasible")])
def test_bad_user_designs_are_refused_by_check(level, message):
    with pytest.raises(InputError, match=message):
        UserDefined([{"x0": level}]).check(grid(1, 5, [lambda d: d["x0"] != 2]))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: UserDefined({"x": 1}), "list of dicts"),
        (lambda: Exhaustor(replications=0), "replications is 0"),
        (lambda: ExtremePoints(share=20), "share is 20"),
        (lambda: Genetic(population=2.5), "population is 2.5"),
        (lambda: Genetic(pressure=31), "from 1 to 30"),
        (lambda: Genetic(surrogate="no"), "True or False"),
    ],
)
def test_bad_settings_are_named(make, message):
    with pytest.raises(InputError, match=message):
        make()


def test_extreme_points_are_the_feasible_corners_with_every_category():
    variables = {"a": Integer(1, 9), "b": Integer(4, 4), "c": Categorical(["p", "q", "r"])}
    space = Space(variables, [lambda d: (d["a"], d["c"]) != (9, "q")])
    _, sampler = search(space, flat, [ExtremePoints()], budget=math.inf)
    assert set(sampler.visited) == set(itertools.product([0, 8], [0], [0, 1, 2])) - {(8, 0, 1)}


def test_too_many_corners_give_an_orthogonal_fraction_within_the_share():
    _, sampler = search(grid(20, 2), flat, [ExtremePoints(share=0.1)], budget=700)
    signs = np.array(list(sampler.visited)) - 1
    assert sampler.spent <= 70
    assert not signs.sum(axis=0).any()
    assert (signs.T @ signs == 32 * np.eye(20)).all()


def test_corners_stay_balanced_with_more_variables_than_corners():
    _, sampler = search(grid(100, 2), flat, [ExtremePoints(limit=16)])
    assert np.array(list(sampler.visited)).sum(axis=0).tolist() == [16] * 100


def test_exhaustor_visits_every_feasible_design():
    space = grid(2, 69, [lambda d: d["x0"] <= d["x1"]])
    _, sampler = search(space, flat, [Exhaustor(replications=1)], budget=math.inf)
    assert len(sampler.visited) == sampler.spent == 70 * 71 // 2
    assert space.is_covered_by(sampler.visited)


def test_exhaustor_refuses_an_enormous_space_and_states_its_limit():
    with pytest.raises(InputError, match="at most 10,000,000"):
        Exhaustor().check(grid(30, 9))


@pytest.mark.parametrize(("budget", "exhausted"), [(400, True), (150, False)])
def test_defaults_exhaust_a_space_only_if_its_feasible_part_fits(budget, exhausted):
    space = grid(2, 99, [lambda d: d["x0"] + d["x1"] < 12])  # 78 designs
    _, sampler = search(space, bowl([3, 4]), budget=budget)
    assert space.is_covered_by(sampler.visited) == exhausted
    assert bool(sampler.generations) != exhausted


def test_default_exhaustor_tells_its_leaders_apart():
    # With two replications each, the best sample mean would be right one time in four.
    def model(x0, rng):
        return 2.0 * (x0 == 4) + 4 * rng.standard_normal()

    answers = [search(grid(1, 9), model, budget=1000, seed=seed)[0] for seed in range(20)]
    assert answers.count((4,)) >= 16


def test_default_exhaustor_is_not_misled_by_its_first_common_streams():
    def model(rng, **design):
        return bowl(20 + 8 * rng.standard_normal(2), sigma=0)(rng, **design)

    # The best design on two streams is about 7 away.
    answers = [search(grid(2, 39), model, budget=5500, seed=s, common=True)[0] for s in range(3)]
    assert np.mean([math.dist(answer, (20, 20)) for answer in answers]) < 2.5
