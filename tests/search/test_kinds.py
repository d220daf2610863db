"""The search on each kind of variable, and within rules."""

import itertools
import math
from decimal import Decimal

import numpy as np
import pytest

from seeker import Categorical, InputError, Integer, Permutation, Real, Vector
from seeker.definition.space import Space
from seeker.search import Exhaustor, ExtremePoints, Genetic
from seeker.search.defaults import require_feasible
from seeker.search.feasible import space_filling
from seeker.search.geometry import Geometry
from seeker.search.repair import Repair
from tests.search.searches import search


def vector(element, length, *rules):
    return Space({"x": Vector(element, length)}, rules)


def transport():
    rows = [f"sum(x[{i}]) == {total}" for i, total in enumerate((30, 50, 20))]
    columns = [f"x[0][{j}] + x[1][{j}] + x[2][{j}] == 25" for j in range(4)]
    return vector(Vector(Integer(0, 30), 4), 3, *rows, *columns)


RULED = {
    "shares": vector(Real(0, 1), 12, "sum(x) == 1"),
    "thirds": vector(Real(0.01, 20), 3, "3 * x[0] + 7 * x[1] + 0.3 * x[2] == 10"),
    "two equalities": vector(Real(0, 9), 5, "sum(x) == 10", "x[0] - 2 * x[1] + 0.7 * x[4] == 1"),
    "logarithmic": vector(Real(1e-6, 1, log=True), 4, "sum(x) == 1"),
    "long sum": vector(Integer(0, 45), 168, "sum(x) == 500"),
    "weighted": vector(Integer(0, 200), 3, "3 * x[0] + 5 * x[1] + 7 * x[2] == 1001"),
    "strict order": vector(Integer(0, 99), 14, " < ".join(f"x[{i}]" for i in range(14))),
    "strict and continuous": vector(Real(0, 1), 3, "x[0] < x[1] < x[2]", "sum(x) <= 0.4"),
    "five of forty": vector(Integer(0, 1), 40, "sum(x) == 5"),
    "transport": transport(),
    "conditional": Space(
        {"on": Integer(0, 1), "a": Real(0.1, 1, when={"on": 1}), "x": Vector(Real(0, 1), 2)},
        ["a + sum(x) == 1"],
    ),
}


@pytest.mark.parametrize("name", RULED)
def test_most_random_designs_are_moved_within_the_rules(name):
    space, rng = RULED[name], np.random.default_rng(0)
    geometry = Geometry(space)
    points = Repair(geometry, rng)(geometry.random(100, rng))
    assert sum(map(space.feasible, points)) >= 85
    assert len(space_filling(space, 20, rng)) == 20


def test_shares_add_up_exactly_as_they_are_printed():
    space = RULED["shares"]
    for point in space_filling(space, 30, np.random.default_rng(0)):
        assert sum(Decimal(repr(share)) for share in space.design(point)["x"]) == 1


def test_a_population_is_found_where_no_two_weights_can_make_up_a_remainder():
    space = vector(Integer(0, 200), 3, "6 * x[0] + 10 * x[1] + 15 * x[2] == 1001")
    assert len(space_filling(space, 20, np.random.default_rng(0))) == 20


@pytest.mark.parametrize(
    ("space", "named"),
    [
        (vector(Real(0, 1), 9, "x[3] <= 1", "sum(x) == 10"), r"satisfy 'sum\(x\) == 10'\."),
        (vector(Real(0, 1), 9, "x[0] >= 0.6", "x[2] <= x[1]", "x[0] + x[1] <= 0.5"), "0.6' and 'x"),
        (vector(Integer(0, 90, 2), 30, "sum(x) == 301"), "satisfy"),
    ],
)
def test_rules_that_nothing_satisfies_are_named(space, named):
    with pytest.raises(InputError, match=named):
        require_feasible(space)


def best(space, model, generators=None, budget=500, delta=0.01):
    return space.design(search(space, model, generators, budget=budget, delta=delta)[0])


def test_the_best_shares_are_found_on_an_equality():
    target = np.array([0.5, 0.25, 0.15, 0.1, 0])

    def model(x, rng):
        assert abs(sum(x) - 1) < 1e-9
        return -100 * np.sum((x - target) ** 2) + rng.normal(0, 0.02)

    found = best(vector(Real(0, 1), 5, "sum(x) == 1"), model)
    assert found["x"] == pytest.approx(target, abs=0.03)


@pytest.mark.parametrize("generators", [None, [ExtremePoints(), Genetic.paper()]])
def test_a_logarithmic_scale_finds_what_lies_in_the_first_thousandth(generators):
    def model(rate, size, rng):
        return -(math.log(rate / 3e-5) ** 2) - math.log(size / 40) ** 2 + rng.normal(0, 0.01)

    space = Space({"rate": Real(1e-7, 1, log=True), "size": Integer(1, 10**7, log=True)})
    assert best(space, model, generators) == pytest.approx({"rate": 3e-5, "size": 40}, rel=0.6)


def test_a_round_trip_of_ten_stops_on_a_circle_goes_round_it():
    angles = np.random.default_rng(1).permutation(10) * 2 * np.pi / 10
    places = np.exp(1j * angles)

    def length(order):
        return sum(abs(places[a] - places[b]) for a, b in itertools.pairwise([*order, order[0]]))

    space = Space({"order": Permutation(range(10))})
    found = best(space, lambda order, rng: rng.normal(0, 0.05) - length(order), delta=0.1)
    assert length(found["order"]) == pytest.approx(20 * math.sin(math.pi / 10))


def test_each_branch_of_a_condition_is_tuned():
    def model(policy, level, review, rng):
        cost = {"none": 3, "level": 1 + abs((level or 0) - 20), "review": abs((review or 0) - 7.5)}
        return rng.normal(0, 0.05) - cost[policy]

    variables = {
        "policy": Categorical(["none", "level", "review"]),
        "level": Integer(0, 50, when={"policy": "level"}),
        "review": Real(1, 90, when={"policy": "review"}),
    }
    found = best(Space(variables), model, delta=0.1)
    assert found == {"policy": "review", "level": None, "review": pytest.approx(7.5, abs=0.2)}


def test_the_extremes_of_an_order_are_the_list_and_its_reverse():
    space = Space({"order": Permutation([1, 2, 3, 4])})
    _, sampler = search(space, lambda order, rng: 0.0, [ExtremePoints()])
    assert {space.design(p)["order"] for p in sampler.visited} == {(1, 2, 3, 4), (4, 3, 2, 1)}


def test_the_exhaustor_refuses_a_continuous_space():
    with pytest.raises(InputError, match="continuous"):
        Exhaustor().check(Space({"x": Real(0, 1)}))
