"""The procedures on the papers' examples, and their steps on data made to a known answer."""

import itertools
import math

import numpy as np
import pytest
from scipy import stats

from benchmarks.procedures import autoregressive
from benchmarks.synthetic import SyntheticSampler
from seeker.errors import InputError
from seeker.selection import (
    OCBA,
    Bechhofer,
    ClarkYang,
    Contest,
    DudewiczDalal,
    DudewiczZaino,
    KoenigLaw,
    Multinomial,
    NelsonMatejcik,
    Rinott,
    Subset,
    TwoPhase,
)
from seeker.selection.published.ocba import shares


class Table:
    """A sampler of given first rows, which each system follows with a constant."""

    def __init__(self, rows, then=None):
        self.rows = np.asarray(rows, dtype=float)
        self.then = self.rows.mean(axis=1) if then is None else then
        self.counts = [0] * len(self.rows)

    def sample(self, systems, counts):
        samples = []
        for i, n in zip(systems, np.broadcast_to(counts, len(systems)), strict=True):
            self.counts[i] = max(self.counts[i], n)
            samples.append(np.append(self.rows[i], np.full(n, self.then[i]))[:n])
        return samples


def rows_with(means, sigmas, n):
    """Rows with exactly these sample means and deviations, and no sample correlation."""
    noise = np.random.default_rng(0).normal(size=(n, len(means)))
    unit = np.linalg.qr(noise - noise.mean(axis=0))[0].T * math.sqrt(n - 1)
    return np.array(means)[:, None] + np.reshape(sigmas, (-1, 1)) * unit


# Swisher and Jacobson, Table 1: the mean and the two MCB limits.
CLINIC = [
    (388.17, -28.00, 0),
    (392.41, -23.76, 0),
    (394.18, -21.99, 0),
    (406.17, -9.76, 10.24),
    (380.70, -35.47, 0),
    (386.07, -30.10, 0),
    (405.93, -10.24, 9.76),
    (398.74, -17.43, 2.57),
    (405.32, -10.85, 9.15),
    (382.72, -33.45, 0),
    (381.11, -35.06, 0),
    (401.98, -14.19, 5.81),
    (392.53, -23.65, 0),
    (392.07, -24.10, 0),
    (393.78, -22.39, 0),
    (378.67, -37.50, 0),
    (378.28, -37.90, 0),
]


def test_nelson_matejcik_reproduces_the_clinic():
    shared = 100 * np.sin(np.arange(30))
    rows = rows_with([row[0] for row in CLINIC], math.sqrt(882.80 / 2), 30)
    sampler = Table(rows + shared - shared.mean())
    verdict = NelsonMatejcik(first_stage=30).select(sampler, Contest(17, 10, 0.97))
    assert sampler.counts == [69] * 17
    assert verdict.best + 1 == 4
    assert [i + 1 for i in verdict.contenders] == [4, 7, 8, 9, 12]
    for i, (_, low, high) in enumerate(CLINIC):
        assert verdict.mcb[i] == pytest.approx((low, high), abs=0.0101)
    assert "sphericity" in verdict.warnings[0]


def test_mcb_intervals_match_the_bank_tellers():
    # Goldsman et al., Figure 4, which minimizes and prints each interval's far end.
    errors = np.array([0.1810, 0.1764, 0.1289, 0.2087])
    sampler = Table(rows_with(-errors, [0.2522, 0.2436, 0.1592, 0.3252], 20))
    verdict = TwoPhase().select(sampler, Contest(4, 0.04, 0.9, sign=-1))
    assert (verdict.best, verdict.kind) == (2, "indifference-zone")
    far_ends = [-verdict.mcb[i][0] for i in range(4)]
    assert far_ends == pytest.approx([0.0922, 0.0875, 0, 0.1198], abs=1.1e-4)


def test_subset_keeps_only_the_second_inventory_policy():
    # Goldsman et al., Figure 2.
    sampler = Table(rows_with([82050, 85069, 77171, 74777], [2358, 2155, 2271, 1761], 20))
    assert Subset().select(sampler, Contest(4, 1000, 0.9)).subset == [1]


@pytest.mark.parametrize("delta", [0, 0.3])
def test_subset_follows_the_papers_rule_pair_by_pair(delta):
    k, n = 150, 10
    sampler = SyntheticSampler(np.linspace(0, 3, k), np.resize([1, 2, 0.5], k), seed=3)
    verdict = Subset(first_stage=n).select(sampler, Contest(k, delta, 0.9))
    y, t = np.array(sampler.fresh()), stats.t.ppf(0.9 ** (1 / (k - 1)), n - 1)
    pairs = y[:, None] - y
    w = t * pairs.std(axis=2, ddof=1) / math.sqrt(n)
    expected = np.flatnonzero((pairs.mean(axis=2) >= -np.maximum(w - delta, 0)).all(axis=1))
    assert 1 < len(expected) < k
    assert sorted(verdict.subset) == expected.tolist()
    assert ("provided" in verdict.statement) == (delta > 0)


def test_rinott_samples_in_proportion_to_the_variance():
    sampler = Table(rows_with([0] * 10, [0.1, 2] + [3] * 8, 20))
    Rinott().select(sampler, Contest(10, 1, 0.95))
    assert sampler.counts[:3] == [20, 61, 136]  # h = 3.875


def test_two_phase_keeps_the_original_k_and_half_of_alpha():
    sampler = Table(rows_with([0, 0] + [-50] * 8, 3, 20))
    verdict = TwoPhase().select(sampler, Contest(10, 1, 0.9))
    assert sorted(verdict.subset) == sorted(verdict.mcb) == [0, 1]
    assert sampler.counts == [136, 136] + [20] * 8  # h(10, 0.95, 20) = 3.875


def test_two_phase_stops_when_one_system_survives():
    sampler = Table(rows_with([0, 50, 0], 3, 20))
    assert TwoPhase().select(sampler, Contest(3, 1, 0.9)).best == 1
    assert sampler.counts == [20] * 3


def test_bechhofer_takes_74_periods_of_each_rule():
    sampler = SyntheticSampler(np.zeros(10), 5, seed=0)
    verdict = Bechhofer(sigma=5).select(sampler, Contest(10, 2, 0.95))
    assert sampler.counts == [74] * 10
    assert verdict.met


@pytest.mark.parametrize("sigmas", [6.5, [5] * 9 + [9]])
def test_bechhofer_withdraws_its_guarantee_when_sigma_is_too_small(sigmas):
    sampler = SyntheticSampler(np.zeros(10), sigmas, seed=0)
    verdict = Bechhofer(sigma=5).select(sampler, Contest(10, 2, 0.95))
    assert (verdict.kind, verdict.met, verdict.mcb) == ("none", False, {})
    assert "sigma is 5" in verdict.warnings[0]


def test_dudewicz_dalal_weights_give_every_mean_the_same_error():
    sigmas = np.array([1.0, 3.0, 7.0])
    # With stages at 1 and 0, the weighted mean is the first stage's weight.
    sampler = Table(-rows_with([1, 1, 1], sigmas, 30), then=[0, 0, 0])
    verdict = DudewiczDalal(first_stage=30).select(sampler, Contest(3, 1, 0.95, sign=-1))
    w, n = np.array(verdict.details["weighted_mean"]), np.array(sampler.counts)
    assert n.tolist() == [31, 72, 388]
    errors = sigmas * np.sqrt(w**2 / 30 + (1 - w) ** 2 / (n - 30))
    assert 1 / errors == pytest.approx([2.81] * 3, abs=0.005)


@pytest.mark.parametrize(("all_best", "count"), [(False, 39), (True, 228)])
def test_koenig_law_uses_the_constant_for_its_goal(all_best, count):
    sampler = Table(rows_with([3, 0, 4, 1, 2], 5, 20))
    verdict = KoenigLaw(size=3, all_best=all_best).select(sampler, Contest(5, 1, 0.9))
    assert sampler.counts == [count] * 5  # h = 1.243 and 3.016
    assert verdict.subset == [2, 0, 4]


def test_koenig_law_refuses_too_long_a_list_before_sampling():
    sampler = Table(np.zeros((3, 1)))
    with pytest.raises(InputError, match="size is 4"):
        KoenigLaw(size=4).select(sampler, Contest(3, 1, 0.9))
    assert sampler.counts == [0, 0, 0]


def test_clark_yang_is_sized_by_the_widest_pair():
    k = 100
    sampler = SyntheticSampler(np.zeros(k), np.linspace(1, 3, k), seed=5, correlation=0.7)
    ClarkYang().select(sampler, Contest(k, 1, 0.95))
    first = [x[:20] for x in sampler.fresh()]
    widest = max(np.std(a - b, ddof=1) for a, b in itertools.combinations(first, 2))
    assert sampler.counts == [math.ceil((stats.t.isf(0.05 / (k - 1), 19) * widest) ** 2)] * k


def test_dudewicz_zaino_lengthens_only_positively_correlated_runs():
    rng = np.random.default_rng(2)
    rows = np.array([autoregressive(rng, 30, rho) for rho in (0.9, 0, -0.9)])
    rows = 3 * stats.zscore(rows, axis=1, ddof=1)
    sampler = Table(rows)
    verdict = DudewiczZaino().select(sampler, Contest(3, 1, 0.95))
    rho = rows[0, 1:] @ rows[0, :-1] / (rows[0] @ rows[0])
    assert sampler.counts == [math.ceil(72 * (1 + rho) / (1 - rho)), 72, 72]  # h = 2.81
    assert verdict.details["autocorrelation"][0] == pytest.approx(rho)
    assert (verdict.kind, verdict.met) == ("none", False)


def test_dudewicz_zaino_claims_nothing_when_stopped():
    fresh = [np.array([-3.0, -2.0]), np.array([-1.0]), np.empty(0)]
    verdict = DudewiczZaino().interim(Contest(3, 1, 0.95), fresh)
    assert (verdict.best, verdict.kind) == (1, "none")


def test_ocba_shares_follow_the_formula():
    # Gaps 1 and 2, σ = 1 and 4: N = 1 and 4; the leader's is 3 √(1 + 16/16).
    expected = np.array([1, 3 * math.sqrt(2), 4])
    found = shares(np.array([4.0, 5.0, 3.0]), np.array([1.0, 9.0, 16.0]))
    assert found == pytest.approx(expected / expected.sum())


@pytest.mark.parametrize("budget", [10, 33, 1000])
def test_ocba_spends_exactly_its_budget(budget):
    sampler = SyntheticSampler(np.arange(5), 2, seed=0)
    OCBA(budget=budget).select(sampler, Contest(5, 0, 0.95))
    assert sampler.replications == budget


def test_ocba_spends_on_the_close_contest():
    sampler = SyntheticSampler([0, 0, 9.8, 10], 2, seed=0)
    OCBA(budget=500).select(sampler, Contest(4, 0, 0.95))
    assert sampler.counts[:2] == [10, 10]


def test_ocba_refuses_too_small_a_budget_unless_a_search_has_been_paid_for():
    sampler = SyntheticSampler(np.arange(5), 2, seed=0)
    with pytest.raises(InputError, match="at least 10"):
        OCBA(budget=9).select(sampler, Contest(5, 0, 0.95))
    OCBA(budget=9).select(sampler, Contest(5, 1, 0.95, search=[np.zeros(1)] * 5))
    assert sampler.counts == [2] * 5


def test_multinomial_prefers_the_frequent_winner_to_the_better_mean():
    sampler = Table([[1000] + [0] * 14, [1] * 15])
    verdict = Multinomial(ratio=2).select(sampler, Contest(2, 0, 0.9, sign=-1))
    assert (verdict.best, verdict.details["wins"]) == (1, [1, 14])
    assert "lowest" in verdict.statement


def test_multinomial_breaks_ties_fairly():
    sampler = Table(np.ones((3, 1)))
    chosen = [
        Multinomial(ratio=3).select(sampler, Contest(3, 0, 0.7, seed=seed)).best
        for seed in range(300)
    ]
    assert stats.chisquare(np.bincount(chosen, minlength=3)).pvalue > 0.001
