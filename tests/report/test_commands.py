import io
import json
import shlex
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import seeker
from seeker.cli import main
from tests.report.test_documents import sections


@pytest.fixture
def command(capsys):
    def run(*words):
        assert main(list(map(str, words))) == 0
        return capsys.readouterr().out

    return run


def test_show_prints_the_result_the_leading_designs_and_the_failures(plant, command):
    result, run = plant
    heading, summary, designs, failures = command("show", run.database, "--top", 4).split("\n\n")
    assert heading == f"Run 1, optimize plant: finished. {len(run.systems())} designs."
    assert summary == str(run.result)
    rows = designs.splitlines()[1:]
    assert len(rows) == 4 and rows[0].split()[0] == str(result.system) and "chosen" in rows[0]
    assert failures.startswith(f"{len(run.failures())} replications failed")


def test_show_gives_json_of_any_run_and_of_the_list(bank, command):
    run = bank["subset"]
    shown = json.loads(command("show", run.database, "--run", run.id, "--json"))
    assert shown == run.result.to_dict()
    listed = json.loads(command("show", run.database, "--list", "--json"))
    assert [row["run"] for row in listed] == [each.id for each in bank.values()]
    assert len(command("show", run.database, "--list").splitlines()) == len(bank) + 1


def test_a_terminal_is_sent_no_control_characters(awkward, command, monkeypatch):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    for words in (("show", "--top", 20), ("export",)):
        printed = command(*words, awkward.database)
        assert "\x1b" not in printed and r"\x1b[2J" in printed and "産線" in printed


def test_export_writes_csv_to_standard_output(plant, command):
    printed = command("export", plant[1].database, "--table", "systems")
    assert list(pd.read_csv(io.StringIO(printed))["n"]) == list(plant[1].systems()["n"])


@pytest.mark.parametrize("name", ["show", "export", "report"])
def test_a_missing_database_is_wrong_usage_and_creates_nothing(folder, capsys, name):
    assert main([name, "typo.db"]) == 2
    assert "no database" in capsys.readouterr().err
    assert list(folder.iterdir()) == []


def test_the_commands_that_a_report_gives_work(folder, command):
    Path("my model.py").write_text("scenarios = {'a': lambda rng: rng.normal(), 'b': lambda: 9}")
    flags = "--direction minimize --delta 1 --procedure rinott --tune first_stage=7"
    command("run", "my model.py", *flags.split())
    first = seeker.load()
    for block in sections(first)["How to reproduce it"][1::2]:
        command(*shlex.split(block.text)[1:])
    assert (seeker.load().id, seeker.load().result) == (2, first.result)
    assert first.result.guarantee.statement in Path("report.html").read_text("utf-8")


def test_importing_help_and_show_load_neither_pandas_nor_matplotlib(plant):
    script = f"""
import contextlib, sys, seeker, seeker.cli
for words in (["--help"], ["report", "--help"], ["show", {plant[1].database!r}]):
    with contextlib.suppress(SystemExit):
        seeker.cli.main(words)
print([name for name in ("pandas", "matplotlib", "sqlalchemy") if name in sys.modules])
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True)
    assert done.stdout.splitlines()[-1] == b"['sqlalchemy']"


def test_a_stored_comparison_keeps_its_intervals_limit_and_notes(folder, command):
    Path("waits.csv").write_text("Rep,old,new\n1,6.1,4.2\n2,6.9,3.4\n3,5.6,4.9\nMean,6.2,4.2\n")
    flags = ("--direction", "minimize", "--control", "old", "--upper", 5.5, "--rate", 0.7)
    printed = command("compare", "waits.csv", *flags, "--database", "seeker.db")
    (interval,) = (part for part in printed.split("\n\n") if "differs" in part)
    shown = command("show", "seeker.db")
    assert f"Against the control (Welch t, Bonferroni):\n\n{interval}" in shown
    assert "'new' passed" in shown and "Note: Skipped row 5" in shown
    run = seeker.load()
    found = sections(run)
    assert found["Differences"][1].rows[0][2].value == pytest.approx((12.5 - 18.6) / 3)
    assert "Skipped row 5" in found["How the data were read"][1].text
    assert list(run.plot_limit().lines[-1].get_xdata()) == [5.5, 5.5]


def test_the_command_that_show_offers_for_the_failures_works(plant, command):
    _, run = plant
    offered = command("show", run.database).split("`")[-2]
    listed = pd.read_csv(io.StringIO(command(*shlex.split(offered)[1:])))
    assert len(listed) == len(run.failures())
