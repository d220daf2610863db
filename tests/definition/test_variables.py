import enum
import itertools
import math
from dataclasses import dataclass
from functools import partial

import numpy as np
import pytest
import scipy.stats
from hypothesis import given, settings
from hypothesis import strategies as st

from seeker import Categorical, InputError, Integer, Permutation, Real, Vector, scenario_grid
from seeker.definition.labels import label_of
from seeker.definition.space import Space
from seeker.definition.variables.restoring import Restorer

Rule = enum.Enum("Rule", "FIFO SPT")


@dataclass
class Truck:
    tonnes: int


class Plain:
    def __init__(self, size):
        self.size = size


@settings(derandomize=True, max_examples=150, database=None, deadline=None)
@given(st.floats(1e-30, 1e30), st.floats(1e-9, 1e9), st.floats(0, 1), st.booleans())
def test_a_continuous_value_is_kept_exactly_and_a_level_is_found_again(low, width, share, log):
    high = low * (1 + width)
    variable, value = Real(low, high, log=log), min(high, low + share * (high - low))
    assert variable.value(variable.level(value)) == value
    assert (variable.value(0), variable.value(variable.size - 1)) == (low, high)
    level = int(share * (variable.size - 1))
    assert variable.level(variable.value(level)) == level


def test_the_middle_of_a_logarithmic_range_is_its_geometric_mean():
    variable = Real(1e-6, 1, log=True)
    assert variable.value(variable.size // 2) == pytest.approx(1e-3)


@pytest.mark.parametrize(
    ("choice", "label"),
    [
        (Rule.SPT, "SPT"),
        (math.sqrt, "sqrt"),
        (Truck, "Truck"),
        (Truck(3), "Truck(tonnes=3)"),
        (Plain(2), "Plain(size=2)"),
        (partial(round, ndigits=2), "round(ndigits=2)"),
        (scipy.stats.expon(scale=2), "expon(scale=2)"),
        ([2, Rule.FIFO], (2, "FIFO")),
        (np.array([1, 2]), (1, 2)),
        ({"b", "a"}, "{'a', 'b'}"),
        (math.inf, "inf"),
    ],
)
def test_an_object_is_found_by_itself_or_by_its_readable_label(choice, label):
    variable = Categorical([None, choice])
    assert label_of(choice) == label
    assert variable.level(choice) == variable.level(label) == 1
    assert variable.value(1) is choice


def test_an_enum_that_is_text_is_stored_as_its_value_and_restored_as_its_member():
    Shift = enum.StrEnum("Shift", "EARLY LATE")
    restore = Restorer({"shifts": Vector(Categorical(Shift), 2)})
    assert type(label_of(Shift.LATE)) is str
    assert restore({"shifts": ["late", "early"]})["shifts"][0] is Shift.LATE


NESTED = {
    "depth": Integer(1, 3, when={"review": [2, 3], "policy": "periodic"}),
    "policy": Categorical(["none", "periodic", "route"]),
    "review": Integer(1, 3, when={"policy": "periodic"}),
    "stops": Permutation(["a", "b", "c"], when={"policy": "route"}),
    "crew": Vector(Integer(0, 1), 2, when={"policy": ["route", "none"]}),
}


def test_designs_that_differ_only_in_unused_variables_are_one():
    space = Space(NESTED)
    points = list(space.points())
    # none: 4 crews. periodic: 1 + 2 × 3 depths. route: 6 orders × 4 crews.
    assert space.size == len(set(points)) == len(points) == 4 + 7 + 24
    assert set(map(space.canonical, itertools.product(*map(range, space.sizes)))) == set(points)
    assert [space.point(space.design(point)) for point in points] == points
    short = {"policy": "periodic", "review": 1}
    assert space.point(short) == space.point(short | {"depth": 3, "crew": (1, 1)})
    assert space.design(space.point(short)) == dict.fromkeys(NESTED) | short


def test_many_switches_are_counted_without_listing_them():
    variables = {f"on{i}": Categorical([False, True]) for i in range(80)}
    variables |= {f"size{i}": Integer(1, 9, when={f"on{i}": True}) for i in range(80)}
    assert Space(variables).size == 10**80


def test_a_grid_of_scenarios_takes_the_new_kinds():
    def model(policy=None, review=None, order=None, crew=None):
        return 0

    review = Integer(1, 2, when={"policy": "periodic"})
    assert list(scenario_grid(model, policy=["none", "periodic"], review=review)) == [
        "policy=none, review=None",
        "policy=periodic, review=1",
        "policy=periodic, review=2",
    ]
    assert (
        len(scenario_grid(model, order=Permutation([1, 2, 3]), crew=Vector(Integer(0, 2), 2))) == 54
    )
    with pytest.raises(InputError, match="continuous"):
        scenario_grid(model, review=Real(0, 1))


BIT = Integer(0, 1)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Real(0, 1, log=True), "cannot reach zero"),
        (lambda: Integer(-1, 9, log=True), "cannot reach zero"),
        (lambda: Real(1, 2, log="yes"), "True or False"),
        (lambda: Categorical(range(10**9)), "more than 100,000 choices.*Integer"),
        (lambda: Permutation(itertools.count()), "more than 2,000"),
        (lambda: Permutation(["a", "a"]), "'a' is repeated"),
        (lambda: Categorical([Rule.SPT, "SPT"]), "cannot be told apart"),
        (lambda: Vector(BIT, 10**9), "limit is 2,000"),
        (lambda: Vector(BIT, 0), "length is 0"),
        (lambda: Vector(3, BIT), "a variable and a length"),
        (lambda: Vector(Integer(0, 1, when={"a": 1}), 2), "to the Vector"),
        (lambda: Integer(0, 1, when="a"), "Give a dict"),
        (lambda: Space({f"x{i}": BIT for i in range(5000)}), "more than 2,000 variables"),
        (lambda: Space({"policy": BIT, "b": Integer(0, 1, when={"polcy": 1})}), "mean 'policy'"),
        (lambda: Space({"a": BIT, "b": Integer(0, 1, when={"a": [1, 7]})}), "a=7, which is not"),
        (lambda: Space({"a": Real(0, 1), "b": Integer(0, 1, when={"a": 1})}), "with a step"),
        (lambda: Space({"a": Integer(0, 1, when={"a": 1})}), "circle: 'a' needs 'a'"),
        (lambda: Space({"a": Real(0, 1)}).point({"a": 1.5}), "not a value of"),
        (lambda: Space({"a": Vector(BIT, 2)}).point({"a": [1]}), "not a value of"),
        (lambda: Space({"a": Permutation([1, 2])}).point({"a": [1, 1]}), "not a value of"),
    ],
)
def test_bad_input_is_named(make, message):
    with pytest.raises(InputError, match=message):
        make()
