"""The replications that `sequential` takes even when δ is reached, to let rare events show."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seeker.selection.moments import Integers
from seeker.selection.procedure import Contest
from seeker.selection.sequential.looks import LOOKS, first_look_with
from seeker.selection.sequential.rounds import opening_look

# By default the systems share a first stage of this many times the answer's count. Past so many
# systems it dwindles, as it would be too short to show a rare event, yet cost more than the rest.
_SHARED, _FEW_SYSTEMS = 4, 11
# With batches, the answer still gets this many of them, from which to estimate its variance.
_LEAST_BATCHES = 30


@dataclass(frozen=True)
class LeastCounts:
    """The counts of values, each of them a look, that the answer and every system must reach."""

    answer: int
    everyone: int

    @classmethod
    def of(cls, contest: Contest, least: int, first_stage: int | None) -> "LeastCounts":
        k, size = contest.k, contest.batch_size
        first_stage = first_stage or int(
            least * min(1, _SHARED / k) * min(1, _FEW_SYSTEMS / k) ** 2
        )
        answer = first_look_with(max(least / size, min(least, _LEAST_BATCHES)))
        everyone = max(first_look_with(math.ceil(first_stage / size)), opening_look(k))
        return cls(int(LOOKS[answer]), int(LOOKS[everyone]))

    def to_go(
        self, look: Integers, leader: int | None, exempt: ArrayLike = False, also: ArrayLike = 0
    ) -> tuple[Integers, Integers]:
        """The systems that fall short, and their looks. `also` has further counts to reach."""
        wanted = np.where(np.broadcast_to(exempt, len(look)), -1, first_look_with(self.everyone))
        if leader is not None and np.all(look >= wanted):  # Until then the leader may change.
            wanted = np.maximum(wanted, np.where(also, np.searchsorted(LOOKS, also), -1))
            wanted[leader] = first_look_with(self.answer)
        short = np.flatnonzero(look < wanted)
        return short, wanted[short]
