"""How the guided search spreads its budget over generations and replications."""

import math

import numpy as np

from seeker.definition.space import Point
from seeker.sampler import SearchSampler, Values
from seeker.search.leaders import LEAST_BATCH, Ranking

_EXPLORING_SHARE = 0.6
_SETTLING_SHARE = 0.08
_FEWEST_CHILDREN, _USUAL_CHILDREN = 3, 12
_GENERATIONS = 30  # that the budget should allow
_DESIGNS = 500  # likewise
# A child gets one replication for this many spent, between noise that neighbours share entirely
# and noise that they do not share.
_SPENT_PER_SHARED, _SPENT_PER_UNSHARED = 40, 400
_NO_VARIANCE = 1e-9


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
        # A generation's computing grows with the number of variables.
        usual = LEAST_BATCH * max(1, len(self.sampler.space.sizes) / 25)
        least = max(min(usual, self.budget / 8), 8, _FEWEST_CHILDREN * count)
        wanted = max(least, min(_USUAL_CHILDREN * count, self.budget / _GENERATIONS))
        # A batch that the budget cut short would never be ranked.
        return min(wanted, max(count, self.left / 2))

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
    The count falls again if the surrogate comes to think that little is shared.
    """
    shared = max(0.0, 1 - 2 * independence)
    due = min(shared * spent / _SPENT_PER_SHARED, count * (error / 0.1) ** 2, 2 * count)
    # Streams not yet met may hold a rare event, however quiet those so far.
    return max(int(0.8 * count), int(due), min(spent // _SPENT_PER_UNSHARED, 30))


def sees_no_noise_yet(ranking: Ranking, size: int, leader: Values) -> bool:
    """Whether the best `size` systems may look alike only for want of replications.

    That is usual when the output is 0 or 1, or is driven by rare events. Either they show no
    noise of their own while worse systems do, or every value so far is the same.
    """
    estimates = ranking.estimates
    if np.median(estimates.variances[:size]) > _NO_VARIANCE:
        return False
    constant = np.ptp(estimates.means) == 0 and np.ptp(leader) == 0
    return bool(constant or estimates.variances.mean() > _NO_VARIANCE)
