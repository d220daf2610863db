from dataclasses import replace

import pytest

from seeker.answer.findings import Gain, Guarantee, Standing
from seeker.answer.result import Result, result_from_dict

CLAIM = Guarantee(
    met=True,
    delta=1.0,
    confidence=0.9,
    systems=2,
    exhaustive=True,
    procedure="sequential",
    kind="good-selection",
    statement="A claim.",
)
RESULT = Result(best="new", mean=5.0, guarantee=CLAIM, direction="minimize", system=0, seed=1)


def words(**changes):
    return " ".join(str(replace(RESULT, **changes)).split())


@pytest.mark.parametrize(
    ("gain", "expected"),
    [
        (
            Gain(over="old", mean=2, interval=(1, 3)),
            "better in mean output by 2 (90% interval 1 to",
        ),
        (Gain(over="old", mean=-0.5, interval=(-2, 1)), "by 0.5 (90% interval -1 to 2) than"),
        (Gain(over="old", mean=-0.5, interval=(-2, 1)), "is worse"),
        (Gain(over="old", mean=0.5, interval=(-1, 2)), "may be chance"),
        (Gain(over="old", mean=0.5, interval=(0.5, 0.5)), "with no interval"),
        (Gain(over="new", mean=0, interval=None), "is the control itself"),
    ],
)
def test_the_summary_and_the_notebook_open_with_the_gain(gain, expected):
    assert expected in words(gain=gain).split(" Best ")[0]
    assert expected in replace(RESULT, gain=gain)._repr_html_().split("</tr>")[0]


def test_a_rival_whose_mean_is_ahead_is_explained():
    answer = Standing(system=0, design="new", contender=True, n=250, mean=5.0, stderr=0.1)
    rival = Standing(system=1, design="old", contender=False, n=12, mean=4.75, stderr=0.3)
    text = words(standings=(answer, rival))
    assert "old is ahead by 0.25, but from 12 replications against the answer's 250" in text
    assert "no rival is truly more than 1 better" in text
    assert "ahead" not in words(standings=(answer, rival), direction="maximize")


def test_an_undecided_result_names_no_best():
    assert words().startswith("Best new")
    assert words(guarantee=replace(CLAIM, met=False)).startswith("Best guess new")
    subset = replace(CLAIM, kind="subset")
    assert "no decision yet" in words(guarantee=subset, subset=("new", "old"))
    assert "no decision yet" not in words(guarantee=subset, subset=("new",))


def test_a_result_of_the_first_release_prints_without_its_interval_of_no_width():
    stored = replace(RESULT, best={"x": 1}, interval=(5.0, 5.0)).to_dict()
    for key in ("gain", "notes", "coverage"):
        del stored[key]
    del stored["guarantee"]["assumptions"]
    text = str(result_from_dict(stored))
    assert "The whole feasible space." in text and "interval" not in text


def test_a_database_under_the_working_folder_is_named_briefly(folder):
    assert "Stored in a.db, run 1" in words(database=str(folder / "a.db"), run=1)
    elsewhere = str(folder.parent / "a.db")
    assert elsewhere in str(replace(RESULT, database=elsewhere, run=1))
