"""How many replications each design gets in the guided search."""

import math
from collections import deque

import numpy as np

from seeker.definition.space import Point
from seeker.sampler import Values
from seeker.search.genetic.budget import Budget
from seeker.search.genetic.checks import Checks
from seeker.search.genetic.mating import MatingPlan
from seeker.search.leaders import Ranking, most_fitted
from seeker.search.traits import SamplerTraits

# Progress is the leader's gain over this many generations. More notice later that it is lost; fewer
# mistake a pause for that.
_GENERATIONS_OF_PROGRESS = 3
# Unshared noise raises the count only as far as still lets the budget hold about this many designs.
# Larger visits more designs with noisier means; smaller visits fewer with better ones.
_DESIGNS = 500
# If neighbours share all their noise, a child gets at most one replication for this many spent.
# Larger risks a design that suits only the first few streams; smaller visits fewer designs.
_SPENT_PER_SHARED = 35
# To meet a rare event, the count may rise until the rest of the budget holds the first number of
# designs. To meet more than one, until it holds the second. Larger leaves more events unmet.
_DESIGNS_FOR_EVENT, _DESIGNS_FOR_EVENTS = 8, 24
# The best children of a generation go on to this many times the count, at a cost of this share of
# what all the children got. Larger values see more streams, and leave fewer children.
_RACE_FACTOR, _RACE_SHARE = 4, 0.5
# Before a selection, a gain under this many δ raises the count: up to one for so many spent, and at
# most to the last number. Higher counts leave it fewer systems, but perhaps not the best.
_LITTLE_GAIN, _SPENT_BEFORE_SELECTION, _MOST_BEFORE_SELECTION = 0.5, 25, 32
# The count with which a restart then begins, with the same trade-off.
_LEAST_AFTER_RESTART = 6
# A generation's children are at most about this share of the systems that the surrogate is fitted
# to. Larger pushes earlier generations out of its memory.
_MOST_CHILDREN_SHARE = 0.4
# When a selection follows, it must rule out every child. More explore further, but leave it a
# larger δ at the deadline.
_MOST_CHILDREN_TO_SELECT_AMONG = 24
_NO_VARIANCE = 1e-9  # In δ². Anything smaller is taken for rounding error.


class ReplicationCounts:
    """A new design stays cheap while the search makes progress, and only good ones get more.

    Attributes:
        child: The replications of a new design.
        new_event: Whether a rare event needs more replications than children have been getting.
        proven: With fewer replications a system has not met the rare event, so its mean is a guess.
    """

    def __init__(self, least: int, budget: Budget, checks: Checks) -> None:
        self._before_selection = SamplerTraits.of(budget.sampler).selection_follows
        if self._before_selection and budget.spent:  # A restart, which may well gain nothing.
            least = max(least, _LEAST_AFTER_RESTART)
        self._least = least
        self.child = self._for_noise = max(least, self._for_batch(budget))
        self._budget, self._checks, self._start = budget, checks, budget.spent
        self._leaders: deque[Point] = deque(maxlen=_GENERATIONS_OF_PROGRESS + 1)
        self._to_event = 0  # The replications that meet the rare event, as last found affordable.
        self.new_event = False
        self._racing, self._idle, self._credit = False, False, 0.0
        self.proven = checks.streams_for_event
        self._raced: list[Point] = []
        self._checked: list[Point] = []
        self._entrants: set[Point] = set()

    def deepest(self) -> list[Point]:
        """The systems that have met the most streams, which the surrogate should not forget."""
        return self._checked + self._raced[-30:]

    def adjust(self, ranking: Ranking, mating: MatingPlan, error: float) -> None:
        """Raise a child's replications if progress is lost in the noise.

        Args:
            error: The standard error of a child's mean in δ, without what all designs share.
        """
        budget, sampler = self._budget, self._budget.sampler
        spent, gain = budget.spent - self._start, self._gain(ranking)
        unshared = ranking.forecast.unshared_share
        if _noise_may_be_hidden(ranking, sampler.visited[ranking.points[0]]):
            error, unshared = math.inf, 0.0
        # The surrogate averages unshared noise over neighbours, so many cheap designs serve it
        # well. Shared noise looks like signal, and only more streams can average it out.
        shared = max(0.0, 1 - 2 * unshared) * sampler.common_random_numbers
        most = max(min(budget.total / _DESIGNS, spent), 2 * spent / _DESIGNS)
        most = max(most, shared * spent / _SPENT_PER_SHARED)
        # An infinite pressure means that noise has made the best group too large.
        lost = error > max(gain, 0.1) and (shared > 0 or mating.pressure == math.inf)
        self._idle = gain < max(error, _LITTLE_GAIN)
        if lost:
            self._rise(2 if shared else 1.5, most)
        if self._before_selection:
            # A selection pays for every design visited, and most for near ties. So once there is
            # little left to gain, fewer designs are tried, each for longer.
            if gain < _LITTLE_GAIN:
                self._rise(1.5, min(budget.spent / _SPENT_BEFORE_SELECTION, _MOST_BEFORE_SELECTION))
        elif self._for_noise > 2 * most:  # Less of the noise is shared than it seemed.
            self._for_noise = max(self._least, _round_count(0.75 * self._for_noise))
        self._checks.read()
        events = self._checks.streams_for_event
        if events <= max(budget.left / _DESIGNS_FOR_EVENT, self.child):
            self._to_event = self.proven = events
        self.new_event = self.child < self._to_event
        self.child = max(self._for_noise, self._for_event(spent), self._for_batch(budget))
        self._racing = bool(events) or (shared > 0 and (lost or self.child > self._least))

    def for_generation(self, ranked: list[Point], children: list[Point]) -> dict[Point, int]:
        """The counts for the leader, the children, the last race's winners and any check."""
        visited = self._budget.sampler.visited
        counts = dict.fromkeys(ranked[:1] + children, self.child)
        self._credit += self._racing * _RACE_SHARE * self.child * len(children)
        longer = _RACE_FACTOR * self.child
        entrants, self._entrants = self._entrants, set(children)
        for point in filter(entrants.__contains__, ranked):
            if (cost := longer - len(visited[point])) > min(self._credit, self._budget.left / 8):
                break
            if cost > 0:
                counts[point], self._credit = longer, self._credit - cost
                self._raced.append(point)
        for point, count in self._checks.due(ranked[0], self._idle).items():
            counts[point] = max(count, counts.get(point, 0))
            self._checked.append(point)
        return counts

    def _rise(self, factor: float, most: float) -> None:
        self._for_noise = max(self._for_noise, _round_count(min(factor * self._for_noise, most)))

    def _for_event(self, spent: int) -> int:
        """Enough to meet the rare event, and later ones too if the budget allows."""
        if not self._to_event:
            return 0
        ample = max(1.5 * self._to_event, spent / _SPENT_PER_SHARED)
        return max(
            self._to_event, _round_count(min(ample, self._budget.left / _DESIGNS_FOR_EVENTS))
        )

    def _for_batch(self, budget: Budget) -> int:
        """The count at which a batch for many workers holds no more children than can be learnt."""
        most_children = _MOST_CHILDREN_SHARE * most_fitted(budget.sampler.space)
        traits = SamplerTraits.of(budget.sampler)
        if traits.selection_follows and traits.workers > 1:
            most_children = _MOST_CHILDREN_TO_SELECT_AMONG
        return _round_count(1.5 * budget.batch(self._least) / most_children)

    def _gain(self, ranking: Ranking) -> float:
        """By how many δ the leader is ahead of that of a few generations ago."""
        self._leaders.append(ranking.points[0])
        if len(self._leaders) <= _GENERATIONS_OF_PROGRESS or self._leaders[0] not in ranking.points:
            return math.inf
        return float(ranking.means[0] - ranking.means[ranking.points.index(self._leaders[0])])


def _round_count(count: float) -> int:
    """Down to 2, 3, 4, 6, 8, 12 and so on. Each different count in use costs computing."""
    power = 2 ** int(math.log2(max(count, 1)))
    return int(1.5 * power) if count >= 1.5 * power else power


def _noise_may_be_hidden(ranking: Ranking, leader: Values) -> bool:
    """Whether the best systems may look alike only for want of replications.

    That is usual when the output is 0 or 1. Either they show no noise of their own while worse
    systems do, or every value so far is the same.
    """
    estimates = ranking.estimates
    if np.median(estimates.variances[:30]) > _NO_VARIANCE:
        return False
    constant = np.ptp(estimates.means) == 0 and np.ptp(leader) == 0
    return bool(constant or estimates.variances.mean() > _NO_VARIANCE)
