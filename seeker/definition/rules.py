"""Linear constraints, and whether a point meets them. The arithmetic is exact."""

import math
from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, TypeAlias

from seeker.definition.variables.numeric import LOG_STEP, GivenLevel, Integer, Real, as_written
from seeker.definition.variables.variable import Scalar

Relation: TypeAlias = Literal["<", "<=", "=="]


@dataclass(frozen=True)
class Inequality:
    """The sum of weight × value over some axes, related to a bound."""

    weights: Mapping[int, Fraction]
    relation: Relation
    bound: Fraction


class Rule:
    """One comparison in a constraint that was given as text.

    An unused variable counts as zero, and a rule with none but unused variables holds.

    Attributes:
        position: Of its constraint in the user's list.
        unit: On evenly spaced axes, the two sides differ by whole multiples of this.
    """

    def __init__(self, position: int, inequality: Inequality, axes: Sequence[Scalar]) -> None:
        self.position, self.relation = position, inequality.relation
        self.weights, self.bound = inequality.weights, inequality.bound
        self._axes = axes
        # An evenly spaced axis adds start + slope × level. Scaled to whole numbers, that is quick.
        even = {
            a: (weight * as_written(axis.low), weight * axis.spacing)
            for a, weight in self.weights.items()
            if isinstance(axis := axes[a], Integer | Real) and axis.spacing is not None
        }
        numbers = [self.bound, *(number for pair in even.values() for number in pair)]
        self._scale = scale = math.lcm(*(number.denominator for number in numbers))
        self._even = [(a, int(x * scale), int(y * scale)) for a, (x, y) in even.items()]
        self._uneven = [a for a in self.weights if a not in even]
        self._continuous = [a for a in self.weights if axes[a].continuous]
        self._bound = int(self.bound * scale)
        self.unit = Fraction(1, scale)

    def holds(self, point: Sequence[int], unused: Container[int] = ()) -> bool:
        if unused and all(a in unused for a in self.weights):
            return True
        excess: int | Fraction = -self._bound
        excess += sum(start + slope * point[a] for a, start, slope in self._even if a not in unused)
        for a in self._uneven:
            if a not in unused:
                excess += self._scale * self.weights[a] * as_written(self._axes[a].value(point[a]))
        if self.relation == "<":
            return excess < 0
        if excess == 0 or (excess < 0 and self.relation == "<="):
            return True
        # No floats make 3x == 1 exactly, and a user's own floats lie between levels.
        given = (isinstance(point[a], GivenLevel) for a in self._continuous)
        inexact = self._continuous and (self.relation == "==" or any(given))
        return bool(inexact) and abs(float(excess / self._scale)) <= self._resolution(point, unused)

    def _resolution(self, point: Sequence[int], unused: Container[int]) -> float:
        """How much the sum changes if every continuous value moves by one level."""
        total = 0.0
        for a in self._continuous:
            if a not in unused and isinstance(axis := self._axes[a], Real):
                step = float(axis.spacing or LOG_STEP * axis.value(point[a]))
                total += abs(float(self.weights[a])) * step
        return total
