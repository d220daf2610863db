import math

import numpy as np
import pytest
from scipy import stats

from seeker.search.estimates import Estimates
from seeker.search.genetic.grouping import group_sizes, studentized_range
from seeker.search.genetic.mating import plan_mating
from seeker.search.genetic.operators import Operators
from seeker.search.genetic.pressure import equivalent_pressure, selection_probabilities

M = 30
P_M = 59 / 900  # (30² - 29²) / 30²


@pytest.mark.parametrize(
    ("g", "expected"), [(1, 2), (2, 2.0370), (5, 2.1784), (10, 2.6286), (15, 5.9069)]
)
def test_revised_pressure_has_the_known_values(g, expected):
    assert equivalent_pressure(M, 2, g) == pytest.approx(expected, abs=5e-5)


@pytest.mark.parametrize("g", [16, 29, 30])
def test_no_pressure_suffices_for_a_group_of_sixteen_or_more(g):
    assert equivalent_pressure(M, 2, g) == math.inf


@pytest.mark.parametrize("sizes", [[1, 29], [5, 10, 15], [15, 1, 14], [3] * 10])
def test_probabilities_sum_to_one_and_give_the_best_group_p_m(sizes):
    chances = selection_probabilities(sizes, equivalent_pressure(M, 2, sizes[0]))
    assert chances.sum() == pytest.approx(1)
    assert chances[: sizes[0]] == pytest.approx(P_M)


def test_groups_of_one_give_the_plain_tournament():
    expected = [(i**2 - (i - 1) ** 2) / 900 for i in range(M, 0, -1)]
    assert selection_probabilities([1] * M, 2) == pytest.approx(expected)


def test_infinite_pressure_shares_everything_in_the_best_group():
    assert selection_probabilities([4, 2], math.inf).tolist() == [0.25] * 4 + [0, 0]


@pytest.mark.parametrize(("systems", "freedom"), [(2, 4), (30, 64)])
def test_studentized_range_agrees_with_scipy(systems, freedom):
    expected = stats.studentized_range.ppf(0.9, systems, freedom)
    assert studentized_range(systems, freedom) == pytest.approx(expected, rel=0.01)


def test_a_group_is_measured_from_its_first_member():
    # The critical difference is about 3.5, so no two neighbours differ, yet groups form.
    assert group_sizes(np.array([10.0, 8, 6, 4, 2]), np.ones(5), 200) == [2, 2, 1]


def test_a_noisy_system_is_absorbed_where_a_precise_one_is_not():
    means = np.array([10.0, 5])
    assert group_sizes(means, np.array([1, 1.0]), 50) == [1, 1]
    assert group_sizes(means, np.array([1, 5.0]), 50) == [2]


def test_exact_ties_ask_for_no_more_data():
    mating = plan_mating(Estimates(np.zeros(M), np.zeros(M), np.full(M, 3.0)), 2)
    assert (mating.group_sizes, mating.needs_data) == ([M], False)


def copies_of_the_true_best(probabilities):
    """The mean and standard error over noisy populations. The true best is member 0."""
    rng = np.random.default_rng(5)
    operators, copies = Operators(rng), []
    for _ in range(1000):
        values = -2.0 * np.arange(M)[:, None] + 10 * rng.standard_normal((M, 40))
        for n in (5, 10, 20, 40):
            seen = values[:, :n]
            data = Estimates(seen.mean(axis=1), seen.var(axis=1, ddof=1), np.full(M, float(n)))
            if not plan_mating(data, 2).needs_data:
                break
        copies.append(operators.mating_pool(probabilities(data), M).count(0))
    return np.mean(copies), stats.sem(copies)


def test_true_best_gets_its_deterministic_share_of_the_mating_pool_under_noise():
    mean, error = copies_of_the_true_best(lambda data: plan_mating(data, 2).probabilities)
    assert abs(mean - M * P_M) < 3 * error < 0.03


def test_true_best_is_short_changed_by_a_tournament_on_sample_means():
    def by_rank(data):
        return (2 * stats.rankdata(data.means) - 1) / M**2

    mean, error = copies_of_the_true_best(by_rank)
    assert M * P_M - mean > 5 * error
