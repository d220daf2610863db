"""`seeker compare FILE`."""

import json

import pytest

import seeker
from seeker.cli import main

TEXT = "Bank study\nRep;Old;New\n1;5,5;3,25\n2;6,5;4,5\n3;n/a;4\n4;6;3,75\n"
COMMAND = ["compare", "waits.csv", "--direction", "minimize"]


@pytest.fixture(autouse=True)
def waits(folder):
    (folder / "waits.csv").write_text(TEXT)


def test_a_bad_cell_is_wrong_usage_and_names_its_flag(capsys):
    assert main(COMMAND) == 2
    assert "waits.csv: Row 5, column B ('Old') holds 'n/a'" in capsys.readouterr().err


def test_the_answer_is_printed_with_what_was_skipped(capsys):
    assert main([*COMMAND, "--missing", "n/a"]) == 0
    printed = capsys.readouterr().out
    assert printed.startswith("'New' has the lowest mean, 3.88.")
    assert "Skipped row 1 ('Bank study')" in printed
    assert "'Old' has no value in row 5" in printed


def test_flags_reach_the_comparison(capsys):
    flags = "--skip-rows 5 --paired --control old --delta 0.1 --upper 5 --rate 0.7 --json"
    assert main([*COMMAND, *flags.split(), "--database", "kept.db"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert result["against_control"][0]["difference"] == pytest.approx(-6.5 / 3)
    assert result["methods"]["pairs"] == "paired t, Bonferroni"
    assert result["delta"] == 0.1
    assert result["limit"]["passed"] == ["New"]
    assert seeker.load("kept.db").result.best == "New"


def test_a_rate_needs_a_limit(capsys):
    assert main([*COMMAND, "--rate", "0.1"]) == 2
    assert "--upper or --lower" in capsys.readouterr().err
