"""Every feasible design, so that the guarantee covers the whole space."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from seeker.definition.space import Point, Space
from seeker.errors import InputError
from seeker.sampler import SearchSampler
from seeker.search.estimates import estimate
from seeker.search.fields import require_flag, require_whole
from seeker.search.leaders import WINDOW, best_visited, settle
from seeker.search.surrogate.gaussian_process import Surrogate

_LARGEST_GRID = 10_000_000
_BATCH = 2_000
# Testing a design against the constraints takes microseconds, so this many tests for each
# replication of the budget add under a millisecond to it.
_TESTS_PER_REPLICATION = 100
_TESTS_ALWAYS_ALLOWED = 200_000
# Slow constraints may take this share of a time limit, going by so many tests.
_MOST_TO_LIST, _PROBES = 0.3, 300


@dataclass(frozen=True, kw_only=True)
class Exhaustor:
    """Simulates every feasible design of a space of at most ten million, before constraints.

    Attributes:
        replications: How many each design gets.
        if_affordable: Do nothing unless the budget holds all the designs, one more replication
            for each, and their selection. Then go on to tell the leaders apart.
    """

    replications: int = 3
    if_affordable: bool = False

    name: ClassVar[str] = "exhaustor"
    finite: ClassVar[bool] = True

    def __post_init__(self) -> None:
        require_whole(self, "replications", 1)
        require_flag(self, "if_affordable")

    def check(self, space: Space) -> None:
        if space.size > _LARGEST_GRID and not self.if_affordable:
            raise InputError(
                f"The Exhaustor lists at most {_LARGEST_GRID:,} designs, counted before the "
                f"constraints, and this space has {space.size:,}. Narrow the ranges, take larger "
                "steps, or search it with Genetic()."
            )

    def run(self, sampler: SearchSampler) -> None:
        self.check(sampler.space)
        if not self.if_affordable:
            self._simulate(sampler, sampler.space.points())
        elif points := self._affordable(sampler):
            self._simulate(sampler, iter(points))
            settle(sampler, Surrogate(sampler), self._heats(sampler), tolerance=1)

    def _simulate(self, sampler: SearchSampler, points: Iterator[Point]) -> None:
        while batch := list(itertools.islice(points, _BATCH)):
            sampler.sample(batch, self.replications)

    def _heats(self, sampler: SearchSampler) -> list[Point]:
        """The systems worth ranking, after rounds in which the best third get thrice the data."""
        runners = best_visited(sampler, len(sampler.visited) // 12)
        finalists, count = best_visited(sampler, WINDOW), self.replications
        left = min(sampler.remaining(), 1.5 * len(sampler.visited))
        while len(runners) > 4 and 2.4 * count * len(runners) < left:
            left -= 2 * count * len(runners)
            count *= 3
            sampler.sample(runners, count)
            order = np.argsort(-estimate(sampler, runners).means, kind="stable")
            finalists = [runners[i] for i in order] + finalists
            runners = finalists[: len(runners) // 3]
        return list(dict.fromkeys(finalists))[:WINDOW]

    def _affordable(self, sampler: SearchSampler) -> list[Point]:
        """Every feasible design if they all fit, or else none."""
        space = sampler.space
        if space.size > _LARGEST_GRID:
            return []
        if not sampler.visited:
            sampler.sample(list(itertools.islice(space.points(), 1)), self.replications)
        remaining, each = sampler.remaining(), self.replications + 1
        if space.size > max(_TESTS_ALWAYS_ALLOWED, _TESTS_PER_REPLICATION * remaining):
            return []
        most = math.floor(min(space.size, len(sampler.visited) + remaining / each))
        if not space.constraints and space.size > most:
            return []
        if space.constraints and _share_to_list(sampler) > _MOST_TO_LIST:
            return []
        points = list(itertools.islice(space.points(), most + 1))
        new = sum(point not in sampler.visited for point in points)
        return points if len(points) <= most and sampler.affords(new, each) else []


def _share_to_list(sampler: SearchSampler) -> float:
    """The share of the budget that testing every design would take; 0 unless it is time."""
    space = sampler.space
    first, *probes = (tuple(i % size for size in space.sizes) for i in range(_PROBES + 1))
    space.feasible(first)  # The first call may be slower than the rest.
    before = sampler.progress()
    for point in probes:
        space.feasible(point)
    return (sampler.progress() - before) * space.size / _PROBES
