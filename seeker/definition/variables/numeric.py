"""Variables whose values are numbers."""

import math
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import Any

from seeker.checks import check_flag, is_finite
from seeker.definition.variables.variable import Scalar
from seeker.errors import InputError

# Levels pass through floats in the search, and values through SQLite's 64-bit integers.
_MOST_LEVELS = 2**53
_LARGEST_INTEGER = 2**63 - 1
# A continuous variable is a grid this many decimal places finer than its range. More places would
# reach the rounding error of floats; with fewer, an equality would hold less closely.
_PLACES = 11
LOG_STEP = 10.0**-_PLACES
"""The logarithm of the ratio between neighbouring levels of a continuous, logarithmic variable."""


class GivenLevel(int):
    """The level nearest to a user's own value of a continuous variable. It keeps that value."""

    given: float


@lru_cache(maxsize=4096)
def as_written(number: float) -> Fraction:
    """The number that a float stands for: 1/10 for 0.1, and 1/3 for 0.3333333333333333."""
    simple = Fraction(number).limit_denominator(1000)
    return simple if float(simple) == number else Fraction(str(number))


@dataclass(frozen=True, repr=False)
class Integer(Scalar):
    """The whole numbers low, low + step, ... up to and including high.

    With `log`, they are searched on a logarithmic scale.
    """

    low: int
    high: int
    step: int = 1
    log: bool = field(default=False, kw_only=True)

    def __post_init__(self) -> None:
        super().__post_init__()
        for name in ("low", "high", "step"):
            value = getattr(self, name)
            if not is_finite(value) or value != int(value):
                raise InputError(
                    f"{self}: {name} {value!r} is not a whole number. Use Real for fractions."
                )
            if abs(value) > _LARGEST_INTEGER:
                raise InputError(f"{self}: {name} is beyond 2**63 - 1. Use larger units.")
            object.__setattr__(self, name, int(value))
        _check_range(self)

    @property
    def size(self) -> int:
        return (self.high - self.low) // self.step + 1

    @property
    def spacing(self) -> Fraction:
        return Fraction(self.step)

    def value(self, level: int) -> int:
        return self.low + level * self.step

    def level(self, value: Any) -> int | None:
        if not is_finite(value) or value != int(value):
            return None
        level, rest = divmod(int(value) - self.low, self.step)
        return level if rest == 0 and 0 <= level < self.size else None


@dataclass(frozen=True, repr=False)
class Real(Scalar):
    """Any number from low to high, or with a step, low, low + step, ... up to and including high.

    The step is the smallest change worth simulating. With `log`, the numbers are searched on a
    logarithmic scale.
    """

    low: float
    high: float
    step: float | None = None
    log: bool = field(default=False, kw_only=True)

    def __post_init__(self) -> None:
        super().__post_init__()
        for name in ("low", "high") if self.step is None else ("low", "high", "step"):
            value = getattr(self, name)
            if not is_finite(value):
                raise InputError(f"{self}: {name} {value!r} is not a finite number. Give one.")
            object.__setattr__(self, name, float(value))
        _check_range(self)

    @property
    def continuous(self) -> bool:
        return self.step is None and self.low < self.high

    @cached_property
    def spacing(self) -> Fraction | None:
        """The exact difference between neighbouring values, or None if their ratio is fixed."""
        if self.step is not None:
            return as_written(self.step)
        return None if self.log else Fraction(self._step)

    @cached_property
    def size(self) -> int:
        if self.spacing is None:
            return round((math.log(self.high) - math.log(self.low)) / LOG_STEP) + 1
        steps = (Decimal(repr(self.high)) - Decimal(repr(self.low))) / self._step
        return (math.ceil(steps) if self.step is None else int(steps + Decimal("1e-9"))) + 1

    def value(self, level: int) -> float:
        if isinstance(level, GivenLevel):
            return level.given
        if self.step is not None or not self.log:
            low, step, scale = self._fraction
            return min((low + level * step) / scale, self.high)
        if level in (0, self.size - 1):
            return self.high if level else self.low
        # Rounding hides the last bits, in which machines' exponentials differ.
        return float(f"{math.exp(math.log(self.low) + level * LOG_STEP):.13g}")

    def level(self, value: Any) -> int | None:
        if not is_finite(value):
            return None
        if self.step is None:
            return self._nearest(float(value)) if self.low <= value <= self.high else None
        level = round((float(value) - self.low) / self.step)
        on_grid = 0 <= level < self.size and abs(self.value(level) - value) <= 1e-6 * self.step
        return level if on_grid else None

    def _nearest(self, value: float) -> int:
        if value == self.high:
            return self.size - 1
        if self.spacing is None:
            level = round((math.log(value) - math.log(self.low)) / LOG_STEP)
        else:
            level = round((Fraction(value) - Fraction(self.low)) / self.spacing)
        if self.value(level) != value:
            level = GivenLevel(level)
            level.given = value
        return level

    @cached_property
    def _step(self) -> Decimal:
        if self.step is not None:
            return Decimal(repr(self.step))
        # A narrow range far from zero holds fewer distinct floats.
        span = max(self.high - self.low, abs(self.high) / 100, abs(self.low) / 100)
        return Decimal(1).scaleb(Decimal(repr(span)).adjusted() - _PLACES)

    @cached_property
    def _fraction(self) -> tuple[int, int, int]:
        # Whole multiples of a power of ten, so that three steps of 0.1 give 0.3 exactly.
        low, step = Decimal(repr(self.low)), self._step
        digits = max(0, *(-int(number.as_tuple().exponent) for number in (low, step)))
        return int(low.scaleb(digits)), int(step.scaleb(digits)), 10**digits


def _check_range(variable: Integer | Real) -> None:
    low, high, step = variable.low, variable.high, variable.step
    check_flag(f"{variable}: log", variable.log)
    if low > high:
        raise InputError(
            f"{variable}: the bounds are reversed, as low {low} is above high {high}. Swap them."
        )
    if variable.log and low <= 0:
        raise InputError(
            f"{variable}: a logarithmic range cannot reach zero, and low is {low}. Give a low "
            "above zero, or leave out log=True."
        )
    if step is not None and step <= 0:
        raise InputError(f"{variable}: the step {step} is not positive. Give a step above zero.")
    if step is not None and (high - low) / step >= _MOST_LEVELS:
        raise InputError(f"{variable} has more than 2**53 values. Give a larger step.")
    if high - low == math.inf:
        raise InputError(f"{variable}: the range is too wide for a float. Use larger units.")
