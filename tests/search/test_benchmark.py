import itertools
import math
from collections import Counter

import numpy as np
import pytest
from scipy import stats

from benchmarks.search import tables
from benchmarks.search.__main__ import DEVELOPMENT, PROBLEMS
from benchmarks.search.case import cheapest_order, unshared_normal
from benchmarks.search.encoding import Encoding
from benchmarks.search.hard_problems import SAN
from benchmarks.search.peers import peer_gaps
from benchmarks.search.results import Gaps, Results
from benchmarks.search.variants import OURS, VARIANTS, Variant
from seeker import Categorical, Permutation, Vector
from seeker.search import UserDefined

CASES = {case.name: case for case in DEVELOPMENT + PROBLEMS["held-out"]}
EACH_CASE = pytest.mark.parametrize("case", CASES.values(), ids=CASES)


def random_designs(case, count):
    encoding, rng = Encoding(case), np.random.default_rng(1)
    designs = (
        encoding.design_at(rng.random(len(encoding.parameters)).tolist()) for _ in range(999)
    )
    return list(itertools.islice(filter(case.feasible, designs), count))


def nudged(variable, value, keep_total=False):
    """The values next to this one."""
    if value is None:
        return []
    if isinstance(variable, Permutation) or keep_total:
        step = keep_total and (variable.element.step or 0.001)
        changes = [
            {i: value[i] - step, j: value[j] + step} if step else {i: value[j], j: value[i]}
            for i, j in itertools.permutations(range(len(value)), 2)
        ]
    elif isinstance(variable, Vector):
        changes = [{i: w} for i, v in enumerate(value) for w in nudged(variable.element, v)]
    elif isinstance(variable, Categorical):
        return []
    else:
        step = variable.step or 0.001 * abs(value)
        return [v for v in (value - step, value + step) if variable.low <= v <= variable.high]
    changed = [tuple(change.get(i, v) for i, v in enumerate(value)) for change in changes]
    return [new for new in changed if min(new) >= 0]


@EACH_CASE
def test_each_problem_has_its_stated_mean(case):
    rng = np.random.default_rng(1)
    count = 1000 if case.name in ("storm", "rare events") else 300
    for x in (case.best, case.values(random_designs(case, 1)[0])):
        values = [case.replicate(x, rng) for _ in range(count)]
        assert abs(np.mean(values) - case.mean(x)) < 4 * stats.sem(values)


@EACH_CASE
def test_no_design_near_or_far_beats_the_stated_optimum(case):
    best = case.design(case.best)
    case.space.feasible_point(best)
    near = [
        best | {name: value}
        for name, variable in case.variables.items()
        for value in nudged(variable, best[name], name in case.totals)
    ]
    assert near
    assert min(map(case.gap, filter(case.feasible, near + random_designs(case, 20)))) > -1e-9


@EACH_CASE
def test_peers_propose_designs_of_the_same_space(case):
    space = case.space
    for design in random_designs(case, 3):
        read_back = space.design(space.feasible_point(design))
        assert [v is None for v in read_back.values()] == [v is None for v in design.values()]


def test_peers_search_a_logarithmic_range_by_decades():
    designs = random_designs(CASES["decades"], 600)
    decades = Counter(math.floor(math.log10(design["rate"])) for design in designs)
    assert sorted(decades) == list(range(-6, 0))
    assert min(decades.values()) > 70


def test_the_cheapest_order_is_the_cheapest_of_all():
    costs = np.random.default_rng(0).random((6, 6, 6))

    def step(before, item):
        return costs[len(before), before[-1] if before else 0, item]

    def total(order):
        return sum(step(order[:place], item) for place, item in enumerate(order))

    assert cheapest_order(6, step) == min(itertools.permutations(range(6)), key=total)


def test_the_activity_network_has_the_mean_that_simopt_simulates():
    # 20,000 replications of simoptlib 1.2.4 give 21.601, with a standard error of 0.031.
    assert SAN.mean([0.5 + 0.2 * i for i in range(13)]) == pytest.approx(21.601, abs=0.1)


def test_unshared_noise_is_not_cancelled_by_a_common_stream():
    pairs = [[unshared_normal([x], np.random.default_rng(s)) for x in (1, 2)] for s in range(400)]
    assert abs(np.corrcoef(np.transpose(pairs))[0, 1]) < 0.15


def test_a_peer_read_on_the_way_matches_a_shorter_run():
    case = CASES["newsvendor"]
    assert (
        peer_gaps("random", case, 3, [90, 300], 0)[90] == peer_gaps("random", case, 3, [90], 0)[90]
    )


def test_cached_runs_give_the_same_table(tmp_path):
    def table():
        results = Results([100], 2, tmp_path)
        return list(tables.against_peers(results, [CASES["machines"]], ["random"], 100))

    first, kept = table(), (tmp_path / "machines.jsonl").read_text()
    assert table() == first
    assert (tmp_path / "machines.jsonl").read_text() == kept


def test_a_changed_variant_is_run_again(tmp_path, monkeypatch):
    case = CASES["storm"]
    for x in (case.best, [0, 0, 14, 37]):
        only = UserDefined([case.design(x)])
        monkeypatch.setitem(VARIANTS, "one design", Variant([only]))
        gaps = Results([20], 1, tmp_path).gaps("one design", case, 20)
        assert gaps.mean == case.gap(case.design(x))


def test_a_variant_patches_the_search_only_while_it_runs():
    with Variant(patches={"benchmarks.search.tables._NEGLIGIBLE": 9}).applied():
        assert tables._NEGLIGIBLE == 9
    assert tables._NEGLIGIBLE != 9


class Given:
    def __init__(self, gaps):
        self._gaps = gaps

    def gaps(self, method, case, budget):
        return Gaps(np.array(self._gaps[method]))


@pytest.mark.parametrize(("ours", "verdict"), [([3.9, 4.1], "2.00, a loss"), ([1, 7], "2.00")])
def test_a_loss_is_one_beyond_sampling_error_to_the_best_peer(ours, verdict):
    results = Given({OURS: ours, "good": [1.9, 2.1], "poor": [8, 9]})
    row = list(tables.against_peers(results, [SAN], ["poor", "good"], 1))[2]
    assert row.endswith(f"| {verdict} |")


def test_an_ablation_is_summed_up_by_a_geometric_mean():
    results = Given({OURS: [0.75, 0.75], "less": [1.75, 7.75]})
    assert "**4.00**" in list(tables.ablations(results, [SAN], ["less"], 1))[-1]
