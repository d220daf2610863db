import math

import numpy as np
import pytest
from scipy import stats

from benchmarks.synthetic import SyntheticSampler
from seeker.errors import InputError
from seeker.selection import Contest, LimitStandard

# Creasey et al., Table 2: exceedances, mean and standard deviation, by system.
PARKING = {
    3: (4, 680.91, 3.54),
    4: (2, 678.25, 3.17),
    10: (3, 677.89, 3.66),
    12: (2, 680.23, 3.06),
    18: (2, 678.62, 2.99),
    19: (3, 680.11, 2.96),
}


def days(exceedances, mean, deviation):
    """265 days with this mean and deviation, of which so many are above 687."""
    over, n = np.full(exceedances, 688.0), 265 - exceedances
    centre = (265 * mean - over.sum()) / n
    squares = 264 * deviation**2 - ((over - mean) ** 2).sum() - n * (centre - mean) ** 2
    return np.append(over, centre + stats.zscore(np.arange(n)) * math.sqrt(squares / n))


def test_demonstration_plans_match_table_1():
    plans = [LimitStandard(upper=0, rate=0.01, allowed=c).sampling_plan(0.95) for c in range(6)]
    assert plans == [(299, 0), (473, 1), (628, 2), (773, 3), (913, 4), (1049, 5)]
    assert LimitStandard(upper=687, rate=0.03, allowed=4).sampling_plan(0.9) == (265, 4)


@pytest.mark.parametrize(
    ("rate", "confidence", "bad_rate", "plan"),
    [(0.01, 0.95, 0.02, (1235, 18)), (0.03, 0.9, 0.04, (2232, 77))],
)
def test_two_point_plans_solve_equation_8(rate, confidence, bad_rate, plan):
    standard = LimitStandard(upper=0, plan="two-point", rate=rate, bad_rate=bad_rate, beta=0.1)
    assert standard.sampling_plan(confidence) == plan


def test_a_simultaneous_plan_divides_the_risk():
    n, _ = LimitStandard(upper=0, simultaneous=True).sampling_plan(0.95, k=20)
    assert n == math.ceil(math.log(0.05 / 20) / math.log(0.99))


@pytest.mark.parametrize(("margin", "leaders"), [(0.01, [18]), (0.05, [18, 4]), (0.5, [18, 4, 12])])
def test_the_parking_example_puts_system_18_ahead_of_system_4(margin, leaders):
    names = [*PARKING, 1]
    outputs = [days(*row) for row in (*PARKING.values(), (5, 670, 3))]
    standard = LimitStandard(upper=687, rate=0.03, allowed=4, margin=margin)
    ranking = standard.judge(outputs, 0.9)
    assert [names[row.system] for row in ranking if row.passed] == [18, 4, 12, 10, 19, 3]
    assert [row.headroom for row in ranking[:2]] == pytest.approx([2.80, 2.76], abs=0.005)
    assert [names[i] for i in standard._leaders(ranking)] == leaders


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(("limit", "order"), [({"upper": 20}, [0, 1]), ({"lower": 10}, [2, 1])])
def test_the_limit_is_in_the_models_units_whatever_the_direction(sign, limit, order):
    sampler = SyntheticSampler(sign * np.array([5, 15, 25]), 0.5, seed=0)
    verdict = LimitStandard(**limit).select(sampler, Contest(3, 0, 0.95, sign=sign))
    assert (verdict.best, verdict.subset) == (order[0], order)
    assert sorted(verdict.details["exceedances"]) == [0, 0, 299]
    assert ("above 20" if "upper" in limit else "below 10") in verdict.statement


def test_no_system_is_selected_when_none_passes():
    verdict = LimitStandard(upper=0).select(SyntheticSampler([0, 1], 1, 0), Contest(2, 0, 0.95))
    assert (verdict.best, verdict.subset, verdict.met) == (None, [], False)
    assert verdict.statement.startswith("No system met the standard")


@pytest.mark.parametrize("simultaneous", [False, True])
def test_a_risk_for_each_system_on_its_own_is_disclosed(simultaneous):
    standard = LimitStandard(upper=0, simultaneous=simultaneous)
    verdict = standard.select(SyntheticSampler([-9, -20], 1, 0), Contest(2, 0, 0.95))
    assert any("on its own" in warning for warning in verdict.warnings) != simultaneous


def test_a_value_on_the_limit_is_within_it():
    ranking = LimitStandard(lower=0).judge([np.zeros(299), np.ones(299)], 0.95)
    assert [(row.system, row.passed, row.headroom) for row in ranking] == [
        (1, True, math.inf),
        (0, True, 0),
    ]


def test_each_count_is_allowed_what_it_can_bear():
    outputs = [np.arange(n) < d for n, d in [(298, 0), (472, 1), (473, 1), (1049, 2)]]
    ranking = LimitStandard(upper=0.5).judge([x.astype(float) for x in outputs], 0.95)
    assert [(row.system, row.allowed, row.passed, row.enough) for row in ranking] == [
        (3, 5, True, True),
        (2, 1, True, True),
        (0, -1, False, False),
        (1, 0, False, True),
    ]
    exact = stats.binomtest(2, 1049, alternative="less").proportion_ci(0.95)
    assert ranking[0].rate_bound == pytest.approx(exact.high)


def test_a_two_point_plan_knows_when_given_data_are_too_few():
    ranking = LimitStandard(upper=1, plan="two-point").judge([np.zeros(1235), np.zeros(600)], 0.95)
    assert [(row.count, row.enough) for row in ranking] == [(1235, True), (600, False)]
    assert ranking[0].allowed == 18


@pytest.mark.parametrize(
    ("tuning", "message"),
    [
        ({}, "one limit"),
        ({"upper": 1, "lower": 0}, "one limit"),
        ({"lower": math.nan}, "lower is nan"),
        ({"upper": 1, "rate": 3}, "write 0.03"),
        ({"upper": 1, "margin": -1}, "margin is -1"),
        ({"upper": 1, "plan": "other"}, "plan is 'other'"),
        ({"upper": 1, "beta": 0.1}, 'Add plan="two-point"'),
        ({"upper": 1, "plan": "two-point", "allowed": 3}, "allowed is 3"),
        ({"upper": 1, "plan": "two-point", "bad_rate": 0.01}, "more than rate"),
        ({"upper": 1, "rate": 1e-12}, "Raise rate"),
    ],
)
def test_a_bad_standard_is_refused(tuning, message):
    with pytest.raises(InputError, match=message):
        LimitStandard(**tuning).sampling_plan(0.95)
