"""Lengths of time, as users write them and as we show them."""

import math
import numbers
import re
from datetime import timedelta
from typing import TypeAlias

from seeker.errors import InputError

Duration: TypeAlias = float | timedelta | str

_UNITS = {
    **dict.fromkeys(("ms",), 0.001),
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1.0),
    **dict.fromkeys(("m", "min", "mins", "minute", "minutes"), 60.0),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), 3600.0),
    **dict.fromkeys(("d", "day", "days"), 86400.0),
}
_NUMBER = r"\d+(?:\.\d*)?|\.\d+"
_PART = rf"({_NUMBER})\s*([a-z]+)\s*"
_CLOCK = r"(?:(\d+)-)?(\d+):(\d\d):(\d\d)"  # As SLURM writes it: [days-]hours:minutes:seconds.


def to_seconds(duration: Duration, name: str) -> float:
    """A positive number of seconds. `name` is the argument to blame if it is not one."""
    seconds = math.nan
    if isinstance(duration, timedelta):
        seconds = duration.total_seconds()
    elif isinstance(duration, str):
        seconds = _parse(duration.strip().lower())
    elif isinstance(duration, numbers.Real) and not isinstance(duration, bool):
        seconds = float(duration)
    if not 0 < seconds < math.inf:
        raise InputError(
            f"{name} is {duration!r}. Give a positive time: seconds, a timedelta, or text such "
            "as '90s' or '1h30m'."
        )
    return seconds


def in_words(seconds: float) -> str:
    if seconds < 59.5:
        return f"{seconds:.1f} s" if seconds < 10 else f"{seconds:.0f} s"
    whole = round(seconds)
    for large, small, size, part in (("d", "h", 86400, 3600), ("h", "min", 3600, 60)):
        if whole >= size:
            return f"{whole // size:,} {large} {whole % size // part} {small}"
    return f"{whole // 60} min {whole % 60} s"


def _parse(text: str) -> float:
    if re.fullmatch(_NUMBER, text):
        return float(text)
    if clock := re.fullmatch(_CLOCK, text):
        days, hours, minutes, seconds = (int(part or 0) for part in clock.groups())
        return ((days * 24 + hours) * 60 + minutes) * 60 + seconds
    if not re.fullmatch(f"(?:{_PART})+", text):
        return math.nan
    return sum(float(n) * _UNITS.get(unit, math.nan) for n, unit in re.findall(_PART, text))
