"""What a benchmark problem is, and the pieces that several of them are built from."""

import hashlib
import itertools
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy.special import ndtri

from seeker.definition.space import Design, Space

Rng = np.random.Generator
Settings = list[Any]
"""A design's values, in the order of the variables."""


@dataclass(frozen=True)
class Case:
    """A problem to minimize, whose mean is known exactly.

    Attributes:
        best: A design with the least mean.
        excess: By how much a design breaks the constraint; at most 0 if it does not.
        totals: What each of these vectors must sum to. Their elements range from 0 to the total.
        start: The problem's own first design, if it has one.
    """

    name: str
    variables: Mapping[str, Any]
    mean: Callable[[Settings], float]
    replicate: Callable[[Settings, Rng], float]
    best: Settings
    delta: float
    excess: Callable[[Settings], float] | None = None
    totals: Mapping[str, int] = field(default_factory=dict)
    start: Settings | None = None

    @property
    def constraints(self) -> list[Any]:
        rules = [f"sum({name}) == {total}" for name, total in self.totals.items()]
        return [*rules, self.feasible] if self.excess else rules

    @property
    def space(self) -> Space:
        return Space(self.variables, self.constraints)

    def feasible(self, design: Design) -> bool:
        return self.excess is None or self.excess(self.values(design)) <= 0

    def model(self, rng: Rng, **design: Any) -> float:
        return self.replicate(self.values(design), rng)

    def gap(self, design: Design) -> float:
        """How far the design's exact mean is from the optimum, in units of δ."""
        return (self.mean(self.values(design)) - self.mean(self.best)) / self.delta

    def values(self, design: Design) -> Settings:
        return [design[name] for name in self.variables]

    def design(self, values: Settings) -> Design:
        return dict(zip(self.variables, values, strict=True))


def unshared_normal(x: Settings, rng: Rng) -> float:
    """Standard normal noise that differs between designs even under common random numbers."""
    digest = hashlib.blake2b(repr((x, rng.random())).encode(), digest_size=6).digest()
    return float(ndtri((int.from_bytes(digest) + 0.5) / 2**48))


def with_unshared_noise(
    mean: Callable[[Settings], float], deviation: float
) -> Callable[[Settings, Rng], float]:
    return lambda x, rng: mean(x) + deviation * unshared_normal(x, rng)


def numbered(count: int, variable: Any) -> dict[str, Any]:
    return {f"x{i}": variable for i in range(1, count + 1)}


def scattered(count: int, low: float, high: float, stride: float) -> Any:
    """Numbers that an irrational stride spreads over a range, alike in every release of NumPy."""
    return low + (high - low) * (stride * np.arange(1, count + 1) ** 2 % 1)


def rotation(size: int) -> Any:
    """The orthonormal cosine basis, in which every variable mixes with every other."""
    basis = np.cos(np.pi * np.outer(np.arange(size), np.arange(size) + 0.5) / size)
    return basis / np.linalg.norm(basis, axis=1, keepdims=True)


def allotments(costs: list[list[float]], most: int) -> dict[int, tuple[float, Settings]]:
    """For each total up to `most`, the least cost and its levels, by dynamic programming."""
    plans: dict[int, tuple[float, Settings]] = {0: (0.0, [])}
    for row in costs:
        longer: dict[int, tuple[float, Settings]] = {}
        for (used, (cost, plan)), (level, extra) in itertools.product(
            plans.items(), enumerate(row)
        ):
            if used + level <= most and cost + extra < longer.get(used + level, (math.inf,))[0]:
                longer[used + level] = (cost + extra, [*plan, level])
        plans = longer
    return plans


def cheapest_order(count: int, step: Callable[[tuple[int, ...], int], float]) -> tuple[int, ...]:
    """The order of `range(count)` whose steps cost least, by Held and Karp's method.

    `step(before, item)` may depend on which items came before, and on the last of them.
    """
    orders: list[tuple[float, tuple[int, ...]]] = [(0.0, ())]
    for _ in range(count):
        longer: dict[tuple[frozenset[int], int], tuple[float, tuple[int, ...]]] = {}
        for cost, before in orders:
            done = frozenset(before)
            for item in set(range(count)) - done:
                order = (cost + step(before, item), (*before, item))
                longer[done, item] = min(order, longer.get((done, item), order))
        orders = list(longer.values())
    return min(orders)[1]
