"""What sort-screen-and-select, `sequential` and Kim–Nelson must all do for a run."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.contests import events, gamma_gaps, searched, slippage, trials
from benchmarks.selection_cost import RequestLog
from benchmarks.synthetic import SyntheticSampler
from seeker.errors import InputError
from seeker.selection import Contest
from seeker.selection.published.kim_nelson import KimNelson
from seeker.selection.published.sort_screen_select import SortScreenSelect
from seeker.selection.sequential.procedure import Sequential

PAIRED = Sequential(common_random_numbers=True)
PROCEDURES = [
    SortScreenSelect(),
    SortScreenSelect(reuse_search_data=True),
    Sequential(),
    PAIRED,
    KimNelson(),
]
every_procedure = pytest.mark.parametrize("procedure", PROCEDURES, ids=repr)
pytestmark = pytest.mark.filterwarnings("error")


def dust(rng, size):
    return rng.integers(-1, 2, size).astype(float)


@every_procedure
@pytest.mark.parametrize(("scale", "offset"), [(1e-9, 0), (1e9, 0), (1, 1e9)])
def test_units_change_nothing_after_a_search(procedure, scale, offset):
    systems = searched(gamma_gaps(20, 2, 1.5))(np.random.default_rng(0))
    plain = systems.sampler(0)
    scaled = SyntheticSampler(scale * systems.means + offset, scale * systems.sigmas, 0)
    contest = Contest(20, scale, 0.95, [scale * values + offset for values in systems.search])
    assert procedure.select(scaled, contest).best == procedure.select(plain, systems.contest()).best
    assert scaled.replications == pytest.approx(plain.replications, rel=1e-3 * bool(offset))
    assert procedure.forecast(contest) == pytest.approx(
        procedure.forecast(systems.contest()), rel=1e-4
    )


@every_procedure
@pytest.mark.parametrize(
    ("means", "sigmas", "noise", "delta"),
    [
        pytest.param([0.3] * 5, 1e-16, dust, 1, id="dust"),
        pytest.param([0.0] * 5, 1e-17, dust, 1, id="dust around zero"),
        pytest.param([1e9] * 5, 0, dust, 1e-9, id="δ below the precision"),
        pytest.param([0, 1, 2, 3, 4], 0, dust, 1, id="constants δ apart"),
        pytest.param([0, 0, 0, 0, 0], [0, 0, 0, 0, 3], dust, 1, id="tied, one noisy"),
        pytest.param([0, 5, -1e30, -1e30, -1e30], [1, 1, 0, 0, 0], dust, 1, id="penalties"),
    ],
)
def test_degenerate_outputs_end_with_a_good_choice(procedure, means, sigmas, noise, delta):
    search = SyntheticSampler(means, sigmas, 1, noise).sample(range(5), [0, 1, 2, 3, 2])
    for data in ((), search):
        sampler = SyntheticSampler(means, sigmas, 0, noise, limit=5000)
        contest = Contest(5, delta, 0.95, data)
        verdict = procedure.select(sampler, contest)
        assert verdict.met
        assert means[verdict.best] >= max(means) - delta
        assert np.isfinite(procedure.forecast(contest, sampler.fresh())).all()


@every_procedure
def test_outputs_that_are_mostly_zero_end(procedure):
    assert all(t.verdict.met for t in trials(procedure, searched(events(8, 0.02, 0)), 5, 10**6))


@every_procedure
def test_one_system_gets_enough_replications_for_an_interval(procedure):
    sampler, contest = SyntheticSampler([5], 1, 0), Contest(1, 1, 0.95)
    verdict = procedure.select(sampler, contest)
    assert (verdict.best, verdict.met, verdict.delta) == (0, True, 1)
    assert 5 <= sampler.replications == procedure.forecast(contest).sum() <= 20


@every_procedure
@pytest.mark.parametrize("case", [slippage(3), slippage(60, 1.2), gamma_gaps(200, 1.5, 10)])
def test_requests_keep_eight_workers_busy(procedure, case):
    systems = case(np.random.default_rng(0))
    log = RequestLog(systems.sampler(0))
    procedure.select(log, systems.contest())
    assert log.busy(8) >= 0.85


def test_sequentials_rounds_grow_far_more_slowly_than_the_systems():
    rounds = []
    for k in (500, 5000):
        systems = slippage(k, 1.0)(np.random.default_rng(0))
        log = RequestLog(systems.sampler(0))
        Sequential().select(log, systems.contest())
        rounds.append(len(log.sizes))
    assert rounds[1] < 3 * rounds[0]


@every_procedure
@pytest.mark.parametrize("correlation", [0, 0.8])
def test_the_forecast_from_a_scant_search_is_about_right(procedure, correlation):
    def case(rng):
        systems = searched(lambda r: replace(gamma_gaps(100, 1.5, 4)(r), correlation=correlation))
        shared = getattr(procedure, "common_random_numbers", False) is not False
        return replace(systems(rng), correlation=correlation * shared)

    runs = trials(procedure, case, 7)
    ratios = [procedure.forecast(t.contest).sum() / t.sampler.replications for t in runs]
    assert 0.4 < np.median(ratios) < 2.5


@every_procedure
def test_the_forecast_sharpens_as_fresh_data_come_in(procedure):
    case = gamma_gaps(100, 1.5, 30)
    (whole,) = trials(procedure, case, 1)
    cost = whole.sampler.replications
    (part,) = trials(procedure, case, 1, limit=cost - 1)
    forecast = procedure.forecast(part.contest, part.sampler.fresh())
    assert np.all(forecast >= part.sampler.counts)
    assert forecast.sum() > part.sampler.replications
    assert forecast.sum() == pytest.approx(cost, rel=0.5)


@every_procedure
@pytest.mark.parametrize("count", [None, 0, 1])
def test_it_forecasts_without_any_variance_to_go_by(procedure, count):
    search = () if count is None else SyntheticSampler(np.arange(6), 1, 0).sample(range(6), count)
    forecast = procedure.forecast(Contest(6, 1, 0.95, search))
    assert forecast.shape == (6,)
    assert np.all((forecast >= 2) & (forecast < 2000))


@every_procedure
def test_a_delta_of_zero_is_refused(procedure):
    with pytest.raises(InputError, match="delta is 0"):
        procedure.select(SyntheticSampler([0, 0], 1, 0, limit=0), Contest(2, 0, 0.95))


@pytest.mark.parametrize("kind", [SortScreenSelect, KimNelson])
@pytest.mark.parametrize("size", [1, 2.5, "20"])
def test_a_first_stage_with_no_variance_is_refused(kind, size):
    with pytest.raises(InputError, match="first_stage"):
        kind(first_stage=size)
