"""The surrogate's hyperparameters, and how they climb the marginal likelihood."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from seeker.definition.space import Space
from seeker.sampler import Values
from seeker.search.geometry import Geometry
from seeker.search.surrogate.kernel import trend_parts

# Bends at one side's bounds that total b must gain this × log(1 + b) in log likelihood, so one wall
# makes another likelier. Larger overlooks a wall; smaller bends axes to fit noise, after which the
# search neglects most of their range.
_BEND_COST = 1.5
# A wall favours a large bend but hardly a small one, so steps are slow to find it, or to undo a
# wrong one. These fits, counted from 1, also try all the axes at once on a logarithmic scale.
_FITS_THAT_TRY_ALL = (2, 3, 5, 8)
# A fit tries other scales for single axes: at most the first number divided by the fits so far, and
# the second divided by the systems. More find walls on both sides sooner, and cost computing.
_TRIES_BY_FITS, _TRIES_BY_SYSTEMS = 24, 700
# Axes with fewer levels are never bent, and no bend is larger than this.
_LEAST_BENDABLE, _MOST_BEND = 8, 9.0
# The bend that stands for a logarithmic scale, over a range of about 400 to 1.
_LOGARITHMIC_BEND = 6.0
# The power of the means runs from a logarithm to a cube. Wider fits stranger shapes, and noise too.
_POWERS = (0, 3)
# The log likelihood that a unit of power away from 1 must gain, with the same trade-off.
_POWER_COST = 3
# The prior size of all that other numbers mix into one. Larger finds a valley across the axes
# sooner, but fits noise where there is none.
_MIXING = 0.4
# More numbers than this are not mixed, as the data could not determine so many pairs.
_MOST_MIXED = 40
# The nugget starts well above its prior. From lower, the lengths shrink to fit a rough surface
# before it has grown; from higher, it takes longer to fall on a smooth one.
_FIRST_LOG_NUGGET = -5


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
        power: To which the means are raised. See `squeeze.py`.
    """

    def __init__(self, space: Space) -> None:
        geometry = Geometry(space)
        width, self._parts = len(space.sizes), trend_parts(geometry)
        # The means and standard deviations of normal priors on the logarithms. Tighter priors
        # steady a fit to few systems, but adapt less to the problem. The nugget's prior mean is
        # tiny: noisy data cannot tell a nugget from noise, and a large one takes luck for merit.
        self._prior = np.array([0, -9, 0, *[-2] * self._parts, *[0.5] * width])
        self._prior_deviations = np.array([3, 3, 1, *[3] * self._parts, *[1.5] * width])
        self._logs, self.bends = self._prior.copy(), np.zeros(width)
        self._logs[1] = _FIRST_LOG_NUGGET
        self.bendable = geometry.numeric & (geometry.last >= _LEAST_BENDABLE)
        self._most_bends = self.bendable * np.minimum(np.log(geometry.last + 1.0), _MOST_BEND)
        self.power, self._power_steps, self._turn = 1.0, _Rprop(), 0
        numbers = width - sum(space.categorical)
        self._mixing = np.eye(numbers if numbers <= _MOST_MIXED else 0)
        self._log_steps, self._bend_steps, self._mixing_steps = _Rprop(), _Rprop(), _Rprop()

    @property
    def current(self) -> Hyperparameters:
        local, nugget, noise, *rest = np.exp(self._logs)
        trends, lengths = np.split(np.array(rest), [self._parts])
        return Hyperparameters(local, nugget, noise, trends, lengths, self._mixing, self.bends)

    def other_bends(self, fit: int, systems: int) -> Iterator[Values]:
        """Bends to try in this fit, each a variation on those that are current when it is drawn."""
        full, axes = np.minimum(self._most_bends, _LOGARITHMIC_BEND), np.flatnonzero(self.bendable)
        if fit in _FITS_THAT_TRY_ALL and len(axes):
            yield from (full, -full)
        for _ in range(min(len(axes), _TRIES_BY_FITS // fit, _TRIES_BY_SYSTEMS // systems)):
            axis, self._turn = axes[self._turn % len(axes)], self._turn + 1
            now = self.bends[axis]
            for bend in (0, full[axis], -full[axis]):
                if abs(bend - now) > full[axis] / 2:
                    yield np.where(np.arange(len(full)) == axis, bend, self.bends)

    def step_power(self, gradient: float, may_flatten: bool) -> None:
        """Its steps are a third as large as a bend's, since its range is."""
        away = _held_at_zero(
            np.array(3 * (self.power - 1)), gradient, _POWER_COST, self._power_steps
        )
        least, most = _POWERS
        self.power = float(np.clip(1 + away / 3, least if may_flatten else 1, most))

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
            low, high = _by_side(self.bends)
            alike = np.where(np.where(self.bends, self.bends, gradient.bends) > 0, low, high)
            costs = _BEND_COST / (1 + alike)
            bends = _held_at_zero(self.bends, gradient.bends, costs, self._bend_steps)
            self.bends = np.clip(bends, -self._most_bends, self._most_bends)

    def _step_mixing(self, gradient: Values) -> None:
        deviation = _MIXING / len(gradient) ** 0.5
        slopes = gradient + gradient.T - self._mixing / deviation**2
        np.fill_diagonal(slopes, 0)  # The lengths do that work.
        self._mixing = self._mixing + deviation / 2 * self._mixing_steps(slopes)


def bend_cost(bends: Values) -> float:
    """In log likelihood."""
    return _BEND_COST * float(np.log1p(_by_side(bends)).sum())


def _by_side(bends: Values) -> tuple[float, float]:
    """The total bend at low bounds, and at high ones."""
    return float(bends[bends > 0].sum()), float(-bends[bends < 0].sum())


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


def _held_at_zero(
    values: Values, gradient: Values | float, cost: Values | float, steps: _Rprop
) -> Values:
    """One step, with a cost for each unit away from 0. A value is 0 until the data outweigh it."""
    side = np.sign(np.where(values, values, gradient))
    return side * np.maximum(side * (values + steps(gradient - side * cost)), 0)
