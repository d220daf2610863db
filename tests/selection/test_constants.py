import itertools
import math
import subprocess
import sys

import numpy as np
import pytest
from scipy import integrate, special, stats

from seeker.errors import InputError
from seeker.selection import constants
from seeker.selection.most_wins import chances_near


@pytest.mark.parametrize(
    ("k", "confidence", "n0", "h"),
    [
        # Banks et al., Table A.12.
        (2, 0.90, 5, 2.291),
        (10, 0.90, 20, 3.437),
        (10, 0.95, 20, 3.875),
        (8, 0.975, 10, 4.635),
        # Far corners, by a separate quadrature.
        (1000, 0.95, 10, 7.7314),
        (100_000, 0.975, 10, 13.236),
        (3, 0.95, 2, 23.387),
    ],
)
def test_rinott_matches_known_values(k, confidence, n0, h):
    assert constants.rinott(k, confidence, n0) == pytest.approx(h, abs=5e-4)


@pytest.mark.parametrize(("n0", "h"), [(2, 4406), (3, 83.3), (5, 14.52), (10, 7.139), (20, 5.864)])
def test_rinott_for_sorting_and_screening_356_systems(n0, h):
    assert constants.rinott(2, 0.95 ** (1 / 355), n0) == pytest.approx(h, rel=2e-4)


@pytest.mark.parametrize("constant", [constants.rinott, constants.dudewicz_dalal])
@pytest.mark.parametrize("alpha", [0.4, 0.05, 1e-4, 1e-7, 1e-10])
def test_two_systems_of_two_replications_give_a_cauchy_quantile(constant, alpha):
    # Both are the quantile of a difference of two Student's t, here of two Cauchy variables.
    confidence = 1 - alpha
    expected = 2 / math.tan(math.pi * (1 - confidence))
    assert constant(2, confidence, 2) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("n0", [3, 4, 7, 40, 5000])
def test_two_different_quadratures_agree_far_in_the_tail(n0):
    h = constants.rinott(2, 1 - 1e-8, n0)
    assert constants.dudewicz_dalal(2, 1 - 1e-8, n0) == pytest.approx(h, rel=1e-6)


@pytest.mark.parametrize(
    ("confidence", "row"),
    [(0.95, (2.41, 2.81, 3.03, 3.18, 4.03)), (0.99, (3.45, 3.81, 4.01, 4.14, 4.94))],
)
def test_dudewicz_dalal_matches_the_papers_table(confidence, row):
    found = [constants.dudewicz_dalal(k, confidence, 30) for k in (2, 3, 4, 5, 25)]
    assert found == pytest.approx(row, abs=0.0051)


def test_koenig_law_matches_known_values():
    assert constants.koenig_law(5, 0.9, 20, size=3) == pytest.approx(1.243, abs=5e-4)
    assert constants.koenig_law(5, 0.9, 20, size=3, all_best=True) == pytest.approx(3.016, abs=5e-4)


def test_bechhofer_matches_the_papers_example():
    assert constants.bechhofer(10, 0.95) == pytest.approx(3.4182, abs=5e-5)


def test_bechhofer_solves_its_equation_for_100000_systems():
    h = constants.bechhofer(100_000, 0.95)
    chance, _ = integrate.quad(lambda z: special.ndtr(z + h) ** 99_999 * stats.norm.pdf(z), -9, 9)
    assert chance == pytest.approx(0.95, abs=1e-6)
    assert constants.dudewicz_dalal(100_000, 0.95, 10**6) == pytest.approx(h, rel=1e-4)


def test_nelson_matejcik_matches_the_surveys_example():
    assert constants.nelson_matejcik(17, 0.97, 30) == pytest.approx(2.7910, abs=5e-5)


@pytest.mark.parametrize(("control", "other"), [(2, 1), (2, 500), (500, 2), (10, 10)])
def test_dunnett_for_two_systems_is_students_t(control, other):
    expected = stats.t.ppf(0.975, control + other - 2)
    assert constants.dunnett(control, [other], 0.95) == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize(("ratio", "row"), [(3, [7, 11, 16]), (2, [15, 29, 43])])
def test_multinomial_sample_size_matches_the_published_table(ratio, row):
    assert [constants.multinomial_sample_size(k, 0.9, ratio) for k in (2, 3, 4)] == row


def test_the_bridge_example_needs_97_replications_not_98():
    chance = dict(zip(*chances_near(97, 4, 1.6), strict=True))
    assert [chance[96], chance[97]] == pytest.approx([0.898768, 0.900498], abs=1e-6)
    assert constants.multinomial_sample_size(4, 0.9, 1.6) == 97


@pytest.mark.parametrize(("k", "ratio", "n"), [(2, 1.2, 8), (3, 1.5, 12), (5, 4.0, 6), (4, 50, 2)])
def test_the_chance_of_most_wins_matches_an_enumeration(k, ratio, n):
    counts = np.array([c for c in itertools.product(range(n + 1), repeat=k) if sum(c) == n])
    mass = stats.multinomial.pmf(counts, n, np.array([ratio] + [1] * (k - 1)) / (ratio + k - 1))
    top = counts == counts.max(axis=1, keepdims=True)
    chance = dict(zip(*chances_near(n, k, ratio), strict=True))
    assert chance[n] == pytest.approx(mass @ (top[:, 0] / top.sum(axis=1)), abs=1e-9)


def test_multinomial_sample_size_for_two_close_systems_is_the_binomial_answer():
    n = np.arange(1, 20_000, 2)  # An even n does no better than the odd one before it.
    expected = n[np.argmax(stats.binom.sf(n // 2, n, 1.05 / 2.05) >= 0.95)]
    assert constants.multinomial_sample_size(2, 0.95, 1.05) == expected


def test_multinomial_sample_size_for_25_systems_holds_in_simulation():
    n, runs = constants.multinomial_sample_size(25, 0.9, 1.2), 40_000
    rng = np.random.default_rng(1)
    wins = rng.multinomial(n, np.array([1.2] + [1] * 24) / 25.2, runs) + rng.random((runs, 25))
    assert np.mean(wins.argmax(axis=1) == 0) == pytest.approx(0.9, abs=0.005)


def test_a_multinomial_sample_beyond_the_limit_is_refused():
    with pytest.raises(InputError, match=r"100,000.*Raise the ratio"):
        constants.multinomial_sample_size(1000, 0.95, 1.1)


def test_no_margin_is_needed_for_one_system_or_a_guess():
    assert constants.rinott(1, 0.95, 10) == constants.rinott(2, 0.5, 10) == 0
    assert constants.dudewicz_dalal(1, 0.95, 10) == constants.dudewicz_dalal(4, 0.2, 10) == 0
    assert constants.bechhofer(1, 0.95) == constants.nelson_matejcik(1, 0.95, 10) == 0
    assert constants.multinomial_sample_size(1, 0.95, 2) == 1


@pytest.mark.parametrize(
    ("constant", "arguments", "message"),
    [
        (constants.rinott, (0, 0.9, 10), "k is 0"),
        (constants.rinott, (2.5, 0.9, 10), "k is 2.5"),
        (constants.rinott, (3, 95, 10), "write 0.95"),
        (constants.dudewicz_dalal, (3, 0.9, 1), "n0 is 1"),
        (constants.bechhofer, (3, math.nan), "confidence is nan"),
        (constants.multinomial_sample_size, (3, 0.9, 1), "ratio is 1.*above 1"),
    ],
)
def test_bad_arguments_are_named(constant, arguments, message):
    with pytest.raises(InputError, match=message):
        constant(*arguments)


def test_the_constants_load_none_of_scipys_slow_modules():
    code = (
        "import sys; from seeker.selection import constants; constants.rinott(9, 0.9, 9);"
        "assert not {'scipy.stats', 'scipy.optimize', 'scipy.integrate'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
