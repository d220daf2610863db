"""The genetic algorithm as in Boesel, Nelson and Ishii (2003), section 3."""

import math

import numpy as np

from seeker.definition.space import Point
from seeker.sampler import SearchSampler
from seeker.search.estimates import estimate
from seeker.search.feasible import as_points, scattered
from seeker.search.genetic.breeding import Breeder
from seeker.search.genetic.mating import Standing, standing
from seeker.search.genetic.settings import GeneticSettings
from seeker.search.leaders import best_visited

# The paper gives none of these.
_MUTATION_RATE = 0.2
_MUTATION_SIZE = 0.1  # of a variable's range
_GENERATION_SHARE = 0.1  # of the budget left, at most, for splitting the best group
_IDLE_GENERATIONS = 10
_LITTERS = 20


def evolve(settings: GeneticSettings, sampler: SearchSampler) -> None:
    """Replace the whole population in every generation, until nothing new is born."""
    breeder = Breeder(sampler.space, sampler.rng)
    members, idle = _founders(settings, sampler), 0
    while idle < _IDLE_GENERATIONS:
        known = len(sampler.visited)
        sampler.sample(members, settings.replications)
        idle = 0 if len(sampler.visited) > known else idle + 1
        members, ranks = _separated(settings, sampler, members)
        if ranks is None:
            members = scattered(sampler.space, settings.population, sampler.rng)
            continue
        sampler.record_generation(len(ranks.sizes), ranks.sizes[0], ranks.pressure)
        members = _offspring(settings, sampler, breeder, members, ranks)


def _founders(settings: GeneticSettings, sampler: SearchSampler) -> list[Point]:
    """The best of the user's designs and the extreme points, filled up at random."""
    known = best_visited(sampler, settings.population)
    random = scattered(sampler.space, settings.population, sampler.rng, known)
    return list(dict.fromkeys(known + random))[: settings.population]


def _separated(
    settings: GeneticSettings, sampler: SearchSampler, members: list[Point]
) -> tuple[list[Point], Standing | None]:
    """Go back for more data while the best group is too large. Drops excluded members."""
    most = _GENERATION_SHARE * sampler.remaining() / settings.population
    count = settings.replications
    while members := [point for point in members if len(sampler.visited[point])]:
        ranks = standing(estimate(sampler, members), settings.pressure)
        count = math.ceil(1.5 * count)
        if not ranks.needs_data or count > most:
            return members, ranks
        sampler.sample([members[i] for i in np.flatnonzero(ranks.probabilities)], count)
    return members, None


def _offspring(
    settings: GeneticSettings,
    sampler: SearchSampler,
    breeder: Breeder,
    members: list[Point],
    ranks: Standing,
) -> list[Point]:
    """Distinct feasible children, since copies of one system could never be split."""
    space, m = sampler.space, settings.population
    sigmas = _MUTATION_SIZE * np.array(space.sizes) + 0.5
    born: dict[Point, None] = {}
    for _ in range(_LITTERS):
        parents = np.array(members)[breeder.operators.mating_pool(ranks.probabilities, m)]
        litter = as_points(breeder.children(parents, 0.0, sigmas, _MUTATION_RATE))
        born.update(dict.fromkeys(filter(space.feasible, litter)))
        if len(born) >= m:
            break
    # Where constraints kill most children, parents stay on.
    return list(born | dict.fromkeys(members))[:m]
