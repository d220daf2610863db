"""What the answer gains on the designs that the user brought."""

from collections.abc import Sequence

from seeker.answer.findings import Gain
from seeker.answer.margins import Interval, mean_interval, share_interval, sum_interval, varies
from seeker.sampler import Values
from seeker.search.user_defined import UserDefined
from seeker.selection.rare_events import paired_difference, rest_on_few
from seeker.store.ledger import System
from seeker.study.concluding.evidence import Evidence, reported
from seeker.study.contest import signed


def gain(
    evidence: Evidence, systems: Sequence[System], best: System, feasibility: Sequence[str] = ()
) -> Gain | None:
    session = evidence.session
    own = [s for s in systems if s.generator == UserDefined.name and len(reported(s))]
    if not own:
        return None
    if best in own:
        return Gain(over=best.label, mean=0.0, interval=None, among=len(own))
    status = dict(zip(systems, map(str, feasibility), strict=False))
    other = max(own, key=lambda s: (status.get(s) != "failed", session.sign * reported(s).mean))
    mean = session.sign * (reported(best).mean - reported(other).mean)
    interval: Interval | None = None
    if session.subject.known:
        interval = mean, mean
    elif evidence.independent and len(best.selection) and len(other.selection):
        # Both ends of the comparison were chosen, so the risk is shared by every possible pair.
        risk = (1 - session.settings.confidence) / (len(own) * (len(systems) - len(own)))
        ours, theirs = (signed(system.selection, session.sign) for system in (best, other))
        if paired := session.plan.selection_common:
            ours, theirs = ours[: len(theirs)], theirs[: len(ours)]
            mean = float(paired_difference(ours, theirs).mean())
        if evidence.zero_one:
            interval = _exact(ours, theirs, risk, session.sign, paired=paired)
        else:
            interval = (
                _paired(ours, theirs, risk) if paired else sum_interval([ours, -theirs], risk)
            )
    return Gain(
        over=other.label,
        mean=mean,
        interval=interval,
        among=len(own),
        feasibility=status.get(other),
    )


def _paired(ours: Values, theirs: Values, risk: float) -> Interval | None:
    difference = paired_difference(ours, theirs)
    close = mean_interval(difference, risk)
    if varies(difference) and not rest_on_few([difference])[0]:
        return close
    # The two may differ in a rare event, so pairing earns no more than their own spread allows.
    found = [bounds for bounds in (close, sum_interval([ours, -theirs], risk)) if bounds]
    return (min(low for low, _ in found), max(high for _, high in found)) if found else None


def _exact(ours: Values, theirs: Values, risk: float, sign: int, *, paired: bool) -> Interval:
    """For 0/1 output the gain is one share less another: if paired, those of wins and losses."""
    if paired:
        plus, minus = (ours > theirs).astype(float), (ours < theirs).astype(float)
    else:
        plus, minus = (ours, theirs) if sign > 0 else (-theirs, -ours)
    (a, b), (c, d) = share_interval(plus, risk / 2), share_interval(minus, risk / 2)
    return a - d, b - c
