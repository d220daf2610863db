"""The warning of skewed output."""

import re

import numpy as np
import pytest

from benchmarks.contests import (
    batched,
    exponential,
    gamma,
    lognormal,
    mirrored,
    rare_event,
    slippage,
    trials,
)
from benchmarks.guarantee import rate, warns_of_skew
from benchmarks.synthetic import normal
from seeker.selection.published.sort_screen_select import SortScreenSelect
from seeker.selection.sequential.procedure import Sequential
from seeker.selection.skew import skew_warning


def share_warned(noise, counts, runs=200):
    rng = np.random.default_rng(0)
    return np.mean([bool(skew_warning([noise(rng, n) for n in counts])) for _ in range(runs)])


@pytest.mark.parametrize("counts", [[10], [20, 20], [3] * 50 + [30], [40] * 30, [2000]])
def test_normal_output_is_almost_never_flagged(counts):
    assert share_warned(normal, counts) <= 0.01


def test_mild_skew_is_not_flagged_however_certain_it_is():
    assert share_warned(gamma(0.7), [2000] * 5, runs=30) == 0


@pytest.mark.parametrize("noise", [exponential, mirrored(lognormal), rare_event])
@pytest.mark.parametrize("procedure", [SortScreenSelect(), Sequential()])
def test_strong_skew_is_flagged_on_what_a_procedure_has_sampled(procedure, noise):
    assert np.mean([warns_of_skew(t) for t in trials(procedure, slippage(10, 3, noise), 15)]) > 0.85


def test_one_skewed_contender_is_found_among_normal_ones_or_beside_its_opposite():
    rng = np.random.default_rng(0)
    skewed = lognormal(rng, 500)
    assert skew_warning([skewed, *rng.normal(size=(20, 500))])
    assert skew_warning([skewed, -skewed])


def test_the_batch_size_suggested_restores_the_guarantee():
    noise = mirrored(lognormal)
    rng = np.random.default_rng(0)
    warning = skew_warning([noise(rng, 200) for _ in range(10)])
    size = int(re.search(r"batch_size=(\d+) \(--batch-size \1\)", warning)[1])
    assert rate(SortScreenSelect(), slippage(10, 3, noise), 300) < 0.91
    assert rate(SortScreenSelect(), slippage(10, 3, batched(noise, size)), 150) > 0.93


def test_the_suggestion_counts_the_batching_already_done():
    values = [exponential(np.random.default_rng(0), 5000)]
    assert "batch_size=20 " in skew_warning(values)
    assert "batch_size=100 " in skew_warning(values, batch_size=5)


@pytest.mark.filterwarnings("error")
def test_missing_constant_and_dusty_values_give_no_warning():
    dusty = np.append(np.full(99, 0.3), 0.1 + 0.2)
    assert skew_warning([]) is None
    assert skew_warning([np.empty(0), np.ones(1), np.ones(50), dusty]) is None
