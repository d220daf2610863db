"""Development problems with logarithmic scales, fixed totals, an order and conditions."""

import math

import numpy as np
from scipy.special import pdtr

from benchmarks.search.case import (
    Case,
    Rng,
    Settings,
    allotments,
    cheapest_order,
    scattered,
    unshared_normal,
    with_unshared_noise,
)
from seeker import Categorical, Integer, Permutation, Real, Vector


def _decades() -> Case:
    """Five settings that each span several powers of ten, and trade off in pairs."""
    best = [3e-5, 0.2, 450.0, 40, 6000]

    def mean(x: Settings) -> float:
        away = np.log10(np.divide(x, best))
        return float((away**2).sum() + 2 * (away[0] + away[1]) ** 2 + (away[2] - away[3]) ** 2)

    variables = {
        "rate": Real(1e-6, 1, log=True),
        "decay": Real(1e-4, 10, log=True),
        "penalty": Real(1e-2, 1e4, log=True),
        "batch": Integer(1, 10**5, log=True),
        "memory": Integer(10, 10**5, log=True),
    }
    return Case("decades", variables, mean, with_unshared_noise(mean, 1.5), best, 0.1)


def _routing() -> Case:
    """Eight M/M/1 stations share the arrivals. The mean is the time in the system."""
    rates = np.array([1.3, 1.55, 1.25, 1.8, 1.4, 1.35, 1.65, 1.45])

    def mean(x: Settings) -> float:
        return float(100 * (x[0] / (rates - x[0])).sum())

    # At the optimum each station's spare rate is in proportion to the root of its rate.
    best = rates - np.sqrt(rates) * (rates.sum() - 1) / np.sqrt(rates).sum()
    variables, replicate = {"share": Vector(Real(0, 1), 8)}, with_unshared_noise(mean, 2)
    shares = [tuple(best.tolist())]
    return Case("routing", variables, mean, replicate, shares, 0.1, totals={"share": 1})


def _roster() -> Case:
    """Exactly 120 people cover twelve shifts with Poisson demand. A replication is five days."""
    demand = np.array([3, 2, 5, 11, 18, 15, 9, 13, 20, 12, 6, 4])
    price = np.array([4, 9, 3, 6, 5, 2, 8, 4, 7, 3, 6, 5])
    levels = np.arange(121)
    idle = np.cumsum(pdtr(levels, demand[:, None]), axis=1) - pdtr(levels, demand[:, None])
    costs = price[:, None] * (idle + demand[:, None] - levels)

    def replicate(x: Settings, rng: Rng) -> float:
        return float(price @ np.maximum(rng.poisson(demand, (5, 12)) - x[0], 0).mean(axis=0))

    return Case(
        "roster",
        {"staff": Vector(Integer(0, 120), 12)},
        lambda x: float(costs[np.arange(12), x[0]].sum()),
        replicate,
        [tuple(allotments(costs.tolist(), 120)[120][1])],
        delta=1.0,
        totals={"staff": 120},
    )


def _job_order() -> Case:
    """The weighted finishing times of eleven jobs, with a changeover between families."""
    hours, weights = scattered(11, 1, 9, math.sqrt(2)), scattered(11, 0.2, 1, math.sqrt(11))
    families, changeover, weight = np.arange(11) % 3, 2.5, weights.tolist()

    def cost(order: tuple[int, ...], times: np.ndarray) -> float:
        jobs = list(order)
        changes = np.diff(families[jobs], prepend=families[jobs[0]]) != 0
        return float(weights[jobs] @ np.cumsum(times[jobs] + changeover * changes))

    def step(before: tuple[int, ...], job: int) -> float:
        changes = bool(before) and before[-1] % 3 != job % 3
        waiting = sum(weight) - sum(weight[done] for done in before)
        return waiting * (hours[job] + changeover * changes)

    return Case(
        "job order",
        {"order": Permutation(list(range(11)))},
        lambda x: cost(x[0], hours),
        lambda x, rng: cost(x[0], hours * rng.gamma(4, 1 / 4, 11)) + 4 * unshared_normal(x, rng),
        [cheapest_order(11, step)],
        delta=1.0,
    )


def _policies() -> Case:
    """Each policy has settings of its own, and the best policy is the worst when badly set."""

    def mean(x: Settings) -> float:
        policy, staff, period, level, point, quantity, smoothing = x
        if policy == "none":
            return 4 + (staff - 22) ** 2 / 30
        if policy == "periodic":
            away = (staff - 17) / 6, (period - 6) / 5, (level - 30 - 5 * period) / 30
            return 1.5 + sum(v * v for v in away)
        misses = (staff - 9) / 4, (level - 135) / 25, (point - 28) / 12, (smoothing - 0.3) / 0.2
        return sum(v * v for v in misses) + ((quantity + point - 100) / 15) ** 2

    def replicate(x: Settings, rng: Rng) -> float:
        return mean(x) + 2 * rng.normal() + 1.5 * unshared_normal(x, rng)

    reorder = {"policy": "reorder"}
    variables = {
        "policy": Categorical(["none", "periodic", "reorder"]),
        "staff": Integer(1, 30),
        "period": Integer(1, 20, when={"policy": "periodic"}),
        "level": Integer(0, 200, when={"policy": ["periodic", "reorder"]}),
        "point": Integer(0, 100, when=reorder),
        "quantity": Integer(1, 100, when=reorder),
        "smoothing": Real(0, 1, when=reorder),
    }
    return Case("policies", variables, mean, replicate, ["reorder", 9, None, 135, 28, 72, 0.3], 0.1)


STRUCTURED = [_decades(), _routing(), _roster(), _job_order(), _policies()]
