"""The default genetic algorithm, in which a surrogate decides which children to simulate."""

import math

import numpy as np

from seeker.sampler import SearchSampler
from seeker.search.estimates import estimate
from seeker.search.genetic.breeding import Breeder
from seeker.search.genetic.lineage import Lineage
from seeker.search.genetic.pacing import Account
from seeker.search.genetic.settings import GeneticSettings
from seeker.search.leaders import LEAST_BATCH, WINDOW, best_visited, settle

_FRUITLESS_RESTARTS = 5


def evolve(settings: GeneticSettings, sampler: SearchSampler) -> None:
    """Evolve one population after another, and then settle which leader is the best."""
    account, breeder = Account(sampler), Breeder(sampler.space, sampler.rng)
    best = latest = Lineage(settings, account, breeder, best_visited(sampler, WINDOW // 2))
    latest.evolve(nominating=True)
    fruitless = 0
    while (
        fruitless < _FRUITLESS_RESTARTS
        and account.has_room()
        and not sampler.space.is_covered_by(sampler.visited)
    ):
        latest = Lineage(settings, account, breeder, [])
        latest.evolve(nominating=not best.population)
        lead = _lead(account, latest, best)
        fruitless = 0 if lead > 0.5 else fruitless + 1
        if lead > 0:
            best, latest = latest, best
        if best.population:
            sampler.nominate(best.population[0])
    window = list(dict.fromkeys(best.window() + latest.population[:5]))
    settle(sampler, best.surrogate, window, tolerance=0.1, most=LEAST_BATCH + account.spent / 4)


def _lead(account: Account, challenger: Lineage, holder: Lineage) -> float:
    """By how many δ the challenger's leader is ahead, once both have had more replications."""
    pair = challenger.population[:1] + holder.population[:1]
    if len(set(pair)) < 2:
        return 0.0 if holder.population or not pair else math.inf
    count = max(LEAST_BATCH // 2, 4 * challenger.count, 4 * holder.count)
    account.sample(dict.fromkeys(pair, int(min(count, account.left / 8 + 1))))
    return float(np.subtract(*estimate(account.sampler, pair).means))
