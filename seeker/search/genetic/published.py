"""The genetic algorithm as in Boesel, Nelson and Ishii (2003), section 3."""

import math

import numpy as np

from seeker.definition.space import Point
from seeker.sampler import SearchSampler
from seeker.search.feasible import space_filling
from seeker.search.genetic.breeding import Breeder
from seeker.search.genetic.mating import MatingPlan, plan_mating
from seeker.search.genetic.settings import GeneticSettings
from seeker.search.leaders import best_visited
from seeker.search.penalty import estimate_merit

# The paper leaves all of these figures open.

# The probability that a number mutates, and the standard deviation as a share of its range. Larger
# values explore more, but spoil more good children.
_MUTATION_RATE = 0.2
_MUTATION_SIZE = 0.1
# The most of the remaining budget that a generation spends on splitting its best group. Larger
# chooses parents more surely, but leaves fewer generations.
_GENERATION_SHARE = 0.1
# The search ends after this many generations in a row without a new design. More cost computing;
# fewer may stop while mutation could still find one.
_IDLE_GENERATIONS = 10
# Rounds of breeding to fill a population. More cost constraint tests; fewer keep more parents.
_BREEDING_ATTEMPTS = 20


def evolve(settings: GeneticSettings, sampler: SearchSampler) -> None:
    """Replace the whole population in every generation, until no new design appears."""
    breeder = Breeder(sampler.space, sampler.rng)
    members, idle = _first_population(settings, sampler), 0
    while idle < _IDLE_GENERATIONS:
        known = len(sampler.visited)
        sampler.sample(members, settings.replications)
        idle = 0 if len(sampler.visited) > known else idle + 1
        members, mating = _replicate_until_grouped(settings, sampler, members)
        if mating is None:
            members = space_filling(sampler.space, settings.population, sampler.rng)
            continue
        sampler.record_generation(len(mating.group_sizes), mating.group_sizes[0], mating.pressure)
        members = _offspring(settings, sampler, breeder, members, mating)


def _first_population(settings: GeneticSettings, sampler: SearchSampler) -> list[Point]:
    """The best of the user's designs and the extreme points, filled up at random."""
    known = best_visited(sampler, settings.population)
    random = space_filling(sampler.space, settings.population, sampler.rng, known)
    return list(dict.fromkeys(known + random))[: settings.population]


def _replicate_until_grouped(
    settings: GeneticSettings, sampler: SearchSampler, members: list[Point]
) -> tuple[list[Point], MatingPlan | None]:
    """Go back for more data while the best group is too large. Drops excluded members."""
    most = _GENERATION_SHARE * sampler.remaining() / settings.population
    count = settings.replications
    while members := [point for point in members if len(sampler.visited[point])]:
        mating = plan_mating(estimate_merit(sampler, members), settings.pressure)
        count = math.ceil(1.5 * count)
        if not mating.needs_data or count > most:
            return members, mating
        sampler.sample([members[i] for i in np.flatnonzero(mating.probabilities)], count)
    return members, None


def _offspring(
    settings: GeneticSettings,
    sampler: SearchSampler,
    breeder: Breeder,
    members: list[Point],
    mating: MatingPlan,
) -> list[Point]:
    """Distinct feasible children, since no data could put two copies in different groups."""
    space, m = sampler.space, settings.population
    sigmas = _MUTATION_SIZE * (breeder.geometry.coordinates(breeder.geometry.last) + 1) + 0.5
    feasible: dict[Point, None] = {}
    for _ in range(_BREEDING_ATTEMPTS):
        parents = np.array(members)[breeder.operators.mating_pool(mating.probabilities, m)]
        children = breeder.repair(breeder.children(parents, 0.0, sigmas, _MUTATION_RATE))
        feasible.update(dict.fromkeys(filter(space.feasible, children)))
        if len(feasible) >= m:
            break
    # If too few children are feasible, members of the old population fill the places.
    return list(feasible | dict.fromkeys(members))[:m]
