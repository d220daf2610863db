"""`sequential` with requirements, on systems whose means are known."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from benchmarks.requirements import BOUNDS_ALONE, CASES, ON_THE_EDGES, Case, rate, selections
from seeker.selection import Sequential
from seeker.selection.sequential import bounds, looks

RUNS = 25
LEAST_RATE = stats.binom.ppf(0.005, RUNS, 0.95) / RUNS
pytestmark = pytest.mark.filterwarnings("error")


def once(case, procedure=None):
    return next(selections(procedure or Sequential(), case, 1))


@pytest.mark.parametrize("name", CASES)
def test_the_joint_statement_holds(name):
    assert rate(BOUNDS_ALONE, CASES[name], RUNS) >= LEAST_RATE


@pytest.mark.parametrize(
    ("side", "name"),
    [
        ("quantiles", "On the limit and on the margin"),
        ("quantiles", "Stopped after 150 replications"),
        ("upper_quantiles", "Three requirements"),
    ],
)
def test_it_fails_when_either_side_of_the_bounds_is_too_narrow(side, name, monkeypatch):
    monkeypatch.setattr(bounds, side, lambda *given: getattr(looks, side)(*given) / 20)
    assert rate(BOUNDS_ALONE, CASES[name], RUNS) < LEAST_RATE


def test_with_no_feasible_system_it_ends_and_names_the_nearest():
    verdict, _ = once(Case([0, 1, 2], [-9, -2, -5]))
    assert (verdict.best, verdict.met, verdict.nearest) == (None, True, 1)
    assert verdict.feasibility == ["failed"] * 3


def test_a_system_that_its_known_cost_rules_out_is_not_simulated():
    verdict, sampler = once(Case(-2.0 * np.arange(12), 4.0 * (np.arange(12) - 3.5), known=True))
    assert verdict.best == 4
    assert not sampler.counts[5:].any()
    assert verdict.feasibility == ["failed"] * 4 + ["passed"] + ["undecided"] * 7
    assert verdict.required_lower[0][4] >= 0


def test_common_streams_make_the_systems_near_the_limit_cheaper():
    case = Case(-np.arange(60) / 3, np.linspace(-2, 2.5, 60), 4, between_systems=0.95, known=True)
    unpaired = Sequential(common_random_numbers=False)
    costs = [once(case, procedure)[1].counts.sum() for procedure in (Sequential(), unpaired)]
    assert costs[0] < 0.85 * costs[1]


@pytest.mark.parametrize("limit", [0, 10, 40])
def test_a_run_stopped_at_once_claims_nothing(limit):
    verdict, _ = once(replace(ON_THE_EDGES, limit=limit))
    assert not verdict.met
