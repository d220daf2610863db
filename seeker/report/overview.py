"""A stored run, or a file's list of runs, for a terminal."""

import time
from collections.abc import Mapping, Sequence
from typing import Any

from seeker.durations import in_words
from seeker.report.shortlist import as_table, shortlist
from seeker.report.stored_result import result_of
from seeker.report.text import standings, table
from seeker.report.wording import counted, number, printable
from seeker.store.queries import Snapshot

_LONGEST_NAME = 40


def overview(run: Snapshot, top: int) -> str:
    """The state, the result, and the `top` designs unless the result lists its scenarios."""
    row, result = run.row, result_of(run)
    ((systems, failures),) = run.rows(
        """SELECT (SELECT count(*) FROM stored_systems WHERE run = :run),
                  (SELECT count(*) FROM stored_failures WHERE run = :run)"""
    )
    state = row["state"]
    if state in ("running", "killed"):
        saved = in_words(max(0.0, time.time() - row["heartbeat"]))
        state += f" in the {row['phase']}, last saved {saved} ago"
    noun = "scenario" if run.columns.scenarios else "design"
    heading = f"Run {run.run}, {row['kind']} {row['name']}: {state}. {counted(systems, noun)}."
    parts = [printable(heading), str(result)]
    if not standings(result)[1] and len(entries := shortlist(run, result, top)) > 1:
        listed = as_table(entries, result)
        header, *rows = ([printable(cell) for cell in r] for r in (listed.header, *listed.rows))
        parts.append(table(header, rows, text_columns=1))
    if failures:
        command = "seeker export --table failures"
        parts.append(f"{counted(failures, 'replication')} failed: `{command}` gives the errors.")
    return "\n\n".join(parts)


def run_list(runs: Sequence[Mapping[str, Any]]) -> str:
    header = ["run", "kind", "name", "state", "started (UTC)", "guarantee"]
    rows = [
        [
            str(run["run"]),
            run["kind"],
            printable(run["name"][:_LONGEST_NAME]) + "..." * (len(run["name"]) > _LONGEST_NAME),
            run["state"],
            run["started"][:16].replace("T", " "),
            "met" if run["guarantee_met"] else "not met",
            *(number(run[name]) for name in ("systems", "replications", "best_mean")),
        ]
        for run in runs
    ]
    return table([*header, "systems", "replications", "best mean"], rows, len(header))
