import dataclasses
import json
import math

import pytest

from seeker.answer.result import result_from_dict
from seeker.answer.wording import margin
from tests.toys import normal_scenarios, optimize, select


def words(result):
    return " ".join(str(result).split())


def test_the_summary_gives_design_mean_guarantee_coverage_and_cost():
    result = optimize()
    text = words(result)
    assert f"x={result.best['x']}, y={result.best['y']}" in text
    assert "95% interval" in text
    systems = result.guarantee.systems
    assert f"With 95% confidence, its true mean is within 1 of the best of the {systems} " in text
    assert "Only the designs tried" in text
    assert f"{result.replications:,} replications" in text


def test_an_indifference_zone_promise_states_its_condition():
    result = select(normal_scenarios(0, 3), procedure="kim-nelson")
    assert "provided that the best true mean leads the others by at least 1" in words(result)


def test_a_result_is_frozen():
    with pytest.raises(dataclasses.FrozenInstanceError):
        optimize(selection=None).mean = 0


def test_a_result_survives_strict_json():
    results = optimize(selection=None), select(normal_scenarios(0, 1, 3), procedure="rinott")
    assert results[0].guarantee.delta == math.inf
    for result in results:
        assert result_from_dict(json.loads(json.dumps(result.to_dict(), allow_nan=False))) == result


def test_an_achieved_delta_is_never_rounded_down():
    assert [margin(d) for d in (0.5, 0.1234567, 1.00000001, 1500.0)] == [
        "0.5",
        "0.124",
        "1.01",
        "1,500",
    ]


def test_a_terminal_obeys_nothing_in_a_name():
    result = select({"\x1b[2Jwipe": lambda rng: rng.normal(9), "産線": lambda rng: rng.normal()})
    assert "\x1b" not in str(result)
    assert "産線" in str(result)
