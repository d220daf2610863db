"""How the search measures a space: logarithmic scales, orders and unused variables."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from seeker.definition.space import Integer, Point, Real, Space
from seeker.sampler import Values

Levels = NDArray[np.int64]
"""Designs as rows. Each entry is a level: the index of a value among those of its axis."""


def as_points(levels: Levels) -> list[Point]:
    return list(map(tuple, levels.tolist()))


class Geometry:
    """Turns levels into coordinates, in which equal distances matter equally, and back.

    A coordinate is the level itself, except on a logarithmic grid. There it is the value's
    logarithm, scaled so that the top two levels are 1 apart. (The levels of a continuous,
    logarithmic variable are logarithms already.)

    Attributes:
        last: The highest level of each axis.
        logarithmic: For each axis, whether it is a logarithmic grid.
        position: For each axis, whether it is an item's position in a permutation.
    """

    def __init__(self, space: Space) -> None:
        self.space = space
        self.last = np.array(space.sizes) - 1
        offsets = {
            a: axis.low / axis.step
            for a, axis in enumerate(space.axes)
            if isinstance(axis, Integer | Real) and axis.log and axis.step
        }
        axes = np.arange(len(self.last))
        self.logarithmic = np.isin(axes, list(offsets))
        self.position = np.isin(axes, [a for span in space.permutations for a in span])
        # How many steps lie between zero and the lowest value, and the highest.
        self._bottom = np.array(list(offsets.values()))
        self._top = self._bottom + self.last[self.logarithmic]

    def coordinates(self, levels: Levels) -> NDArray[Any]:
        if not self.logarithmic.any():
            return levels
        found, log = levels.astype(float), self.logarithmic
        found[..., log] = self._top * np.log1p(found[..., log] / self._bottom)
        return found

    def nearest(self, coordinates: Values) -> Levels:
        """The levels nearest to any coordinates. A permutation's items take their order."""
        found, log = coordinates.astype(float), self.logarithmic
        found[:, log] = self._bottom * np.expm1(np.minimum(found[:, log] / self._top, 100))
        for span in self.space.permutations:
            found[:, span] = found[:, span].argsort(axis=1, kind="stable").argsort(axis=1)
        return np.clip(np.rint(found), 0, self.last).astype(np.int64)

    def at_shares(self, shares: Values) -> Levels:
        """The levels that lie these shares of the way along each axis."""
        sizes, log = self.last + 1, self.logarithmic
        found = shares * sizes
        found[:, log] = self._bottom * np.expm1(
            shares[:, log] * np.log1p(sizes[log] / self._bottom)
        )
        for span in self.space.permutations:
            found[:, span] = shares[:, span].argsort(axis=1, kind="stable").argsort(axis=1)
        return np.minimum(found.astype(np.int64), self.last)

    def random(self, count: int, rng: np.random.Generator) -> Levels:
        shape = (count, len(self.last))
        if self.logarithmic.any() or self.position.any():
            return self.at_shares(rng.random(shape))
        return rng.integers(self.space.sizes, size=shape)

    def slices(self, axis: int, count: int) -> list[int]:
        """The edges of up to `count` equally wide slices of an axis, from 0 to its size."""
        size = self.space.sizes[axis]
        if not self.logarithmic[axis]:
            return [-(-edge * size // count) for edge in range(count + 1)]
        shares = np.outer(np.arange(count) / count, np.ones(len(self.last)))
        return sorted({*self.at_shares(shares)[:, axis].tolist(), size - 1, size})

    def used(self, levels: Levels) -> NDArray[np.bool_]:
        """For each entry, whether its variable's condition holds."""
        spans, used = self.space.spans, np.ones(levels.shape, dtype=bool)
        for name, condition in self.space.conditions.items():
            for parent, wanted in condition.items():
                axis = spans[parent].start
                holds = used[:, axis] & np.isin(levels[:, axis], list(wanted))
                used[:, spans[name]] &= holds[:, None]
        return used
