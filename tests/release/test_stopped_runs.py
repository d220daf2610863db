"""Runs that 0.1.0 left unfinished go on to their end, and lose nothing."""

import json
import shutil
import sys

import pytest

import seeker
from seeker import cli
from tests.release.records import assert_same, recorded
from tests.release.stopped_runs import FOLDER, RUNS, SEED, restore, rows

THEN = recorded("stopped_runs")
DATABASE = "old.db"
# A fingerprint is of bytecode, which differs between versions of Python.
OTHER_PYTHON = sys.version_info[:2] != (3, 11)
KEPT = (
    "SELECT run, system, phase, replication, value, outputs, seconds FROM replications",
    "SELECT run, system, scenario, design, generator FROM systems",
    "SELECT run, kind, name, started, direction, objective, delta, confidence, seed FROM runs",
)


def from_python(run, capsys):
    return run.call(database=DATABASE, resume=True, accept_changes=OTHER_PYTHON).to_dict()


def from_the_command_line(run, capsys):
    shutil.copy(FOLDER / run.file, run.file)
    words = ["resume", DATABASE, "--json", "--no-progress"]
    words += [] if run.flags else ["--file", run.file]
    words += ["--accept-changes"] if OTHER_PYTHON else []
    words += ["--time-budget", "1h"] if run.hurried else []
    assert cli.main(words) == 0
    return json.loads(capsys.readouterr().out)


@pytest.mark.parametrize("resume", [from_python, from_the_command_line])
@pytest.mark.parametrize("name", THEN)
def test_a_stopped_run_goes_on_as_it_began(name, resume, folder, capsys, monkeypatch):
    monkeypatch.setattr(sys, "path", sys.path.copy())  # The command adds the model's folder.
    run, then = RUNS[name], THEN[name]
    restore(name, DATABASE)
    before = [set(rows(DATABASE, query)) for query in KEPT]

    result = resume(run, capsys)

    assert (result["run"], result["stop_reason"]) == (1, "finished")
    assert result["guarantee"]["met"]
    assert result["guarantee"]["procedure"] == then["procedure"]
    after = [set(rows(DATABASE, query)) for query in KEPT]
    assert [old - new for old, new in zip(before, after, strict=True)] == [set()] * len(KEPT)
    new_phases = {phase for _, _, phase, *_ in after[0] - before[0]}
    assert {"selection"} <= new_phases <= {then["stopped in"], "selection"}
    assert_from_the_same_streams(run.model(), then["common random numbers"])
    if "unbroken" in then:
        assert_same(result, then["unbroken"])


def assert_from_the_same_streams(model, common):
    """`repeat` must give the old values too, which ties it to the streams of 0.1.0."""
    query = """SELECT scenario, design, phase, replication, value
        FROM replications JOIN systems USING (run, system)"""
    for scenario, design, phase, replication, value in rows(DATABASE, query):
        again = seeker.repeat(
            model,
            scenario or json.loads(design),
            seed=SEED,
            phase=phase,
            replication=replication,
            common_random_numbers=common[phase],
        )
        assert (again if scenario else again["cost"]) == pytest.approx(value, rel=1e-12)


@pytest.mark.parametrize("name", THEN)
def test_a_stopped_run_is_read_whole(name, folder):
    restore(name, DATABASE)
    values = sorted(value for (value,) in rows(DATABASE, "SELECT value FROM replications"))
    run = seeker.load(DATABASE)
    assert run.result.stop_reason == "interrupted"
    assert run.result.replications == len(values)
    assert sorted(run.replications()["value"]) == values
