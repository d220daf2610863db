"""The runs in a folder's databases, from their own rows alone, so that size does not matter."""

import contextlib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from sqlalchemy import select

from seeker.answer.explanations import is_undecided
from seeker.answer.result import result_from_dict
from seeker.errors import SeekerError
from seeker.store import files, ownership, queries, schema
from seeker.ui.folder import Folder

_ENDINGS = (".db", ".sqlite", ".sqlite3")
_MOST_RUNS = 100
_STATES = {
    "running": ("Running", "live"),
    "deadline": ("Out of time", "caution"),
    "interrupted": ("Stopped", "caution"),
    "killed": ("Killed", "bad"),
    "failed": ("Failed", "bad"),
}


def runs_in(folder: Folder, candidates: Iterable[Path]) -> list[dict[str, Any]]:
    """Those that are going, then the newest."""
    found = []
    for file in candidates:
        if file.suffix.lower() in _ENDINGS:
            with contextlib.suppress(SeekerError, OSError):  # Another program's database.
                found += [
                    row | {"db": folder.name_of(file), "badge": badge_of(row)}
                    for row in latest_rows(file)
                ]
    found.sort(
        key=lambda row: (row["state"] == "running", row["started"], row["run"]), reverse=True
    )
    return found[:_MOST_RUNS]


def latest_rows(database: Path) -> list[dict[str, Any]]:
    query = select(schema.runs).order_by(schema.runs.c.run.desc()).limit(_MOST_RUNS)
    with files.reading(database) as connection:
        rows = [dict(row) for row in connection.execute(query).mappings()]
    for row in rows:
        if row["state"] == "running" and not ownership.is_alive(row["owner"], row["heartbeat"]):
            row["state"] = "killed"
    return rows


def latest_run(database: Path) -> int:
    with queries.snapshot(database, None, database.name) as run:
        return run.run


def badge_of(row: Mapping[str, Any]) -> tuple[str, str]:
    """A run's state in a word or two, and its tone."""
    if row["state"] in _STATES:
        return _STATES[row["state"]]
    result = result_from_dict(row["result"] | {"standings": []})
    if result.best is None:
        return "None chosen", "caution"
    if result.guarantee.kind == "none":
        return "No guarantee", "caution"
    return ("Undecided", "caution") if is_undecided(result) else ("Finished", "good")
