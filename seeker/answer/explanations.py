"""What a reader needs to be told beside the answer, in the same words wherever it is shown."""

import math
from collections.abc import Iterable, Sequence

from seeker.answer.findings import Findings, Standing
from seeker.answer.wording import brief, counted, estimate, label, margin, number
from seeker.definition.labels import labelled

# A rival with less than this share of the answer's replications has had "far fewer".
_FAR_FEWER = 1 / 3


def is_undecided(result: Findings) -> bool:
    """Whether the system that the result names is only the one in the lead."""
    guarantee = result.guarantee
    if guarantee.kind != "subset":
        return result.best is not None and not guarantee.met
    kept = len(result.subset or ())
    # The δ of a comparison, which has no seed, is a claim on its leader. A procedure's is not.
    leader_is_good = result.seed is None and guarantee.delta < math.inf
    return kept > 1 and (not guarantee.met or (kept == guarantee.systems and not leader_is_good))


def gain_in_words(result: Findings, subject: str = "The answer") -> str | None:
    """What the answer gains on the user's own design or control, if there is one."""
    if (gain := result.gain) is None:
        return None
    control = isinstance(gain.over, str)
    if gain.over == (labelled(result.best) if isinstance(result.best, dict) else result.best):
        own = "one of your own designs" if gain.among > 1 else "your own design"
        return f"{subject} is {'the control itself' if control else own}, so there is no gain."
    if control:
        other = f"the control, “{label(gain.over)}”"
    else:
        yours = f"the best of your {gain.among:,} designs" if gain.among > 1 else "your design"
        other = f"{yours}, {brief(gain.over)}"
    bounds, better = gain.interval, gain.mean >= 0
    if bounds and not better:
        bounds = -bounds[1], -bounds[0]
    size = estimate(abs(gain.mean), bounds, result.guarantee.confidence)
    if gain.feasibility == "failed":
        other += ", which does not meet the requirements with the margin to spare"
    elif gain.feasibility == "undecided" and not better:
        other += ", which has not been shown to meet the requirements"
    aim = f"{'mean ' * (not result.known_objective)}{result.objective or 'output'}"
    words = f"{subject} is {'better' if better else 'worse'} in {aim} by {size} than {other}."
    if result.known_objective:
        return words
    if bounds is None or bounds[0] == bounds[1]:
        return f"{words} That is an estimate, with no interval."
    return words + " The difference may be chance." * (bounds[0] <= 0)


def rival_ahead(result: Findings, standings: Sequence[Standing]) -> str | None:
    """Why the answer is not the system with the best mean among these, if it is not."""
    sign, guarantee, mean = (
        1 if result.direction == "maximize" else -1,
        result.guarantee,
        result.mean,
    )
    answer = next((s for s in standings if s.system == result.system), None)
    if answer is None or mean is None:
        return None
    standings = [s for s in standings if s.feasibility != "failed"]
    rivals = [(sign * (s.mean - mean), s) for s in standings if s.mean is not None]
    if not (ahead := [(lead, s) for lead, s in rivals if lead > 0 and s is not answer]):
        return None
    lead, rival = max(ahead, key=lambda pair: pair[0])
    words = f"The mean of {brief(rival.design)} is ahead by {number(lead, lead)}"
    if rival.feasibility == "undecided":
        return f"{words}, but it has not been shown to meet the requirements."
    if rival.n < answer.n:
        words += f", but from {counted(rival.n, 'replication')} against the answer's {answer.n:,}"
    if len(ahead) > 1:
        words += f" ({len(ahead) - 1:,} more {'is' if len(ahead) == 2 else 'are'} ahead by less)"
    if guarantee.kind in ("most-likely-best", "limit-standard"):
        return f"{words}. This procedure does not choose by the mean."
    weighted = " The procedure ranks by the weighted mean." * ("weighted_mean" in rival.details)
    if guarantee.kind == "good-selection" and guarantee.delta < math.inf:
        return (
            f"{words}.{weighted} The guarantee allows for that: no rival is truly more than "
            f"{margin(guarantee.delta)} better."
        )
    return f"{words}.{weighted} Such a lead may be luck."


def other_outputs(result: Findings, outputs: Iterable[str]) -> list[str]:
    """Those whose means are not already shown with the requirements."""
    shown = {each.output for each in result.requirements if each.probability is None}
    return [name for name in outputs if name not in shown]


def could_have_missed(n: int, fewest: int | None = None) -> str:
    """How rare an event may be absent from the answer's n replications, and from a rival's.

    An event with a chance of 3 in n stays out of one such sample in twenty.
    """
    if n <= 3:
        return f"With {counted(n, 'replication')}, it could have missed even a common event."
    words = f"It could have missed an event rarer than about 3 in {n:,} replications"
    if fewest is not None and fewest < _FAR_FEWER * n:
        words += f" (rivals had as few as {fewest:,})"
    return f"{words}."
