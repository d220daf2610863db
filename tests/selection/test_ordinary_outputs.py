"""`sequential` on the outputs of real models: overflows, outages, windfalls and failures."""

import numpy as np
import pytest
from scipy import stats

from benchmarks import ordinary_outputs as outputs
from seeker.selection import Sequential
from seeker.selection.sequential import bounds, rare_events

RUNS = 16
LEAST_RIGHT = stats.binom.ppf(0.005, RUNS, 0.95)
BAD_DAYS = outputs.with_events([0, 2], 2, [0, 0.04], -100)
WINDFALL = outputs.with_events([-1, 0, 0], 1, [0.04, 0, 0], 60)
# The search sees nothing but the routine, so its nominee, the anchor, is one that has bad days.
HIDDEN_FROM_THE_SEARCH = outputs.with_events(
    np.append([2, 1.9], -np.arange(38) / 4), 1, [0.04] * 2 + [0] * 38, -100, searched=True
)


def times_right(procedure, output):
    return sum(right for right, _, _ in outputs.selections(procedure, output, RUNS))


@pytest.mark.parametrize(
    "output",
    [
        pytest.param(outputs.order_quantities((138, 150), delta=4), id="a constant difference"),
        pytest.param(BAD_DAYS, id="bad days"),
        pytest.param(WINDFALL, id="a windfall"),
        pytest.param(outputs.venture(), id="a long upside"),
        pytest.param(outputs.failures((0.04, 0.015), 0.024), id="0 or 1"),
        pytest.param(HIDDEN_FROM_THE_SEARCH, id="bad days of the anchor"),
    ],
)
def test_the_default_is_right(output):
    assert times_right(Sequential(), output) >= LEAST_RIGHT


@pytest.mark.parametrize("output", [BAD_DAYS, WINDFALL], ids=["bad days", "a windfall"])
def test_it_goes_wrong_without_the_least_counts(output):
    assert times_right(Sequential(least_replications=1), output) < LEAST_RIGHT


def test_a_constant_difference_gets_no_more_credit_than_the_outputs_spread_allows(monkeypatch):
    paired = Sequential(common_random_numbers=True, least_replications=1)
    assert times_right(paired, outputs.order_quantities()) >= LEAST_RIGHT
    monkeypatch.setattr(bounds, "MISSED_EVENTS", 0)
    assert times_right(paired, outputs.order_quantities()) < LEAST_RIGHT


def test_it_goes_wrong_unless_the_anchors_events_reopen_its_rivals(monkeypatch):
    monkeypatch.setattr(rare_events, "_DISTANCE", 1e9)
    monkeypatch.setattr(bounds, "MISSED_EVENTS", 0)
    assert times_right(Sequential(), HIDDEN_FROM_THE_SEARCH) < LEAST_RIGHT


def test_the_known_means_are_those_of_the_outputs():
    for output in outputs.OUTPUTS.values():
        for system, mean in list(enumerate(output.means))[:8]:
            values = output.draw(system, np.random.default_rng(1), 40_000)
            assert values.mean() == pytest.approx(mean, abs=4.5 * stats.sem(values))
