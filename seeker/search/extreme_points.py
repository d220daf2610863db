"""The corners of the space, where good designs often lie."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from seeker.definition.space import Point, Space
from seeker.sampler import SearchSampler
from seeker.search.fields import require_between, require_whole
from seeker.search.geometry import Geometry
from seeker.search.repair import Repair


@dataclass(frozen=True, kw_only=True)
class ExtremePoints:
    """Simulates the feasible corners: each number at one of its bounds, with any category.

    If there are too many it takes a balanced fraction, in which each bound of a variable, and
    each category, appears equally often. A corner that breaks a rule given as text is moved to
    the nearest design that does not.

    Attributes:
        replications: How many each corner gets.
        limit: The most corners to take.
        share: The most of the search's budget to spend, though two corners are always taken.
    """

    replications: int = 2
    limit: int = 256
    share: float = 0.2

    name: ClassVar[str] = "extreme-points"
    finite: ClassVar[bool] = True

    def __post_init__(self) -> None:
        require_whole(self, "replications", 1)
        require_whole(self, "limit", 2)
        require_between(self, "share", 0.001, 1)

    def run(self, sampler: SearchSampler) -> None:
        count = self._affordable(sampler)
        corners = _corners(sampler.space, count, sampler.rng)
        if not sampler.visited and len(corners) > 4:
            # Under a time limit, how many corners fit is known only after some have been timed.
            sampler.sample(corners[:4], self.replications)
            corners = corners[: self._affordable(sampler, spent=4 * self.replications)]
        if corners:
            sampler.sample(corners, self.replications)

    def _affordable(self, sampler: SearchSampler, spent: int = 0) -> int:
        budget = self.share * (sampler.remaining() + spent)
        return int(max(2, min(self.limit, budget / self.replications)))


def _corners(space: Space, count: int, rng: np.random.Generator) -> list[Point]:
    """At most `count` feasible corners, ordered so that any first few are nearly balanced."""
    ends: list[Sequence[int]] = [
        range(size) if unordered else sorted({0, size - 1})
        for size, unordered in zip(space.sizes, space.categorical, strict=True)
    ]
    # A permutation has two ends, as listed and reversed, and its first item's position says which.
    for span in space.permutations:
        ends[span.start + 1 : span.stop] = [[0]] * (len(span) - 1)
    fits = math.prod(map(len, ends)) <= count
    corners = _fractional_factorial(ends, 2 ** int(math.log2(count)), rng)
    if fits:
        corners += itertools.product(*ends)
    levels = np.array(corners)
    for span in space.permutations:
        levels[:, span] = np.abs(levels[:, [span.start]] - np.arange(len(span)))
    corners = Repair(Geometry(space), rng)(levels)
    return [corner for corner in dict.fromkeys(corners) if space.feasible(corner)][:count]


def _fractional_factorial(
    ends: list[Sequence[int]], rows: int, rng: np.random.Generator
) -> list[Point]:
    """A fractional factorial, whose two-level columns are orthogonal while there are enough.

    A column is the parity of some bits of the row's number. Every column uses the lowest bit
    if it can, which makes each second row the mirror image of the one before.
    """
    masks = [1, *(1 | 1 << bit for bit in range(1, rows.bit_length() - 1))]
    masks += [mask for mask in (*range(1, rows, 2), *range(2, rows, 2)) if mask not in masks]
    columns = []
    for levels in ends:
        if len(levels) == 2 and masks:
            mask = masks.pop(0)
            columns.append([levels[(row & mask).bit_count() % 2] for row in range(rows)])
        else:
            rounds = [rng.permutation(levels) for _ in range(math.ceil(rows / len(levels)))]
            columns.append(np.concatenate(rounds)[:rows].tolist())
    return list(zip(*columns, strict=True))
