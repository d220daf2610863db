"""Sort, screen and select."""

import math

import numpy as np
import pytest
from scipy import special, stats

from benchmarks.contests import adversarial, gamma_gaps, searched, slippage, spread_out, trials
from benchmarks.guarantee import RISING, rate
from benchmarks.selection_cost import mean_cost
from seeker.selection.constants import rinott
from seeker.selection.published import sort_screen_select
from seeker.selection.published.sort_screen_select import SortScreenSelect

RUNS = 300
# A procedure that holds 95% of the time falls below this once in 200 sets of runs.
LEAST_RATE = stats.binom.ppf(0.005, RUNS, 0.95) / RUNS
REUSING = SortScreenSelect(first_stage=5, reuse_search_data=True)


def as_printed(first, more, alpha):
    """Section 4 of the paper, with δ = 1. `more(i, n)` gives system i's first n values."""
    k, n0 = len(first), [len(values) for values in first]
    beta = (1 - alpha / 2) ** (1 / (k - 1))
    t, h = stats.t.ppf(beta, np.array(n0) - 1), rinott(2, beta, min(n0))
    s = [values.std(ddof=1) for values in first]
    mean, n, seen, passed = [values.mean() for values in first], list(n0), [], []
    for i in sorted(range(k), key=lambda i: -mean[i]):
        w = [math.hypot(t[i] * s[i] / n[i] ** 0.5, t[j] * s[j] / n[j] ** 0.5) for j in seen]
        if all(mean[i] >= mean[j] - w_ij for j, w_ij in zip(seen, w, strict=True)):
            n[i] = max(n0[i], math.ceil((h * s[i]) ** 2))
            mean[i] = more(i, n[i]).mean()
            passed.append(i)
        seen.append(i)
    return max(passed, key=lambda i: mean[i]), sorted(passed), n


@pytest.mark.parametrize("procedure", [REUSING, SortScreenSelect(first_stage=60)])
@pytest.mark.parametrize("sigmas", [(2, 5), (0.5, 1.7)], ids=["long", "short second stages"])
def test_it_follows_the_papers_steps(procedure, sigmas):
    def case(rng):
        systems = gamma_gaps(40, 2, sigmas[1] / 3)(rng)
        return type(systems)(systems.means, rng.uniform(*sigmas, 40))

    for trial in trials(procedure, searched(case, 0, 25), 10):
        held = trial.contest.search if procedure.reuse_search_data else [np.empty(0)] * 40
        spent = list(trial.sampler.counts)

        def more(i, n, trial=trial, held=held):
            return np.append(held[i], trial.sampler.sample([i], max(n - len(held[i]), 0)))

        first = [more(i, procedure.first_stage) for i in range(40)]
        best, passed, counts = as_printed(first, more, 0.05)
        assert (trial.verdict.best, trial.verdict.contenders) == (best, passed)
        assert all(spent[i] == counts[i] - len(held[i]) for i in passed if i != best)


@pytest.mark.parametrize(
    ("procedure", "case"),
    [
        pytest.param(SortScreenSelect(), slippage(2), id="two systems"),
        pytest.param(SortScreenSelect(), slippage(10), id="least favourable"),
        pytest.param(SortScreenSelect(), slippage(10, RISING), id="unequal variances"),
        pytest.param(SortScreenSelect(), spread_out(10), id="inside the indifference zone"),
        pytest.param(SortScreenSelect(), adversarial(30), id="adversarial search"),
        pytest.param(REUSING, searched(slippage(10), 1, 30), id="unequal first stages"),
    ],
)
def test_it_reaches_its_confidence(procedure, case):
    assert rate(procedure, case, RUNS) >= LEAST_RATE


def test_that_check_fails_when_rinotts_constant_is_halved(monkeypatch):
    monkeypatch.setattr(sort_screen_select, "rinott", lambda *given: rinott(*given) / 2)
    assert rate(SortScreenSelect(), slippage(10), RUNS) < LEAST_RATE


@pytest.mark.parametrize("n0", [5, 10, 30])
@pytest.mark.parametrize("level", [0.1, 0.025, 1e-4])
def test_a_second_stage_mean_screens_out_the_best_no_more_often_than_allowed(n0, level):
    """The step of the argument that has no closed form, as N depends on S: by quadrature."""
    t, h = stats.t.isf(level, n0 - 1), rinott(2, 1 - level, n0)
    ratio = np.geomspace(1e-5, 15, 120)
    weight = stats.chi2.pdf(ratio * (n0 - 1), n0 - 1) * ratio
    weight /= weight.sum()
    for rival in np.geomspace(0.1, 1e4, 6) * n0 / h**2:
        rival_noise = rival / np.maximum(n0, np.ceil(h**2 * rival * ratio))[:, None]
        for best_noise in np.geomspace(1e-3, 1e3, 9) / h**2:
            seen = (rival_noise * ratio[:, None] + best_noise * ratio) / (rival_noise + best_noise)
            assert weight @ special.ndtr(-t * np.sqrt(seen)) @ weight <= 1.001 * level


def test_the_first_stage_chosen_from_the_search_is_near_the_cheapest():
    for case in (gamma_gaps(200, 2, 1.5), gamma_gaps(200, 1.5, 200)):
        costs = [mean_cost(SortScreenSelect(first_stage=n), case, 6) for n in (7, 14, 28, 56, 112)]
        assert mean_cost(SortScreenSelect(), searched(case), 6) < 1.25 * min(costs) < max(costs)


def test_reuse_saves_replications_and_says_what_it_risks():
    case = searched(gamma_gaps(50, 1.5, 60), 20, 20)
    (fresh,) = trials(SortScreenSelect(first_stage=20), case, 1)
    (reused,) = trials(SortScreenSelect(first_stage=20, reuse_search_data=True), case, 1)
    assert not fresh.verdict.warnings
    assert "reuse_search_data" in reused.verdict.warnings[0]
    assert sorted(reused.sampler.counts)[25] == 0
    assert reused.sampler.counts[reused.verdict.best] >= 10


def test_with_no_search_there_is_nothing_to_reuse_or_warn_of():
    (trial,) = trials(REUSING, slippage(3), 1)
    assert not trial.verdict.warnings
