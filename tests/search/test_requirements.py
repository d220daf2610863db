"""The search under requirements on outputs. Each optimum is found by listing or by calculus."""

import itertools
import math

import pytest

from benchmarks.search.memory import MemorySampler
from seeker import AtLeast, AtMost
from seeker.search import Exhaustor, Genetic
from tests.search.searches import grid

pytestmark = pytest.mark.filterwarnings("error")
WAIT = AtMost("wait", 7, margin=0.1)


def cost(point):
    return 3 * point[0] + 2 * point[1]


def wait(point):
    return 40 / (1 + point[0]) + 60 / (1 + point[1])


def clinic(rng, x0, x1):
    return {"value": rng.normal() - cost((x0, x1)), "wait": wait((x0, x1)) + rng.normal(0, 0.3)}


def known_cost(design):
    return -cost(list(design.values()))


CHEAPEST = min(cost(p) for p in itertools.product(range(60), repeat=2) if wait(p) <= 6.9)


def search(space, model, generator, requirements, budget, known=None):
    sampler = MemorySampler(
        space, model, delta=1, budget=budget, seed=0, requirements=requirements, known=known
    )
    return sampler.search([generator]), sampler


@pytest.mark.parametrize("known", [known_cost, None], ids=["known cost", "noisy cost"])
def test_the_cheapest_design_within_a_limit_is_nominated_after_trying_both_sides(known):
    best, sampler = search(grid(2, 200), clinic, Genetic(), [WAIT], 500, known)
    assert wait(best) <= 7
    assert cost(best) <= CHEAPEST + 2
    near = [wait(point) for point in sampler.visited if abs(cost(point) - CHEAPEST) <= 4]
    assert sum(each > 7 for each in near) >= 5
    assert sum(each <= 6.9 for each in near) >= 5


def test_the_exhaustor_nominates_no_design_that_only_seemed_within_the_limit():
    exhaustor = Exhaustor(replications=2, if_affordable=True)
    best, sampler = search(grid(2, 24), clinic, exhaustor, [WAIT], 2200, known_cost)
    assert len(sampler.visited) == 625
    assert wait(best) <= 7
    assert cost(best) <= CHEAPEST + 2


def test_the_papers_algorithm_gathers_at_the_limit():
    _, sampler = search(grid(2, 59), clinic, Genetic.paper(), [WAIT], 900, known_cost)
    assert min(cost(p) for p in sampler.visited if wait(p) <= 6.9) <= CHEAPEST + 2
    latest = sorted(map(wait, list(sampler.visited)[-21:]))
    assert 4 < latest[10] < 8


def test_the_way_is_found_when_nothing_tried_at_first_meets_the_requirement():
    def miss(point):
        return math.dist(point, (80, 20, 70, 65))

    def model(rng, **design):
        return {"miss": miss(list(design.values())) + rng.normal()}

    requirements = [AtMost("miss", 8, margin=0.5)]
    best, sampler = search(
        grid(4, 100), model, Genetic(), requirements, 600, lambda d: -sum(d.values())
    )
    assert min(map(miss, list(sampler.visited)[:30])) > 8
    assert miss(best) <= 8
    assert sum(best) <= 235 - 2 * 7.5 + 3


def test_two_requirements_are_met_where_their_limits_cross():
    def model(rng, x0, x1):
        noise = rng.normal(0, 1, 3)
        return {
            "value": noise[0] - x0 - x1,
            "a": 2 * x0 + x1 + noise[1],
            "b": x0 + 3 * x1 + noise[2],
        }

    requirements = [AtLeast("a", 99, margin=1), AtLeast("b", 149, margin=1)]
    (x0, x1), _ = search(grid(2, 100), model, Genetic(), requirements, 400)
    assert 2 * x0 + x1 >= 99 and x0 + 3 * x1 >= 149
    assert x0 + x1 <= 71  # The limits, with their margins, cross at (30, 40).


def test_when_no_design_meets_the_requirement_the_nearest_is_nominated():
    best, _ = search(
        grid(2, 40), clinic, Genetic(), [AtMost("wait", 1, margin=0.1)], 200, known_cost
    )
    assert wait(best) < wait((40, 40)) + 0.3
