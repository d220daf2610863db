import json
import sys

import pytest
from matplotlib import pyplot

import seeker
from seeker.cli import main
from tests import staffing, toys


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    database = tmp_path_factory.mktemp("requirements") / "a.db"
    staffing.select(database=database, requirements=[staffing.WAIT, staffing.QUEUE])
    return seeker.load(database)


def test_the_views_hold_each_requirement_and_each_systems_feasibility(run):
    wait, queue = run.result.requirements
    assert toys.query(run.database, "SELECT * FROM requirements") == [
        pytest.approx(row)
        for row in [
            (1, 0, "wait", 4.5, None, None, 0.2, 3, wait.estimate, *wait.interval, "passed"),
            (1, 1, "queue", 12, None, 0.8, 0.05, 3, queue.estimate, *queue.interval, "passed"),
        ]
    ]
    rows = "SELECT staff, wages, feasibility FROM systems_1 WHERE staff < 6"
    assert toys.query(run.database, rows) == [
        (2, 60, "failed"),
        (3, 90, "failed"),
        (4, 120, "failed"),
        (5, 150, "passed"),
    ]
    passed = run.systems("feasibility = 'passed' AND staff = 5")
    assert passed["P(queue <= 12)"].tolist() == [queue.estimate]


def test_the_plot_steps_down_as_the_limit_loosens(tmp_path):
    staffing.select(database=tmp_path / "a.db")
    (ax,) = seeker.load(tmp_path / "a.db").plot_requirements()
    lines = {line.get_label(): line for line in ax.lines}
    pyplot.close("all")
    assert lines["limit"].get_xdata()[0] == 4.5
    waits, wages = lines["estimated trade-off"].get_data()
    assert list(wages[-5:-1]) == [150, 120, 90, 60]
    assert list(waits[-5:-1]) == pytest.approx([4, 5, 6.67, 10], abs=1)


def test_a_report_states_the_requirements_and_how_to_ask_again(run, tmp_path):
    page = run.report(tmp_path / "a.html").read_text("utf-8")
    for words in ("mean wait at most 4.5: passed", "What the requirement costs", "seeker.AtMost("):
        assert words in page


FILE = """
import seeker

def desk(staff, rng):
    return {"wait": 20 / staff + rng.normal()}

problem = seeker.Problem(
    desk, {"staff": seeker.Integer(1, 6)}, direction="minimize", objective=lambda d: d["staff"]
)
options = {"delta": 0.5, "search_replications": 60, "seed": 1}
"""


@pytest.fixture
def command(folder, monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    (folder / "desk.py").write_text(FILE)
    return ["run", "desk.py", "--json"]


def test_flags_give_requirements_which_resume_remembers(command, capfd):
    flags = ["--at-most", "wait=4.5,margin=0.2", "--at-least=wait=1, probability=0.8, margin=0.1"]
    assert main([*command, *flags]) == 0
    result = json.loads(capfd.readouterr().out)
    assert result["best"] == {"staff": 5}
    assert [each["probability"] for each in result["requirements"]] == [None, 0.8]
    assert main(["resume", "seeker.db", "--json"]) == 0
    assert json.loads(capfd.readouterr().out) == result


def test_show_names_the_nearest_when_no_design_passed(command, capfd):
    assert main([*command, "--at-most", "wait=1,margin=0.2"]) == 0
    capfd.readouterr()
    assert main(["show", "seeker.db"]) == 0
    shown = capfd.readouterr().out
    assert "Nearest     staff=6" in shown
    assert "nearest" in shown.split("Verdict")[1]
    assert main(["show", "seeker.db", "--list"]) == 0
    assert "met, no answer" in capfd.readouterr().out


@pytest.mark.parametrize("text", ["wait", "wait<=5", "wait=five", "wait=5,margn=1", "wait=5"])
def test_a_malformed_flag_is_refused(command, capfd, text):
    assert main([*command, "--at-most", text]) == 2
    assert "margin=" in capfd.readouterr().err
