"""Variables, and the grid of designs that they span."""

import itertools
import math
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from seeker.checks import is_finite
from seeker.errors import InputError

Design: TypeAlias = dict[str, Any]
Point: TypeAlias = tuple[int, ...]
"""A design as grid levels: for each variable in order, an index from 0 to its size - 1."""
Constraint: TypeAlias = Callable[[Design], Any]

# Levels pass through floats in the search, and values through SQLite's 64-bit integers.
_MOST_LEVELS = 2**53
_LARGEST_INTEGER = 2**63 - 1
# Checking this many designs against the constraints takes a fraction of a second.
_QUICK_SCAN = 200_000


def _check_grid(variable: "Integer | Real") -> None:
    low, high, step = variable.low, variable.high, variable.step
    if low > high:
        raise InputError(
            f"{variable}: the bounds are reversed, as low {low} is above high {high}. Swap them."
        )
    if step <= 0:
        raise InputError(f"{variable}: the step {step} is not positive. Give a step above zero.")
    if (high - low) / step >= _MOST_LEVELS:
        raise InputError(f"{variable} has more than 2**53 values. Give a larger step.")


@dataclass(frozen=True)
class Integer:
    """The whole numbers low, low + step, ... up to and including high."""

    low: int
    high: int
    step: int = 1

    def __post_init__(self) -> None:
        for field in ("low", "high", "step"):
            value = getattr(self, field)
            if not is_finite(value) or value != int(value):
                raise InputError(
                    f"{self}: {field} {value!r} is not a whole number. Use Real for fractions."
                )
            if abs(value) > _LARGEST_INTEGER:
                raise InputError(f"{self}: {field} is beyond 2**63 - 1. Use larger units.")
            object.__setattr__(self, field, int(value))
        _check_grid(self)

    @property
    def size(self) -> int:
        return (self.high - self.low) // self.step + 1

    def value(self, level: int) -> int:
        return self.low + level * self.step

    def level(self, value: Any) -> int | None:
        """The level that has this value, or None if it is off the grid."""
        if not is_finite(value) or value != int(value):
            return None
        level, rest = divmod(int(value) - self.low, self.step)
        return level if rest == 0 and 0 <= level < self.size else None


@dataclass(frozen=True)
class Real:
    """The numbers low, low + step, ... up to and including high.

    The step is the smallest change worth simulating. It makes the space finite, so that a design
    met twice is recognized.
    """

    low: float
    high: float
    step: float

    def __post_init__(self) -> None:
        for field in ("low", "high", "step"):
            value = getattr(self, field)
            if not is_finite(value):
                raise InputError(f"{self}: {field} {value!r} is not a finite number. Give one.")
            object.__setattr__(self, field, float(value))
        _check_grid(self)

    @cached_property
    def _fraction(self) -> tuple[int, int, int]:
        # Whole multiples of a power of ten, so that three steps of 0.1 give 0.3 exactly.
        low, step = Decimal(repr(self.low)), Decimal(repr(self.step))
        digits = max(0, *(-int(number.as_tuple().exponent) for number in (low, step)))
        return int(low.scaleb(digits)), int(step.scaleb(digits)), 10**digits

    @cached_property
    def size(self) -> int:
        span = Decimal(repr(self.high)) - Decimal(repr(self.low))
        return int(span / Decimal(repr(self.step)) + Decimal("1e-9")) + 1

    def value(self, level: int) -> float:
        low, step, scale = self._fraction
        return min((low + level * step) / scale, self.high)

    def level(self, value: Any) -> int | None:
        """The level that has this value, or None if it is off the grid."""
        if not is_finite(value):
            return None
        level = round((float(value) - self.low) / self.step)
        on_grid = 0 <= level < self.size and abs(self.value(level) - value) <= 1e-6 * self.step
        return level if on_grid else None


@dataclass(frozen=True, init=False)
class Categorical:
    """Choices without an order: text, numbers, booleans or None."""

    choices: tuple[Any, ...]

    def __init__(self, choices: Iterable[Any]) -> None:
        if isinstance(choices, str | set | frozenset) or not isinstance(choices, Iterable):
            raise InputError(f"Categorical({choices!r}): give the choices as a list.")
        plain = tuple(c.item() if isinstance(c, np.generic) else c for c in choices)
        object.__setattr__(self, "choices", plain)
        if not plain:
            raise InputError("Categorical([]) has no choices. Give at least one.")
        seen = set()
        for choice in plain:
            if not (choice is None or isinstance(choice, str | bool) or is_finite(choice)):
                raise InputError(
                    f"{self}: {choice!r} cannot be stored. Use text, a number, a boolean or None, "
                    "and look the object up inside the model."
                )
            if choice in seen:
                raise InputError(f"{self}: {choice!r} is repeated. List each category once.")
            seen.add(choice)

    @property
    def size(self) -> int:
        return len(self.choices)

    def value(self, level: int) -> Any:
        return self.choices[level]

    def level(self, value: Any) -> int | None:
        """The level that has this value, or None if it is not a choice."""
        return self.choices.index(value) if value in self.choices else None


Variable: TypeAlias = Integer | Real | Categorical


class Space:
    """The designs that some variables span, less those that break a constraint.

    Attributes:
        variables: The variables by name, in the order of a point's levels.
        sizes: How many levels each variable has.
        categorical: For each variable, whether its levels have no order.
        size: How many designs there are before the constraints.
        before_check: Called before the constraints are. The study keeps its deadline through it.
    """

    def __init__(
        self, variables: Mapping[str, Variable], constraints: Sequence[Constraint] = ()
    ) -> None:
        if not isinstance(variables, Mapping) or not variables:
            raise InputError(
                f"space is {variables!r}. Give a dict of variables, such as "
                "{'servers': seeker.Integer(1, 9)}."
            )
        for name, variable in variables.items():
            if not isinstance(name, str) or not name:
                raise InputError(f"The variable name {name!r} must be text that is not empty.")
            if not isinstance(variable, Variable):
                raise InputError(
                    f"The variable {name!r} is {variable!r}. "
                    "Use seeker.Integer, seeker.Real or seeker.Categorical."
                )
        for constraint in constraints:
            if not callable(constraint):
                raise InputError(
                    f"The constraint {constraint!r} is not a function. "
                    "Write it as lambda d: d['a'] <= d['b']."
                )
        self.variables = dict(variables)
        self.constraints = tuple(constraints)
        self.sizes = tuple(v.size for v in self.variables.values())
        self.categorical = tuple(isinstance(v, Categorical) for v in self.variables.values())
        self.size = math.prod(self.sizes)
        self.before_check: Callable[[], None] | None = None
        self._readers = [(name, v.value) for name, v in self.variables.items()]
        self._feasible_count = None if constraints else self.size

    def design(self, point: Point) -> Design:
        """The variables' values at a point, whose levels are Python ints."""
        return {name: read(level) for (name, read), level in zip(self._readers, point, strict=True)}

    def point(self, design: Mapping[str, Any]) -> Point:
        """The levels of a design. Raises InputError if it is off the grid."""
        if not isinstance(design, Mapping) or design.keys() != self.variables.keys():
            raise InputError(
                f"The design {design!r} must be a dict with exactly the variables "
                f"{list(self.variables)}."
            )
        levels = []
        for name, variable in self.variables.items():
            level = variable.level(design[name])
            if level is None:
                raise InputError(
                    f"In the design {dict(design)}, {name}={design[name]!r} is off the grid of "
                    f"{variable}. Use one of its values, or change the variable."
                )
            levels.append(level)
        return tuple(levels)

    def feasible_point(self, design: Mapping[str, Any]) -> Point:
        """The levels of a design. Raises InputError if it is off the grid or infeasible."""
        point = self.point(design)
        if (broken := self._broken_constraint(point)) is not None:
            raise InputError(
                f"The design {dict(design)} is infeasible: it breaks constraints[{broken}]. "
                "Change the design or the constraint."
            )
        return point

    def feasible(self, point: Point) -> bool:
        """Whether a point on the grid meets every constraint."""
        return not self.constraints or self._broken_constraint(point) is None

    def points(self) -> Iterator[Point]:
        """Every feasible point, lazily. Look at `size` before running it to its end."""
        count = 0
        for point in _grid(self.sizes):
            if self.feasible(point):
                count += 1
                yield point
        self._feasible_count = count

    def is_covered_by(self, points: Collection[Point]) -> bool:
        """Whether these distinct feasible points are known to be all that there are."""
        if self._feasible_count is not None:
            return len(points) == self._feasible_count
        return self.size <= _QUICK_SCAN and all(point in points for point in self.points())

    def _broken_constraint(self, point: Point) -> int | None:
        if self.before_check:
            self.before_check()
        design = self.design(point)
        for position, constraint in enumerate(self.constraints):
            try:
                holds = constraint(design)
                if holds is None:
                    raise TypeError("it returned None")
                if not holds:
                    return position
            except Exception as error:
                raise InputError(
                    f"constraints[{position}] failed on the design {design}: "
                    f"{type(error).__name__}: {error}. A constraint takes the design as a dict "
                    "and returns True or False."
                ) from error
        return None


def _grid(sizes: tuple[int, ...]) -> Iterator[Point]:
    # itertools.product would first turn each range into a tuple.
    if max(sizes, default=0) <= _QUICK_SCAN:
        return itertools.product(*map(range, sizes))
    return ((level, *rest) for level in range(sizes[0]) for rest in _grid(sizes[1:]))
