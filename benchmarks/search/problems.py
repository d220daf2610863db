"""Twelve development problems on grids of whole numbers, steps and categories."""

import itertools
import math
from typing import Any

import numpy as np
from scipy.special import pdtr

from benchmarks.search.case import (
    Case,
    Rng,
    Settings,
    allotments,
    numbered,
    rotation,
    unshared_normal,
    with_unshared_noise,
)
from models import flow_line, inventory
from seeker import Categorical, Integer, Real


def _flow_line() -> Case:
    return Case(
        "flow line",
        flow_line.problem.space,
        lambda x: flow_line.exact_mean(*x),
        lambda x, rng: flow_line.flow_line(x[0], x[1], x[2], x[3], rng),
        best=[6, 7, 7, 12],
        delta=0.002,
        excess=lambda x: sum(x[:3]) - flow_line.TOTAL_RATE,
    )


def _many_peaks() -> Case:
    def mean(x: Settings) -> float:
        return -sum(math.sin(0.05 * math.pi * v) ** 6 / 2 ** (2 * ((v - 10) / 80) ** 2) for v in x)

    replicate = with_unshared_noise(mean, 0.3)
    return Case("many peaks", numbered(2, Integer(0, 100)), mean, replicate, [10, 10], 0.05)


def _curved_valley() -> Case:
    """Rosenbrock's function."""

    def mean(x: Settings) -> float:
        return sum(100 * (b - a * a) ** 2 + (1 - a) ** 2 for a, b in itertools.pairwise(x))

    replicate = with_unshared_noise(mean, 1)
    return Case("curved valley", numbered(4, Real(-2, 2, 0.02)), mean, replicate, [1.0] * 4, 0.25)


def _wide_bowl() -> Case:
    """Twenty variables of unequal weight, each tied to its neighbour."""
    centre = np.array([4 + 7 * i % 23 for i in range(20)])
    weights = np.geomspace(0.02, 0.3, 20)

    def mean(x: Settings) -> float:
        away = x - centre
        return float(weights @ away**2 + 0.04 * (np.diff(away) ** 2).sum())

    replicate = with_unshared_noise(mean, 5)
    return Case("wide bowl", numbered(20, Integer(0, 30)), mean, replicate, centre.tolist(), 1.0)


def _machines() -> Case:
    """Each machine and rule has its own best settings, and the best machine is the fussiest."""
    machines = {"a": (3, 0.6, 8, 30), "b": (0, 2.0, 31, 12), "c": (2, 1.0, 20, 22)}
    machines["d"] = (5, 0.4, 12, 6)
    rules = {"fifo": (1.5, 10), "spt": (0, 28), "edd": (0.8, 19)}

    def mean(x: Settings) -> float:
        (cost, fuss, speed, feed), (delay, batch) = machines[x[0]], rules[x[1]]
        away = (x[2] - speed) ** 2 + (x[3] - feed) ** 2 + (x[4] - batch) ** 2
        return cost + delay + fuss * away / 40

    def replicate(x: Settings, rng: Rng) -> float:
        return mean(x) + (1 + x[2] / 20) * (0.8 * rng.normal() + 0.6 * unshared_normal(x, rng))

    variables = {"machine": Categorical(list(machines)), "rule": Categorical(list(rules))}
    best = ["b", "spt", 31, 12, 28]
    return Case("machines", variables | numbered(3, Integer(0, 40)), mean, replicate, best, 0.25)


def _newsvendor() -> Case:
    """Eight products with Poisson demand share a shelf. A replication is five days."""
    demand, margin = np.array([6, 22, 11, 17, 8, 25, 14, 4]), np.array([9, 3, 6, 2, 4, 5, 8, 7])
    levels = np.arange(31)
    unsold = np.cumsum(pdtr(levels, demand[:, None]), axis=1) - pdtr(levels, demand[:, None])
    costs = (margin[:, None] + 2) * unsold - margin[:, None] * levels

    def replicate(x: Settings, rng: Rng) -> float:
        sold = np.minimum(rng.poisson(demand, (5, 8)), x).mean(axis=0)
        return float(2 * sum(x) - (margin + 2) @ sold)

    return Case(
        "newsvendor",
        numbered(8, Integer(0, 30)),
        lambda x: float(costs[np.arange(8), x].sum()),
        replicate,
        min(allotments(costs.tolist(), 100).values())[1],
        delta=2.0,
        excess=lambda x: sum(x) - 100,
    )


def _inventory() -> Case:
    return Case(
        "inventory",
        inventory.problem.space,
        lambda x: inventory.exact_mean(*x),
        lambda x, rng: inventory.inventory(x[0], x[1], rng),
        best=[20, 53],
        delta=0.1,
        excess=lambda x: x[0] - x[1],
    )


def _narrow_ridge() -> Case:
    """A straight valley across all eight axes, thirty times as long as it is wide."""
    centre = np.array([62, 35, 71, 48, 27, 66, 41, 55])
    axes = np.geomspace(0.03, 0.9, 8)[:, None] * rotation(8)

    def mean(x: Settings) -> float:
        return float(((axes @ (x - centre)) ** 2).sum())

    replicate = with_unshared_noise(mean, 2)
    variables = numbered(8, Integer(0, 100))
    return Case("narrow ridge", variables, mean, replicate, centre.tolist(), 0.5)


def _terraces() -> Case:
    """Flat steps down into a hollow in a flat plain, with skewed noise."""
    centre = [14, 43, 22, 37, 9]

    def mean(x: Settings) -> float:
        return min(12, sum((abs(v - c) + 3) // 7 for v, c in zip(x, centre, strict=True)))

    def replicate(x: Settings, rng: Rng) -> float:
        return mean(x) + 3 * (math.exp(0.5 * unshared_normal(x, rng)) - math.exp(0.125))

    return Case("terraces", numbered(5, Integer(0, 60)), mean, replicate, centre, 0.5)


def _ripples() -> Case:
    """Rastrigin's function, turned so that its thousands of peaks lie off the axes."""
    centre, turn = np.array([31, 68, 44, 59]), rotation(4)

    def mean(x: Settings) -> float:
        z = turn @ (x - centre) / 12
        return float((z**2 + 2 * (1 - np.cos(2 * np.pi * z))).sum())

    replicate = with_unshared_noise(mean, 1.5)
    return Case("ripples", numbered(4, Integer(0, 100)), mean, replicate, centre.tolist(), 0.25)


def _recipe() -> Case:
    """Three choices move the best settings of four numbers. All the noise is one shared draw."""
    solvents = {"water": (1.0, 30), "ethanol": (0.0, 65), "acetone": (0.6, 45), "oil": (2.0, 80)}
    catalysts = {"none": (2.5, 2.0), "iron": (0.7, 7.5), "nickel": (0.0, 4.0), "zinc": (1.2, 6.0)}
    stirrers = {"paddle": (0.5, 5), "turbine": (0.0, 14), "jet": (0.9, 9)}

    def mean(x: Settings) -> float:
        (a, heat), (b, dose), (c, speed) = solvents[x[0]], catalysts[x[1]], stirrers[x[2]]
        away = ((x[3] - heat) / 15, (x[4] - dose) / 2, (x[5] - speed) / 4, (x[6] - 90 + x[3]) / 15)
        clash = 1.5 * ((x[0] == "ethanol") != (x[1] == "nickel"))
        return a + b + c + clash + 4 * math.log1p(sum(v * v for v in away) / 2)

    def replicate(x: Settings, rng: Rng) -> float:
        return mean(x) + (0.5 + x[3] / 50 + x[4] / 10) * rng.normal()

    variables: dict[str, Any] = {
        "solvent": Categorical(list(solvents)),
        "catalyst": Categorical(list(catalysts)),
        "stirrer": Categorical(list(stirrers)),
        "heat": Integer(20, 90),
        "dose": Real(0, 10, 0.25),
        "speed": Integer(1, 20),
        "minutes": Integer(5, 80),
    }
    best = ["ethanol", "nickel", "turbine", 65, 4.0, 14, 25]
    return Case("recipe", variables, mean, replicate, best, 0.2)


def _staffing() -> Case:
    """Sixteen Erlang loss systems share their servers. A replication counts the lost calls."""
    loads = np.array([3, 9, 5, 12, 7, 2, 10, 6, 4, 11, 8, 3, 13, 5, 7, 9])
    blocking = np.ones((16, 21))
    for servers in range(1, 21):
        offered = loads * blocking[:, servers - 1]
        blocking[:, servers] = offered / (servers + offered)
    lost = 10 * loads[:, None] * blocking

    def mean(x: Settings) -> float:
        return float(lost[np.arange(16), x].sum())

    return Case(
        "staffing",
        numbered(16, Integer(0, 20)),
        mean,
        lambda x, rng: float(rng.poisson(lost[np.arange(16), x]).sum()),
        min(allotments(lost.tolist(), 150).values())[1],
        delta=2.0,
        excess=lambda x: sum(x) - 150,
    )


GRIDS = [
    *(_flow_line(), _many_peaks(), _curved_valley(), _wide_bowl(), _machines(), _newsvendor()),
    *(_inventory(), _narrow_ridge(), _terraces(), _ripples(), _recipe(), _staffing()),
]
CASES = {case.name: case for case in GRIDS}
