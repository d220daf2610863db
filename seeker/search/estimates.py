"""What the replications say about some systems."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from seeker.definition.space import Point
from seeker.sampler import SearchSampler, Values
from seeker.search.common_noise import on_all_streams, unshared_variances
from seeker.search.traits import SamplerTraits

_LARGEST = 1e100  # Values are clipped to this, so that their squares do not overflow.


@dataclass(frozen=True)
class Estimates:
    """Means that can be compared with each other, and the variance of one replication.

    Under common random numbers, each mean is that over all the streams that any of the systems has
    met, and the variances leave out the noise that the systems share.

    Attributes:
        doubt: The variance of each mean from streams that the system has not met itself.
    """

    means: Values
    variances: Values
    counts: Values
    doubt: Values | float = 0.0

    def __getitem__(self, systems: slice | NDArray[np.intp]) -> "Estimates":
        return Estimates(self.means[systems], self.variances[systems], self.counts[systems])


@dataclass(frozen=True)
class Output:
    """Something that the search learns about. Its means count in `unit`s from `zero`."""

    values: Mapping[Point, Values]
    unit: float
    zero: float = 0.0


def objective_of(sampler: SearchSampler) -> Output:
    """In units of δ."""
    return Output(sampler.visited, _unit(sampler))


def rooms_of(sampler: SearchSampler) -> list[Output]:
    """Each required output, in margins from the least mean that keeps the margin."""
    traits = SamplerTraits.of(sampler)
    pairs = zip(traits.required, traits.requirements, strict=True)
    return [Output(values, each.margin, each.least + each.margin) for values, each in pairs]


def estimate(
    sampler: SearchSampler,
    points: Sequence[Point],
    output: Output | None = None,
    positions: Values | None = None,
) -> Estimates:
    """The estimates of visited systems. An excluded one gets a single value, 1 below the worst.

    Args:
        output: By default the objective.
        positions: Where the designs lie, which shows how a stream's effect varies between them.
    """
    output, doubt = output or objective_of(sampler), np.zeros(len(points))
    series = [output.values[point] for point in points]
    usable = np.array([len(values) > 0 for values in series])
    means, variances, counts = np.zeros(len(points)), np.zeros(len(points)), np.ones(len(points))
    if usable.any():
        series = list(itertools.compress(series, usable))
        lengths = np.array([len(values) for values in series])
        starts = np.cumsum(lengths) - lengths
        with np.errstate(over="ignore"):
            flat = np.clip(
                (np.concatenate(series) - output.zero) / output.unit, -_LARGEST, _LARGEST
            )
        centres = np.add.reduceat(flat, starts) / lengths
        residuals = flat - np.repeat(centres, lengths)
        spreads = np.add.reduceat(residuals**2, starts) / np.maximum(lengths - 1, 1)
        if sampler.common_random_numbers and len(series) > 1:
            rows = [residuals[a:b] for a, b in itertools.pairwise([*starts.tolist(), len(flat)])]
            spreads = unshared_variances(rows, centres, spreads)
            where = np.zeros((len(rows), 1)) if positions is None else positions[usable]
            moves, doubt[usable] = on_all_streams(rows, centres, where, float(np.median(spreads)))
            centres += moves
        means[:] = centres.min() - 1
        means[usable], variances[usable], counts[usable] = centres, spreads, lengths
    return Estimates(means, variances, counts, doubt)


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
