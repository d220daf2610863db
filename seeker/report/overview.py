"""A stored run, or a file's list of runs, for a terminal."""

import textwrap
import time
from collections.abc import Mapping, Sequence
from typing import Any

from seeker.answer.explanations import rival_ahead
from seeker.answer.terminal import quoted
from seeker.answer.text import standings, table
from seeker.answer.wording import counted, number, printable
from seeker.durations import in_words
from seeker.report.content import Paragraph, TableBlock
from seeker.report.differences import stored_differences
from seeker.report.shortlist import as_table, shortlist
from seeker.report.stored_result import result_of
from seeker.store.queries import Snapshot

_LONGEST_NAME = 40
_WIDTH = 96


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
        parts.append(_text(as_table(entries, result)))
        ahead = rival_ahead(result, [entry.standing for entry in entries])
        if ahead and not rival_ahead(result, result.standings):  # Or the summary has said it.
            parts[-1] += "\n" + _text(Paragraph(ahead))
    if row["kind"] == "compare":
        settings = row["settings"]
        error = min((s.stderr for s in result.standings if s.stderr), default=None)
        parts += map(_text, stored_differences(settings, error))
        if "limit" in settings:
            passed = ", ".join(map(repr, settings["passed"])) or "no scenario"
            parts.append(_text(Paragraph(f"Limit standard: {passed} passed. {settings['limit']}")))
        parts += (_text(Paragraph(f"Note: {note}")) for note in settings["notes"])
    if failures:
        command = f"seeker export {quoted(run.database)} --run {run.run} --table failures"
        parts.append(f"{counted(failures, 'replication')} failed: `{command}` gives the errors.")
    return "\n\n".join(parts)


def _text(block: Paragraph | TableBlock) -> str:
    if isinstance(block, Paragraph):
        return textwrap.fill(printable(block.text), _WIDTH, break_on_hyphens=False)
    header, *rows = ([printable(cell) for cell in row] for row in (block.header, *block.rows))
    return table(header, rows, text_columns=1)


def run_list(runs: Sequence[Mapping[str, Any]]) -> str:
    header = ["run", "kind", "name", "state", "started (UTC)", "guarantee"]
    rows = [
        [
            str(run["run"]),
            run["kind"],
            printable(run["name"][:_LONGEST_NAME]) + "..." * (len(run["name"]) > _LONGEST_NAME),
            run["state"],
            run["started"][:16].replace("T", " "),
            _outcome(run),
            *(number(run[name]) for name in ("systems", "replications", "best_mean")),
        ]
        for run in runs
    ]
    return table([*header, "systems", "replications", "best mean"], rows, len(header))


def _outcome(run: Mapping[str, Any]) -> str:
    if not run["guarantee_met"]:
        return "not met"
    # A bare "met" would be read as saying that some design meets the requirements.
    return "met, no answer" if run["best_system"] is None else "met"
