"""New designs from old ones."""

import numpy as np

from seeker.definition.space import Space
from seeker.sampler import Values
from seeker.search.feasible import Levels
from seeker.search.genetic.operators import Operators

# `central` averages this share of the ranked systems. Larger pulls the centre towards poor designs;
# smaller puts it on the leader's own peak.
_GOOD_SHARE = 0.3


class Breeder:
    """Its designs are on the grid, but may be infeasible or already known."""

    def __init__(self, space: Space, rng: np.random.Generator) -> None:
        self.operators = Operators(rng)
        self._rng = rng
        self._last = np.array(space.sizes) - 1
        self._categorical = np.array(space.categorical)
        self._movable = np.flatnonzero(self._last) if self._last.any() else np.array([0])

    def children(self, parents: Levels, reach: float, sigmas: Values, rate: float) -> Levels:
        """Two children of each successive pair of parents.

        Args:
            reach: How far beyond its parents a number may land, as a share of their distance.
            sigmas: The standard deviation of each number's mutation, in levels.
            rate: The probability that a variable mutates.
        """
        operators, unordered = self.operators, self._categorical
        numbers, choices = parents[:, ~unordered].tolist(), parents[:, unordered].tolist()
        for first in range(0, len(parents) - 1, 2):
            operators.blend(numbers[first], numbers[first + 1], reach)
            operators.exchange(choices[first], choices[first + 1], 0.5)
        deviations, last = sigmas[~unordered].tolist(), self._last[unordered].tolist()
        for own_numbers, own_choices in zip(numbers, choices, strict=True):
            operators.perturb(own_numbers, 0, deviations, rate)
            operators.redraw(own_choices, 0, last, rate / 2)
        genes = np.empty(parents.shape)
        genes[:, ~unordered], genes[:, unordered] = numbers, choices
        return self._on_grid(genes)

    def neighbours(self, starts: Levels, good_designs: Levels, count: int) -> Levels:
        """Variations on the starts, whose sizes and directions follow the good designs' spread."""
        origins = starts[self._rng.integers(len(starts), size=count)].astype(float)
        # Two in five move along a line, and the rest change one or two variables.
        slides = 2 * count // 5
        moved = (
            self._slide(origins[:slides], good_designs),
            self._step(origins[slides:], good_designs),
        )
        return self._on_grid(np.vstack(moved))

    def central(self, ranked: Levels, count: int) -> Levels:
        """Children of all the good designs at once, scattered about their centre as in CMA-ES.

        Among many small peaks, the highest often lies between the good ones. Designs count for
        less where they crowd, or the centre would be the peak that is already being climbed.
        """
        z = (ranked - ranked.mean(axis=0)) / (ranked.std(axis=0) + 0.5)
        norms = (z * z).sum(axis=1)
        distances = (norms[:, None] + norms - 2 * z @ z.T) / z.shape[1]
        # Each weight is 1 over the number of designs close by, the design itself included.
        weights = 1 / np.exp(-20 * distances).sum(axis=1)
        share_ahead = (np.cumsum(weights) - weights) / weights.sum()
        weights *= np.maximum(0, _GOOD_SHARE - share_ahead)
        weights /= weights.sum()
        centre = weights @ ranked
        offsets = np.sqrt(weights)[:, None] * (ranked - centre)
        scatter = self._rng.standard_normal((count, len(ranked))) @ offsets
        genes = centre + self._rng.uniform(0, 0.7, (count, 1)) * scatter
        return np.where(self._categorical, ranked[0], self._on_grid(genes))

    def _slide(self, origins: Values, good_designs: Levels) -> Values:
        """Move along the line between two good designs, so as to follow a valley or an equality."""
        rng = self._rng
        a, b = good_designs[rng.integers(len(good_designs), size=(2, len(origins)))]
        lengths = np.minimum(np.exp(rng.uniform(-2, 0.5, (len(origins), 1))), 1)
        borrowed = np.where(rng.random(a.shape) < 0.3, a, origins)
        return np.where(self._categorical, borrowed, origins + lengths * (a - b))

    def _step(self, origins: Values, good_designs: Levels) -> Values:
        """Change one variable, and at times another by the opposite step, to keep their sum."""
        rng, count = self._rng, len(origins)
        rows, (axis, other) = np.arange(count), rng.choice(self._movable, (2, count))
        near = good_designs.std(axis=0)[axis] * np.exp(rng.uniform(-2, 1, count))
        far = self._last[axis] * rng.random(count)
        # Most steps are about the good designs' spread, to refine. One in five may span the range,
        # to escape a local peak.
        step = np.floor(np.where(rng.random(count) < 0.2, far, near) + 1)
        step *= rng.choice((-1, 1), count)
        unordered, redrawn = self._categorical[axis], rng.integers(self._last[axis] + 1)
        origins[rows, axis] = np.where(unordered, redrawn, origins[rows, axis] + step)
        numeric_pair = ~unordered & ~self._categorical[other] & (axis != other)
        origins[rows, other] -= step * (numeric_pair & (rng.random(count) < 0.4))
        return origins

    def _on_grid(self, genes: Values) -> Levels:
        return np.clip(np.rint(genes), 0, self._last).astype(np.int64)
