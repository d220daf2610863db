import pickle

import pytest

import seeker
from seeker import AtLeast, AtMost, InputError
from seeker.definition.requirements import requirement_from
from tests import toys


@pytest.mark.parametrize(
    ("arguments", "keywords", "message"),
    [
        (("wait", 5), {}, "margin for 'wait' is missing"),
        (("wait", 5), {"margin": 0}, "margin for 'wait' is 0.*positive"),
        (("wait", 5), {"margin": -1}, "positive"),
        (("wait", 5), {"margin": float("nan")}, "positive"),
        (("wait", "5"), {"margin": 1}, "limit on 'wait' is '5'"),
        (("wait", float("inf")), {"margin": 1}, "finite"),
        ((5, "wait"), {"margin": 1}, "name of one of the model's outputs"),
        (("wait", 5), {"margin": 0.01, "probability": 1}, "never broken.*between 0 and 1"),
        (("wait", 5), {"margin": 0.01, "probability": 90}, "write 0.9"),
        (("wait", 5), {"margin": 0.2, "probability": 0.9}, "units of probability.*at most 0.1"),
    ],
)
def test_a_bad_requirement_is_refused_with_its_fix(arguments, keywords, message):
    with pytest.raises(InputError, match=message):
        AtMost(*arguments, **keywords)


@pytest.mark.parametrize(
    ("low", "high", "probability", "message"),
    [
        (6, 5, None, "contradict"),
        (5, 5.1, None, "margins to spare"),
        (6, 5, 0.6, "contradict"),
        (6, 5, 0.45, "margins to spare"),
    ],
)
def test_limits_that_no_design_could_meet_together_are_refused(low, high, probability, message):
    both = [
        AtMost("wait", high, margin=0.1, probability=probability),
        AtLeast("wait", low, margin=0.1, probability=probability),
    ]
    with pytest.raises(InputError, match=message):
        toys.problem(requirements=both)


def test_a_band_and_limits_on_a_mean_and_a_tail_are_accepted():
    given = [
        AtLeast("wait", 4.8, margin=0.1),
        AtMost("wait", 5, margin=0.1),
        AtMost("wait", 4, margin=0.1, probability=0.5),
        AtLeast("served", 9, margin=1),
    ]
    assert toys.problem(requirements=iter(given)).requirements == tuple(given)
    assert toys.problem(requirements=given[0]).requirements == (given[0],)


@pytest.mark.parametrize(
    "keywords",
    [
        {"constraints": ["wait <= 5"]},
        {"constraints": [lambda d: d["wait"] <= 5]},
        {"constraints": [AtMost("wait", 5, margin=1)]},
        {"objective": ["cost", "wait"]},
        {"objective": ["cost", "wait"], "direction": ["minimize", "minimize"]},
    ],
)
def test_other_ways_to_limit_an_output_point_to_requirements(keywords):
    with pytest.raises(InputError, match="requirements="):
        toys.optimize(toys.problem(**keywords))


def test_a_rule_among_the_requirements_points_to_constraints():
    with pytest.raises(InputError, match="constraints="):
        toys.problem(requirements=["x <= 5"])


def test_scores_are_larger_when_safer_and_a_value_on_the_limit_is_within_it():
    outputs = [4, 5, 6]
    assert AtMost("w", 5, margin=1).scores(outputs).tolist() == [-4, -5, -6]
    assert AtMost("w", 5, margin=0.1, probability=0.5).scores(outputs).tolist() == [1, 1, 0]
    assert AtLeast("w", 5, margin=0.1, probability=0.5).scores(outputs).tolist() == [0, 1, 1]


def test_a_requirement_survives_storing_pickling_and_printing():
    for each in (AtMost("w", 5, margin=0.2), AtLeast("w", 5, margin=0.02, probability=0.9)):
        assert requirement_from(each.description()) == each
        assert pickle.loads(pickle.dumps(each)) == each
        assert eval(repr(each), vars(seeker)) == each
    assert AtMost("w", 5, margin=1) != AtLeast("w", 5, margin=1)
