"""Checks on arguments. Each raises an InputError that names the value and what to give instead."""

import math
from collections.abc import Iterable
from difflib import get_close_matches
from numbers import Integral, Real
from typing import Any

from seeker.errors import InputError


def is_finite(value: Any) -> bool:
    """Whether this is a finite number. A boolean is not one."""
    return (
        isinstance(value, Real)
        and not isinstance(value, bool)
        and (isinstance(value, Integral) or math.isfinite(value))
    )


def check_count(name: str, value: object, least: int) -> None:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} is {value!r}. Give a whole number of at least {least}.")


def as_count(name: str, value: Any, least: int) -> int:
    """A count that may be written as a float, such as 1e4."""
    count = int(value) if is_finite(value) and value == int(value) else value
    check_count(name, count, least)
    return int(count)


def check_number(name: str, value: Any, above: float = -math.inf) -> None:
    if not (is_finite(value) and value > above):
        bound = f" above {above:g}" if math.isfinite(above) else ""
        raise InputError(f"{name} is {value!r}. Give a finite number{bound}.")


def check_between(name: str, value: Any, low: float, high: float) -> None:
    if not isinstance(value, Real) or not low <= float(value) <= high:
        raise InputError(f"{name} is {value!r}. Give a number from {low} to {high}.")


def check_flag(name: str, value: object) -> None:
    if not isinstance(value, bool):
        raise InputError(f"{name} is {value!r}. Give True or False.")


def check_probability(name: str, value: object) -> None:
    if isinstance(value, Real) and 0 < float(value) < 1:
        return
    percent = isinstance(value, Real) and 1 < float(value) < 100
    hint = f" For {value}%, write {float(str(value)) / 100:g}." if percent else ""
    raise InputError(f"{name} is {value!r}. Give a probability between 0 and 1.{hint}")


def check_confidence(confidence: Any) -> None:
    if is_finite(confidence) and 0.5 <= confidence < 1:
        return
    example = 0.95
    if is_finite(confidence) and 50 <= confidence < 100:
        example = confidence / 100
    elif is_finite(confidence) and 0 < confidence < 0.5:
        example = 1 - confidence
    raise InputError(
        f"confidence is {confidence!r}. Give the probability of being right, at least 0.5 and "
        f"less than 1, such as {example:g}."
    )


def check_delta(delta: Any) -> None:
    if not (is_finite(delta) and delta > 0):
        raise InputError(
            f"delta is {delta!r}. Give a positive number: the smallest difference in the "
            "objective that matters to you."
        )


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the nearest choice, or nothing if none is near."""
    nearest = get_close_matches(word, list(choices), n=1)
    return "".join(f" Did you mean {match!r}?" for match in nearest)
