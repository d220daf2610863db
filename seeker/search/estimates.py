"""What the replications say about some systems, in units of δ."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from seeker.definition.space import Point
from seeker.sampler import SearchSampler, Values
from seeker.search.common_noise import without_common_noise

_LARGEST = 1e100  # Values are clipped to this, so that their squares do not overflow.


@dataclass(frozen=True)
class Estimates:
    """Means that can be compared with each other, and the variance of one replication.

    Under common random numbers, the noise that the systems share is left out of both.
    """

    means: Values
    variances: Values
    counts: Values

    def __getitem__(self, systems: slice | NDArray[np.intp]) -> "Estimates":
        return Estimates(self.means[systems], self.variances[systems], self.counts[systems])


def estimate(sampler: SearchSampler, points: Sequence[Point]) -> Estimates:
    """The estimates of visited systems. An excluded one gets a single value, δ below the worst."""
    series = [sampler.visited[point] for point in points]
    usable = np.array([len(values) > 0 for values in series])
    means, variances, counts = np.zeros(len(points)), np.zeros(len(points)), np.ones(len(points))
    if usable.any():
        series = list(itertools.compress(series, usable))
        lengths = np.array([len(values) for values in series])
        starts = np.cumsum(lengths) - lengths
        with np.errstate(over="ignore"):
            flat = np.clip(np.concatenate(series) / _unit(sampler), -_LARGEST, _LARGEST)
        centres = np.add.reduceat(flat, starts) / lengths
        residuals = flat - np.repeat(centres, lengths)
        spreads = np.add.reduceat(residuals**2, starts) / np.maximum(lengths - 1, 1)
        if sampler.common_random_numbers:
            rows = np.split(residuals, starts[1:])
            centres, spreads = without_common_noise(rows, centres, spreads)
        means[:] = centres.min() - 1
        means[usable], variances[usable], counts[usable] = centres, spreads, lengths
    return Estimates(means, variances, counts)


def pooled_variances(variances: Values, counts: Values, sort_by: Values, reach: int) -> Values:
    """Each variance averaged with those `reach` places either way in the order of `sort_by`.

    Two or three replications say little about a variance, and systems with similar means often
    have similar noise. A larger `reach` is steadier, but blurs real differences in noise.
    """
    order = np.argsort(sort_by, kind="stable")
    # Weighted by degrees of freedom, capped so that no one system outweighs its neighbours.
    weights = np.minimum(counts - 1, 10)[order]
    box, middle = np.ones(2 * reach + 1), slice(reach, -reach)
    totals = np.convolve(variances[order] * weights, box)[middle]
    averages = np.empty(len(order))
    averages[order] = totals / np.maximum(np.convolve(weights, box)[middle], 1)
    return averages


def _unit(sampler: SearchSampler) -> float:
    """δ, or in a run that has none, a thousandth of the typical gap between the first values."""
    if sampler.delta:
        return sampler.delta
    first = [values[0] for values in itertools.islice(sampler.visited.values(), 30) if len(values)]
    steps = np.diff(np.unique(first))
    return 1e-3 * float(np.median(steps)) if len(steps) else 1.0
