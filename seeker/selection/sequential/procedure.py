"""Good selection on fresh data that can stop at any time.

The proof is in docs/background/sequential.md.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np

from seeker.sampler import Sampler, Values
from seeker.selection.estimates import rough_estimates
from seeker.selection.moments import lengths, moments
from seeker.selection.procedure import Contest, Verdict
from seeker.selection.sample_sizes import LONE_SAMPLE, SMALLEST_REQUEST, require_delta, select_alone
from seeker.selection.sequential.looks import LOOKS, last_look
from seeker.selection.sequential.races import (
    IndependentRace,
    Lead,
    PairedRace,
    tightest_lead,
)


@dataclass(frozen=True, kw_only=True)
class Sequential:
    """Samples whatever most threatens the leader, until no system can be more than δ ahead of it.

    For normal outputs the chosen system is within δ of the best with the stated confidence,
    whatever the means and variances are. Stopped early, it still knows which δ it can claim.

    Attributes:
        common_random_numbers: Compare systems replication by replication on shared streams. That
            pays when it makes their outputs strongly correlated, and costs more when it does not.
    """

    name: ClassVar[str] = "sequential"
    first_look: ClassVar[int] = int(LOOKS[0])
    """The replications that every system needs before any δ can be claimed."""

    common_random_numbers: bool | None = None

    def select(self, sampler: Sampler, contest: Contest) -> Verdict:
        require_delta(contest, self.name)
        if contest.k == 1:
            return select_alone(sampler, contest, "good-selection")
        race = self._race(contest)
        systems, counts = np.arange(contest.k), np.full(contest.k, _opening(contest.k))
        while True:
            race.record(systems, sampler.sample(systems, counts))
            lead = race.lead()
            if lead.delta <= contest.delta:
                return replace(_verdict(lead, contest), delta=contest.delta)
            systems, looks = race.next_looks(lead)
            counts = LOOKS[looks]

    def interim(self, contest: Contest, fresh: Sequence[Values]) -> Verdict:
        """What these values support, whatever their counts and whichever procedure drew them."""
        if contest.k == 1:
            return Verdict(0, "good-selection", 0.0, contenders=(0,))
        lead = self._lead(contest, fresh)
        if lead is None:
            leader = _best_guess(contest, fresh)
            lead = Lead(leader, np.full(contest.k, math.inf))
        elif not self.common_random_numbers:
            lead = tightest_lead(contest, fresh, last_look(lengths(fresh)))
        return _verdict(lead, contest)

    def forecast(self, contest: Contest, fresh: Sequence[Values] = ()) -> Values:
        """The replications that each system will probably have had at the end."""
        if contest.k == 1:
            return np.array([float(LONE_SAMPLE)])
        rough = rough_estimates(contest, fresh)
        counts = np.maximum(self._race(contest).forecast(rough), _opening(contest.k))
        lead = self._lead(contest, fresh)
        if lead is None:
            return counts.astype(float)
        unsettled = lead.excess > contest.delta
        counts[unsettled] = np.maximum(counts, LOOKS[last_look(rough.spent) + 1])[unsettled]
        unsettled[np.argmin(rough.gap)] = unsettled.any()
        return np.where(unsettled, counts, rough.spent).astype(float)

    def _race(self, contest: Contest) -> IndependentRace | PairedRace:
        return PairedRace(contest) if self.common_random_numbers else IndependentRace(contest)

    def _lead(self, contest: Contest, fresh: Sequence[Values]) -> Lead | None:
        look = last_look(lengths(fresh))
        if not len(fresh) or look.min() < 0:
            return None
        race = self._race(contest)
        cut = [values[:count] for values, count in zip(fresh, LOOKS[look].tolist(), strict=True)]
        race.record(np.arange(contest.k), cut)
        return race.lead()


def _opening(k: int) -> int:
    """The first look at which k systems fill most of a request."""
    return int(LOOKS[np.searchsorted(k * LOOKS[:20], 0.75 * SMALLEST_REQUEST)])


def _verdict(lead: Lead, contest: Contest) -> Verdict:
    return Verdict(
        lead.leader,
        "good-selection",
        lead.delta,
        met=lead.delta <= contest.delta,
        contenders=np.flatnonzero(lead.excess >= 0).tolist(),
    )


def _best_guess(contest: Contest, fresh: Sequence[Values]) -> int:
    """The best mean of all the data, discounted by a standard error against lucky short samples."""
    old, new = moments(contest.search, contest.k), moments(fresh, contest.k)
    count = np.maximum(old.count + new.count, 1)
    mean = (old.count * old.mean + new.count * new.mean) / count
    score = mean - np.sqrt(rough_estimates(contest, fresh).variance / count)
    return int(np.argmax(np.where(old.count + new.count > 0, score, -np.inf)))
