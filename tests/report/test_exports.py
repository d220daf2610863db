import csv
import math
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

import seeker
from tests.report.studies import NAMES

WORKBOOK = "seeker.report.documents.workbook"


def test_csv_holds_every_replication_exactly(plant, tmp_path, monkeypatch):
    monkeypatch.setattr("seeker.store.queries._BLOCK_CELLS", 1000)
    (path,) = plant[1].export(tmp_path / "data.csv")
    assert path.read_bytes().startswith(b"system,agvs,tank,rule,phase,replication,value,")
    read = pd.read_csv(path, converters=dict.fromkeys(["value", "cost", "wait", "seconds"], float))
    assert len(read) == plant[0].replications > 500
    assert read.equals(plant[1].replications(designs=True))


def test_a_folder_gets_a_file_for_each_table(plant, folder):
    names = [path.name for path in plant[1].export("tables/")]
    assert names == ["systems.csv", "replications.csv", "failures.csv", "history.csv"]
    assert "<dry>" in pd.read_csv("tables/failures.csv")["error"][0]


def test_csv_defuses_formulas_unless_told_not_to(awkward, tmp_path):
    def exported(**options):
        (path,) = awkward.export(tmp_path / "data.csv", **options)
        assert path.read_bytes().startswith(b"\xef\xbb\xbf")
        return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))

    safe, verbatim = exported(), exported(verbatim=True)
    assert {row["<i>$産線$"] for row in verbatim} == set(NAMES)
    assert {row["<i>$産線$"] for row in safe} == set(NAMES) - {"=1+1"} | {"'=1+1"}
    assert safe[0]["note"] == "'@text"
    assert [row["'=cost"] for row in safe] == [row["=cost"] for row in verbatim]
    assert any(row["'=cost"].startswith("-") for row in safe)


def test_rows_beyond_a_sheet_go_on_in_the_next(bank, tmp_path, monkeypatch):
    monkeypatch.setattr(f"{WORKBOOK}.MOST_ROWS", 13)
    (path,) = bank["compare"].export(tmp_path / "data.xlsx", "replications")
    sheets = pd.read_excel(path, sheet_name=None)
    assert list(sheets) == ["Replications", "Replications 2", "Replications 3"]
    joined, stored = pd.concat(sheets.values()), bank["compare"].replications(designs=True)
    assert list(joined["value"]) == pytest.approx(list(stored["value"]))
    assert list(joined["scenario"]) == list(stored["scenario"])


def test_too_many_columns_are_refused_and_the_old_file_is_kept(plant, folder, monkeypatch):
    monkeypatch.setattr(f"{WORKBOOK}.MOST_COLUMNS", 5)
    Path("data.xlsx").write_text("old")
    with pytest.raises(seeker.InputError, match="as CSV"):
        plant[1].export("data.xlsx")
    assert [(path.name, path.read_text()) for path in folder.iterdir()] == [("data.xlsx", "old")]


def test_outputs_that_excel_cannot_hold_as_numbers_become_text(folder):
    odd = {
        "endless": math.inf,
        "big": 2**60 + 1,
        "list": [1, "a"],
        "nan": math.nan,
        "long": "x" * 40000,
    }
    scenarios = {name: lambda rng: {"y": rng.normal(), **odd} for name in "ab"}
    seeker.select(
        scenarios, direction="maximize", objective="y", procedure="subset", progress=False
    )
    (path,) = seeker.load().export("data.xlsx")
    header, first, *_ = openpyxl.load_workbook(path)["Replications"].values
    row = dict(zip(header, first, strict=True))
    assert [row[name] for name in list(odd)[:4]] == ["inf", str(2**60 + 1), '[1, "a"]', None]
    assert len(row["long"]) == 32767 and "[cut" in row["long"]
