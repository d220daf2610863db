"""The surrogate's hyperparameters, and how they climb the marginal likelihood."""

from dataclasses import dataclass

import numpy as np

from seeker.definition.space import Space
from seeker.sampler import Values
from seeker.search.geometry import Geometry
from seeker.search.surrogate.kernel import trend_parts

# An axis leaves its declared scale only if a unit of bend gains this much log likelihood. Larger
# overlooks a steep wall; smaller bends axes to fit noise.
_LEAST_GAIN_FROM_BEND = 1.5
# The prior standard deviation of a bend about the average of all. Smaller lets one variable's wall
# suggest another's sooner, but bends axes that have none.
_BEND_DEVIATION = 2.0
# Axes with fewer levels are never bent, and no bend is larger than this.
_LEAST_BENDABLE, _MOST_BEND = 8, 9.0
# The bend that stands for a logarithmic scale, over a range of about 400 to 1.
_LOGARITHMIC_BEND = 6.0
# The prior size of all that other numbers mix into one. Larger finds a valley across the axes
# sooner, but fits noise where there is none.
_MIXING = 0.4
# More numbers than this are not mixed, as the data could not determine so many pairs.
_MOST_MIXED = 40


@dataclass(frozen=True)
class Hyperparameters:
    """Also used for the log likelihood's gradient, by the logarithms of the first five.

    Attributes:
        local: The variance of the Matérn part.
        nugget: The variance that no neighbour explains.
        noise: The share of the replications' noise that is independent between designs.
        trends: The weight of each other part of the kernel.
        lengths: For each variable, the distance over which the Matérn part changes.
        mixing: A symmetric matrix that turns the numbers, so that a valley may lie across them.
        bends: Added to those that the variables declare. See `Geometry`.
    """

    local: float
    nugget: float
    noise: float
    trends: Values
    lengths: Values
    mixing: Values
    bends: Values

    def mixed(self, rows: Values) -> Values:
        """The numbers are the first columns."""
        width = len(self.mixing)
        return np.hstack((rows[:, :width] @ self.mixing, rows[:, width:]))


class Tuning:
    """Carries the hyperparameters from one fit to the next, so that each needs few steps.

    Attributes:
        bends: As in `Hyperparameters`.
        bendable: For each axis, whether it may be bent.
    """

    def __init__(self, space: Space) -> None:
        geometry = Geometry(space)
        width, self._parts = len(space.sizes), trend_parts(geometry)
        # The means and standard deviations of normal priors on the logarithms. Tighter priors
        # steady a fit to few systems, but adapt less to the problem.
        self._prior = np.array([0, -5, 0, *[-2] * self._parts, *[0.5] * width])
        self._prior_deviations = np.array([3, 3, 1, *[3] * self._parts, *[1.5] * width])
        self._logs, self.bends = self._prior.copy(), np.zeros(width)
        self.bendable = geometry.numeric & (geometry.last >= _LEAST_BENDABLE)
        self._most_bends = self.bendable * np.minimum(np.log(geometry.last + 1.0), _MOST_BEND)
        numbers = width - sum(space.categorical)
        self._mixing = np.eye(numbers if numbers <= _MOST_MIXED else 0)
        self._log_steps, self._bend_steps, self._mixing_steps = _Rprop(), _Rprop(), _Rprop()

    @property
    def current(self) -> Hyperparameters:
        local, nugget, noise, *rest = np.exp(self._logs)
        trends, lengths = np.split(np.array(rest), [self._parts])
        return Hyperparameters(local, nugget, noise, trends, lengths, self._mixing, self.bends)

    def logarithmic_bends(self) -> list[Values]:
        """Every axis logarithmic from its low end, and every axis from its high end."""
        return [side * np.minimum(self._most_bends, _LOGARITHMIC_BEND) for side in (1, -1)]

    def step(self, gradient: Hyperparameters) -> None:
        """One step up the log likelihood plus the log prior."""
        variances = [gradient.local, gradient.nugget, gradient.noise]
        slopes = np.concatenate((variances, gradient.trends, gradient.lengths))
        slopes -= (self._logs - self._prior) / self._prior_deviations**2
        moved = self._logs + self._log_steps(slopes)
        self._logs = np.clip(moved, self._prior - 14, self._prior + 9)
        if len(self._mixing):
            self._step_mixing(gradient.mixing)
        if self.bendable.any():
            self._step_bends(gradient.bends)

    def _step_mixing(self, gradient: Values) -> None:
        deviation = _MIXING / len(gradient) ** 0.5
        slopes = gradient + gradient.T - self._mixing / deviation**2
        np.fill_diagonal(slopes, 0)  # The lengths do that work.
        self._mixing = self._mixing + deviation / 2 * self._mixing_steps(slopes)

    def _step_bends(self, gradient: Values) -> None:
        bends = self.bends
        slopes = gradient + (bends[self.bendable].mean() - bends) / _BEND_DEVIATION**2
        # A pull towards no bend holds an axis at exactly none, and fades as the bend grows.
        side = np.sign(np.where(bends, bends, slopes))
        slopes -= side * _LEAST_GAIN_FROM_BEND * np.exp(-np.abs(bends))
        self.bends = side * np.clip(side * (bends + self._bend_steps(slopes)), 0, self._most_bends)


class _Rprop:
    """Steps by Rprop, which needs only the gradient's signs and no line search."""

    def __init__(self) -> None:
        self._sizes, self._signs = np.array(0.3), np.array(0.0)

    def __call__(self, gradient: Values) -> Values:
        signs = np.sign(gradient)
        # A step grows while its sign holds, and shrinks when it flips. Larger steps follow the data
        # sooner but overshoot; the lower bound keeps them able to follow new data.
        factors = np.where(signs == self._signs, 1.3, 0.6)
        self._sizes, self._signs = np.clip(self._sizes * factors, 0.05, 0.7), signs
        return signs * self._sizes
