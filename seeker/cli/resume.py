"""`seeker resume DB`."""

import argparse
import contextlib
import os
from pathlib import Path
from typing import Any

from seeker.cli import flags
from seeker.cli.run import run_file
from seeker.definition.requirements import requirement_from
from seeker.errors import InputError

_CARRIED = (
    "search_replications",
    "search_time",
    "time_budget",
    "batch_size",
    "timeout",
    "on_error",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("stored", metavar="DB", help="the database")
    parser.add_argument("--run", type=int, metavar="ID", help="default: the latest")
    parser.add_argument(
        "--file", type=Path, metavar="FILE.py", help="the model's file, if it is not where it was"
    )
    parser.add_argument(
        "--delta",
        type=float,
        default=argparse.SUPPRESS,
        help="a smaller one than the run's, to go on even if it has finished",
    )
    flags.add_working_flags(parser)


def main(args: argparse.Namespace) -> int:
    from sqlalchemy import select

    from seeker.store import files, schema

    query = select(schema.runs).order_by(schema.runs.c.run.desc())
    with files.reading(args.stored) as connection:
        runs = {row["run"]: row for row in connection.execute(query).mappings()}
    row = runs.get(max(runs, default=0) if args.run is None else args.run)
    if row is None:
        raise InputError(f"{args.stored} has no run {args.run or 'yet'}. Its runs: {sorted(runs)}.")
    if row["kind"] == "compare":
        raise InputError(f"Run {row['run']} compared existing data, so there is nothing to resume.")
    if row["launch"] is None and args.file is None:
        raise InputError(
            f"Run {row['run']} was started from Python. Run the same script with resume=True, or "
            "give --file FILE.py, a file that defines its `problem` or `scenarios`."
        )
    earlier = row["launch"]["flags"] if row["launch"] else _flags_of(row)
    if row["delta"] is not None:  # A script may have made it smaller since those flags.
        earlier = {**earlier, "delta": row["delta"]}
    given = {**earlier, **flags.given_flags(args), "database": args.stored, "resume": True}
    if args.file is not None:
        return run_file(args.file, given, args, row["run"])
    # The model may read files by paths relative to where the run began.
    folder = row["launch"].get("folder", os.getcwd())
    if os.path.isdir(folder) and not os.path.samefile(folder, "."):
        given["database"] = os.path.abspath(args.stored)
        if os.path.isfile(given.get("executor", "")):
            given["executor"] = os.path.abspath(given["executor"])
    else:
        folder = "."
    with contextlib.chdir(folder):
        return run_file(Path(row["launch"]["file"]), given, args, row["run"])


def _flags_of(row: Any) -> dict[str, Any]:
    """The flags that would have made a run that a script started."""
    from seeker.selection.names import PROCEDURES
    from seeker.study.resuming.earlier_releases import SEQUENTIAL_IN_0_1

    found = {"confidence": row["confidence"]}
    found |= {name: row["settings"][name] for name in _CARRIED}
    if row["kind"] == "select":
        found |= {name: row[name] for name in ("direction", "objective")}
        if row["settings"].get("known_objective"):  # A function must come from the file's options.
            del found["objective"]
        if required := row["settings"].get("requirements"):
            found["requirements"] = [flags.requirement_flag(requirement_from(r)) for r in required]
    procedures = row["settings"]["selection"]
    if not procedures:
        found["selection"] = "none"
    elif row["versions"]["seeker"] == "0.1.0" and procedures[-1:] == SEQUENTIAL_IN_0_1:
        found["selection"] = "auto"
    # One with its own tuning has no flag, and must come from the file's options.
    for name, procedure in PROCEDURES.items():
        with contextlib.suppress(TypeError, InputError):
            if procedures == [repr(procedure())]:
                found["selection"] = name
    return {name: value for name, value in found.items() if value is not None}
