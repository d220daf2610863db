"""How the guided search spreads its budget over generations and replications."""

import math

import numpy as np

from seeker.sampler import SearchSampler
from seeker.search.leaders import LEAST_BATCH, Ranking
from seeker.space import Point

_EXPLORING_SHARE = 0.6
_SETTLING_SHARE = 0.08
_FEWEST_CHILDREN, _USUAL_CHILDREN = 3, 12
_GENERATIONS = 30  # that the budget should allow
_DESIGNS = 500  # likewise
# A child gets one replication for this many spent, between noise that neighbours share entirely
# and noise that they do not share.
_SPENT_PER_SHARED, _SPENT_PER_UNSHARED = 40, 400


class Account:
    """What has been spent and what is left. Under a time limit their sum is a moving estimate."""

    def __init__(self, sampler: SearchSampler) -> None:
        self.sampler = sampler
        self.spent, self.left = 0, sampler.remaining()

    @property
    def budget(self) -> float:
        return self.spent + self.left

    @property
    def exploring(self) -> bool:
        """Whether it is early enough to try other niches."""
        return self.spent < _EXPLORING_SHARE * self.budget

    def has_room(self, replications: float = 0) -> bool:
        """Whether so many replications fit before it is time to settle among the leaders."""
        return self.spent + replications < (1 - _SETTLING_SHARE) * self.budget

    def batch(self, count: int) -> float:
        """A generation's replications: enough for the workers, but few enough to leave many."""
        least = max(min(LEAST_BATCH, self.budget / 8), 8, _FEWEST_CHILDREN * count)
        return max(least, min(_USUAL_CHILDREN * count, self.budget / _GENERATIONS))

    def sample(self, counts: dict[Point, int]) -> None:
        visited = self.sampler.visited
        self.spent += sum(max(0, n - len(visited.get(point, ()))) for point, n in counts.items())
        self.sampler.sample(list(counts), list(counts.values()))
        self.left = self.sampler.remaining()


def count_to_see(count: int, error: float, ranking: Ranking, spent: int, budget: float) -> int:
    """A child's replications, raised if noise hides which of the better systems are best.

    It rises slowly, since the surrogate averages over neighbours and does well with few each.

    Args:
        error: The standard error of `count` replications, in δ.
        spent: The replications that this population has had.
    """
    spread = ranking.means[0] - np.median(ranking.means[:120])
    if error < max(0.2, spread / 3):
        return count
    most = max(min(budget / _DESIGNS, spent), 2 * spent / _DESIGNS)
    return max(count, min(math.ceil(1.25 * count), round(most)))


def count_to_generalize(count: int, error: float, independence: float, spent: int) -> int:
    """A child's replications, raised so that the search does not fit a few common streams.

    Noise that neighbours share looks like signal, and only more streams can average it out.
    """
    shared = max(0.0, 1 - 2 * independence)
    due = spent * max(shared / _SPENT_PER_SHARED, 1 / _SPENT_PER_UNSHARED)
    enough = count * (error / 0.1) ** 2
    return max(count, int(min(due, enough, 2 * count)))
