"""Kim and Nelson's fully sequential procedure."""

import numpy as np
import pytest
from scipy import stats

from benchmarks.contests import gamma_gaps, slippage, trials
from benchmarks.guarantee import RISING, rate
from benchmarks.selection_cost import mean_cost
from benchmarks.synthetic import SyntheticSampler
from seeker.errors import InputError
from seeker.selection import Contest
from seeker.selection.published import kim_nelson
from seeker.selection.published.kim_nelson import KimNelson

RUNS = 300
LEAST_RATE = stats.binom.ppf(0.005, RUNS, 0.95) / RUNS


def test_one_replication_at_a_time_it_drops_systems_as_published(monkeypatch):
    monkeypatch.setattr(kim_nelson, "SMALLEST_REQUEST", 1)
    monkeypatch.setattr(kim_nelson, "_PAIRS_AT_ONCE", 20)
    h_squared = 9 * ((2 * 0.05 / 7) ** (-2 / 9) - 1)
    for trial in trials(KimNelson(first_stage=10), gamma_gaps(8, 2, 1.5), 5):
        x = trial.sampler.fresh()
        s = [[np.var(a[:10] - b[:10], ddof=1) for b in x] for a in x]
        alive, counts, r = range(8), {}, 10
        while len(alive) > 1:
            counts |= dict.fromkeys(alive, r)
            mean = {i: x[i][:r].mean() for i in alive}
            w = np.maximum(0, (h_squared * np.array(s) - r) / (2 * r))
            alive = [i for i in mean if all(mean[i] >= mean[j] - w[i, j] for j in mean)]
            r += 1
        assert (alive, list(counts.values())) == ([trial.verdict.best], trial.sampler.counts)


@pytest.mark.parametrize("case", [slippage(10, RISING), slippage(5, correlation=0.8)])
def test_it_reaches_its_confidence(case):
    assert rate(KimNelson(), case, RUNS) >= LEAST_RATE


def test_that_check_fails_when_the_boundary_is_too_close(monkeypatch):
    monkeypatch.setattr(KimNelson, "_constants", lambda *_: (10, 2.0))
    assert rate(KimNelson(), slippage(10, RISING), RUNS) < LEAST_RATE


def test_correlation_makes_it_cheaper():
    paired = mean_cost(KimNelson(common_random_numbers=True), slippage(10, correlation=0.8), 10)
    assert paired < 0.5 * mean_cost(KimNelson(), slippage(10), 10)


def test_too_many_systems_are_refused_before_any_simulation():
    sampler = SyntheticSampler(np.zeros(10_001), 1, 0)
    with pytest.raises(InputError, match=r"10,001 systems.*sequential"):
        KimNelson().select(sampler, Contest(10_001, 1, 0.95))
    assert sampler.replications == 0
