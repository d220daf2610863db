"""`sequential` on the outputs of real models: overflows, outages, windfalls and failures."""

import numpy as np
import pytest
from scipy import stats

from benchmarks import ordinary_outputs as outputs
from seeker.selection import Contest, Sequential
from seeker.selection.sequential import bounds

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


def test_the_anchors_events_reopen_rivals_that_were_ruled_out_before_they_came():
    routine = np.random.default_rng(0).normal(size=(2, 250)) * [[1], [0.1]]
    anchor, rival = routine[0], (routine.sum(axis=0) - 2)[:14]
    contest = Contest(2, 1, 0.95, search=[anchor[:14], rival], nominee=0)
    assert Sequential().interim(contest, [anchor, rival]).met
    bad_days = 100 * (np.arange(250) % 25 == 24)
    assert not Sequential().interim(contest, [anchor - bad_days, rival]).met


def test_the_known_means_are_those_of_the_outputs():
    for output in outputs.OUTPUTS.values():
        for system, mean in list(enumerate(output.means))[:8]:
            values = output.draw(system, np.random.default_rng(1), 40_000)
            assert values.mean() == pytest.approx(mean, abs=4.5 * stats.sem(values))


def test_an_event_that_passes_for_shared_noise_shows_in_the_nearest_rivals():
    def draw(i, rng, n):
        shared, bad_day = 100 * rng.normal(size=n), rng.random(n) < 0.02
        own = rng.normal(size=(36, n))[i]
        return shared + own + ([0, -4, -40][min(i, 2)] - 300 * bad_day * (i == 0))

    output = outputs.Output(draw, [-6, -4] + [-40] * 34, searched=True)
    assert times_right(Sequential(), output) >= LEAST_RIGHT


def test_the_anchor_is_suspected_of_events_that_others_have_had():
    noise = np.random.default_rng(0).normal(size=(3, 250))
    fresh = [noise[0], noise[0] + noise[1] / 9 - 2, noise[0] + noise[2] / 9 - 10]
    contest = Contest(3, 1, 0.95, search=[values[:20] for values in fresh], nominee=0)
    assert Sequential().interim(contest, fresh).met
    fresh[2] = fresh[2] - 2000 * (np.arange(250) % 50 == 30)
    assert not Sequential().interim(contest, fresh).met


def test_a_run_that_is_stopped_short_of_its_least_counts_says_so():
    fresh = [np.tile([-1.0, 1.0], 125), np.tile([4.0, 6.0], 125)]
    contest = Contest(2, 1, 0.95)
    assert not Sequential().interim(contest, fresh).warnings
    short = Sequential().interim(contest, [values[:40] for values in fresh])
    assert short.met
    assert "rare events" in short.warnings[0]


def test_it_warns_when_others_events_are_too_costly_to_rule_out_for_the_answer():
    output = outputs.with_events([0, -3], 0.1, [0, 0.002], -1e5)
    _, verdict, _ = next(outputs.selections(Sequential(first_stage=3000), output, 1))
    assert "very costly events" in verdict.warnings[0]


def test_the_least_counts_are_replications_and_not_batches():
    sampler = outputs.OutputSampler(outputs.with_events([0, 9], 1, 0, 0), 0, common=False)
    Sequential().select(sampler, Contest(2, 1, 0.95, batch_size=5))
    assert sampler.counts.tolist() == [52, 52]
