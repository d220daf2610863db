"""Which systems to sample next when there are requirements. No claim rests on this."""

import numpy as np
from numpy.typing import NDArray

from seeker.sampler import Values
from seeker.selection.moments import Integers
from seeker.selection.sample_sizes import SMALLEST_REQUEST
from seeker.selection.sequential.constrained_race import ConstrainedRace
from seeker.selection.sequential.race import FIRST_USEFUL_LOWER_LOOK
from seeker.selection.sequential.rounds import Rounds, count_at

# Typical widths of an upper and a lower bound, in standard errors.
_UPPER, _LOWER = 2.8, 4.0
# A system is worth trying to pass if it seems this share of the margin inside every limit. Nearer
# the limit, failing it costs less.
_WORTH_PASSING = 0.5
# So many of the best such systems are costed as the answer. More take longer to compute.
_CANDIDATES = 12
# While rivals remain, the likely answer gets this share of the replications. More finds out sooner
# that it breaks a limit, but is wasted if a rival replaces it.
_CANDIDATE_SHARE = 0.08
# A bound that many rivals lean on is narrowed this much ahead of its break-even point, since the
# rivals that are settled later gain from it too.
_AHEAD = 2.0


class Effort:
    """The likely answer, and about how many replications each system needs if it is that.

    Attributes:
        candidate: The likely answer, or None if no system seems to meet the requirements.
        counts: Each system's expected count at the end.
    """

    def __init__(self, race: ConstrainedRace, least_count: int) -> None:
        self._race, self._spent = race, count_at(race.look)
        self._passed, self._failed = race.passed, race.failed
        self._mean, self._error, self._sigma = race.objective_estimates()
        k = len(race.look)
        self._to_pass, promising = np.zeros(k), np.ones(k, bool)
        to_fail = [np.full(k, np.inf)]
        for output in race.requirements:
            room, error, sigma, sigma_apart = output.estimates()
            promising &= room - error >= _WORTH_PASSING * output.margin
            needed = np.where(output.passed, 0, _count(_LOWER * sigma, room, error))
            self._to_pass = np.maximum(self._to_pass, needed)
            to_fail.append(_count(_UPPER * sigma_apart, output.margin - room, error))
        self._to_fail, self._easiest_to_fail = np.min(to_fail, 0), np.argmin(to_fail, 0) - 1

        # One that has failed no longer threatens anything, so it is passed only for want of others.
        eligible = self._passed | (promising & ~self._failed)
        systems = np.flatnonzero(eligible if eligible.any() else promising)
        best = systems[np.argsort(self._error[systems] - self._mean[systems], kind="stable")]
        most_sampled = systems[np.argsort(-self._spent[systems], kind="stable")]
        candidates = dict.fromkeys([*best[:_CANDIDATES].tolist(), *most_sampled[:2].tolist()])
        plans = {each: self._counts_for(each, least_count) for each in candidates or [None]}
        self.candidate: int | None = min(plans, key=lambda each: plans[each].sum())
        self.counts = plans[self.candidate]

    def next_looks(self, rounds: Rounds, needs_an_answer: bool) -> tuple[Integers, Integers]:
        """`needs_an_answer` first passes a safe system, so that a stopped run has one to give."""
        race, candidate = self._race, self.candidate
        if candidate is not None and race.look[candidate] < FIRST_USEFUL_LOWER_LOOK:
            return np.array([candidate]), np.array([FIRST_USEFUL_LOWER_LOOK])
        rivals = np.flatnonzero(self._unsettled(candidate))
        rivals = rivals[np.argsort(-race.objective_bounds()[1][rivals], kind="stable")]
        if candidate is None and not race.objective:
            # Work up from the cheapest, since the first to pass rules out all that are dearer.
            # Take more at a time as more have failed, so that the rounds stay few.
            rivals = rivals[: rounds.size // SMALLEST_REQUEST + np.count_nonzero(self._failed) // 8]
        first, rivals = self._shared_bounds_to_narrow(rivals)
        if candidate is not None and not self._passed[candidate]:
            behind = self._spent[candidate] < _CANDIDATE_SHARE * self._spent.sum()
            if behind or not (first or len(rivals)):
                first.append(candidate)
        if needs_an_answer:
            quick = np.flatnonzero(
                self._to_pass <= max(rounds.size, _CANDIDATE_SHARE * self._spent.sum())
            )
            if len(quick := quick[np.isfinite(self._error[quick]) & ~self._failed[quick]]):
                first.append(int(quick[np.argmax(self._mean[quick])]))
        chosen = list(dict.fromkeys([*first, *rounds.first_of(rivals, race.look).tolist()]))
        return np.array(chosen), rounds.next_looks(race.look[chosen])

    def _unsettled(self, candidate: int | None) -> NDArray[np.bool_]:
        if candidate is None:
            return ~self._failed
        lower, upper = self._race.objective_bounds()
        unsettled = ~self._failed & (upper - lower[candidate] > self._race.contest.delta)
        unsettled[candidate] = False
        return unsettled

    def _to_rule_out(self, candidate: int | None) -> Values:
        """The count at which each system's objective would be shown at most δ better."""
        if candidate is None:
            return np.full(len(self._mean), np.inf)
        room = self._mean[candidate] + self._race.contest.delta - self._mean
        if not self._race.objective:
            return np.where(room >= 0, 0, np.inf)
        return _count(_UPPER * self._sigma, room, self._error)

    def _counts_for(self, candidate: int | None, least_count: int) -> Values:
        needed = np.minimum(self._to_fail, self._to_rule_out(candidate))
        # A rival that can be neither failed nor ruled out has to be passed, and then takes over.
        needed = np.minimum(needed, 2 * np.maximum(self._to_pass, least_count))
        unsettled = self._unsettled(candidate) & (needed > 0)
        needed = np.maximum(needed + 2, count_at(self._race.look + 1))
        counts = np.where(unsettled, needed, self._spent)
        if candidate is not None:
            counts[candidate] = max(self._spent[candidate], self._to_pass[candidate], least_count)
        if (anchor := self._race.anchor) is not None:
            counts[anchor] = counts.max()
        return counts

    def _shared_bounds_to_narrow(self, rivals: Integers) -> tuple[list[int], Integers]:
        """The systems whose bounds hold up many rivals, and the rivals that need not wait for them.

        A rival is ruled out against the candidate's objective, or failed through the anchor's
        output. Narrowing a bound of width w by one unit costs 2n/w replications, so the shared
        bound goes first while that is less than for all its rivals together.
        """
        race, first = self._race, []
        by_objective = (self._to_rule_out(self.candidate) <= self._to_fail)[rivals]
        shared = []
        if race.objective and self.candidate is not None:
            bounds = race.objective
            shared.append((self.candidate, bounds.below, bounds.slack, by_objective))
        for j, output in enumerate(race.requirements):
            if output.paired and output.anchor is not None:
                leaning = ~by_objective & (self._easiest_to_fail[rivals] == j)
                leaning &= (output.paired.above < output.own.above)[rivals]
                shared.append((output.anchor, output.own.above, output.paired.above, leaning))
        waiting = np.zeros(len(rivals), bool)
        for system, its_width, their_width, leaning in shared:
            them = rivals[leaning]
            with np.errstate(divide="ignore"):
                theirs = _AHEAD * np.sum(self._spent[them] / their_width[them])
                if self._spent[system] / its_width[system] < theirs and theirs < np.inf:
                    first.append(system)
                    waiting |= leaning
        return first, rivals[~waiting]


def _count(reach: Values, room: Values, error: Values) -> Values:
    """The count at which `reach`/√n fits the room, whose estimate has this standard error."""
    # The true room may well be larger than it seems, and a few more values would show that.
    hopeful = np.maximum(room + np.where(np.isfinite(error), error, 0) / 2, 0)
    unknown = ~np.isfinite(error)
    needed = np.divide(
        reach, hopeful, out=np.where(unknown, 0, np.inf), where=~unknown & (hopeful > 0)
    )
    return np.minimum(needed, 1e7) ** 2
