import contextlib
import sqlite3
from pathlib import Path

import pytest

import seeker
from seeker.store import files, schema, views

HERE = Path(__file__).parent


def restore(version, path="seeker.db"):
    with contextlib.closing(sqlite3.connect(path)) as connection:
        connection.executescript((HERE / f"format_{version}.sql").read_text("utf-8"))


def plainly(query, path="seeker.db"):
    with contextlib.closing(sqlite3.connect(path)) as connection:
        return connection.execute(query).fetchall()


def add_a_run(path="seeker.db"):
    seeker.compare({"a": [1, 2], "b": [3, 5]}, direction="maximize", database=path)


def columns(path, kind):
    query = f"""SELECT m.name, c.name FROM sqlite_master m, pragma_table_info(m.name) c
                WHERE m.type = '{kind}'"""
    return set(plainly(query, path))


@pytest.fixture
def format_1(folder):
    restore(1)
    return Path("seeker.db")


@pytest.fixture
def next_format(format_1, monkeypatch):
    """A made-up release, whose format has one more table."""

    def step(connection):
        connection.exec_driver_sql("CREATE TABLE stored_notes AS SELECT run FROM stored_runs")
        connection.exec_driver_sql("DROP VIEW systems_1")
        views.create_views(connection)

    monkeypatch.setitem(files.MIGRATIONS, schema.FORMAT, step)
    monkeypatch.setattr(schema, "FORMAT", schema.FORMAT + 1)


def test_a_database_of_format_1_gives_what_was_stored(format_1):
    run = seeker.load(run=1)
    result = run.result
    assert (result.best, result.mean) == ({"agvs": 1, "rule": "spt"}, 18)
    assert (result.search_replications, result.selection_replications) == (6, 12)
    assert (result.guarantee.met, result.guarantee.delta, result.guarantee.systems) == (True, 8, 3)
    assert run.systems("n > 0")[["agvs", "rule", "cost", "wait", "status"]].values.tolist() == [
        [1, "fifo", 18.5, 8.5, "contender"],
        [1, "spt", 18.0, 8.0, "selected"],
        [2, "fifo", 24.5, 4.5, "contender"],
    ]
    assert list(run.replications(system=1)["value"]) == [18, 18, 19, 18, 19, 16]
    assert list(run.failures()["design"]) == [{"agvs": 2, "rule": "spt"}]
    assert list(run.history()["replications"]) == [1, 6, 18]
    assert run.sql("SELECT wait FROM systems_1 WHERE agvs = 2 AND n")["wait"].tolist() == [4.5]
    assert seeker.load().result.subset == ("産線", "it's")


def test_a_database_of_format_1_takes_a_new_run_and_keeps_its_views(format_1):
    before = {(view, name) for view, name in columns(format_1, "view") if "latest" not in view}
    add_a_run()
    with contextlib.closing(files.open_for_writing(format_1)) as connection, connection.begin():
        views.create_views(connection)
    assert before <= columns(format_1, "view")
    assert list(seeker.list_runs()["best_mean"]) == [18, 8, 4]


def test_the_tables_cannot_change_without_a_new_format(folder):
    restore(schema.FORMAT, "dumped.db")
    add_a_run("new.db")
    assert columns("new.db", "table") == columns("dumped.db", "table")


def test_reading_an_older_format_migrates_only_a_copy(format_1, next_format):
    before = format_1.read_bytes()
    run = seeker.load(run=1)
    assert list(run.sql("SELECT run FROM stored_notes")["run"]) == [1, 2]
    assert len(run.sql("SELECT * FROM systems_1")) == 4
    with pytest.raises(seeker.InputError, match="read-only"):
        run.sql("DELETE FROM stored_notes")
    assert format_1.read_bytes() == before


def test_writing_to_an_older_format_migrates_the_file(next_format):
    add_a_run()
    assert plainly("SELECT version FROM seeker_format") == [(schema.FORMAT,)]
    assert plainly("SELECT run FROM stored_notes") == [(1,), (2,)]
    assert plainly("SELECT count(*) FROM replications_1") == [(18,)]


def test_a_migration_that_fails_changes_nothing(format_1, next_format):
    with contextlib.closing(sqlite3.connect(format_1)) as connection:
        connection.execute("DROP VIEW systems_1")  # So that the step fails halfway.
    with pytest.raises(seeker.DatabaseError):
        add_a_run()
    assert plainly("SELECT version FROM seeker_format") == [(1,)]
    assert plainly("SELECT name FROM sqlite_master WHERE name = 'stored_notes'") == []


def test_a_newer_format_is_refused_with_the_fix(format_1):
    with contextlib.closing(sqlite3.connect(format_1)) as connection, connection:
        connection.execute("UPDATE seeker_format SET version = 99")
    with pytest.raises(seeker.DatabaseError, match=r"format 99.*newer.*Upgrade"):
        seeker.load()
