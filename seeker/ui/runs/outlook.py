"""What the stored replications of a live selection support, and what is left to do."""

import itertools
import json
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from seeker.answer.findings import Standing
from seeker.definition.requirements import Requirement, requirement_from
from seeker.report.stored_result import standing_of
from seeker.sampler import Values
from seeker.selection import Sequential
from seeker.selection.names import PROCEDURES
from seeker.selection.procedure import Contest, ProcedureTraits
from seeker.simulation.streams import derived_seed
from seeker.store.queries import Snapshot
from seeker.study.contest import behind_the_seam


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
    row, settings = run.row, run.row["settings"]
    systems = run.rows(
        """SELECT system, mean, search_n, selection_n FROM stored_systems
           WHERE run = :run AND status != 'excluded' AND (n > 0 OR name NOT NULL) ORDER BY system"""
    )
    if not tracks_delta(run) or not systems:
        return None
    numbers, means, searched, selected = zip(*systems, strict=True)
    requirements = [requirement_from(each) for each in settings.get("requirements", ())]
    fresh, *required = _observations(run, "selection", selected, requirements)
    search, *required_search = (
        _observations(run, "search", searched, requirements) if row["kind"] == "optimize" else [[]]
    )
    nominee = row["plan"].get("nominee")
    contest = Contest(
        k=len(numbers),
        delta=row["delta"],
        confidence=row["confidence"],
        search=search,
        sign=run.sign,
        seed=derived_seed(int(row["seed"]), "ties"),
        nominee=numbers.index(nominee) if nominee in numbers else None,
        requirements=tuple(map(behind_the_seam, requirements)),
        required_search=required_search,
        known=run.sign * np.array(means, float) if settings.get("known_objective") else None,
    )
    procedure, own = _judge(run)
    verdict = procedure.interim(contest, fresh, required)
    leader = total = None
    if verdict.best is not None and verdict.delta < math.inf:
        query = "SELECT * FROM stored_systems WHERE run = :run AND system = :system"
        leader = standing_of(run.records(query, system=numbers[verdict.best])[0])
    if own and (search or leader):
        counts = procedure.forecast(contest, fresh, required) * settings.get("batch_size", 1)
        total = float(np.maximum(counts, selected).sum())
    return Outlook(leader, verdict.delta if leader else math.inf, total)


def _judge(run: Snapshot) -> tuple[Sequential, bool]:
    """The procedure that would judge the data, and whether it is the one that is running."""
    if run.row["plan"]["procedure"] != Sequential.name:
        return Sequential(common_random_numbers=False), False
    words = {"None": None, "True": True, "False": False}
    pairs = re.findall(r"(\w+)=(None|True|False|\d+)", run.row["settings"]["selection"][-1])
    tuning = {name: words[text] if text in words else int(text) for name, text in pairs}
    return Sequential(**tuning), True  # type: ignore[arg-type]


def _observations(
    run: Snapshot, phase: str, counts: Sequence[int], requirements: Sequence[Requirement]
) -> list[list[Values]]:
    """For the objective and then each requirement, each system's values in a procedure's form."""
    prefix = f"""FROM stored_systems s CROSS JOIN stored_replications r USING (run, system)
        WHERE run = :run AND status != 'excluded' AND phase = :phase AND replication < s.{phase}_n
        ORDER BY s.system, replication"""
    values = np.array([value for (value,) in run.rows(f"SELECT value {prefix}", phase=phase)])
    columns = [run.sign * values]
    if requirements:
        texts = run.rows(f"SELECT coalesce(r.outputs, '{{}}') {prefix}", phase=phase)
        outputs = json.loads(f"[{','.join(text for (text,) in texts)}]")
        for each in requirements:  # An output that is not among the others is the objective.
            pairs = zip(outputs, values.tolist(), strict=True)
            columns.append(each.scores([others.get(each.output, own) for others, own in pairs]))
    size = run.row["settings"].get("batch_size", 1)
    spans = list(itertools.pairwise(itertools.accumulate(counts, initial=0)))
    return [[_batched(column[a:b], size, phase) for a, b in spans] for column in columns]


def _batched(values: Values, size: int, phase: str) -> Values:
    if size == 1 or not len(values):
        return values
    if phase == "search":  # Too few to batch, so they are shrunk to the spread of batch means.
        return values.mean() + (values - values.mean()) / math.sqrt(size)
    return values[: len(values) // size * size].reshape(-1, size).mean(axis=1)
