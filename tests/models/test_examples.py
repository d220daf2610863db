"""Every example runs from the command line, and behaves as its story says."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from models import assembly_line, bank_tellers, call_centre, lng_terminal, material_handling
from seeker.cli import main

MODELS = Path(__file__).parents[2] / "models"
BRIEF = "--selection sequential --tune least_replications=5"
# Flags that make each quick, and a scenario that its answer must include.
EXAMPLES = {
    "assembly_line": (f"--search-replications 6 --delta 900 {BRIEF}", None),
    "call_centre": (f"--search-replications 6 --delta 900 --at-most wait=9,margin=4 {BRIEF}", None),
    "flow_line": ("--search-replications 6 --delta 9", None),
    "inventory": ("--search-replications 6 --delta 90", None),
    "lng_terminal": ("--search-replications 2 --selection none", None),
    "material_handling": ("--search-replications 6 --selection none", None),
    "bank_tellers": ("--delta 3", "tellers=4, jockeying=True"),
    "clinic": ("--delta 60", "nurses=2, rooms=5"),
    "inventory_policies": ("", "s=20, S=55"),
    "parking_lot": ("", "permits=850, longest_stay=3"),
    "project_costs": ("", "overtime=True, expedite=True"),
}


def test_every_example_is_listed():
    assert {path.stem for path in MODELS.glob("*.py")} == set(EXAMPLES)


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_runs_from_the_command_line(name, folder, capfd, monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    flags, expected = EXAMPLES[name]
    arguments = [str(MODELS / f"{name}.py"), *f"{flags} --seed 1 --workers 1 --json".split()]
    assert main(["run", *arguments]) == 0
    result = json.loads(capfd.readouterr().out)
    assert result["guarantee"]["met"] == ("none" not in flags)
    assert result["mean"] > 0
    if expected:
        assert expected in [each["design"] for each in result["standings"] if each["contender"]]


def mean(model, output, runs, **design):
    return np.mean([model(**design, rng=np.random.default_rng(s))[output] for s in range(runs)])


def test_the_assembly_lines_best_design_is_not_a_corner():
    def cost(*sizes):
        design = dict(zip(assembly_line.problem.space, sizes, strict=True))
        return mean(assembly_line.problem.model, "cost_per_engine", 10, **design)

    assert np.prod([v.size for v in assembly_line.problem.space.values()]) == 4_264_225
    corners = [(2, 2, 2, 2), (36, 2, 2, 2), (2, 2, 36, 2), (2, 60, 2, 2), (36, 60, 36, 60)]
    assert cost(4, 6, 6, 4) < min(cost(*corner) for corner in corners) - 30


def test_a_busy_fleet_does_better_by_taking_the_nearest_load():
    model, fleet = material_handling.problem.model, {"agvs": 3, "speed": 1.5}
    nearest, oldest = (mean(model, "lead_time", 3, rule=r, **fleet) for r in ("nearest", "oldest"))
    assert nearest < 0.9 * oldest


def test_with_jockeying_the_bank_waits_as_one_queue_does():
    # Erlang's C formula for four servers and an offered load of 2.6 gives a wait of 0.658.
    model = bank_tellers.scenarios["tellers=4, jockeying=True"]
    assert mean(model, "wait", 100) == pytest.approx(0.658, abs=0.09)


def test_under_a_steady_load_the_call_centre_waits_as_theory_says(monkeypatch):
    # Pollaczek and Khinchine's formula, for one agent at a load of 0.4: 0.4 * 12 * (4/3) / 1.2.
    monkeypatch.setattr(call_centre, "CALLS_BY_HOUR", (2,) * 5000)
    monkeypatch.setattr(call_centre, "PATIENCE", 1e9)
    wait = mean(call_centre.problem.model, "wait", 1, early=1, middle=0, late=1)
    assert wait == pytest.approx(16 / 3, rel=0.1)


def test_the_terminal_is_a_program_that_needs_neither_seeker_nor_numpy():
    flags = ["--tankers=4", "--jetties=2", "--tank=400", "--seed=7"]
    command = [sys.executable, "-X", "importtime", lng_terminal.__file__, *flags]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "simpy" in imported
    assert not imported & {"seeker", "numpy"}
    # Four tankers deliver 140 every 22.3 days or so, against a demand of 45 a day.
    shortfall = 365 * (45 - 4 * 140 / 22.3)
    assert json.loads(done.stdout)["shortfall"] == pytest.approx(shortfall, rel=0.03)
