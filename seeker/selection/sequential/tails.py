"""Widens `sequential`'s bounds for the long tails and rare events that short samples miss.

No bound ever gets narrower than Student's, so any data may be used here and the proof for normal
outputs stands. What this does for other outputs is measured, not proved.
"""

from dataclasses import dataclass

import numpy as np

from seeker.sampler import Values
from seeker.selection.moments import Moments, pooled_skewness, pooled_variance

# A sample's own variance is trusted once this many values carry it, or it is this long.
_TRUSTED_EFFECTIVE_COUNT = 10
_TRUSTED_COUNT = 400

# Until it has this many equal values (0.9⁴⁴ < 0.01), a system may be hiding jumps of a size that
# no other has shown: its σ is taken to be this many times the typical σ, or δ if that is larger.
_CONSTANT_COUNT = 44
_HIDDEN_SIGMA = 10

# Samples understate a long tail's skewness, yet one freak value can make it as large as √n.
_UNDERSTATEMENT = 1.5
_MOST_SKEWNESS = 4


@dataclass(frozen=True)
class Tails:
    """A sample, a floor under each of its variances, and the skewness that it clearly has."""

    sample: Moments
    floor: Values
    skewness: float

    @classmethod
    def of(cls, sample: Moments, delta: float, search: Moments | None = None) -> "Tails":
        pooled = pooled_variance(sample, delta)
        floor = np.full(len(sample.count), pooled)
        if search is not None and search.freedom.any():
            pooled = pooled or pooled_variance(search, delta)
            own = (search.freedom * search.variance + 4 * pooled) / (search.freedom + 4)
            floor = np.maximum(own, pooled)
        floor[
            (sample.effective_count >= _TRUSTED_EFFECTIVE_COUNT) | (sample.count >= _TRUSTED_COUNT)
        ] = 0
        unproved = ~sample.varies(delta) & (sample.count < _CONSTANT_COUNT)
        floor[unproved] = np.maximum(floor[unproved], _HIDDEN_SIGMA**2 * max(pooled, delta**2))

        skewness, error = pooled_skewness(sample)
        clear = np.clip(abs(skewness) - 2 * error, 0, _MOST_SKEWNESS)
        return cls(sample, floor, float(np.sign(skewness) * clear))

    def half_width(self, quantile: Values, side: int) -> Values:
        """How far each upper bound (side 1) or lower bound (side -1) lies from its mean."""
        student, normal = quantile
        root = np.sqrt(self.sample.count)
        # The Cornish–Fisher term for Student's statistic, on the side of the long tail only.
        skewness = _UNDERSTATEMENT * max(side * self.skewness, 0)
        student = student + skewness * (2 * normal**2 + 1) / (6 * root)
        own = student * np.sqrt(self.sample.variance)
        return np.maximum(own, normal * np.sqrt(self.floor)) / root
