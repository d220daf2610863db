import subprocess
import sys

import pytest

from seeker import selection
from seeker.errors import InputError
from seeker.selection.names import PROCEDURES, named


def test_a_name_gives_its_class_with_the_tuning():
    assert named("Dudewicz_Dalal", first_stage=7) == selection.DudewiczDalal(first_stage=7)
    assert repr(named("rinott")) == "Rinott(first_stage=20)"


def test_every_procedure_is_exported():
    assert {cls.__name__ for cls in PROCEDURES.values()} <= set(selection.__all__)


@pytest.mark.parametrize(
    ("name", "tuning", "message"),
    [
        ("rinot", {}, "Did you mean 'rinott'.*two-phase"),
        ("bechhofer", {}, r"needs sigma.*Bechhofer\(sigma=\.\.\.\)"),
        ("limit-standard", {}, r"LimitStandard\(upper="),
        ("rinott", {"firststage": 5}, r"Did you mean 'first_stage'.*Rinott\(first_stage="),
        ("rinott", {"first_stage": 1}, "first_stage is 1.*at least 2"),
        ("subset", {"first_stage": 2.5}, "whole number"),
        ("bechhofer", {"sigma": 0}, "sigma is 0"),
        ("multinomial", {"ratio": 0.5}, "above 1"),
        ("ocba", {"budget": "many"}, "budget is 'many'"),
    ],
)
def test_a_wrong_name_or_tuning_is_told_the_fix(name, tuning, message):
    with pytest.raises(InputError, match=message):
        named(name, **tuning)


def test_the_intervals_are_reached_from_the_package():
    code = "import seeker; print(seeker.selection.intervals.tukey.__name__)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "tukey"
