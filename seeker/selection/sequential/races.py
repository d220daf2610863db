"""The two forms of `sequential`: how each bounds the systems, and which it samples next."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from seeker.sampler import Values
from seeker.selection.estimates import RoughEstimates
from seeker.selection.moments import Integers, joined_moments, lengths, moments
from seeker.selection.procedure import Contest
from seeker.selection.sample_sizes import SMALLEST_REQUEST
from seeker.selection.sequential.looks import (
    LOOKS,
    LOWER_SHARES,
    PAIRED_SHARES,
    UPPER_SHARES,
    last_look,
    quantiles,
    weights,
)
from seeker.selection.sequential.tails import Tails

# A round adds this part of what is spent, so the rounds, each O(k), are logarithmic in number.
_GROWTH = 0.025

# The favourite's savings count for this little while it may yet be overtaken.
_EARLY = 0.15

_REMEMBERED_LOOKS = 3

# Below 14 replications, Student's quantile makes a lower bound too wide to be of use.
_FIRST_USEFUL_LOWER_LOOK = int(np.searchsorted(LOOKS, 14))


@dataclass(frozen=True)
class Lead:
    """A leader and, for each system, an upper bound on how far its mean exceeds the leader's."""

    leader: int
    excess: Values

    @property
    def delta(self) -> float:
        return float(self.excess.max())


class IndependentRace:
    """Bounds on each system's own mean. They hold under any dependence between systems."""

    def __init__(self, contest: Contest) -> None:
        k, search = contest.k, moments(contest.search, contest.k)
        self._delta = contest.delta
        self._search = search
        # All but the leader are ruled out by an upper bound, so those get more of α as k grows.
        lower_part = max(0.15, 1 / (1 + (k - 1) ** (1 / 3)))
        self._upper_quantiles = quantiles(contest.alpha * (1 - lower_part) * UPPER_SHARES)
        self._lower_level = contest.alpha * lower_part * weights(search)
        self._lower_quantile = np.zeros((2, k))
        self._sample = moments((), k)
        self._above, self._below = np.zeros((2, k))
        self.look = np.zeros(k, np.int64)

    def record(self, systems: Integers, samples: Sequence[Values]) -> None:
        """Take in these systems' values, each cut to a look."""
        self._sample.update(systems, moments(samples))
        look = self.look[systems] = last_look(self._sample.count[systems])
        tail = self._lower_level[systems] * LOWER_SHARES[look]
        self._lower_quantile[:, systems] = quantiles(tail, look)
        tails = Tails.of(self._sample, self._delta, self._search)
        self._above = tails.half_width(self._upper_quantiles[:, self.look], side=1)
        self._below = tails.half_width(self._lower_quantile, side=-1)

    def lead(self) -> Lead:
        # A leader need not beat its own upper bound, so the highest of those may do better.
        mean = self._sample.mean
        leaders = np.argmax(mean - self._below), np.argmax(mean + self._above)
        return min((self._against(int(leader)) for leader in leaders), key=lambda s: s.delta)

    def bounds(self) -> tuple[Values, Values]:
        return self._sample.mean - self._below, self._sample.mean + self._above

    def next_looks(self, lead: Lead) -> tuple[Integers, Integers]:
        """Advance the favourite if that saves its cost, or else the highest upper bounds."""
        favourite = self._favourite(lead)
        overshoot = self._against(favourite).excess - self._delta
        rivals = _open(overshoot, self._above)
        cost = LOOKS[self.look + 1] - LOOKS[self.look]
        shrink = 1 - np.sqrt(LOOKS[self.look] / LOOKS[self.look + 1])
        gain = self._below[favourite] * shrink[favourite]
        needed = np.minimum(self._above * shrink, overshoot)[rivals]
        saving = cost[rivals] @ (gain / np.maximum(needed, gain))

        # Rivals that must be sampled whatever the favourite does go first, as one may replace it.
        certain = rivals[overshoot[rivals] > self._below[favourite]]
        if len(certain):
            rivals, saving = certain, _EARLY * saving
        chosen = _within_round(rivals, self.look)
        if len(chosen) and saving < cost[favourite]:
            return chosen, _filled(self.look[chosen])
        alone = cost[favourite] >= SMALLEST_REQUEST
        chosen = np.array([favourite]) if alone else np.append(favourite, chosen)
        looks = _filled(self.look[chosen])
        looks[0] = max(looks[0], _FIRST_USEFUL_LOWER_LOOK)
        return chosen, looks

    def forecast(self, rough: RoughEstimates) -> Integers:
        """The cheapest final counts that would separate these means."""
        best = int(np.argmin(rough.gap))
        sigma = np.sqrt(rough.variance)
        upper = self._upper_quantiles[0] / np.sqrt(LOOKS)
        lower = quantiles(self._lower_level[best] * LOWER_SHARES)[0] / np.sqrt(LOOKS)
        cheapest = np.full(len(sigma), LOOKS[-1])
        for look, count in enumerate(LOOKS):
            if count >= cheapest.sum(dtype=float):
                break
            room = rough.gap + self._delta - sigma[best] * lower[look]
            counts = _count_to_fit(upper, sigma, room)
            counts[best] = count
            counts = np.maximum(counts, rough.spent)
            cheapest = min(cheapest, counts, key=lambda c: c.sum(dtype=float))
        return cheapest

    def _favourite(self, lead: Lead) -> int:
        """The system whose lower bound will be highest, net of the cost of raising it."""
        count = self._sample.count
        rivals = _open(lead.excess - self._delta, self._above)
        if not len(rivals):
            return lead.leader
        # What the rivals would cost more, in replications, if the bar were lower by one unit.
        price = 2 * np.sum(count[rivals] / self._above[rivals])
        student, normal = self._lower_quantile
        reach = self._below * np.sqrt(count) * normal / student
        final = np.maximum(count, (price * reach / 2) ** (2 / 3))
        bar = self._sample.mean - reach / np.sqrt(final)
        return int(np.argmax(bar - (final - count) / price))

    def _against(self, leader: int) -> Lead:
        mean = self._sample.mean
        excess = (mean - mean[leader]) + self._above + self._below[leader]
        excess[leader] = 0
        return Lead(leader, excess)


class PairedRace:
    """Bounds on each system's differences from the leader, replication by replication."""

    def __init__(self, contest: Contest) -> None:
        self._delta = contest.delta
        self._level = contest.alpha * weights(moments(contest.search, contest.k))
        self._samples: list[Values] = [np.empty(0)] * contest.k
        self._mean = np.zeros(contest.k)
        self.look = np.zeros(contest.k, np.int64)

    def record(self, systems: Integers, samples: Sequence[Values]) -> None:
        """Take in these systems' values, each cut to a look."""
        for system, sample in zip(systems.tolist(), samples, strict=True):
            self._samples[system] = sample
        self._mean[systems] = moments(samples).mean
        self.look[systems] = last_look(lengths(samples))

    def lead(self) -> Lead:
        # Means are comparable only at one look. A stop can leave the leader short of the furthest.
        looks = np.unique(self.look)[:-3:-1]
        leaders = (np.argmax(np.where(self.look == look, self._mean, -np.inf)) for look in looks)
        return min((self._against(int(leader)) for leader in leaders), key=lambda s: s.delta)

    def next_looks(self, lead: Lead) -> tuple[Integers, Integers]:
        """Advance the highest bounds, and the leader as far as any of them."""
        rivals = _within_round(_open(lead.excess - self._delta), self.look)
        looks = _filled(np.minimum(self.look[rivals], self.look[lead.leader]))
        chosen, looks = np.append(lead.leader, rivals), np.append(looks.max(), looks)
        behind = looks > self.look[chosen]
        return chosen[behind], looks[behind]

    def forecast(self, rough: RoughEstimates) -> Integers:
        best = int(np.argmin(rough.gap))
        widths = quantiles(self._level[best] * PAIRED_SHARES)[0] / np.sqrt(LOOKS)
        sigma = np.sqrt(rough.residual_variance + rough.residual_variance[best])
        counts = _count_to_fit(widths, sigma, rough.gap + self._delta)
        counts[best] = np.delete(counts, best).max()
        return np.maximum(counts, rough.spent)

    def _against(self, leader: int) -> Lead:
        count = LOOKS[self.look]
        index = np.arange(count.sum()) - np.repeat(np.cumsum(count) - count, count)
        paired = index < count[leader]
        differences = np.concatenate(self._samples)[paired] - self._samples[leader][index[paired]]
        sample = joined_moments(differences, np.minimum(count, count[leader]))
        quantile = quantiles(self._level[leader] * PAIRED_SHARES)[:, last_look(sample.count)]
        excess = sample.mean + Tails.of(sample, self._delta).half_width(quantile, side=1)
        excess[leader] = 0
        return Lead(leader, excess)


def tightest_lead(contest: Contest, fresh: Sequence[Values], look: Integers) -> Lead:
    """The lead by each system's best bounds over its last few looks, which all hold at once.

    A bound can jump outwards at a new look. Among hundreds of systems some just have, and alone
    they would set the δ of a run that is stopped.
    """
    race, bounds = IndependentRace(contest), []
    for back in range(_REMEMBERED_LOOKS):
        counts = LOOKS[np.maximum(look - back, 0)].tolist()
        race.record(np.arange(contest.k), [v[:n] for v, n in zip(fresh, counts, strict=True)])
        bounds.append(race.bounds())
    # A bound that later data have overtaken gives way to them, as after a rare event.
    mean = moments(fresh).mean
    lower = np.minimum(np.max(bounds, axis=0)[0], mean)
    upper = np.maximum(np.min(bounds, axis=0)[1], mean)

    def against(leader: int) -> Lead:
        return Lead(leader, np.where(np.arange(contest.k) == leader, 0, upper - lower[leader]))

    return min((against(int(np.argmax(side))) for side in (lower, upper)), key=lambda s: s.delta)


def _open(overshoot: Values, width: Values | float = 1) -> Integers:
    """The systems whose bounds are over the bar and can still narrow, the highest first."""
    systems = np.flatnonzero((overshoot > 0) & (width > 0))
    return systems[np.argsort(-overshoot[systems], kind="stable")]


def _within_round(systems: Integers, look: Integers) -> Integers:
    """The first of these systems whose next looks make up one round."""
    cost = np.cumsum(LOOKS[look[systems] + 1] - LOOKS[look[systems]])
    size = max(SMALLEST_REQUEST, _GROWTH * LOOKS[look].sum())
    return systems[: np.searchsorted(cost, size) + 1]


def _filled(look: Integers) -> Integers:
    """The next looks, or later ones if the request would leave workers idle."""
    target = look + 1
    while np.sum(LOOKS[target] - LOOKS[look]) < SMALLEST_REQUEST / 2:
        target += 1
    return target


def _count_to_fit(widths: Values, sigma: Values, room: Values) -> Integers:
    """For each system, the first look at which `sigma` times the width fits in its room."""
    needed = np.divide(sigma, room, out=np.full(len(room), np.inf), where=room > 0)
    return LOOKS[np.minimum(np.searchsorted(1 / widths, needed), len(LOOKS) - 1)]
