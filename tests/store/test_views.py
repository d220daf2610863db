import contextlib
import re
import sqlite3
from pathlib import Path

import pandas as pd
import pytest

import seeker
from tests.report.studies import PLANT

PAGE = (Path(__file__).parents[2] / "docs" / "reference" / "database.md").read_text("utf-8")
COOKBOOK = re.findall(r"^```sql\n(.*?)^```", PAGE, re.DOTALL | re.MULTILINE)


def plainly(database, query):
    """A query as any other client would make it."""
    with contextlib.closing(sqlite3.connect(database)) as connection:
        return pd.read_sql(query, connection)


def stored(outputs, **settings):
    """A run of two scenarios, whose model returns y and these outputs."""

    def model(rng, **_):
        return {"y": rng.normal(), **(outputs() if callable(outputs) else outputs)}

    scenarios = seeker.scenario_grid(model, k=[1, 2], **{name: [v] for name, v in settings.items()})
    procedure = seeker.selection.Subset(first_stage=2)
    seeker.select(
        scenarios, direction="minimize", objective="y", procedure=procedure, progress=False
    )
    return seeker.load()


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    path = tmp_path_factory.mktemp("views") / "seeker.db"
    options = {"search_replications": 300, "on_error": "exclude", "progress": False}
    seeker.optimize(PLANT, delta=3, seed=1, database=path, **options)
    return seeker.load(path)


@pytest.mark.parametrize("query", COOKBOOK, ids=range(len(COOKBOOK)))
def test_each_query_of_the_cookbook_finds_something(run, query):
    found = plainly(run.database, query)
    assert len(found) and found.notna().all(axis=None)
    assert found.equals(run.sql(query))


def test_the_ten_cheapest_designs_are_those_that_the_replications_give(run):
    small = run.replications(designs=True).query("agvs <= 4")
    expected = small.groupby("system")["value"].mean().nsmallest(10)
    assert list(plainly(run.database, COOKBOOK[0])["cost"]) == pytest.approx(list(expected))


def test_every_view_and_column_is_documented(run):
    views = plainly(run.database, "SELECT name FROM sqlite_master WHERE type = 'view'")["name"]
    assert len(views) == 11
    for view in views:
        names = {view.replace("_1", "_N"), *run.sql(f"PRAGMA table_info({view})")["name"]}
        missing = {name for name in names if f"`{name}`" not in PAGE}
        assert missing <= set(PLANT.space)


def test_a_runs_views_hold_what_its_frames_hold(run):
    for view, frame in (("systems_1", run.systems()), ("replications_1", run.replications())):
        found = plainly(run.database, f"SELECT * FROM {view}").astype(frame.dtypes)
        pd.testing.assert_frame_equal(found, frame)


def test_any_name_finds_its_own_values(folder):
    names = ["it's", 'a"b', "a.b", "a[0]", "back\\slash", "産線", "$x$", ":x ?", "a\nb", "select"]
    outputs = {name: i for i, name in enumerate(names)}
    run = stored(outputs | {"": 10, "nul\0": 11, "half\udc80": 12})
    expected = outputs | {"_": 10, r"nul\x00": 11, r"half\udc80": 12}
    views = [plainly("seeker.db", f"SELECT * FROM {v}_1") for v in ("systems", "replications")]
    for frame in (*views, run.systems(), run.replications()):
        assert frame[list(expected)].iloc[0].to_dict() == expected


def test_a_name_that_is_taken_gets_underscores(folder):
    run = stored({"a": 6, "Value": 7, "true": 8}, mean=1, mean_=2, N=3, a=4, A=5)
    expected = {
        "mean__": 1,
        "mean_": 2,
        "N_": 3,
        "a": 4,
        "A_": 5,
        "a__": 6,
        "Value_": 7,
        "true_": 8,
    }
    for frame in (plainly("seeker.db", "SELECT * FROM systems_1"), run.systems("mean__ = 1")):
        assert frame[list(expected)].iloc[0].to_dict() == expected
        assert list(frame["n"]) == [2, 2] and frame["mean"].equals(frame["y"])


def test_thousands_of_outputs_are_all_kept(folder):
    run = stored({f"o{i}": i for i in range(2500)})
    assert plainly("seeker.db", "SELECT * FROM systems_1").shape == (2, 1000)
    assert list(run.replications()["o2499"]) == [2499] * 4
    last = plainly("seeker.db", "SELECT mean FROM system_outputs WHERE output = 'o2499'")
    assert list(last["mean"]) == [2499] * 2


def test_the_latest_views_follow_the_newest_run_and_a_late_output(folder):
    stored({"old": 1})
    outputs = iter([{}, {}, {}, {"late": 5}])
    stored(lambda: next(outputs))
    latest = plainly("seeker.db", "SELECT * FROM replications_latest")
    assert list(latest["late"].dropna()) == [5] and "old" not in latest
    assert list(plainly("seeker.db", "SELECT old FROM systems_1")["old"]) == [1, 1]


@pytest.mark.parametrize(
    "statement",
    [
        "DELETE FROM stored_replications",
        "WITH a AS (SELECT 1) UPDATE stored_runs SET name = 'x' RETURNING run",
        "DROP VIEW runs",
        "CREATE TEMP TABLE t AS SELECT 1",
        "ATTACH 'new.db' AS new",
        "VACUUM INTO 'new.db'",
        "PRAGMA query_only = OFF",
        "PRAGMA journal_mode = DELETE",
        "UPDATE sqlite_master SET sql = ''",
        "SELECT 1; DELETE FROM stored_history",
        "COMMIT",
    ],
)
def test_a_users_sql_can_only_read(run, folder, statement):
    before = Path(run.database).read_bytes()
    with pytest.raises(seeker.InputError):
        run.sql(statement)
    assert Path(run.database).read_bytes() == before and list(folder.iterdir()) == []


def test_parameters_are_values_and_never_sql(run):
    query = "SELECT count(*) AS found FROM system_variables WHERE value = ?"
    assert run.sql(query, ["spt"])["found"][0] == (run.systems()["rule"] == "spt").sum()
    assert run.sql(query, ["x' OR '1' = '1"])["found"][0] == 0
