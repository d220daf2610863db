"""The procedures' critical constants, computed for any k and confidence rather than tabled.

Throughout, k is the number of systems and n0 the size of the first stage. A constant is 0 when
the confidence is reached with no margin at all, as it is for one system.
"""

import math
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from scipy import special

from seeker.checks import check_count, check_number, check_probability
from seeker.errors import InputError
from seeker.selection.most_wins import chances_near
from seeker.selection.quadrature import (
    RankedT,
    log_complement,
    overtaking,
    solve,
    variance_ratios,
)

__all__ = [
    "bechhofer",
    "dudewicz_dalal",
    "dunnett",
    "koenig_law",
    "multinomial_sample_size",
    "nelson_matejcik",
    "rinott",
]

_MOST_TRIALS = 100_000


@lru_cache(maxsize=4096)
def rinott(k: int, confidence: float, n0: int) -> float:
    """Rinott's h, which solves E[ E[Φ(h / √(1/X + 1/Y)) | Y]^(k - 1) ] = confidence.

    X and Y are independent, each a chi-square over its n0 - 1 degrees of freedom.
    """
    alpha = _alpha(k, confidence, n0)
    if k == 1:
        return 0.0
    ratios, weights = variance_ratios(n0 - 1, alpha / k)
    scale = 1 / np.sqrt(1 / ratios + 1 / ratios[:, None])

    def error(h: float) -> float:
        overtaken = special.ndtr(-h * scale) @ weights
        return float(-np.expm1((k - 1) * log_complement(overtaken)) @ weights)

    return solve(error, alpha)


def rinott_for(counts: Sequence[int], confidence: float) -> float:
    """Rinott's h for first stages that may differ (Boesel, Nelson and Ishii 2003)."""
    k, n0 = len(counts), min(counts)
    if max(counts) == n0:
        return rinott(k, confidence, n0)
    return rinott(2, confidence ** (1 / (k - 1)), n0)


def dudewicz_dalal(k: int, confidence: float, n0: int) -> float:
    """Dudewicz and Dalal's h, which solves ∫ F(t + h)^(k - 1) f(t) dt = confidence.

    F and f belong to Student's t with n0 - 1 degrees of freedom.
    """
    return koenig_law(k, confidence, n0, size=1)


@lru_cache(maxsize=4096)
def koenig_law(k: int, confidence: float, n0: int, *, size: int, all_best: bool = False) -> float:
    """Koenig and Law's h for `size` systems that contain the best, or that are the `size` best."""
    alpha = _alpha(k, confidence, n0)
    check_count("size", size, 1)
    if size > k:
        raise InputError(f"size is {size}, but there are only {k} systems. Give at most {k}.")
    if size == k:
        return 0.0
    if all_best:  # The best of the rest passes the worst of the leaders.
        rival, leader = RankedT(1, k - size, n0 - 1), RankedT(size, size, n0 - 1)
    else:  # `size` of the others pass the best.
        rival, leader = RankedT(size, k - 1, n0 - 1), RankedT(1, 1, n0 - 1)
    return solve(overtaking(rival, leader), alpha)


def bechhofer(k: int, confidence: float) -> float:
    """Bechhofer's h, which solves ∫ Φ(z + h)^(k - 1) φ(z) dz = confidence."""
    return math.sqrt(2) * _many_to_one(((1.0, k - 1),), _alpha(k, confidence), math.inf, False)


def nelson_matejcik(k: int, confidence: float, n0: int) -> float:
    """Nelson and Matejcik's g: the quantile of the largest of k - 1 Student's t variables.

    They have correlation 1/2 and (k - 1)(n0 - 1) degrees of freedom.
    """
    return _many_to_one(((1.0, k - 1),), _alpha(k, confidence, n0), (k - 1) * (n0 - 1), False)


def dunnett(
    control: int, others: Sequence[int], confidence: float, *, two_sided: bool = True
) -> float:
    """Dunnett's d for a control and other systems with these counts and one pooled variance."""
    alpha = _alpha(len(others) + 1, confidence)
    for count in (control, *others):
        check_count("a count of replications", count, 1)
    df = control + sum(others) - len(others) - 1
    check_count("the total count less the number of systems", df, 1)
    groups = tuple((count / control, many) for count, many in sorted(Counter(others).items()))
    return _many_to_one(groups, alpha, df, two_sided)


@lru_cache(maxsize=4096)
def multinomial_sample_size(k: int, confidence: float, ratio: float) -> int:
    """The least n at which the system with the most wins is the likeliest winner.

    It is so with probability `confidence`, ties being broken at random, whenever the likeliest
    wins at least `ratio` times as often as any other. The answer is exact. One above 100,000 is
    refused.
    """
    _alpha(k, confidence)
    check_number("ratio", ratio, above=1)
    if ratio / (ratio + k - 1) >= confidence:
        return 1
    # A first guess, from the square roots of the counts being nearly normal.
    centre = math.ceil((ratio + k - 1) * (bechhofer(k, confidence) / (2 * ratio**0.5 - 2)) ** 2)
    too_few, enough = 1, math.inf
    while enough > too_few + 1 and too_few < _MOST_TRIALS and centre < 2 * _MOST_TRIALS:
        trials, chances = chances_near(centre, k, ratio)
        reached = chances >= confidence - 1e-12
        too_few = int(trials[~reached].max(initial=too_few))
        enough = min([enough, *trials[reached].tolist()])
        centre = int(np.clip((too_few + enough) / 2, 0.95 * centre - 1, 1.05 * centre + 1))
    if enough > _MOST_TRIALS:
        raise InputError(
            f"A ratio of {ratio:g} among {k:,} systems at confidence {confidence:g} needs more "
            f"than {_MOST_TRIALS:,} replications of each, which is the limit. Raise the ratio, "
            "lower the confidence or compare fewer systems."
        )
    return int(enough)


@lru_cache(maxsize=4096)
def _many_to_one(
    groups: tuple[tuple[float, int], ...], alpha: float, df: float, two_sided: bool
) -> float:
    """The upper α point of the largest t statistic against one control.

    A group is a count relative to the control's, and how many systems have it. Given the
    control's error z and the pooled S, the statistics are independent.
    """
    if not any(many for _, many in groups):
        return 0.0
    ratios, ratio_weights = variance_ratios(df, alpha)
    z = np.arange(-9, 9, 0.15 / math.sqrt(max(1.0, *(ratio for ratio, _ in groups))))
    z_weights = special.softmax(-z * z / 2)

    def error(d: float) -> float:
        log_inside = np.zeros((len(ratios), len(z)))
        for ratio, many in groups:
            width, shift = d * np.sqrt(ratios[:, None] * (1 + ratio)), z * math.sqrt(ratio)
            outside = special.ndtr(shift - width)
            if two_sided:
                outside += special.ndtr(-shift - width)
            log_inside += many * log_complement(outside)
        return ratio_weights @ -np.expm1(log_inside) @ z_weights

    return solve(error, alpha)


def _alpha(k: int, confidence: float, n0: int = 2) -> float:
    check_count("k", k, 1)
    check_probability("confidence", confidence)
    check_count("n0", n0, 2)
    return 1 - confidence
