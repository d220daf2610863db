"""Checks on the numbers that tune a generator or a procedure, or ask for a constant."""

import math
from numbers import Integral, Real

from seeker.errors import InputError


def check_count(name: str, value: object, least: int) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} is {value!r}. Give a whole number of at least {least}.")


def check_number(name: str, value: object, above: float = -math.inf) -> None:
    if (
        isinstance(value, bool)
        or not isinstance(value, Real)
        or not above < float(value) < math.inf
    ):
        bound = f" above {above:g}" if math.isfinite(above) else ""
        raise InputError(f"{name} is {value!r}. Give a finite number{bound}.")


def check_probability(name: str, value: object) -> None:
    if isinstance(value, Real) and 0 < float(value) < 1:
        return
    percent = isinstance(value, Real) and 1 < float(value) < 100
    hint = f" For {value}%, write {float(str(value)) / 100:g}." if percent else ""
    raise InputError(f"{name} is {value!r}. Give a probability between 0 and 1.{hint}")
