"""`sequential`, in both its forms."""

import math

import numpy as np
import pytest
from scipy import stats

from benchmarks.contests import (
    adversarial,
    any_lead,
    events,
    exponential,
    gamma_gaps,
    lognormal,
    mirrored,
    rare_event,
    searched,
    slippage,
    spread_out,
    trials,
)
from benchmarks.guarantee import rate
from benchmarks.selection_cost import mean_cost
from benchmarks.synthetic import SyntheticSampler
from seeker.selection import Contest
from seeker.selection.moments import moments
from seeker.selection.published.kim_nelson import KimNelson
from seeker.selection.published.sort_screen_select import SortScreenSelect
from seeker.selection.sequential import looks, races, tails
from seeker.selection.sequential.procedure import Sequential

PAIRED = Sequential(common_random_numbers=True)
both_forms = pytest.mark.parametrize("procedure", [Sequential(), PAIRED], ids=["plain", "paired"])

RUNS = 100
# A procedure that holds 95% of the time falls below this once in 200 sets of runs.
LEAST_RATE = stats.binom.ppf(0.005, RUNS, 0.95) / RUNS
HIDDEN_JUMPS = slippage(5, [1, 1, 1, 1, 6], rare_event)


@pytest.mark.parametrize(
    "case",
    [
        pytest.param(slippage(5, 2), id="least favourable"),
        pytest.param(spread_out(6, 2), id="inside the indifference zone"),
        pytest.param(adversarial(20), id="adversarial search"),
        pytest.param(slippage(2, 3, exponential), id="exponential"),
        pytest.param(slippage(2, 3, mirrored(lognormal)), id="lognormal, left"),
        pytest.param(searched(slippage(5, 2, lognormal)), id="lognormal, after a search"),
        pytest.param(slippage(2, 3, mirrored(rare_event)), id="rare losses"),
        pytest.param(events(5, 0.1, 0.01), id="mostly zeros"),
        pytest.param(HIDDEN_JUMPS, id="only the best has large jumps"),
    ],
)
def test_it_reaches_its_confidence(case):
    assert rate(Sequential(), case, RUNS) >= LEAST_RATE


@pytest.mark.parametrize("correlation", [0, 0.8])
def test_the_paired_form_reaches_its_confidence(correlation):
    assert rate(PAIRED, slippage(4, 2.5, correlation=correlation), RUNS) >= LEAST_RATE


@both_forms
def test_the_delta_claimed_at_a_deadline_holds(procedure):
    runs = list(trials(procedure, any_lead(10), RUNS, limit=150))
    assert np.mean([trial.verdict.met for trial in runs]) < 0.2
    assert all(math.isfinite(trial.verdict.delta) for trial in runs)
    assert np.mean([trial.holds for trial in runs]) >= LEAST_RATE


@both_forms
def test_these_checks_fail_when_the_bounds_are_too_narrow(procedure, monkeypatch):
    monkeypatch.setattr(races, "quantiles", lambda *given: looks.quantiles(*given) / 20)
    assert rate(procedure, slippage(5, 2), RUNS) < LEAST_RATE
    assert rate(procedure, any_lead(10), RUNS, limit=150) < LEAST_RATE


def test_rare_events_break_it_without_the_floor_for_constant_samples(monkeypatch):
    monkeypatch.setattr(tails, "_CONSTANT_COUNT", 0)
    assert rate(Sequential(), HIDDEN_JUMPS, RUNS) < LEAST_RATE


def test_the_errors_of_all_bounds_add_up_to_alpha_at_most():
    for shares in (looks.UPPER_SHARES, looks.LOWER_SHARES, looks.PAIRED_SHARES):
        assert shares.min() > 0
        assert shares.sum() == pytest.approx(1)
    for search in ([[], []], [[1.0], [2.0]], [[3.0], [], [3.0, 3.0], [-1.0], [7.0]]):
        weights = looks.weights(moments([np.array(values) for values in search]))
        assert weights.min() > 0
        assert weights.sum() - weights.min() == pytest.approx(1)


def test_the_claim_is_the_gap_between_students_bounds_at_the_last_looks():
    ahead, behind = np.tile([11.0, 9.0], 25), np.tile([1.0, -3.0], 31)
    verdict = Sequential().interim(Contest(2, 0.1, 0.9), [behind + 10.5, ahead])
    # For two systems α is halved. Their counts, 62 and 50, are past the looks at 59 and 44.
    upper_share = looks.UPPER_SHARES[looks.LOOKS == 59].item()
    lower_share = looks.LOWER_SHARES[looks.LOOKS == 44].item()
    upper = stats.t.isf(0.05 * upper_share, 58, behind[:59].mean() + 10.5, stats.sem(behind[:59]))
    lower = stats.t.ppf(0.05 * lower_share, 43, 10, stats.sem(ahead[:44]))
    assert (verdict.best, verdict.met, verdict.contenders) == (1, False, [0, 1])
    assert verdict.delta == pytest.approx(upper - lower)


def test_the_paired_claim_is_students_bound_on_the_differences():
    common = np.random.default_rng(0).normal(0, 100, 44)
    difference = np.tile([0.9, -1.1], 22)
    verdict = PAIRED.interim(Contest(2, 0.1, 0.9), [common, common + difference])
    share = looks.PAIRED_SHARES[looks.LOOKS == 44].item()
    assert verdict.best == 0
    assert verdict.delta == pytest.approx(stats.t.isf(0.1 * share, 43, -0.1, stats.sem(difference)))


@both_forms
def test_the_interim_verdict_on_finished_data_agrees(procedure):
    for trial in trials(procedure, searched(gamma_gaps(30, 2, 1.5)), 5):
        interim = procedure.interim(trial.contest, trial.sampler.fresh())
        assert (trial.verdict.delta, trial.verdict.met, interim.met) == (1, True, True)
        assert interim.best == trial.verdict.best
        assert set(interim.contenders) <= set(trial.verdict.contenders)


def test_a_stopped_run_keeps_an_earlier_bound_unless_later_data_overtake_it():
    def stopped(later):
        steady = np.tile([-1.0, 1.0], 500)
        rival = np.concatenate([steady[:443], later(steady[443:591])])
        return Sequential().interim(Contest(2, 0.01, 0.95), [steady + 1, rival])

    noisier, better = stopped(lambda values: 30 * values), stopped(lambda values: values + 30)
    assert (noisier.best, noisier.delta) == (0, 0)
    assert better.best == 1


@both_forms
@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("delta", [0, 1])
def test_a_delta_is_finite_exactly_when_every_system_has_had_its_first_look(procedure, delta):
    rng = np.random.default_rng(0)
    for _ in range(40):
        counts = rng.integers(0, 25, 4)
        fresh = [rng.normal(size=count) for count in counts]
        verdict = procedure.interim(Contest(4, delta, 0.95), fresh)
        assert math.isfinite(verdict.delta) == (counts.min() >= Sequential().first_look)
        assert verdict.best in verdict.contenders


def test_before_the_first_look_it_leads_by_whatever_data_there_are():
    none = np.empty(0)
    contest = Contest(3, 1, 0.95, search=[np.array([-9.0]), np.array([-5.0]), none])
    assert Sequential().interim(contest, ()).best == 1
    verdict = Sequential().interim(contest, [np.array([20.0, 21.0]), none, none])
    assert (verdict.best, verdict.delta, verdict.met) == (0, math.inf, False)
    assert verdict.contenders == [0, 1, 2]


def test_the_delta_achieved_shrinks_steadily():
    medians = [
        np.median([trial.verdict.delta for trial in trials(Sequential(), slippage(50), 5, limit)])
        for limit in (200, 400, 800, 1600)
    ]
    assert np.all(np.array(medians[1:]) < 0.75 * np.array(medians[:-1]))


def test_it_is_far_cheaper_than_its_baselines():
    case = gamma_gaps(500, 1.5, 10)
    cost = mean_cost(Sequential(), case, 8)
    assert cost < 0.25 * mean_cost(SortScreenSelect(first_stage=40), case, 8)
    assert cost < 0.55 * mean_cost(KimNelson(first_stage=20), case, 8)


def test_pairing_saves_replications_when_systems_are_correlated():
    paired = mean_cost(PAIRED, slippage(100, correlation=0.8), 20)
    assert paired < 0.55 * mean_cost(Sequential(), slippage(100), 20)


def test_a_few_wild_systems_do_not_raise_the_cost_of_quiet_ones():
    sampler = SyntheticSampler([0, 0.5, 1.5, -1e6, -1e6], [1, 1, 0, 1e4, 0], 0)
    assert Sequential().select(sampler, Contest(5, 1, 0.95)).best == 2
    assert sampler.replications < 250
