"""Eight development problems from engineering and operations.

An optimum that is given in figures was found numerically from the exact mean.
"""

import functools
import math

import numpy as np
from scipy.special import ndtr

from benchmarks.search.case import Case, Rng, Settings, scattered, unshared_normal
from seeker import Categorical, Integer, Permutation, Real, Vector


def _reactor() -> Case:
    """Small and smooth. A batch turns feed into product, which heat and time then spoil."""

    def sales(x: Settings) -> float:
        kelvin, hours, catalyst = x
        forming = 2.4 * catalyst / (1 + catalyst) * math.exp(4200 * (1 / 350 - 1 / kelvin))
        spoiling = 0.16 * math.exp(6000 * (1 / 350 - 1 / kelvin))
        return -100 * math.expm1(-forming * hours) * math.exp(-spoiling * hours / 2)

    def mean(x: Settings) -> float:
        return 5 * x[1] + 4 * x[2] - sales(x)

    def replicate(x: Settings, rng: Rng) -> float:
        return mean(x) + 2 * rng.normal() + 3 * unshared_normal(x, rng)

    variables = {"kelvin": Real(320, 400), "hours": Real(0.3, 5), "catalyst": Real(0.2, 5)}
    best = [363.23081, 1.0659, 1.66592]
    return Case("reactor", variables, mean, replicate, best, 0.1)


def _dikes() -> Case:
    """Four polders on two rivers, each flooded about once in fifty years at its best height."""
    spread, worth = np.array([1.1, 1.8, 0.8, 1.4]), np.array([260, 150, 420, 200])
    price = np.array([6.0, 2.5, 14.0, 3.5])

    def outlay(x: Settings) -> float:
        return float(price @ x[:4]) + 0.6 * x[4] + 0.04 * x[5]

    def damage(x: Settings) -> np.ndarray:
        return worth * (0.5 + 0.5 * 0.75 ** x[4]) * (0.7 + 3 / (10 + x[5]))

    def chance(x: Settings) -> np.ndarray:
        return 0.12 * (1 + np.array(x[:4]) / spread) ** -3.0  # the surge has a Pareto tail

    def replicate(x: Settings, rng: Rng) -> float:
        flooded = rng.random(2).repeat(2) < chance(x)
        losses = float(damage(x) * rng.gamma(4, 1 / 4, 4) @ flooded)
        return outlay(x) + losses + 2 * unshared_normal(x, rng)

    def mean(x: Settings) -> float:
        return outlay(x) + float(damage(x) @ chance(x))

    variables: dict[str, Real | Integer] = {f"height{i}": Real(0, 4) for i in range(4)}
    variables |= {"pumps": Integer(0, 20), "wardens": Integer(0, 100)}
    best = [0.65803, 0.95911, 0.46292, 0.85742, 6, 27]
    return Case("dikes", variables, mean, replicate, best, 0.5)


def _assortment() -> Case:
    """Which of six products to offer, and at what price, to customers who choose by logit.

    Order sizes have no third moment, and the noise grows with the profit.
    """
    cost, appeal = np.array([12, 30, 7, 21, 44, 16]), np.array([2.9, 3.4, 1.6, 3.0, 3.1, 2.2])
    thrift = np.array([0.11, 0.06, 0.16, 0.08, 0.045, 0.1])
    listing, customers = np.array([60, 20, 45, 10, 50, 40]), 40

    def market(x: Settings) -> tuple[float, np.ndarray, np.ndarray]:
        offered = np.array(x[:6])
        prices = np.array([price or 0 for price in x[6:]])
        pull = offered * np.exp(appeal - thrift * prices)
        return float(listing @ offered), prices - cost, customers * pull / (1 + pull.sum())

    def mean(x: Settings) -> float:
        fixed, margins, orders = market(x)
        return fixed - float(margins @ orders)

    def replicate(x: Settings, rng: Rng) -> float:
        fixed, margins, orders = market(x)
        each = margins.repeat(rng.poisson(orders))
        return fixed - float(each @ (1.5 * rng.pareto(2.5, len(each))))

    variables: dict[str, Categorical | Real] = {
        f"offer{i}": Categorical([False, True]) for i in range(6)
    }
    for i, unit in enumerate(cost.tolist()):
        variables[f"price{i}"] = Real(unit, unit + 60, when={f"offer{i}": True})
    best = [False, True, False, True, True, False, None, 67.92135, None, 54.75469, 87.47691, None]
    return Case("assortment", variables, mean, replicate, best, 5.0)


def _machining() -> Case:
    """Speed and feed for four cuts. Slow ones take for ever, and fast ones wear out the tool."""
    speeds, feeds = np.array([45, 210, 95, 30]), np.array([0.35, 0.08, 0.6, 0.15])
    weight = np.array([1.2, 0.7, 2.0, 0.9])

    def parts(x: Settings) -> tuple[float, np.ndarray, np.ndarray]:
        # By Taylor's law of tool life. The factors put the least sum at speed = feed = 1.
        speed, feed = x[:4] / speeds, x[4:] / feeds
        time = float(weight @ (3 / (speed * feed)))
        return time, weight * speed**3 * feed**0.8, 1.1 * weight * feed**2

    def mean(x: Settings) -> float:
        time, wear, rework = parts(x)
        return time + float(wear.sum() + rework.sum())

    def replicate(x: Settings, rng: Rng) -> float:
        time, wear, rework = parts(x)
        time *= 1 + 0.08 * unshared_normal(x, rng)
        return time + float(rework @ rng.exponential(size=4) + rng.poisson(5 * wear).sum() / 5)

    variables = {f"speed{i}": Real(1, 400) for i in range(4)}
    variables |= {f"feed{i}": Real(0.005, 1.2) for i in range(4)}
    return Case("machining", variables, mean, replicate, [*speeds.tolist(), *feeds.tolist()], 0.2)


def _production_plan() -> Case:
    """A year's weekly output. Stock and backlog carry over in part, and changes of pace cost."""
    weeks = np.arange(52)
    demand = 48 + 22 * np.sin(weeks / 5.5) + scattered(52, -14, 14, math.sqrt(47))
    deviation = scattered(52, 4, 10, math.sqrt(53))
    carried = np.tril(0.6 ** np.abs(weeks[:, None] - weeks))
    spread = np.sqrt(carried**2 @ deviation**2)

    def pace(output: np.ndarray) -> float:
        return 0.02 * float((np.diff(output) ** 2).sum())

    def mean(x: Settings) -> float:
        output = np.array(x[0])
        z = carried @ (output - demand) / spread
        backlog = np.exp(-z * z / 2) / math.sqrt(2 * math.pi) - z * ndtr(-z)
        return pace(output) + float(spread @ (z + 5 * backlog))

    def replicate(x: Settings, rng: Rng) -> float:
        output = np.array(x[0])
        stock = carried @ (output - rng.normal(demand, deviation))
        held = float(np.maximum(stock, -4 * stock).sum())
        return pace(output) + held + 25 * unshared_normal(x, rng)

    best = [60.983, 55.992, 62.937, 65.803, 64.836, 74.61, 82.014, 79.379, 71.888]
    best += [71.969, 72.005, 66.755, 70.284, 71.174, 62.142, 51.635, 49.997, 49.308]
    best += [51.327, 39.467, 34.885, 30.941, 36.019, 39.904, 36.219, 30.487, 34.81]
    best += [37.695, 32.145, 23.239, 26.756, 33.845, 42.844, 38.964, 43.357, 57.238]
    best += [57.1, 60.692, 59.913, 57.172, 64.35, 65.959, 66.347, 72.325, 76.178]
    best += [73.063, 64.95, 63.729, 60.992, 54.839, 58.151, 59.242]
    variables = {"output": Vector(Real(0, 120), 52)}
    return Case("production plan", variables, mean, replicate, [tuple(best)], 10.0)


def _calibration() -> Case:
    """Three decays and a background are fitted to a curve. Each can stand in for another."""
    best, times = [60.0, 7.0, 0.9, 2.5, 0.2, 0.015, 0.04], np.geomspace(0.05, 500, 16)

    def curve(x: Settings) -> np.ndarray:
        return np.log(np.exp(-np.outer(times, x[3:6])) @ x[:3] + x[6])

    observed = curve(best)

    def mean(x: Settings) -> float:
        return float(((curve(x) - observed) ** 2).sum()) + 16 * 0.25**2

    def replicate(x: Settings, rng: Rng) -> float:
        errors = 0.2 * rng.normal(size=16) + 0.15 * unshared_normal(x, rng)
        return float(((curve(x) + errors - observed) ** 2).sum())

    variables = {f"amount{i}": Real(0.01, 1000, log=True) for i in range(3)}
    variables |= {f"rate{i}": Real(1e-3, 100, log=True) for i in range(3)}
    variables["background"] = Real(1e-4, 10, log=True)
    return Case("calibration", variables, mean, replicate, best, 0.05)


def _workloads() -> Case:
    """Sixty minutes of work are split among ten groups of machines, round which 25 pallets go."""
    machines, queue = np.array([1, 4, 2, 6, 1, 3, 2, 5, 1, 3]), np.arange(26)
    busy = np.clip(queue, 1, machines[:, None]).cumprod(axis=1, dtype=float)

    def mean(x: Settings) -> float:
        # The time for a round, by Buzen's convolution for a closed queueing network.
        terms = np.array(x[0])[:, None] ** queue / busy
        constants = functools.reduce(lambda a, b: np.convolve(a, b)[:26], terms)
        return float(25 * constants[25] / constants[24])

    def replicate(x: Settings, rng: Rng) -> float:
        # The longer a round, the fewer of them a replication averages over.
        level = mean(x)
        shared, own = rng.normal(), unshared_normal(x, rng)
        return level + level**1.5 / 150 * (0.6 * shared + 0.8 * own)

    best = [1.28262, 9.11594, 3.6448, 15.09772, 1.28262]
    best += [6.29479, 3.6448, 12.05928, 1.28262]
    variables, shares = {"minutes": Vector(Real(0, 60), 10)}, [(*best, 60 - sum(best))]
    return Case("workloads", variables, mean, replicate, shares, 0.25, totals={"minutes": 60})


def _aisle() -> Case:
    """Thirteen departments of unequal width stand along an aisle, with random trips between."""
    widths = scattered(13, 2, 9, math.sqrt(59))
    first, second = np.triu_indices(13, 1)
    trips = 12 * scattered(78, 0, 1, math.sqrt(61)) ** 4

    def distances(x: Settings) -> np.ndarray:
        order, centres = list(x[0]), np.empty(13)
        centres[order] = np.cumsum(widths[order]) - widths[order] / 2
        return np.abs(centres[first] - centres[second])

    def mean(x: Settings) -> float:
        return float(trips @ distances(x))

    def replicate(x: Settings, rng: Rng) -> float:
        return float(rng.poisson(trips) @ distances(x)) + 100 * unshared_normal(x, rng)

    best = [(3, 1, 2, 10, 12, 6, 9, 11, 4, 0, 8, 5, 7)]
    return Case("aisle", {"row": Permutation(list(range(13)))}, mean, replicate, best, 20.0)


APPLIED = [
    *(_reactor(), _dikes(), _assortment(), _machining()),
    *(_production_plan(), _calibration(), _workloads(), _aisle()),
]
