import math
import random

import numpy as np
import pytest

from benchmarks.search.problems import CASES
from seeker.definition.space import Categorical, Integer, Space
from seeker.search import Genetic, UserDefined
from tests.search.searches import bowl, grid, search

BOTH = pytest.mark.parametrize("genetic", [Genetic(), Genetic.paper()], ids=["default", "paper"])
CENTRE = [12, 31, 7]
pytestmark = pytest.mark.filterwarnings("error")


def distance(point, centre=CENTRE):
    return math.dist(list(point), centre)


@BOTH
def test_a_noisy_bowl_is_climbed(genetic):
    best, sampler = search(grid(3, 40), bowl(CENTRE, sigma=5), [genetic], budget=900)
    assert distance(best) < 3.5
    assert all(q == math.inf or q >= 2 - 1e-9 for _, _, q in sampler.generations)


def test_default_ends_much_closer_than_the_paper_on_twenty_variables():
    case = CASES["wide bowl"]

    def gap(genetic):
        best, _ = search(case.space, lambda **d: -case.model(**d), [genetic], budget=700)
        return case.gap(case.space.design(best))

    assert gap(Genetic()) < gap(Genetic.paper()) / 4


@BOTH
def test_search_neither_reads_nor_changes_the_global_random_state(genetic):
    def reseeding(rng, **design):
        random.seed(7)
        np.random.seed(7)
        return bowl(CENTRE)(rng, **design)

    before = random.getstate(), np.random.get_state()[1:3]
    _, plain = search(grid(3, 40), bowl(CENTRE), [genetic], budget=300)
    np.testing.assert_equal((random.getstate(), np.random.get_state()[1:3]), before)
    _, disturbed = search(grid(3, 40), reseeding, [genetic], budget=300)
    _, other_seed = search(grid(3, 40), bowl(CENTRE), [genetic], budget=300, seed=1)
    assert list(plain.visited) == list(disturbed.visited) != list(other_seed.visited)


@BOTH
def test_search_ends_by_itself_when_nothing_new_is_found(genetic):
    best, sampler = search(grid(2, 5), bowl([2, 3], sigma=0), [genetic], budget=math.inf)
    assert best == (2, 3)
    assert sampler.spent < 2000


@BOTH
def test_a_model_that_is_all_ties_ends(genetic):
    _, sampler = search(grid(2, 7), lambda rng, **design: 5.0, [genetic], budget=math.inf)
    assert len(sampler.visited) > 30
    assert sampler.spent < 3000


def test_a_vast_budget_is_not_spent_on_hopeless_designs():
    best, sampler = search(grid(2, 999), bowl([300, 700], sigma=0), [Genetic()], budget=10**8)
    assert best == (300, 700)
    assert len(sampler.visited) < 2500


@BOTH
def test_excluded_designs_are_never_the_answer(genetic):
    def model(rng, **design):
        return None if design["x0"] > 10 or rng.random() < 0.01 else bowl(CENTRE)(rng, **design)

    best, sampler = search(grid(3, 40), model, [genetic], budget=900)
    assert len(sampler.visited[best])
    assert distance(best) < 6


def test_search_goes_on_when_its_whole_first_population_is_excluded():
    def model(rng, x0, x1):
        return float(x1) if x0 % 50 == 7 else None

    best, _ = search(grid(2, 999), model, [Genetic(population=10)], budget=600)
    assert best[0] % 50 == 7


@BOTH
def test_the_users_design_seeds_the_population(genetic):
    def needle(rng, **design):
        return max(0, 400 + bowl([500] * 4, sigma=0)(rng, **design) / 100)

    start = UserDefined([dict.fromkeys(["x0", "x1", "x2", "x3"], 550)])
    best, _ = search(grid(4, 4000), needle, [start, genetic], budget=600)
    assert distance(best, [500] * 4) <= 100


@BOTH
@pytest.mark.parametrize("budget", [1, 5, 30])
def test_a_tiny_budget_gives_an_answer(genetic, budget):
    best, sampler = search(grid(3, 40), bowl(CENTRE, sigma=0), [genetic], budget=budget)
    assert distance(best) == min(map(distance, sampler.visited))


@pytest.mark.parametrize("scale", [1e-200, 1e200])
def test_outputs_may_be_on_any_scale(scale):
    best, _ = search(grid(3, 40), bowl(CENTRE, scale=scale), delta=scale, common=True)
    assert distance(best) < 2


@pytest.mark.parametrize("common", [False, True])
def test_huge_penalties_beside_the_optimum_do_not_blind_the_search(common):
    def model(rng, **design):
        return bowl(CENTRE)(rng, **design) - 1e15 * rng.random() * (design["x1"] > 32)

    assert distance(search(grid(3, 40), model, budget=800, common=common)[0]) < 3


def test_heavy_tails_do_not_mislead_the_search():
    def model(rng, **design):
        return bowl(CENTRE, sigma=0)(rng, **design) + 3 * rng.standard_t(1.5)

    assert distance(search(grid(3, 40), model, budget=1000)[0]) < 4


def test_a_few_shared_streams_are_not_overfitted():
    # On any two streams the best design is about 7 away from the true one.
    def model(rng, **design):
        return bowl(CENTRE + 6 * rng.standard_normal(3), sigma=0)(rng, **design)

    assert distance(search(grid(3, 40), model, budget=2000, common=True)[0]) < 3.5


def test_variables_may_have_one_level_or_a_trillion():
    space = Space({"a": Integer(5, 5), "b": Integer(0, 10**12), "c": Categorical(["only"])})
    best, _ = search(space, lambda rng, a, b, c: -abs(b - 3e11) / 1e6, budget=800)
    assert best[1] == pytest.approx(3e11, abs=1e8)


def test_a_space_of_categories_alone_is_searched():
    space = Space({f"c{i}": Categorical(list("abcde")) for i in range(8)})
    best, _ = search(space, lambda rng, **d: [*d.values()].count("c") + rng.normal(0, 0.3))
    assert best == (2,) * 8


def test_a_hundred_variables_improve_far_beyond_chance():
    best, _ = search(grid(100, 9), bowl([3] * 100), budget=800)
    assert distance(best, [3] * 100) ** 2 < 450  # random designs give 1,050 ± 120


def test_search_moves_along_an_equality():
    centre = [30, 5, 20, 10, 25, 10]
    space = grid(6, 60, [lambda d: sum(d.values()) == 100])
    assert distance(search(space, bowl(centre), budget=800)[0], centre) < 3


def test_noise_raises_the_replications_and_batches_keep_eight_workers_busy():
    _, quiet = search(grid(3, 400), bowl(CENTRE, sigma=0), budget=400)
    _, noisy = search(grid(3, 40), bowl(CENTRE, sigma=100), budget=1600)
    assert np.median([len(v) for v in quiet.visited.values()]) == 2
    assert np.median([len(v) for v in noisy.visited.values()]) >= 3
    for sampler in (quiet, noisy):
        assert sampler.spent / sum(8 * math.ceil(n / 8) for n in sampler.requests) > 0.9


def test_paper_goes_back_for_data_until_the_best_group_is_small_enough():
    def generations(budget):
        model = bowl([20, 20], sigma=250)
        return search(grid(2, 40), model, [Genetic.paper()], budget=budget)[1].generations

    assert generations(300)[0][1] > 15
    assert generations(6000)[0][1] <= 15


def test_an_output_of_zero_or_one_is_searched_under_common_random_numbers():
    def model(rng, **design):
        return float(rng.random() < 0.3 * math.exp(-(distance(design.values()) ** 2) / 200))

    best, _ = search(grid(3, 40), model, budget=2500, delta=0.02, common=True)
    assert distance(best) < 6  # where the chance is 0.25


def test_the_only_feasible_design_is_not_sampled_for_ever():
    only = {"x0": 811, "x1": 5, "x2": 377}
    space = grid(3, 999, [lambda design: design == only])
    _, sampler = search(space, bowl(CENTRE), [UserDefined([only]), Genetic()], budget=10**6)
    assert sampler.spent < 100
