"""`sequential`, in both its forms."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import seeker
from benchmarks.calibration import least_spend
from benchmarks.contests import (
    adversarial,
    any_lead,
    correlated,
    exponential,
    gamma_gaps,
    rare_event,
    searched,
    slippage,
    spread_out,
    trials,
)
from benchmarks.guarantee import ANCHORED_CASES, BOUNDS_ALONE, rate
from benchmarks.selection_cost import mean_cost
from benchmarks.synthetic import SyntheticSampler
from seeker.selection import Contest, KimNelson, Sequential, SortScreenSelect
from seeker.selection.moments import moments
from seeker.selection.sequential import bounds, looks

PAIRED = Sequential(common_random_numbers=True)
UNPAIRED = Sequential(common_random_numbers=False)
both_forms = pytest.mark.parametrize("procedure", [UNPAIRED, PAIRED], ids=["plain", "paired"])

RUNS = 40
# A procedure that holds 95% of the time falls below this once in 200 sets of runs.
LEAST_RATE = stats.binom.ppf(0.005, RUNS, 0.95) / RUNS
HIDDEN_JUMPS = slippage(5, [1, 1, 1, 1, 6], rare_event)
POOR_ANCHOR, POOR_ANCHOR_STOPPED = ANCHORED_CASES["Correlation 0.8, a poor anchor"]


@pytest.mark.parametrize(
    "case",
    [
        pytest.param(slippage(5, 2), id="least favourable"),
        pytest.param(spread_out(6, 2), id="inside the indifference zone"),
        pytest.param(adversarial(20), id="adversarial search"),
        pytest.param(slippage(2, 3, exponential), id="exponential"),
        pytest.param(HIDDEN_JUMPS, id="only the best has large jumps"),
        pytest.param(correlated(slippage(5), 0.8), id="correlated"),
        pytest.param(POOR_ANCHOR, id="a poor anchor"),
    ],
)
def test_the_bounds_alone_reach_the_confidence(case):
    assert rate(BOUNDS_ALONE, case, RUNS) >= LEAST_RATE


@pytest.mark.parametrize("case", [any_lead(10), POOR_ANCHOR_STOPPED], ids=["plain", "paired"])
def test_the_delta_claimed_at_a_deadline_holds(case):
    runs = list(trials(Sequential(), case, RUNS, limit=150))
    assert np.mean([trial.verdict.met for trial in runs]) < 0.5
    assert all(math.isfinite(trial.verdict.delta) for trial in runs)
    assert np.mean([trial.holds for trial in runs]) >= LEAST_RATE


def test_these_checks_fail_when_the_bounds_are_too_narrow(monkeypatch):
    monkeypatch.setattr(bounds, "quantiles", lambda *given: looks.quantiles(*given) / 20)
    monkeypatch.setattr(bounds, "upper_quantiles", lambda e: looks.upper_quantiles(e) / 20)
    assert rate(BOUNDS_ALONE, slippage(5, 2), RUNS) < LEAST_RATE
    assert rate(BOUNDS_ALONE, POOR_ANCHOR, RUNS) < LEAST_RATE
    assert rate(Sequential(), any_lead(10), RUNS, limit=150) < LEAST_RATE


def test_the_shares_and_weights_each_add_up_to_one():
    for shares in (looks.UPPER_SHARES, looks.LOWER_SHARES):
        assert shares.min() > 0
        assert shares.sum() == pytest.approx(1)
    for search in ([[], []], [[1.0], [2.0]], [[3.0], [], [3.0, 3.0], [-1.0], [7.0]]):
        weights = looks.weights(moments([np.array(values) for values in search]))
        assert weights.min() > 0
        assert weights.sum() == pytest.approx(1)


def test_calibrated_upper_bounds_fail_about_as_often_as_allowed_and_no_more():
    # Plain samples, to be independent of the shortcut by which the factors were computed.
    values = np.random.default_rng(5).normal(size=(20_000, 250))
    quantile = looks.upper_quantiles(0.04)[0]
    failed = np.zeros(len(values), bool)
    for n, t in zip(looks.LOOKS[looks.LOOKS <= 250], quantile, strict=False):
        failed |= values[:, :n].mean(axis=1) + t * stats.sem(values[:, :n], axis=1) < 0
    assert 0.033 < failed.mean() < 0.042


def test_the_calibration_holds_over_every_look():
    spend = least_spend(30_000, seed=9)
    for error, factor in looks.CALIBRATION.items():
        assert np.sum(spend < error * factor) <= stats.binom.ppf(0.999, len(spend), error)


def test_the_claim_is_the_gap_between_students_bounds_at_the_last_looks():
    ahead, behind = np.tile([11.0, 9.0], 25), np.tile([1.0, -3.0], 31)
    verdict = UNPAIRED.interim(Contest(2, 0.1, 0.9), [behind + 10.5, ahead])
    # For two systems α is halved. Their counts, 62 and 50, are past the looks at 52 and 42.
    upper_share = looks.CALIBRATION[0.04] * looks.UPPER_SHARES[looks.LOOKS == 52].item()
    lower_share = looks.LOWER_SHARES[looks.LOOKS == 42].item()
    upper = stats.t.isf(0.05 * upper_share, 51, 9.5, stats.sem(behind[:52]))
    lower = stats.t.ppf(0.05 * lower_share, 41, 10, stats.sem(ahead[:42]))
    assert (verdict.best, verdict.met, verdict.contenders) == (1, False, [0, 1])
    assert verdict.delta == pytest.approx(upper - lower)


def test_the_paired_claim_is_students_bound_on_the_differences():
    common = np.random.default_rng(0).normal(0, 3, 42)
    difference = np.tile([0.9, -1.1], 21)
    verdict = PAIRED.interim(Contest(2, 0.1, 0.9), [common, common + difference])
    # Each anchor has 0.45 of α, and a sixth of that is for lower bounds.
    error = 0.1 * 0.45 * 5 / 6
    tail = error * looks.CALIBRATION[0.03] * looks.UPPER_SHARES[looks.LOOKS == 42].item()
    assert verdict.best == 0
    assert verdict.delta == pytest.approx(stats.t.isf(tail, 41, -0.1, stats.sem(difference)))


def test_the_claim_on_zero_one_output_is_clopper_and_pearsons():
    fresh = [1.0 * (np.arange(250) % 50 > 0), 1.0 * (np.arange(250) % 25 > 0)]
    verdict = UNPAIRED.interim(Contest(2, 0.001, 0.9), fresh)
    at = looks.LOOKS == 250
    upper = stats.binomtest(240, 250, alternative="less").proportion_ci(
        1 - 0.05 * looks.UPPER_SHARES[at].item()
    )
    lower = stats.binomtest(245, 250, alternative="greater").proportion_ci(
        1 - 0.05 * looks.LOWER_SHARES[at].item()
    )
    assert (verdict.best, verdict.delta) == (0, pytest.approx(upper.high - lower.low))


@both_forms
def test_the_interim_verdict_on_finished_data_agrees(procedure):
    for trial in trials(procedure, searched(gamma_gaps(30, 2, 1.5)), 3):
        interim = procedure.interim(trial.contest, trial.sampler.fresh())
        assert (trial.verdict.delta, trial.verdict.met, interim.met) == (1, True, True)
        assert interim.best == trial.verdict.best


def test_a_stopped_run_keeps_an_earlier_bound_unless_later_data_overtake_it():
    def stopped(later):
        steady = np.tile([-1.0, 1.0], 500)
        rival = np.concatenate([steady[:488], later(steady[488:610])])
        return UNPAIRED.interim(Contest(2, 0.01, 0.95), [steady + 1, rival])

    noisier, better = stopped(lambda values: 30 * values), stopped(lambda values: values + 30)
    assert (noisier.best, noisier.delta) == (0, 0)
    assert better.best == 1


@both_forms
@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("delta", [0, 1])
def test_a_delta_is_finite_exactly_when_every_system_has_had_its_first_look(procedure, delta):
    rng = np.random.default_rng(0)
    for _ in range(20):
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
    cost = mean_cost(Sequential(), case, 4)
    assert cost < 0.25 * mean_cost(SortScreenSelect(first_stage=40), case, 4)
    assert cost < 0.55 * mean_cost(KimNelson(first_stage=20), case, 4)


@pytest.mark.parametrize("nominee", [None, 99])
def test_it_pairs_of_its_own_accord_when_that_saves_replications(nominee):
    case = correlated(slippage(100), 0.9, nominee)
    assert mean_cost(Sequential(), case, 4) < 0.65 * mean_cost(UNPAIRED, slippage(100), 4)


@pytest.mark.parametrize(("correlation", "common"), [(0, False), (0.7, True)])
def test_after_a_search_the_streams_are_common_only_if_they_cancel_noise(correlation, common):
    case = correlated(slippage(30), correlation, 0)
    contests = [case(np.random.default_rng(seed)).contest() for seed in range(20)]
    assert sum(Sequential().wants_common_streams(each) == common for each in contests) >= 18
    assert not any(map(UNPAIRED.wants_common_streams, contests))
    assert all(map(PAIRED.wants_common_streams, contests))


def test_an_anchor_that_turns_out_noisy_is_replaced():
    sigmas = np.append(60, np.ones(39))
    quiet = correlated(slippage(40, 1.0), 0.9, 0)(np.random.default_rng(0))
    sampler = replace(quiet, sigmas=sigmas, means=quiet.means - 30 * (sigmas > 1)).sampler(0)
    assert Sequential().select(sampler, quiet.contest()).best == 39
    # Against that anchor, each rival would need tens of thousands.
    assert sampler.replications < 3000


def test_a_few_wild_systems_do_not_raise_the_cost_of_quiet_ones():
    sampler = SyntheticSampler([0, 0.5, 1.5, -1e6, -1e6], [1, 1, 0, 1e4, 0], 0)
    assert BOUNDS_ALONE.select(sampler, Contest(5, 1, 0.95)).best == 2
    assert sampler.replications < 250


def test_the_least_counts_can_be_raised_and_lowered():
    def counts(**tuning):
        sampler = SyntheticSampler([0, 0, 50], 1, 0)
        Sequential(**tuning).select(sampler, Contest(3, 1, 0.95))
        return sampler.counts

    assert counts() == [250, 250, 250]
    assert max(counts(least_replications=20)) < 25
    rival, _, answer = counts(least_replications=1000, first_stage=30)
    assert 30 <= rival < 40 < 1000 <= answer
    with pytest.raises(seeker.InputError, match="least_replications is 0"):
        Sequential(least_replications=0)


def test_a_system_that_was_only_not_worth_ruling_out_is_no_contender():
    noise = np.tile([-1.0, 1.0], 125)
    fresh = [noise, noise - 0.1, 11 * noise - 2]
    verdict = UNPAIRED.interim(Contest(3, 1, 0.95), fresh)
    assert stats.t.isf(0.001, 249, -2, stats.sem(fresh[2])) > 0
    assert (verdict.met, verdict.contenders) == (True, [0, 1])
