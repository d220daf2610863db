"""Applies the argument checks to a generator's fields, and stores each as a plain Python number."""

from seeker.checks import check_between, check_count, check_flag


def require_whole(generator: object, field: str, least: int) -> None:
    value = getattr(generator, field)
    check_count(f"{type(generator).__name__}: {field}", value, least)
    object.__setattr__(generator, field, int(value))


def require_between(generator: object, field: str, low: float, high: float) -> None:
    value = getattr(generator, field)
    check_between(f"{type(generator).__name__}: {field}", value, low, high)
    object.__setattr__(generator, field, float(value))


def require_flag(generator: object, field: str) -> None:
    check_flag(f"{type(generator).__name__}: {field}", getattr(generator, field))
