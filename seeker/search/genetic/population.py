"""One population of the guided search, from its first members until it stalls."""

import math

import numpy as np

from seeker.definition.space import Point
from seeker.search.feasible import space_filling
from seeker.search.genetic.breeding import Breeder
from seeker.search.genetic.budget import Budget
from seeker.search.genetic.candidates import Candidates
from seeker.search.genetic.checks import Checks
from seeker.search.genetic.mating import MatingPlan, plan_mating
from seeker.search.genetic.replication_counts import ReplicationCounts
from seeker.search.genetic.settings import GeneticSettings
from seeker.search.genetic.trust_region import TrustRegion
from seeker.search.leaders import Ranking, most_fitted, rank
from seeker.search.surrogate.gaussian_process import one_thread
from seeker.search.surrogate.guide import Guide

# How often to draw a first population while every design in it fails and is excluded. More find a
# small region that works, but spend longer on a model that always fails.
_STARTING_ATTEMPTS = 10
# The first population's random designs, if many systems are known already, as from an earlier run.
# More find a peak that those missed; fewer gain more from them.
_RANDOM_AFTER_MANY = 6
# A population ends after this many generations in a row without a new feasible child. More waste
# fits when none is left; fewer give up after one unlucky draw.
_MOST_CHILDLESS_GENERATIONS = 3
# A population has stalled after this many generations, plus half the number of variables, without a
# gain of δ/2. Larger lingers on a local peak; smaller restarts before the top is reached.
_STALL_GENERATIONS = 12
# While the search explores, these shares of the children come from each of two other categories,
# and from the centre of the good designs. Larger shares escape a local peak more often; smaller
# ones climb the present peak faster.
_CATEGORY_SHARE = 1 / 8
_CENTRAL_SHARE = 1 / 5
# While noise hides the differences near the leader, the forecast chooses only this share of its
# usual children, and the others are scattered. Larger crowds the leader, which shows no slope;
# smaller seldom simulates a design that could be the answer.
_FORECAST_SHARE_IN_NOISE = 0.4
# A rare event that the last children missed is first met far from the leader, for at most this
# share of what is left. More show better what withstands it, and leave less for refining that.
_SPREAD_SHARE = 0.35


class Population:
    """Begins with the visited systems `starts`, best first, and designs spread over the space.

    Attributes:
        members: The best systems by the surrogate's mean, so that the best always survive.
        leader: The best system that has met the known rare event, or else the best of all.
    """

    def __init__(
        self,
        settings: GeneticSettings,
        budget: Budget,
        breeder: Breeder,
        checks: Checks,
        starts: list[Point],
    ) -> None:
        self._settings, self._budget, self._breeder = settings, budget, breeder
        self._sampler = sampler = budget.sampler
        self.guide = Guide(sampler)
        self.members: list[Point] = []
        self.leader: Point | None = None
        self._counts = ReplicationCounts(settings.replications, budget, checks)
        self._region = TrustRegion(breeder.geometry, sampler.rng)
        self._most_fitted = most_fitted(sampler.space)
        self._start = budget.spent
        self._reference: Point | None = None  # The leader after the last gain of δ/2.
        self._spent_at_last_gain = self._stalled = 0
        self._seen = dict.fromkeys(reversed(starts))
        # The first population takes at most about a third of the budget that is left.
        size = max(settings.population, budget.batch(self.replications) / self.replications)
        size = int(max(2, min(size, budget.left / (3 * self.replications))))
        if len(starts) > 2 * settings.population:
            size = min(size, _RANDOM_AFTER_MANY)
        for _ in range(_STARTING_ATTEMPTS):
            random_designs = space_filling(sampler.space, size, sampler.rng, list(sampler.visited))
            budget.sample(dict.fromkeys(random_designs, self.replications))
            self._seen.update(dict.fromkeys(random_designs))
            if any(len(sampler.visited[point]) for point in self._seen):
                break
        self._recent = list(self._seen)

    @property
    def replications(self) -> int:
        """How many a child gets."""
        return self._counts.child

    @property
    def proven(self) -> int:
        """How many a system needs to have met the rare event."""
        return self._counts.proven

    def systems_to_fit(self) -> list[Point]:
        """The systems that the surrogate learns from."""
        reference = [self._reference] if self._reference else []
        systems = reference + self.members + self._counts.deepest() + self._recent[::-1]
        return list(dict.fromkeys(systems))[: self._most_fitted]

    def supersedes(self, incumbent: Point) -> bool:
        """Whether the leader has met a rare event that the incumbent has not."""
        visited = self._sampler.visited
        has_met = self.leader is not None and len(visited[self.leader]) >= self.proven
        return has_met and len(visited[incumbent]) < self.proven

    def evolve(self, incumbent: Point | None) -> None:
        """Run generations until a stall or the end of the budget.

        Args:
            incumbent: The answer of earlier populations. It stays the answer unless superseded.
        """
        settings, budget, sampler = self._settings, self._budget, self._sampler
        # The first fit starts from the priors, so it needs more steps of tuning than later ones.
        steps, childless = 10, 0
        while ranking := rank(sampler, self.guide, self.systems_to_fit(), steps):
            self.members = ranking.points[: settings.population]
            self.leader = ranking.leader(sampler, self.proven)
            if incumbent is None or self.supersedes(incumbent):
                sampler.nominate(self.leader)
            estimates = ranking.estimates[: settings.population]
            error = math.sqrt(np.median(estimates.variances) / self.replications)
            if not budget.has_room() or self._has_stalled(ranking, error):
                return
            mating = plan_mating(estimates, settings.pressure)
            sampler.record_generation(
                len(mating.group_sizes), mating.group_sizes[0], mating.pressure
            )
            self._counts.adjust(ranking, mating, error)

            batch = budget.batch(self.replications)
            self._breeder.geometry = ranking.forecast.geometry
            if self._counts.new_event:
                children = self._spread_out(ranking)
            else:
                with one_thread():
                    children = self._children(ranking, mating, math.ceil(batch / self.replications))
            childless = 0 if children else childless + 1
            if childless == _MOST_CHILDLESS_GENERATIONS:
                return
            counts = self._counts.for_generation(ranking.points, children)
            if children and (spare := batch - self.replications * len(children)) > 0:
                counts = ranking.top_up(sampler, spare) | counts
            budget.sample(counts)
            self._seen.update(dict.fromkeys(children))
            self._recent = (self._recent + children)[-self._most_fitted :]
            # A second step of tuning is affordable while the fit is small, or the batch large.
            small = len(self._recent) < self._most_fitted / 2
            steps = 2 if small or batch > self._most_fitted / 4 else 1
        self.members, self.leader = [], None

    @property
    def _spent(self) -> int:
        return self._budget.spent - self._start

    def _has_stalled(self, ranking: Ranking, error: float) -> bool:
        """Whether the leader has long gained under δ/2, and the budget allows a restart.

        A restart is expected to cost what this population had spent at its last gain.
        """
        means = dict(zip(ranking.points, ranking.means, strict=True))
        if self._reference not in means or ranking.means[0] > means[self._reference] + 0.5:
            self._reference = ranking.points[0]
            self._spent_at_last_gain, self._stalled = self._spent, 0
        self._stalled += 1
        allowed = _STALL_GENERATIONS + len(self._sampler.space.sizes) / 2
        if error > 1:  # A standard error above δ can hide real gains, so wait longer.
            allowed *= 5
        return self._stalled > allowed and self._budget.has_room(self._spent_at_last_gain)

    def _spread_out(self, ranking: Ranking) -> list[Point]:
        """Designs on all sides of the leader, which was bred without regard to a new event."""
        sampler = self._sampler
        affordable = _SPREAD_SHARE * self._budget.left / self.replications
        number = math.ceil(min(2 * len(sampler.space.sizes), affordable))
        far = space_filling(sampler.space, number, sampler.rng, self.members)
        levels = self._breeder.halfway(np.array(self.members[0]), np.array(far or self.members))
        return self._candidates(ranking).any_of(levels, number)

    def _candidates(self, ranking: Ranking) -> Candidates:
        return Candidates(self._sampler, self._breeder, ranking.forecast, self._seen)

    def _children(self, ranking: Ranking, mating: MatingPlan, number: int) -> list[Point]:
        """Breed many, and keep the number that are most worth simulating."""
        breeder, members = self._breeder, np.array(self.members)
        pool = breeder.operators.mating_pool(mating.probabilities, 2 * self._settings.population)
        # Mutations are as wide as the population, and change about two variables of a child.
        sigmas, rate = breeder.spread(members) + 0.5, min(0.5, 2 / members.shape[1])
        bred = self._candidates(ranking)
        steps = self._region.climb(ranking, self.replications)
        bred.fill(np.vstack((breeder.children(members[pool], 0.5, sigmas, rate), steps)), members)
        # If no candidate could plausibly gain δ/10, this generation counts triple towards a stall.
        if bred.highest_upper_bound() < ranking.means[0] + 0.1:
            self._stalled += 2

        unscattered = number - round(number * self._region.share)
        chosen = self._explorers(ranking, unscattered) if self._budget.exploring else []
        by_forecast = unscattered - len(chosen)
        if self._region.held_open:
            by_forecast = math.ceil(_FORECAST_SHARE_IN_NOISE * by_forecast)
        if (scattered := number - len(chosen) - by_forecast) > 0:
            chosen += bred.any_of(self._region.scatter(3 * scattered), scattered)
        noise = ranking.forecast.noise / self.replications
        chosen += bred.choose(number - len(chosen), members[:5], noise)
        return list(dict.fromkeys(chosen))

    def _explorers(self, ranking: Ranking, number: int) -> list[Point]:
        """Those of `number` children that lie away from the leader."""
        ranked, chosen = np.array(ranking.points), []
        if each := round(number * _CATEGORY_SHARE):
            for _ in range(2):
                chosen += self._candidates(ranking).best_in_other_category(ranked, each)
        central = round(number * _CENTRAL_SHARE)
        return chosen + self._candidates(ranking).best_near_centre(ranked, central)
