"""The runs whose dumps are in `stopped/`, and the calls that began them."""

import contextlib
import runpy
import sqlite3
from dataclasses import dataclass
from pathlib import Path

import seeker

FOLDER = Path(__file__).parent / "stopped"
SEED = 7
SEARCH = {"delta": 1, "search_replications": 60}


@dataclass(frozen=True)
class StoppedRun:
    """
    Attributes:
        after: The replication at which Ctrl-C came.
        flags: Stand for the keywords if `seeker run` began it; None if a script did.
        hurried: Whether it began under a deadline too near for sort-screen-select.
    """

    file: str
    keywords: dict
    after: int
    flags: str | None = None
    hurried: bool = False

    def model(self):
        defined = runpy.run_path(str(FOLDER / self.file))
        return defined.get("problem") or defined["scenarios"]

    def call(self, **more):
        model = self.model()
        start = seeker.optimize if isinstance(model, seeker.Problem) else seeker.select
        return start(model, seed=SEED, progress=False, **self.keywords, **more)


RUNS = {
    "search": StoppedRun(
        "plant.py",
        {"delta": 1, "search_replications": 150},
        after=100,
        flags="--delta 1 --search-replications 150",
    ),
    "auto_sort_screen_select": StoppedRun("plant.py", SEARCH, after=220),
    "auto_sequential": StoppedRun("plant.py", SEARCH, after=220, hurried=True),
    "sequential": StoppedRun("plant.py", SEARCH | {"selection": "sequential"}, after=260),
    "sequential_paired": StoppedRun(
        "plant.py",
        SEARCH | {"selection": seeker.selection.Sequential(common_random_numbers=True)},
        after=220,
        flags="--delta 1 --search-replications 60 "
        "--selection sequential --tune common_random_numbers=true",
    ),
    "select": StoppedRun(
        "bank.py",
        {"direction": "maximize", "delta": 0.5},
        after=180,
        flags="--direction maximize --delta 0.5",
    ),
}


def restore(name, database):
    with contextlib.closing(sqlite3.connect(database)) as connection:
        connection.executescript((FOLDER / f"{name}.sql").read_text("utf-8"))


def rows(database, query):
    with contextlib.closing(sqlite3.connect(database)) as connection:
        return connection.execute(query).fetchall()
