import numpy as np
import pytest
from scipy import stats

from benchmarks.search.peers import peer_gaps
from benchmarks.search.problems import CASES, unshared_normal
from benchmarks.search.results import OURS, Results
from benchmarks.search.tables import variants
from seeker.search.feasible import space_filling
from seeker.search.genetic.breeding import Breeder
from seeker.search.geometry import as_points


@pytest.mark.parametrize("name", CASES)
def test_each_problem_has_its_stated_mean_and_optimum(name):
    case, rng = CASES[name], np.random.default_rng(1)
    space = case.space
    best = space.feasible_point(dict(zip(case.variables, case.best, strict=True)))
    far = space_filling(space, 10, rng)
    for point in (best, far[0]):
        x = case.values(space.design(point))
        values = [case.replicate(x, rng) for _ in range(300)]
        assert abs(np.mean(values) - case.mean(x)) < 4 * stats.sem(values)
    near = Breeder(space, rng).neighbours(np.array([best]), np.array([best]), 40)
    rivals = filter(space.feasible, far + as_points(near))
    assert min(case.gap(space.design(point)) for point in rivals) > -1e-9


def test_unshared_noise_is_not_cancelled_by_a_common_stream():
    pairs = [[unshared_normal([x], np.random.default_rng(s)) for x in (1, 2)] for s in range(400)]
    assert abs(np.corrcoef(np.transpose(pairs))[0, 1]) < 0.15


def test_a_peer_read_on_the_way_matches_a_shorter_run():
    case = CASES["newsvendor"]
    assert (
        peer_gaps("random", case, 3, [90, 300], 0)[90] == peer_gaps("random", case, 3, [90], 0)[90]
    )


def test_cached_runs_give_the_same_table(tmp_path):
    cache, cases = tmp_path / "runs.jsonl", [CASES["machines"]]
    first = list(variants(Results([100], 2, cache), cases, 100))
    kept = cache.read_text()
    assert list(variants(Results([100], 2, cache), cases, 100)) == first
    assert cache.read_text() == kept
    assert OURS in first[0]
