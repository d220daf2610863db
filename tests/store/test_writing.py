import contextlib
import json
import os
import socket
import sqlite3
import statistics
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import numpy as np
import psutil
import pytest

import seeker
from seeker.store.ledger import Ledger
from tests import toys


def test_a_file_holds_many_runs_with_their_seeds_and_versions(folder):
    first = toys.optimize(database="runs.db", seed=2**100)
    kept = toys.stored_values("runs.db")
    second = toys.optimize(database="runs.db", seed=None)
    rows = toys.query("runs.db", "SELECT run, seed, versions FROM stored_runs")
    assert [row[:2] for row in rows] == [(1, str(2**100)), (2, str(second.seed))]
    assert json.loads(rows[0][2])["numpy"] == np.__version__
    assert toys.stored_values("runs.db") == kept and len(kept) == first.replications
    assert os.listdir() == ["runs.db"]


def test_each_system_is_stored_once_with_its_generator_status_and_summary(folder):
    result = toys.optimize(database="run.db", initial=[{"x": 3, "y": 1}], search_replications=400)
    columns = "design, generator, status, n, mean, stderr"
    rows = toys.query("run.db", f"SELECT {columns} FROM stored_systems ORDER BY system")
    assert len({row[0] for row in rows}) == len(rows) == result.guarantee.systems
    assert rows[0][:3] == ('{"x":3,"y":1.0}', "user-defined", "screened out")
    assert {row[1] for row in rows} == {"user-defined", "extreme-points", "genetic"}
    assert {row[2] for row in rows} == {"screened out", "contender", "selected"}
    ((design, _, _, n, mean, stderr),) = [row for row in rows if row[2] == "selected"]
    values = [row[4] for row in toys.stored_values("run.db") if row[1] == design]
    assert json.loads(design) == result.best
    expected = (
        len(values),
        statistics.fmean(values),
        statistics.stdev(values) / len(values) ** 0.5,
    )
    assert (n, mean, stderr) == pytest.approx(expected)


def test_every_output_is_stored_whatever_its_type(folder):
    def model(rng):
        odd = {"nan": np.nan, "inf": -np.inf, "count": np.int64(3), "list": np.arange(2)}
        return {"cost": np.float32(rng.normal()), "text": "it's \udc80", **odd}

    toys.select({"a": model}, objective="cost", database="run.db")
    ((text, valid),) = toys.query(
        "run.db", "SELECT outputs, json_valid(outputs) FROM stored_replications LIMIT 1"
    )
    expected = {"text": "it's \udc80", "nan": None, "inf": -np.inf, "count": 3, "list": [0, 1]}
    assert valid and json.loads(text) == expected


def test_statistics_use_only_an_unbroken_prefix():
    ledger = Ledger()
    system = ledger.register({})
    for index in (0, 2, 5):
        ledger.add(system.number, "search", index, float(index), 0.0, {"twice": 2 * index})
    assert (system.pooled()[:2], system.search.missing(0, 7)) == ((1, 0), [(1, 2), (3, 5), (6, 7)])
    ledger.add(system.number, "search", 1, 1.0, 0.0, {"twice": 2})
    assert (system.pooled()[:2], system.output_means()) == ((3, 1), {"twice": 2})
    assert len(ledger.take_unsaved()[1]) == 4


def test_finished_work_is_saved_while_the_next_replication_is_still_running(folder):
    calls = []

    def model(rng):
        calls.append(1)
        if len(calls) == 4:
            toys.wait_until(lambda: toys.stored_count("run.db") == 3, seconds=20)
        return rng.normal()

    assert toys.select({"a": model}, database="run.db").replications > 4


@pytest.mark.parametrize(
    "content",
    [b"x", b"my notes\n" * 512, "foreign", "newer", "read-only"],
    ids=lambda c: str(c)[:9],
)
def test_a_file_that_cannot_be_used_is_refused_and_left_as_it_was(folder, content):
    path, message = folder / "file.db", "not a Scenario Seeker database"
    if isinstance(content, bytes):
        path.write_bytes(content)
    elif content == "foreign":
        toys.query(path, "CREATE TABLE customers (name)")
    else:
        toys.optimize(database=path, selection=None)
        message = content
        if content == "newer":
            toys.query(path, "UPDATE seeker_format SET version = 99")
        else:
            path.chmod(0o444)
    before = path.read_bytes()
    with pytest.raises(seeker.DatabaseError, match=message):
        toys.optimize(lambda x, y: pytest.fail("simulated"), database=path)
    assert path.read_bytes() == before and os.listdir() == ["file.db"]


def test_a_path_that_cannot_be_a_file_is_refused(folder):
    with pytest.raises(seeker.InputError, match="no folder"):
        toys.optimize(database="typo/run.db")
    with pytest.raises(seeker.InputError, match="not a file"):
        toys.optimize(database=folder)


def test_a_path_is_never_read_as_a_uri(folder):
    name = "a b#50%.db" if os.name == "nt" else "a b?mode=ro#50%.db"  # Windows allows no "?".
    toys.optimize(database=name, selection=None)
    assert os.listdir() == [name]


@pytest.fixture(params=["ext4", "nfs4"])
def file_system(request, monkeypatch, tmp_path):
    mount = SimpleNamespace(mountpoint=tmp_path.anchor, fstype=request.param, opts="rw")
    monkeypatch.setattr(psutil, "disk_partitions", lambda all: [mount])
    return request.param


def slow_bowl(x, y, rng):
    time.sleep(0.001)
    return toys.bowl(x, y, rng)


def test_two_runs_and_a_lingering_reader_share_a_file(folder, file_system):
    with ThreadPoolExecutor(2) as threads:
        runs = [threads.submit(toys.optimize, slow_bowl, database="both.db") for _ in range(2)]
        toys.wait_until(lambda: toys.stored_count("both.db"))
        with contextlib.closing(sqlite3.connect("both.db", timeout=30)) as reader:
            reader.execute("SELECT * FROM stored_replications").fetchone()
            reader.execute("BEGIN")
            reader.execute("SELECT count(*) FROM stored_systems").fetchone()
            time.sleep(1)
        assert runs[0].result() == runs[1].result()
    assert toys.stored_values("both.db", 1) == toys.stored_values("both.db", 2)
    journal = toys.query("both.db", "PRAGMA journal_mode")[0][0]
    assert journal == {"ext4": "wal", "nfs4": "delete"}[file_system]


@contextlib.contextmanager
def paused_run():
    """A run in a thread, whose model waits inside a replication until the block ends."""
    waiting, go_on = threading.Event(), threading.Event()

    def model(x, y, rng):
        waiting.set()
        go_on.wait(60)
        return toys.bowl(x, y, rng)

    with ThreadPoolExecutor(1) as thread:
        future = thread.submit(toys.optimize, model, database="run.db")
        assert waiting.wait(60)
        try:
            yield model, future
        finally:
            go_on.set()


def test_a_live_run_cannot_be_resumed(folder):
    with paused_run() as (model, first), pytest.raises(seeker.DatabaseError, match="still being"):
        toys.optimize(model, database="run.db", resume=True)
    assert first.result().guarantee.met


def test_a_writer_that_was_taken_for_dead_never_writes_again(folder):
    with paused_run() as (_, first):
        toys.query("run.db", "UPDATE stored_runs SET owner = json_set(owner, '$.token', 'new')")
    with pytest.raises(seeker.DatabaseError, match="taken over"):
        first.result()
    assert toys.stored_count("run.db") == 0


def test_an_owner_on_another_machine_is_believed_until_it_falls_silent(folder):
    expected = toys.optimize(database="run.db")
    owner = json.dumps({"host": f"not-{socket.gethostname()}", "pid": 1, "born": 0, "token": "x"})
    toys.query("run.db", f"UPDATE stored_runs SET state = 'running', owner = '{owner}'")
    with pytest.raises(seeker.DatabaseError, match="on not-"):
        toys.optimize(database="run.db", resume=True)
    toys.query("run.db", "UPDATE stored_runs SET heartbeat = heartbeat - 100")
    assert toys.optimize(database="run.db", resume=True) == expected


def test_a_run_is_resumed_after_a_full_disk(tmp_path):
    pytest.importorskip("resource")
    script = toys.start_script(
        tmp_path / "study.py",
        """
        import resource, seeker
        scenarios = {name: lambda rng: rng.normal() for name in "abc"}
        keywords = dict(direction="minimize", delta=0.03, seed=1, resume=True, progress=False)
        usual = resource.getrlimit(resource.RLIMIT_FSIZE)
        resource.setrlimit(resource.RLIMIT_FSIZE, (500_000, usual[1]))
        try:
            seeker.select(scenarios, **keywords)
        except seeker.DatabaseError as error:
            print(error)
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)
        resumed = seeker.select(scenarios, **keywords)
        print(resumed.run, resumed == seeker.select(scenarios, database="whole.db", **keywords))
        """,
    )
    out, err = script.communicate()
    assert "resume the run" in out and out.endswith("1 True\n"), err
    assert toys.stored_values(tmp_path / "seeker.db") == toys.stored_values(tmp_path / "whole.db")
