"""The default genetic algorithm, in which a surrogate decides which children to simulate."""

import math

import numpy as np

from seeker.sampler import SearchSampler
from seeker.search.genetic.breeding import Breeder
from seeker.search.genetic.budget import Budget
from seeker.search.genetic.checks import Checks
from seeker.search.genetic.population import Population
from seeker.search.genetic.settings import GeneticSettings
from seeker.search.leaders import best_visited, least_batch, most_fitted, sample_leaders
from seeker.search.penalty import estimate_merit

# The search ends after this many restarts in a row that gain at most δ/2. More are likelier to find
# another peak, but waste replications when there is none.
_MOST_RESTARTS_WITHOUT_GAIN = 5


def evolve(settings: GeneticSettings, sampler: SearchSampler) -> None:
    """Evolve one population after another, and then spend what is kept back on the leaders."""
    budget, breeder = Budget(sampler), Breeder(sampler.space, sampler.rng)
    checks, starts = Checks(budget), best_visited(sampler, most_fitted(sampler.space))
    best = latest = Population(settings, budget, breeder, checks, starts)
    latest.evolve(incumbent=None)
    without_gain, proven = 0, latest.proven
    while (
        without_gain < _MOST_RESTARTS_WITHOUT_GAIN
        and budget.has_room()
        and not sampler.space.is_covered_by(sampler.visited)
    ):
        latest = Population(settings, budget, breeder, checks, [])
        latest.evolve(incumbent=best.leader)
        proven = latest.proven  # Whichever population wins, this one has seen the last checks.
        lead = _lead(budget, latest, best)
        without_gain = 0 if lead > 0.5 else without_gain + 1
        if lead > 0:
            best, latest = latest, best
        if best.leader:
            sampler.nominate(best.leader)
    fitted = list(dict.fromkeys(best.systems_to_fit() + latest.members[:5]))
    most = least_batch(sampler) + budget.spent / 4
    sample_leaders(sampler, best.guide, fitted, tolerance=0.1, most=most, proven=proven)


def _lead(budget: Budget, challenger: Population, incumbent: Population) -> float:
    """By how many δ the challenger's leader is ahead, once both have had more replications."""
    if challenger.leader in (None, incumbent.leader):
        return 0.0
    if incumbent.leader is None or challenger.supersedes(incumbent.leader):
        return math.inf
    pair = [challenger.leader, incumbent.leader]
    # Enough replications to outweigh the luck that made each a leader, but for each no more than
    # about an eighth of what is left.
    count = max(
        least_batch(budget.sampler) // 2, 4 * challenger.replications, 4 * incumbent.replications
    )
    budget.sample(dict.fromkeys(pair, int(min(count, budget.left / 8 + 1))))
    return float(np.subtract(*estimate_merit(budget.sampler, pair).means))
