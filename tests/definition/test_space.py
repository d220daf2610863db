import itertools
from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from seeker import Categorical, InputError, Integer, Real
from seeker.definition.space import Space


def values(variable):
    return [variable.value(level) for level in range(variable.size)]


def test_bounds_are_inclusive_and_steps_stop_at_the_upper_one():
    assert values(Integer(1, 4)) == [1, 2, 3, 4]
    assert values(Integer(-3, 8, step=5)) == [-3, 2, 7]
    assert values(Real(0, 0.3, step=0.1)) == [0.0, 0.1, 0.2, 0.3]
    assert values(Real(1, 2, step=0.75)) == [1.0, 1.75]
    assert values(Real(0, 1, step=1 / 3))[-1] == pytest.approx(1)


def test_values_are_plain_python():
    variables = Integer(np.int64(1), 2.0), Real(1, 2, step=1), Categorical(np.array(["a"]))
    assert [type(variable.value(0)) for variable in variables] == [int, float, str]


@settings(derandomize=True, max_examples=100, database=None, deadline=None)
@given(st.integers(-(10**6), 10**6), st.integers(1, 999), st.integers(0, 10**6), st.integers(0, 6))
def test_a_real_is_the_decimal_that_a_user_would_write(low, step, level, places):
    low, step = Decimal(low).scaleb(-places), Decimal(step).scaleb(-places)
    variable = Real(float(low), float(low + 10**6 * step), step=float(step))
    assert variable.size == 10**6 + 1
    assert variable.value(level) == float(low + level * step)
    assert variable.level(variable.value(level)) == level


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Integer(9, 1), "reversed.*9.*1.*Swap"),
        (lambda: Real(2.5, 1, step=0.5), "reversed"),
        (lambda: Integer(1, 9, step=0), "step 0 is not positive"),
        (lambda: Real(0, 1, step=-0.1), "step -0.1 is not positive"),
        (lambda: Integer(0, 1.5), "1.5 is not a whole number"),
        (lambda: Real(0, float("inf"), step=1), "not a finite number"),
        (lambda: Real(0, 1, step=1e-30), "larger step"),
        (lambda: Categorical(["a", "b", "a"]), "'a' is repeated"),
        (lambda: Categorical([]), "no choices"),
        (lambda: Categorical("abc"), "as a list"),
        (lambda: Categorical([lambda: 1, lambda: 2]), "cannot be told apart"),
        (lambda: Space({"x": range(3)}), "'x' is range"),
        (lambda: Space({}), "dict of variables"),
    ],
)
def test_a_bad_variable_is_named_with_its_fix(make, message):
    with pytest.raises(InputError, match=message):
        make()


def test_a_huge_space_is_never_listed():
    space = Space({"a": Integer(1, 10**15), "b": Integer(1, 10**15)}, [lambda d: d["b"] > 1])
    assert space.size == 10**30
    assert list(itertools.islice(space.points(), 2)) == [(0, 1), (0, 2)]
    assert not space.is_covered_by({(0, 1)})


def test_coverage_counts_only_feasible_designs():
    space = Space({"a": Integer(0, 2), "b": Integer(0, 2)}, [lambda d: d["a"] + d["b"] == 2])
    assert not space.is_covered_by({(0, 2), (1, 1)})
    assert space.is_covered_by({(0, 2), (1, 1), (2, 0)})


@pytest.mark.parametrize("constraint", [lambda d: d["typo"], lambda d: None])
def test_a_broken_constraint_is_named(constraint):
    with pytest.raises(InputError, match=r"constraints\[1\] failed on the design \{'a': 0\}"):
        Space({"a": Integer(0, 2)}, [lambda d: True, constraint]).feasible((0,))
