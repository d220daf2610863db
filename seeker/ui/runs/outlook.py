"""What the stored replications of a live selection support, and what is left to do."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from seeker.answer.findings import Standing
from seeker.report.stored_result import standing_of
from seeker.sampler import Values
from seeker.selection import Sequential
from seeker.selection.names import PROCEDURES
from seeker.selection.procedure import Contest, ProcedureTraits
from seeker.simulation.streams import derived_seed
from seeker.store.queries import Snapshot


@dataclass(frozen=True)
class Outlook:
    """
    Attributes:
        delta: What could be claimed of the leader if the run were stopped now.
        replications: About how many the selection will have taken at its end, if that is known.
    """

    leader: Standing | None
    delta: float
    replications: float | None


def tracks_delta(run: Snapshot) -> bool:
    """Whether a δ can be claimed midway, by the bounds that judge any stopped selection."""
    name = run.row["plan"].get("procedure")
    if not run.row["delta"] or name not in PROCEDURES:
        return False
    traits = ProcedureTraits.of(PROCEDURES[name])  # type: ignore[arg-type]
    return traits.picks_best_mean and traits.assumes_independence


def outlook_of(run: Snapshot) -> Outlook | None:
    row, size = run.row, run.row["settings"].get("batch_size", 1)
    systems = run.rows(
        """SELECT system, search_n, selection_n FROM stored_systems
           WHERE run = :run AND status != 'excluded' AND (n > 0 OR name NOT NULL) ORDER BY system"""
    )
    if not tracks_delta(run) or not systems:
        return None
    numbers, searched, selected = np.array(systems).T
    fresh = _values(run, "selection", selected)
    search = _values(run, "search", searched) if row["kind"] == "optimize" else []
    if size > 1:
        fresh = [v[: len(v) // size * size].reshape(-1, size).mean(axis=1) for v in fresh]
        search = [v.mean() + (v - v.mean()) / math.sqrt(size) if len(v) else v for v in search]
    nominee = np.flatnonzero(numbers == row["plan"].get("nominee"))
    contest = Contest(
        k=len(numbers),
        delta=row["delta"],
        confidence=row["confidence"],
        search=search,
        sign=run.sign,
        seed=derived_seed(int(row["seed"]), "ties"),
        nominee=int(nominee[0]) if len(nominee) else None,
    )
    procedure, own = _judge(run)
    verdict = procedure.interim(contest, fresh)
    leader = None
    if verdict.best is not None and verdict.delta < math.inf:
        (stored,) = run.records(
            "SELECT * FROM stored_systems WHERE run = :run AND system = :system",
            system=int(numbers[verdict.best]),
        )
        leader = standing_of(stored)
    total = None
    if own and (search or selected.min() >= procedure.first_look * size):
        total = float(np.maximum(procedure.forecast(contest, fresh) * size, selected).sum())
    return Outlook(leader, verdict.delta, total)


def _judge(run: Snapshot) -> tuple[Sequential, bool]:
    """The procedure that would judge the data, and whether it is the one that is running."""
    if run.row["plan"]["procedure"] != Sequential.name:
        return Sequential(common_random_numbers=False), False
    words = {"None": None, "True": True, "False": False}
    pairs = re.findall(r"(\w+)=(None|True|False|\d+)", run.row["settings"]["selection"][-1])
    tuning = {name: words[text] if text in words else int(text) for name, text in pairs}
    return Sequential(**tuning), True  # type: ignore[arg-type]


def _values(run: Snapshot, phase: str, counts: Sequence[int] | Values) -> list[Values]:
    """Each system's unbroken run of values, signed so that larger is better."""
    found = run.rows(
        f"""SELECT value FROM stored_systems s CROSS JOIN stored_replications r USING (run, system)
            WHERE run = :run AND status != 'excluded' AND phase = :phase
            AND replication < s.{phase}_n ORDER BY s.system, replication""",
        phase=phase,
    )
    values = run.sign * np.fromiter((value for (value,) in found), float, len(found))
    return np.split(values, np.cumsum(counts)[:-1])
