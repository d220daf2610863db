"""A quick version of the benchmark. Each check must also catch a weakened procedure."""

from dataclasses import replace

import pytest
from scipy import stats

from benchmarks.procedures import CASES, CONFIDENCE, INTERVAL_CASES, coverage, score

RUNS, WEAK_RUNS = 400, 100

# These have suites of their own.
ELSEWHERE = {"sort-screen-select", "sequential", "kim-nelson"}

# Correlation makes the benchmark's systems so easy that a first stage alone would pass.
PROMISES = [
    replace(case, sigmas=2 * case.sigmas) if case.correlation else case
    for case in CASES
    if case.nominal and case.name not in ELSEWHERE
]


def is_plausible(share, nominal, runs):
    return stats.binom.cdf(round(share * runs), runs, nominal) > 0.001


@pytest.mark.parametrize("case", PROMISES, ids=lambda case: case.label)
def test_a_procedure_keeps_its_promise_on_least_favourable_systems(case):
    result = score(case, RUNS)
    assert is_plausible(result.right, case.nominal, RUNS)
    assert result.covered is None or is_plausible(result.covered, case.nominal, RUNS)


# A plan's chance of passing a bad system is set by beta, whatever the confidence.
@pytest.mark.parametrize(
    "case", [case for case in PROMISES if case.nominal == CONFIDENCE], ids=lambda case: case.label
)
def test_a_weakened_procedure_is_caught(case):
    # A wider δ takes fewer replications; a lower confidence also tightens a screen or a plan.
    weak = score(replace(case, delta=3 * case.delta), WEAK_RUNS, confidence=0.6)
    assert not is_plausible(weak.right, case.nominal, WEAK_RUNS)


@pytest.mark.parametrize("case", INTERVAL_CASES, ids=lambda case: case.label)
def test_intervals_cover_and_weakened_ones_do_not(case):
    assert is_plausible(coverage(case, RUNS), CONFIDENCE, RUNS)
    assert not is_plausible(coverage(case, WEAK_RUNS, confidence=0.4), CONFIDENCE, WEAK_RUNS)
