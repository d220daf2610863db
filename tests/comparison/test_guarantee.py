"""A comparison's claims on awkward output, over many seeded samples, and how it words them."""

import numpy as np
import pytest
from scipy import stats

import seeker
from seeker.comparison import bounds, progress
from seeker.comparison.inference import Inference

RUNS = 200
LEAST = stats.binom.ppf(0.005, RUNS, 0.95)
WAITS = {
    "pooled": [3.9, 3.4, 4.6, 4.1, 3.3, 3.8, 4.4],
    "split": [4.3, 3.8, 5.0, 3.6, 4.6, 4.0, 4.4],
    "now": [8.3, 7.2, 8.5, 7.6, 7.8, 8.9, 7.5],
}


def covered(draw, means, **options):
    """In how many runs the subset holds the best, and every pair's interval its true value."""
    rng, kept, right = np.random.default_rng(2), 0, 0
    options = {"paired": False, "equal_variances": False, "zero_one": False} | options
    for _ in range(RUNS):
        samples = draw(rng)
        order = np.argsort([-x.mean() for x in samples])
        truth = np.array(means)[order]
        found = Inference([samples[i] for i in order], 0.95, **options)
        kept += truth.argmax() in found.subset
        right += all(p.low <= truth[p.system] - truth[p.other] <= p.high for p in found.pairs())
    return min(kept, right)


def test_a_short_noisy_scenario_is_covered_unless_the_variances_are_pooled():
    def draw(rng):
        return [rng.normal(0, 3, 6), rng.normal(0, 1, 40), rng.normal(0, 1, 40)]

    assert covered(draw, [0, 0, 0]) >= LEAST > covered(draw, [0, 0, 0], equal_variances=True)
    methods = seeker.compare(WAITS, direction="minimize").methods
    assert methods["pairs"] == "Welch t, Bonferroni"


@pytest.mark.parametrize("rounded", [False, True])
def test_a_difference_that_is_seldom_seen_does_not_drop_the_best(monkeypatch, rounded):
    """A larger stock costs a little every day, and pays on the one day in thirty of high demand."""

    def draw(rng):
        demand = rng.normal(60, 10, 25)
        profits = [80 * np.minimum(demand, stock) - 0.7071 * stock for stock in (78, 88)]
        return [each.round(1) if rounded else each for each in profits]

    def shortfall(z):
        return 10 * (stats.norm.pdf(z) - z * stats.norm.sf(z))

    means = [80 * (60 - shortfall((stock - 60) / 10)) - 0.7071 * stock for stock in (78, 88)]
    assert means[1] > means[0]
    assert covered(draw, means, paired=True) >= LEAST
    if not rounded:
        monkeypatch.setattr(bounds, "unseen_rate", lambda n, alpha: np.zeros_like(n))
        assert covered(draw, means, paired=True) < LEAST


@pytest.mark.parametrize("paired", [False, True])
def test_zeros_and_ones_are_covered_however_rare_the_ones(paired):
    rates = np.array([0.01, 0.04, 0.08])

    def draw(rng):
        return list(1.0 * (rng.random((1 if paired else 3, 25)) < rates[:, None]))

    assert covered(draw, rates, paired=paired, zero_one=True) >= LEAST


@pytest.mark.parametrize("direction", ["minimize", "maximize"])
def test_no_failure_in_either_scenario_gives_exact_bounds(direction):
    result = seeker.compare({"a": [0] * 40, "b": [0] * 40}, direction=direction, delta=0.01)
    most = stats.binomtest(0, 40).proportion_ci(1 - 0.025).high
    assert (result.pairs[0].low, result.pairs[0].high) == pytest.approx((-most, most))
    assert result.interval == pytest.approx((0, most))
    assert not result.decided and not result.warnings and result.more_replications["a"] > 0


def test_constant_scenarios_beside_a_random_one_get_intervals_of_some_width():
    result = seeker.compare({"a": [2] * 7, "b": [2.1] * 7, **WAITS}, direction="minimize")
    assert all(pair.low < pair.high for pair in result.pairs) and result.subset == ("a", "b")


def test_constant_data_decide_only_for_a_deterministic_model():
    result = seeker.compare(
        {"a": [2] * 3, "b": [5] * 3}, direction="minimize", control="b", delta=1
    )
    printed = " ".join(str(result).split())
    assert "Only if the model is deterministic, 'a' is the best" in printed
    assert "95%" not in printed and "-3 to -3" not in printed


@pytest.mark.parametrize("paired", [False, True])
def test_the_further_replications_reach_delta(paired):
    rng, means, right = np.random.default_rng(3), np.array([0, -0.501, -0.501, -9]), 0
    for _ in range(RUNS):
        first = rng.normal(means, 1, (8, 4)).T
        order = np.argsort(-first.mean(axis=1))
        stage = Inference(list(first[order]), 0.95, paired, False, False).second_stage(0.5)
        assert stage.more[-1] == 0
        more = np.array(stage.more)
        totals = first[order].sum(axis=1) + rng.normal(more * means[order], np.sqrt(more))
        right += order[max(stage.finalists, key=(totals / (8 + more)).__getitem__)] == 0
    assert right >= LEAST


@pytest.mark.parametrize("paired", [False, True])
def test_many_scenarios_keep_every_one_that_the_full_screen_keeps(paired):
    rng = np.random.default_rng(4)
    means = np.linspace(0, 5, 160)
    table = rng.normal(means[:, None], rng.uniform(0.5, 2, (160, 1)), (160, 40))
    result = seeker.compare(dict(enumerate(table)), direction="maximize", paired=paired)
    full = seeker.selection.intervals.may_be_best(list(table), 0.95, paired=paired)
    assert set(map(str, full)) <= set(result.subset) and len(result.subset) < 1.2 * len(full)
    assert all(s.mcb[0] <= means[int(s.name)] - 5 <= s.mcb[1] for s in result.scenarios)


def test_a_scenario_that_is_ruled_out_needs_no_more_or_is_told_why():
    result = seeker.compare(WAITS, direction="minimize", delta=0.3)
    assert result.more_replications["now"] == 0 and result.finalists == ("pooled", "split")
    pooled = seeker.compare(WAITS, direction="minimize", delta=0.3, equal_variances=True)
    assert "includes 'now', although ruled out, because" in " ".join(str(pooled).split())


@pytest.mark.parametrize("direction", ["minimize", "maximize"])
def test_the_gain_on_the_control_comes_first_and_is_stored(folder, direction):
    sign = 1 if direction == "minimize" else -1
    data = {name: sign * np.array(x) for name, x in WAITS.items()}
    result = seeker.compare(data, direction=direction, control="now", database="seeker.db")
    test = stats.ttest_ind(WAITS["now"], WAITS["pooled"], equal_var=False)
    low, high = test.confidence_interval(0.975)
    assert result.gain.interval == pytest.approx((low, high))
    opening = " ".join(str(result).split())
    assert opening.startswith("'pooled' gains on 'now': its mean is 4.04 ")
    assert f"(95% interval {low:.2f} to {high:.2f})" in opening
    assert "rarer than about 3 in 7 replications" in opening and not result.warnings
    stored = seeker.load().result
    assert (stored.gain, stored.guarantee.assumptions) == (result.gain, result.assumptions)
    assert stored.guarantee.met


def test_a_gain_that_is_not_shown_is_not_claimed():
    assert "gain is not shown" in " ".join(
        str(seeker.compare(WAITS, direction="minimize", control="split")).split()
    )
    assert seeker.compare(WAITS, direction="minimize", control="pooled").gain is None


@pytest.mark.parametrize("delta", [1e-9, 1e-300])
def test_nothing_known_is_no_decision_and_a_delta_in_reach_is_offered(folder, delta):
    data = {name: WAITS[name] for name in ("pooled", "split")}
    result = seeker.compare(data, direction="minimize", delta=delta)
    assert str(result).startswith("No decision yet") and "cannot be reached" in " ".join(
        str(result).split()
    )
    assert result.more_replications is None and ",000,000" not in str(result)
    instead = seeker.compare(data, direction="minimize", delta=result.reachable.delta)
    assert sum(instead.more_replications.values()) == result.reachable.more_replications < 200
    seeker.compare(data, direction="minimize", database="seeker.db")
    assert not seeker.load().result.guarantee.met


def test_a_long_comparison_reports_on_standard_error(folder, monkeypatch, capsys):
    (folder / "waits.csv").write_text("a,b\n1.5,2.5\n2.5,4.5\n")
    monkeypatch.setattr(progress, "_INTERVAL", 0)
    for wanted in (True, False):
        seeker.compare("waits.csv", direction="minimize", progress=wanted)
        printed = capsys.readouterr()
        assert ("Reading the file" in printed.err, printed.out) == (wanted, "")
