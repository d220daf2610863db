"""What every procedure must do. A new entry in PROCEDURES is tested here without more ado."""

import math
import tracemalloc
from functools import partial

import numpy as np
import pytest

import seeker
from benchmarks.synthetic import SyntheticSampler
from seeker.selection import Contest
from seeker.selection.names import PROCEDURES, named

MEANS = np.array([0.0, 1.4, -3.0, 1.0])
SIGMAS = np.array([2.0, 1.5, 1.0, 2.0])

every_procedure = pytest.mark.parametrize("name", PROCEDURES)
best_mean_procedures = pytest.mark.parametrize(
    "name", [name for name, cls in PROCEDURES.items() if getattr(cls, "picks_best_mean", True)]
)


def make(name, scale=1.0, offset=0.0, sigma=2.0):
    """The procedure for outputs that are `scale` times the usual ones, plus `offset`."""
    if name == "bechhofer":
        return named(name, sigma=sigma * abs(scale))
    if name == "limit-standard":
        limit = {"lower" if scale > 0 else "upper": offset - 4 * scale}
        return named(name, rate=0.05, allowed=2, **limit)
    return named(name)


def run(name, means=MEANS, sigmas=SIGMAS, scale=1.0, offset=0.0, seed=0, sigma=2.0):
    sampler = SyntheticSampler(
        scale * np.asarray(means) + offset, scale * np.asarray(sigmas), seed, limit=10**6
    )
    contest = Contest(len(means), scale, 0.9, seed=seed)
    return make(name, scale, offset, sigma).select(sampler, contest), sampler


def noisy(mean, sigma, factor, left, rng):
    left[0] -= 1
    if left[0] < 0:
        raise KeyboardInterrupt
    return factor * rng.normal(mean, sigma)


def select(name, factor=1, stop_after=10**6, database=":memory:"):
    """A real run, and the number of times that it called a model."""
    left = [stop_after]  # In a list, so that it is no part of the model's fingerprint.
    scenarios = {
        label: partial(noisy, mean=mean, sigma=sigma, factor=factor, left=left)
        for label, mean, sigma in zip("abcd", MEANS.tolist(), SIGMAS.tolist(), strict=True)
    }
    result = seeker.select(
        scenarios,
        direction="maximize" if factor > 0 else "minimize",
        procedure=make(name, factor),
        delta=1.0,
        confidence=0.9,
        database=database,
        seed=7,
        resume=True,
        progress=False,
    )
    return result, stop_after - left[0]


@every_procedure
def test_the_verdict_is_well_formed(name):
    verdict, sampler = run(name)
    assert type(verdict.best) is int
    assert verdict.best in verdict.contenders
    assert min(sampler.counts) > 0
    assert verdict.subset is None or verdict.best in verdict.subset
    assert all(low <= 0 <= high for low, high in verdict.mcb.values())
    assert all(len(column) == len(MEANS) for column in verdict.details.values())
    if verdict.kind == "none":
        assert (verdict.met, verdict.delta) == (False, math.inf)
        assert verdict.warnings
    elif verdict.kind in ("good-selection", "indifference-zone"):
        assert (verdict.met, verdict.delta) == (True, 1.0)
    else:
        assert verdict.met
        assert verdict.statement


@every_procedure
def test_a_clear_winner_is_selected(name):
    assert run(name, means=[-9, -20, 30, -9], sigmas=2)[0].best == 2


@every_procedure
@pytest.mark.parametrize(("scale", "offset"), [(1e-9, 0), (3e12, 0), (1, 1e7)])
def test_the_outputs_units_change_nothing(name, scale, offset):
    for seed in range(3):
        plain, plain_sampler = run(name, seed=seed)
        scaled, sampler = run(name, scale=scale, offset=offset, seed=seed)
        assert sampler.counts == plain_sampler.counts
        for field in ("best", "kind", "contenders", "subset"):
            assert getattr(scaled, field) == getattr(plain, field)
        for system, bounds in plain.mcb.items():
            assert np.array(scaled.mcb[system]) / scale == pytest.approx(bounds, abs=1e-6)


@every_procedure
@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("means", "sigmas", "winners"),
    [
        pytest.param([0.1] * 4, 1, {0, 1, 2, 3}, id="tied"),
        pytest.param([0.1] * 4, 0, {0, 1, 2, 3}, id="all the same constant"),
        pytest.param([0.1, 2.7, 2.7, 0.3], 0, {1, 2}, id="constants"),
        pytest.param([-20, 9, -20], [1, 0, 1], {1}, id="only the best is constant"),
        pytest.param([-20, 9, -20], [0, 1, 0], {1}, id="only the best varies"),
        pytest.param([5], 1, {0}, id="one system"),
        pytest.param([5], 0, {0}, id="one constant"),
    ],
)
def test_ties_zero_variance_and_one_system_end(name, means, sigmas, winners):
    verdict, sampler = run(name, means, sigmas)
    assert verdict.best in winners
    assert sampler.replications < 5000
    assert not any(np.isnan(column).any() for column in verdict.details.values())


@every_procedure
def test_a_forecast_from_the_finished_data_is_about_the_cost(name):
    _, sampler = run(name)
    procedure, contest = make(name), Contest(len(MEANS), 1.0, 0.9)
    assert np.shape(procedure.forecast(contest)) == MEANS.shape
    forecast = procedure.forecast(contest, sampler.fresh()).sum()
    assert forecast == pytest.approx(sampler.replications, rel=0.5)


@best_mean_procedures
def test_thousands_of_systems_need_no_table_of_all_pairs(name):
    k = 3000
    tracemalloc.start()
    verdict, _ = run(name, means=0.5 * np.arange(k), sigmas=0.1, sigma=0.1)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert verdict.best >= k - 2
    assert peak < 8 * k * k


@every_procedure
def test_minimizing_mirrors_maximizing(name):
    (high, _), (low, _) = select(name), select(name, factor=-1)
    assert (low.best, low.subset, low.replications) == (high.best, high.subset, high.replications)
    assert low.mean == pytest.approx(-high.mean)
    assert (low.guarantee.met, low.guarantee.delta) == (high.guarantee.met, high.guarantee.delta)


@every_procedure
@pytest.mark.usefixtures("no_repeats")
def test_a_resumed_run_agrees_with_an_unbroken_one(name, tmp_path):
    whole, cost = select(name)
    path, done = tmp_path / "run.db", 2 * cost // 3
    with pytest.raises(KeyboardInterrupt):
        select(name, stop_after=done, database=path)
    resumed, calls = select(name, database=path)
    assert calls == cost - done
    for field in ("best", "mean", "subset", "guarantee", "replications"):
        assert getattr(resumed, field) == getattr(whole, field)


@every_procedure
def test_the_sampler_gives_the_random_numbers_that_are_declared(name):
    draws = {"a": [], "b": []}

    def model(seen, rng):
        seen.append(rng.normal())
        return seen[-1]

    procedure = make(name)
    seeker.select(
        {"a": lambda rng: model(draws["a"], rng), "b": lambda rng: model(draws["b"], rng)},
        direction="maximize",
        procedure=procedure,
        delta=1.0,
        database=":memory:",
        seed=1,
        progress=False,
    )
    shared = bool(set(draws["a"]) & set(draws["b"]))
    assert shared == (name in ("clark-yang", "nelson-matejcik", "sequential"))


@best_mean_procedures
def test_it_serves_as_the_selection_after_a_search(name):
    problem = seeker.Problem(
        lambda x, rng: rng.normal(5 * abs(x - 3), 2),
        space={"x": seeker.Integer(0, 7)},
        direction="minimize",
    )
    result = seeker.optimize(
        problem,
        delta=2,
        search_replications=100,
        selection=make(name),
        database=":memory:",
        seed=1,
        progress=False,
    )
    assert (result.best, result.guarantee.procedure) == ({"x": 3}, name)
