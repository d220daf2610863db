import numpy as np
import pytest

from seeker.errors import InputError
from seeker.search.defaults import require_feasible
from seeker.search.feasible import first_feasible, space_filling
from tests.search.searches import grid

TIGHT = {
    "budget": grid(30, 99, [lambda d: sum(d.values()) <= 40]),
    "equality": grid(10, 99, [lambda d: sum(d.values()) == 137]),
    "weighted equality": grid(5, 200, [lambda d: np.dot([3, 5, 7, 2, 1], [*d.values()]) == 1001]),
    "strict order": grid(14, 99, [lambda d: (np.diff([*d.values()]) > 0).all()]),
    "all different": grid(12, 11, [lambda d: len(set(d.values())) == 12]),
    "many narrow": grid(
        8, 19, [lambda d, i=i: d[f"x{i}"] in (7 * i % 19, 19 - i) for i in range(8)]
    ),
}


@pytest.mark.parametrize("name", TIGHT)
def test_a_varied_population_is_found_under_tight_constraints(name):
    space = TIGHT[name]
    points = space_filling(space, 20, np.random.default_rng(0))
    assert len(set(points)) >= 10
    assert all(map(space.feasible, points))


def test_the_one_feasible_design_of_a_small_space_is_found():
    assert first_feasible(grid(3, 30, [lambda d: [*d.values()] == [17, 2, 29]])) == (17, 2, 29)


def test_a_small_space_with_no_feasible_design_is_said_to_have_none():
    with pytest.raises(InputError, match="each of the 100 designs breaks"):
        require_feasible(grid(2, 9, [lambda d: False]), [])


def test_a_failed_hunt_names_initial_which_then_suffices():
    needle = (811, 5, 377, 902, 64, 230)
    space = grid(6, 999, [lambda d: tuple(d.values()) == needle])
    with pytest.raises(InputError, match=r"tries among .* initial="):
        require_feasible(space, [])
    require_feasible(space, [needle])
