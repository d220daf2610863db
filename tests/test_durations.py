from datetime import timedelta

import pytest

from seeker import InputError
from seeker.durations import in_words, to_seconds


@pytest.mark.parametrize(
    ("given", "seconds"),
    [
        (2.5, 2.5),
        ("90", 90),
        ("90s", 90),
        ("1h30m", 5400),
        (" 1.5 Hours ", 5400),
        ("250ms", 0.25),
        ("1-02:03:04", 93784),
        (timedelta(minutes=2), 120),
    ],
)
def test_durations_are_read_as_people_write_them(given, seconds):
    assert to_seconds(given, "limit") == seconds


@pytest.mark.parametrize("given", [0, -1, "soon", "1h30", "5 parsecs", "", True, float("nan")])
def test_anything_else_names_the_argument(given):
    with pytest.raises(InputError, match="limit is"):
        to_seconds(given, "limit")


def test_durations_are_shown_in_two_units():
    shown = [in_words(seconds) for seconds in (0.25, 42, 59.7, 5400, 90000)]
    assert shown == ["0.2 s", "42 s", "1 min 0 s", "1 h 30 min", "1 d 1 h"]
