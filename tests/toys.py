"""Small problems, and ways to look at a run, that many tests share."""

import contextlib
import sqlite3
import subprocess
import sys
import textwrap
import time

import psutil

import seeker

SPACE = {"x": seeker.Integer(0, 40), "y": seeker.Real(0, 10, step=0.5)}
QUIET = {"database": ":memory:", "progress": False, "seed": 1}


def height(x, y):
    return (x - 13) ** 2 / 10 + (y - 4) ** 2


def bowl(x, y, rng):
    return height(x, y) + rng.normal()


def problem(model=bowl, space=SPACE, **keywords):
    return seeker.Problem(model, space, **{"direction": "minimize", **keywords})


def optimize(model=bowl, space=SPACE, **keywords):
    subject = model if isinstance(model, seeker.Problem) else problem(model, space)
    return seeker.optimize(subject, **{"delta": 1, "search_replications": 150, **QUIET, **keywords})


def normal_scenarios(*means, sigma=1.0):
    return {f"s{i}": lambda rng, m=m: m + sigma * rng.normal() for i, m in enumerate(means)}


def select(scenarios, **keywords):
    return seeker.select(scenarios, **{"direction": "maximize", "delta": 1, **QUIET, **keywords})


def query(database, sql):
    with contextlib.closing(sqlite3.connect(database, timeout=30)) as connection, connection:
        return connection.execute(sql).fetchall()


def stored_values(database, run=1):
    return query(
        database,
        "SELECT system, design, phase, replication, value FROM stored_replications "
        f"JOIN stored_systems USING (run, system) WHERE run = {run} ORDER BY 1, 3, 4",
    )


def stored_count(database):
    """How many replications are saved, which is none until the tables exist."""
    try:
        return query(database, "SELECT count(*) FROM stored_replications")[0][0]
    except sqlite3.OperationalError:
        return 0


def start_script(path, source, *arguments):
    path.write_text(textwrap.dedent(source))
    return subprocess.Popen(
        [sys.executable, str(path), *map(str, arguments)],
        cwd=path.parent,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )


def wait_until(condition, seconds=90):
    end = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < end, "the condition never came true"
        time.sleep(0.03)


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
