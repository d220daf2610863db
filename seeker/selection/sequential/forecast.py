"""How many replications a race will probably take. No claim rests on this."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from seeker.sampler import Values
from seeker.selection.estimates import rough_estimates
from seeker.selection.moments import Integers, lengths
from seeker.selection.procedure import Contest
from seeker.selection.sequential.anchor import less_anchor
from seeker.selection.sequential.bounds import Bounds
from seeker.selection.sequential.looks import (
    LOOKS,
    LOWER_SHARES,
    first_look_with,
    quantiles,
    upper_quantiles,
)
from seeker.selection.sequential.race import Race


def final_counts(race: Race, contest: Contest, fresh: Sequence[Values], least: int) -> Integers:
    """Each system's count at the end, given the values that the race has taken in."""
    spent = lengths(fresh) if len(fresh) else np.zeros(contest.k, np.int64)
    if (anchor := race.anchor) is not None:
        search, fresh = (
            less_anchor(x, x[anchor]) if len(x) else x for x in (contest.search, fresh)
        )
        contest = replace(contest, search=search)
    rough = rough_estimates(contest, fresh)
    sigma, best, room = (
        np.sqrt(rough.variance),
        int(np.argmin(rough.gap)),
        rough.gap + contest.delta,
    )
    fewest, unsettled = spent.copy(), np.ones(contest.k, bool)
    if race.look.min() >= 0:
        lead = race.lead()
        unsettled = lead.excess > contest.delta
        fewest[unsettled] = np.maximum(spent, LOOKS[race.look + 1])[unsettled]
        if not unsettled.any():
            fewest[lead.leader] = max(least, fewest[lead.leader])
            return fewest
        unsettled[[lead.leader, best]] = True
    plans = [_cheapest(race.bounds, best, sigma, room, fewest, unsettled, least)]
    if anchor is not None:
        # The anchor needs no lower bound, so it may be the cheaper answer although a little behind.
        sigma[anchor] = 0
        if (behind := rough.gap[anchor]) < contest.delta:
            room = room - behind
            plans.append(_cheapest(race.bounds, anchor, sigma, room, fewest, unsettled, least))
    return min(plans, key=total)


def total(counts: Integers) -> float:
    return float(counts.sum(dtype=float))


def count_to_fit(widths: Values, sigma: Values, room: Values) -> Integers:
    """For each system, the first look at which `sigma` times the width fits in its room."""
    needed = np.divide(sigma, room, out=np.full(len(room), np.inf), where=room > 0)
    return LOOKS[np.minimum(np.searchsorted(1 / widths, needed), len(LOOKS) - 1)]


def _cheapest(
    bounds: Bounds,
    winner: int,
    sigma: Values,
    room: Values,
    fewest: Integers,
    unsettled: NDArray[np.bool_],
    least: int,
) -> Integers:
    """The counts at the best division of effort between the winner and its rivals."""
    upper = upper_quantiles(bounds.upper_error)[0] / np.sqrt(LOOKS)
    lower = quantiles(bounds.lower_errors[winner] * LOWER_SHARES)[0] / np.sqrt(LOOKS)
    cheapest = np.full(len(sigma), LOOKS[-1])
    rivals = np.flatnonzero(unsettled)
    for look in range(first_look_with(max(least, fewest[winner])), len(LOOKS)):
        if LOOKS[look] >= total(cheapest):
            break
        counts = fewest.copy()
        needed = count_to_fit(upper, sigma[rivals], room[rivals] - sigma[winner] * lower[look])
        counts[rivals] = np.maximum(needed, fewest[rivals])
        counts[winner] = LOOKS[look]
        if bounds.anchor is not None:
            counts[bounds.anchor] = fewest[bounds.anchor]
            counts[bounds.anchor] = max(counts.max(), LOOKS[look])
        cheapest = min(cheapest, counts, key=total)
        if total(cheapest) < LOOKS[-1] and total(counts) > 1.1 * total(cheapest):
            break  # The cost has one minimum, and this is past it.
    return cheapest
