"""How many replications a child gets in the guided search."""

import math

import numpy as np

from seeker.sampler import Values
from seeker.search.leaders import Ranking

# Noise raises the count only as far as still lets the budget hold about this many designs. Larger
# visits more designs with noisier means; smaller visits fewer with better ones.
_DESIGNS = 500
# If neighbours share all their noise, a child gets one replication for this many spent so far.
# Larger risks a design that suits only the first few streams; smaller visits fewer designs.
_SPENT_PER_SHARED = 40
# The same, as a floor that holds even if no noise seems to be shared.
_SPENT_PER_UNSHARED = 400
_NO_VARIANCE = 1e-9  # In δ². Anything smaller is taken for rounding error.


def count_for_noise(count: int, error: float, ranking: Ranking, spent: int, total: float) -> int:
    """A child's replications, raised if noise hides which of the better systems are best.

    It rises by about a quarter at a time, and not at all while the standard error is small beside
    δ or beside the spread of the better systems. The surrogate averages over neighbours, so many
    designs with few replications each serve it well.

    Args:
        error: The standard error of `count` replications, in δ.
        spent: The replications that this population has had.
        total: The search's whole budget, in replications.
    """
    spread = ranking.means[0] - np.median(ranking.means[:120])
    if error < max(0.2, spread / 3):
        return count
    most = max(min(total / _DESIGNS, spent), 2 * spent / _DESIGNS)
    return max(count, min(math.ceil(1.25 * count), round(most)))


def count_for_shared_noise(count: int, error: float, unshared_share: float, spent: int) -> int:
    """A child's replications, raised so that the search does not fit a few common streams.

    Noise that neighbours share looks like signal, and only more streams can average it out.
    The count falls again if the surrogate comes to think that little is shared.
    """
    shared = max(0.0, 1 - 2 * unshared_share)
    # Stop once the standard error is δ/10, and at most double the count in one generation.
    due = min(shared * spent / _SPENT_PER_SHARED, count * (error / 0.1) ** 2, 2 * count)
    # The count falls by about a fifth at most. The last term keeps adding streams, up to 30,
    # because a later stream may hold a rare event that none so far has shown.
    return max(int(0.8 * count), int(due), min(spent // _SPENT_PER_UNSHARED, 30))


def noise_may_be_hidden(ranking: Ranking, size: int, leader: Values) -> bool:
    """Whether the best `size` systems may look alike only for want of replications.

    That is usual when the output is 0 or 1, or is driven by rare events. Either they show no
    noise of their own while worse systems do, or every value so far is the same.
    """
    estimates = ranking.estimates
    if np.median(estimates.variances[:size]) > _NO_VARIANCE:
        return False
    constant = np.ptp(estimates.means) == 0 and np.ptp(leader) == 0
    return bool(constant or estimates.variances.mean() > _NO_VARIANCE)
