"""Forecasts of a design's merit: its objective, less a penalty if it misses a requirement."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from seeker.definition.space import Point
from seeker.sampler import SearchSampler, Values
from seeker.search.estimates import Estimates, Output, estimate, objective_of, rooms_of
from seeker.search.geometry import Geometry, Levels, as_points
from seeker.search.penalty import Penalty
from seeker.search.surrogate.gaussian_process import Posterior, Surrogate
from seeker.search.surrogate.squeeze import compressed, threshold_of
from seeker.search.traits import SamplerTraits

OPTIMISM = 2.5
"""A design's upper bound is its forecast plus this many standard deviations. Larger favours designs
that little is known about; smaller stays near the best so far."""
# A system is trusted to meet a requirement if its forecast keeps the margin, and is this many
# standard deviations inside the limit. Larger nominates a dearer design; smaller, one that fails.
_CAUTION = 2.0


class KnownObjective:
    """Stands in for a `Posterior` when the objective needs no learning."""

    noise = roughness = 0.0

    def __init__(self, known: Callable[[Point], float], unit: float, means: Values) -> None:
        self._known, self._unit, self._centre = known, unit, means[0]
        self._threshold = threshold_of(means - self._centre)
        self.means = compressed(means - self._centre, self._threshold)
        self.deviations = np.zeros(len(means))

    def expect(self, levels: Levels) -> Values:
        values = np.array(list(map(self._known, as_points(levels)))) / self._unit
        return compressed(values - self._centre, self._threshold)

    def predict(self, levels: Levels) -> tuple[Values, Values]:
        return self.expect(levels), np.zeros(len(levels))

    def predict_jointly(self, levels: Levels) -> tuple[Values, Values]:
        return self.expect(levels), np.zeros((len(levels), len(levels)))


@dataclass(frozen=True)
class Forecast:
    """Merit in δ, from a posterior for the objective and one for each requirement's room.

    With no requirements, merit is the objective.

    Attributes:
        geometry: With the bends that fit the data.
        means: Of the systems that it was fitted to.
        deviations: Of those means, upwards.
        noise: The variance of one replication of a good design, independent of others.
        roughness: The variance that neighbours cannot explain.
        unshared_share: The share of the noise that averages out between neighbours, roughly.
        spare: For each requirement, the room that a new design needs in order to be trusted.
    """

    geometry: Geometry
    means: Values
    deviations: Values
    noise: float
    roughness: float
    unshared_share: float
    objective: Posterior | KnownObjective
    rooms: list[Posterior]
    spare: Values
    penalty: Penalty

    def predict(self, levels: Levels) -> tuple[Values, Values]:
        """The mean, and a standard deviation that gives the right upper bound."""
        means, deviations = self.objective.predict(levels)
        rooms, errors = _rows([room.predict(levels) for room in self.rooms], len(levels))
        return _merit(self.penalty, means, deviations, rooms - self.spare[:, None], errors)

    def predict_jointly(self, levels: Levels) -> tuple[Values, Values]:
        """The means and their covariance matrix."""
        means, covariance = self.objective.predict_jointly(levels)
        means, covariance = self.penalty.weight * means, self.penalty.weight**2 * covariance
        for posterior, spare, price in zip(
            self.rooms, self.spare, self.penalty.prices, strict=True
        ):
            rooms, own = posterior.predict_jointly(levels)
            reach = OPTIMISM * np.sqrt(np.abs(own.diagonal())) + 1e-12
            shortfalls = np.maximum(spare - rooms, 0)
            slopes = price * np.minimum(shortfalls / reach, 1)
            means, covariance = (
                means - price * shortfalls,
                covariance + np.outer(slopes, slopes) * own,
            )
        return means, covariance

    def expect(self, levels: Levels) -> tuple[Values, Values]:
        """The objective, and a row for each requirement's room. Levels need not be whole."""
        known = isinstance(self.objective, KnownObjective)
        rooms = np.reshape([room.expect(levels) for room in self.rooms], (-1, len(levels)))
        objective = self.objective.expect(np.rint(levels).astype(np.int64) if known else levels)
        return objective, rooms - self.spare[:, None]


class Guide:
    """Learns the objective, unless it is known, and each required output."""

    def __init__(self, sampler: SearchSampler) -> None:
        self._sampler, self._rooms = sampler, rooms_of(sampler)
        self._known = SamplerTraits.of(sampler).known_objective if self._rooms else None
        self._surrogates = [Surrogate(sampler.space) for _ in range(1 + len(self._rooms))]

    def fit(self, points: Sequence[Point], steps: int) -> tuple[Forecast, Estimates]:
        """The forecast, and the merit that the systems' own data show. Put the leader first."""
        sampler, levels = self._sampler, np.array(points)
        outputs = [objective_of(sampler), *self._rooms]
        own, *others = (
            estimate(sampler, points, output, surrogate.positions(levels))
            for output, surrogate in zip(outputs, self._surrogates, strict=True)
        )
        rooms = [
            s.fit(levels, e, steps, 0) for s, e in zip(self._surrogates[1:], others, strict=True)
        ]
        objective: Posterior | KnownObjective
        if self._known:
            objective, learnt = KnownObjective(self._known, outputs[0].unit, own.means), rooms
        else:
            objective = self._surrogates[0].fit(levels, own, steps, own.means[0] if rooms else None)
            learnt = [objective, *rooms]
        means, errors = _rows([(room.means, room.deviations) for room in rooms], len(points))
        common = np.array(
            [self._common_error(points, *each) for each in zip(self._rooms, rooms, strict=True)]
        )
        spare = np.maximum(_CAUTION * np.hypot(errors, common[:, None]) - 1, 0)
        penalty = Penalty.fitted(objective.means, means - spare, hopeful=means)
        merit = _merit(penalty, objective.means, objective.deviations, means - spare, errors)
        leader = merit[0].argmax()
        # The noise of a requirement matters only if good designs are near its limit.
        rates = penalty.rates * (means - spare - OPTIMISM * errors < 1)[
            :, np.argsort(-merit[0])[:5]
        ].any(axis=1)
        weights = np.square([penalty.weight, *rates])
        forecast = Forecast(
            learnt[0].geometry,
            *merit,
            noise=float(weights @ [each.noise for each in (objective, *rooms)]),
            roughness=float(weights @ [each.roughness for each in (objective, *rooms)]),
            unshared_share=min(each.unshared_share for each in learnt),
            objective=objective,
            rooms=rooms,
            spare=spare[:, leader],
            penalty=penalty,
        )
        return forecast, penalty.applied(own, others, rates)

    def _common_error(self, points: Sequence[Point], output: Output, fit: Posterior) -> float:
        """The standard error that common streams give to all the means alike.

        It cannot change the order of the systems, but it moves them all across a limit.
        """
        if not self._sampler.common_random_numbers:
            return 0.0
        series = [output.values[point] / output.unit for point in points]
        near = [series[i] for i in np.argsort(np.abs(fit.means))[:60] if len(series[i]) > 1]
        if not near:
            return 0.0
        whole = np.average([v.var(ddof=1) for v in near], weights=[len(v) - 1 for v in near])
        return float(np.sqrt(max(0, whole - fit.noise) / max(map(len, series))))


def _merit(
    penalty: Penalty, means: Values, deviations: Values, rooms: Values, errors: Values
) -> tuple[Values, Values]:
    merit = penalty.merit(means, rooms)
    upper = penalty.merit(means + OPTIMISM * deviations, rooms + OPTIMISM * errors)
    return merit, (upper - merit) / OPTIMISM


def _rows(pairs: list[tuple[Values, Values]], width: int) -> tuple[Values, Values]:
    """The first of each pair as the rows of one array, and the second of another."""
    both = np.reshape(pairs, (-1, 2, width))
    return both[:, 0], both[:, 1]
