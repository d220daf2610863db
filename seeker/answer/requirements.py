"""Requirements and a known objective in words."""

import math

from seeker.answer.findings import Compliance
from seeker.answer.wording import estimate, field_of, in_objective, margin, number, percent


def joint_claim(
    delta: float,
    confidence: float,
    objective: str | None,
    systems: int,
    noun: str,
    exhaustive: bool,
) -> str:
    """The guarantee on an answer that has passed its requirements."""
    opening = f"With {percent(confidence)} confidence, it truly meets every requirement"
    if systems == 1:
        return f"{opening}. There was no other {noun} to compare it with."
    if delta == math.inf:
        return f"{opening}. There is no guarantee yet on how much better another {noun} may be."
    return (
        f"{opening}, and of {_field(systems, noun, exhaustive)}, none that meets them with the "
        f"margin to spare is more than {margin(delta)} better{in_objective(objective)}."
    )


def claim_of_none(confidence: float, systems: int, noun: str, exhaustive: bool) -> str:
    """The guarantee when every system has failed."""
    sure, spare = f"With {percent(confidence)} confidence", "with the margin to spare"
    if systems == 1:
        return f"{sure}, the only {noun} does not meet every requirement {spare}."
    field = _field(systems, noun, exhaustive)
    return f"{sure}, of {field}, none meets every requirement {spare}."


def known_claim(delta: float, systems: int, noun: str, exhaustive: bool) -> str:
    """With a known objective and no requirements, nothing is left to chance."""
    field = _field(systems, noun, exhaustive)
    return f"Its objective is known, and is within {margin(delta)} of the best of {field}."


def compliance_in_words(found: Compliance, confidence: float) -> str:
    """A requirement, with how the answer or the nearest system stands against it."""
    requirement, miss = found.requirement, found.misses_by
    if found.estimate is None or miss is None:
        return f"{requirement}: {found.status}."
    scale, unit = (1, "") if found.probability is None else (100, "%")
    bounds = found.interval and (scale * found.interval[0], scale * found.interval[1])
    figure = estimate(scale * found.estimate, bounds, confidence, unit)
    words = f"{requirement}: {found.status}, at {figure}."
    points = " percentage points" * bool(unit)
    # No coarser than the estimate, so that the two add up to the limit.
    precision = min(scale * abs(miss), (bounds[1] - bounds[0]) / 2 if bounds else math.inf)
    size = number(scale * abs(miss), precision) + points
    spare = f"{scale * found.margin:,.12g}{points}"
    if miss > 0:
        return f"{words} It misses by {size}."
    if found.status == "failed":
        return f"{words} It has {size} to spare, which is less than the margin of {spare}."
    return f"{words} The margin is {spare}."


def _field(systems: int, noun: str, exhaustive: bool) -> str:
    # Beside requirements, "feasible" would be taken to mean that they are met.
    return field_of(systems, noun, exhaustive).replace("feasible ", "")
