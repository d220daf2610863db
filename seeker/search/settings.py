"""Checks on a generator's tuning."""

import numbers

from seeker.errors import InputError
from seeker.tuning import check_count


def require_whole(generator: object, field: str, least: int) -> None:
    """Refuse a field that is not a whole number of at least `least`, and store it as an int."""
    value = getattr(generator, field)
    check_count(f"{type(generator).__name__}: {field}", value, least)
    object.__setattr__(generator, field, int(value))


def require_between(generator: object, field: str, low: float, high: float) -> None:
    """Refuse a field that is not a number from `low` to `high`, and store it as a float."""
    value = getattr(generator, field)
    if not isinstance(value, numbers.Real) or not low <= float(value) <= high:
        raise InputError(
            f"{type(generator).__name__}: {field} is {value!r}. Give a number from {low} to {high}."
        )
    object.__setattr__(generator, field, float(value))


def require_flag(generator: object, field: str) -> None:
    value = getattr(generator, field)
    if not isinstance(value, bool):
        raise InputError(f"{type(generator).__name__}: {field} is {value!r}. Give True or False.")
