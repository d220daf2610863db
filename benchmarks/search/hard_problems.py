"""Development problems with awkward noise, awkward shapes, or many variables."""

import functools
import math

import numpy as np
from scipy.special import ndtr, stdtrit

from benchmarks.search.case import (
    Case,
    Rng,
    Settings,
    numbered,
    rotation,
    scattered,
    unshared_normal,
    with_unshared_noise,
)
from seeker import Integer, Real


def _storm() -> Case:
    """A storm comes in one replication of thirty. Ignoring it puts a design about 50 δ off."""

    def calm(x: Settings) -> float:
        return 0.5 * x[0] + 0.4 * x[1] + ((x[2] - 14) ** 2 + (x[3] - 37) ** 2) / 40

    def damage(x: Settings) -> float:
        return 0.75 * max(0, 41 - x[0]) ** 2 + 0.6 * max(0, 27 - x[1]) ** 2

    def replicate(x: Settings, rng: Rng) -> float:
        return calm(x) + (rng.random() < 1 / 30) * damage(x) + unshared_normal(x, rng)

    def mean(x: Settings) -> float:
        return calm(x) + damage(x) / 30

    return Case("storm", numbered(4, Integer(0, 50)), mean, replicate, [31, 17, 14, 37], 0.6)


def _heavy_tails() -> Case:
    """A bowl under Student's t noise with 2.5 degrees of freedom, which no stream cancels."""
    centre, weights = np.array([22, 71, 38, 83, 59, 30]), np.geomspace(0.002, 0.02, 6)

    def mean(x: Settings) -> float:
        return float(weights @ (x - centre) ** 2)

    def replicate(x: Settings, rng: Rng) -> float:
        return mean(x) + 3 * float(stdtrit(2.5, ndtr(unshared_normal(x, rng))))

    return Case("heavy tails", numbered(6, Integer(0, 100)), mean, replicate, centre.tolist(), 0.25)


def _moving_target() -> Case:
    """All the noise is shared, but each stream has an optimum of its own, far from the true one."""
    centre = scattered(8, 2, 8, math.sqrt(7))

    def replicate(x: Settings, rng: Rng) -> float:
        return float(((x - centre - 1.5 * rng.normal(size=8)) ** 2).sum() + 30 * rng.normal())

    def mean(x: Settings) -> float:
        return float(((x - centre) ** 2).sum() + 8 * 1.5**2)

    return Case("moving target", numbered(8, Real(0, 10)), mean, replicate, centre.tolist(), 0.2)


def _activity_network() -> Case:
    """SimOpt's SAN-1: the longest path through 13 exponential tasks, plus 1 / mean for each."""
    arcs = [(1, 2), (1, 3), (2, 3), (2, 4), (2, 6), (3, 6), (4, 5)]
    arcs += [(4, 7), (5, 6), (5, 8), (6, 9), (7, 8), (8, 9)]
    needs = [{j for j, (_, end) in enumerate(arcs) if end == start} for start, _ in arcs]

    def mean(x: Settings) -> float:
        # Exponential tasks have no memory, so the set of finished ones is a Markov chain.
        @functools.cache
        def time_left(done: frozenset[int]) -> float:
            rates = {i: 1 / x[i] for i in range(13) if i not in done and needs[i] <= done}
            if not rates:
                return 0.0
            later = sum(rate * time_left(done | {i}) for i, rate in rates.items())
            return (1 + later) / sum(rates.values())

        return time_left(frozenset()) + sum(1 / v for v in x)

    def replicate(x: Settings, rng: Rng) -> float:
        reached = [0.0] * 10
        for (start, end), length in zip(arcs, rng.standard_exponential(13) * x, strict=True):
            reached[end] = max(reached[end], reached[start] + length)
        return float(reached[9] + sum(1 / v for v in x))

    # The mean is convex, so a numerical minimum is the minimum.
    best = [1.034993, 1.921768, 1.73298, 1.143231, 2.060128, 1.546845, 1.319629]
    best += [1.508366, 1.581273, 1.5684, 1.223727, 1.508366, 1.276232]
    variables = numbered(13, Real(0.01, 20))
    return Case("SAN-1", variables, mean, replicate, best, 0.1, start=[8.0] * 13)


def _flat_valley() -> Case:
    """A valley across all ten axes, whose sides level off far from its floor."""
    centre = scattered(10, -3.5, 3.5, math.sqrt(3))
    axes = np.geomspace(0.3, 6, 10)[:, None] * rotation(10)

    def mean(x: Settings) -> float:
        return 5 * math.log1p(((axes @ (x - centre)) ** 2).sum())

    variables, replicate = numbered(10, Real(-5, 5)), with_unshared_noise(mean, 1)
    return Case("flat valley", variables, mean, replicate, centre.tolist(), 0.25)


def _sphere(size: int) -> Case:
    centre = scattered(size, -3.5, 3.5, math.sqrt(2))

    def mean(x: Settings) -> float:
        return float(((x - centre) ** 2).sum())

    variables, replicate = numbered(size, Real(-5, 5)), with_unshared_noise(mean, 3)
    return Case(f"sphere {size}", variables, mean, replicate, centre.tolist(), 1.0)


def _rough_bowl(size: int) -> Case:
    """Unequal, lopsided and rippled variables, each tied to the next. Half the noise is shared."""
    centre, weights = (
        scattered(size, 1.5, 8.5, math.sqrt(5)),
        10 ** scattered(size, -1, 0.5, math.e),
    )

    def mean(x: Settings) -> float:
        away = x - centre
        sides = np.where(away > 0, 2, 1) * np.abs(away) ** 1.5 + 0.3 * (1 - np.cos(4 * away))
        return float(weights @ sides + 0.3 * np.abs(np.diff(away)).sum())

    def replicate(x: Settings, rng: Rng) -> float:
        level = mean(x)
        return level + (2 + level / 100) * (rng.normal() + unshared_normal(x, rng))

    variables = numbered(size, Real(0, 10))
    return Case(f"rough bowl {size}", variables, mean, replicate, centre.tolist(), 1.0)


SAN = _activity_network()
HARD = [_storm(), _heavy_tails(), _moving_target(), SAN, _flat_valley()]
LARGE = [make(size) for size in (30, 60, 100) for make in (_sphere, _rough_bowl)]
