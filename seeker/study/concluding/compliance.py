"""How the systems stand against the requirements."""

import math
from collections.abc import Sequence
from dataclasses import replace

from seeker.answer.findings import Compliance
from seeker.answer.margins import Interval, is_zero_one, mean_interval, share_interval
from seeker.definition.requirements import Requirement
from seeker.selection.procedure import Verdict
from seeker.store.ledger import System
from seeker.study.concluding.evidence import Evidence, reported
from seeker.study.contest import observations, scores
from seeker.study.session import Session


def only_if_shown(verdict: Verdict, session: Session, systems: Sequence[System]) -> Verdict:
    """With requirements, a mere best guess is no answer: it is named as the nearest instead."""
    if not session.subject.requirements:
        return verdict
    if not len(verdict.feasibility):
        feasibility = ["undecided"] * len(systems)
        if verdict.best is not None and verdict.kind != "none":
            feasibility[verdict.best] = "passed"
        verdict = replace(verdict, feasibility=feasibility)
    if verdict.kind == "none" and verdict.best is not None:
        return replace(verdict, best=None, nearest=verdict.best)
    if verdict.best is None and verdict.nearest is None:
        return replace(verdict, nearest=likeliest(session, systems))
    return verdict


def likeliest(session: Session, systems: Sequence[System]) -> int | None:
    """By the estimates alone: the best that meets the requirements, or else the nearest miss."""

    def merit(i: int) -> tuple[float, float]:
        series = reported(systems[i])
        room = [
            (float(scores(series, each).mean()) - each.least) / each.margin
            for each in session.subject.requirements
        ]
        return min(0.0, *room), session.sign * series.mean

    return max((i for i, s in enumerate(systems) if len(reported(s))), key=merit, default=None)


def estimate_of(system: System, requirement: Requirement) -> float | None:
    values = scores(reported(system), requirement)
    return requirement.unsigned(values.mean()) if len(values) else None


def compliance(
    evidence: Evidence, verdict: Verdict, systems: Sequence[System]
) -> tuple[Compliance, ...]:
    """That of the answer, or else of the nearest system."""
    requirements = evidence.session.subject.requirements
    if (i := verdict.nearest if verdict.best is None else verdict.best) is None:
        return tuple(Compliance.of(each, estimate=None) for each in requirements)
    found, shown = [], []
    for j, each in enumerate(requirements):
        estimate = estimate_of(systems[i], each)
        score = -math.inf if estimate is None else each.unsigned(estimate)
        bounds = _interval(evidence, systems[i], each, len(systems))
        lower = float(verdict.required_lower[j][i]) if len(verdict.required_lower) else -math.inf
        status = "undecided"
        if i == verdict.best or lower >= each.least:
            status = "passed"
            if lower > -math.inf:  # The side that the guarantee rests on.
                lower = min(lower, score)
                bounds = lower, bounds[1] if bounds else 2 * score - lower
        elif verdict.feasibility[i] == "failed" and score < each.least + each.margin:
            status = "failed"
        shown.append(status == "failed" and bool(bounds and bounds[1] < each.least + each.margin))
        ends = sorted(map(each.unsigned, bounds or ()))
        interval = (ends[0], ends[1]) if ends else None
        found.append(Compliance.of(each, estimate=estimate, interval=interval, status=status))
    # One requirement is enough to fail a system. If it is clear which, the rest stay open.
    for j, figures in enumerate(found):
        if figures.status == "failed" and any(shown) and not shown[j]:
            found[j] = replace(figures, status="undecided")
    return tuple(found)


def _interval(
    evidence: Evidence, system: System, requirement: Requirement, k: int
) -> Interval | None:
    """On the mean score, and wide enough to hold for all k systems at once."""
    if not evidence.independent or not len(system.selection):
        return None
    risk = (1 - evidence.session.settings.confidence) / k
    values = scores(system.selection, requirement)
    if is_zero_one(values) and (values.any() or requirement.unsigned(1) > 0):
        return share_interval(values, risk)
    if is_zero_one(-values):
        low, high = share_interval(-values, risk)
        return -high, -low
    return mean_interval(observations(evidence.session, system, of=requirement), risk)
