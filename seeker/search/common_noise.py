"""Removing the noise that systems share under common random numbers.

Replication j of every system uses stream j, so a lucky stream raises all their values alike.
That part of the noise cannot change their order, and should not count as uncertainty about it.
"""

import itertools

import numpy as np
from numpy.typing import NDArray

from seeker.sampler import Values

# A stream's effect is estimated from this many of the best systems. Fewer make the estimate noisy;
# more bring in poor designs, whose noise may differ from the leaders'.
_REFERENCE_SYSTEMS = 30
# The streams used to estimate variances. More take time and memory; fewer are less precise.
_MOST_STREAMS = 256
# Noise counts as shared only if the whole variance is over this many times the unshared part.
# Smaller mistakes sampling error for sharing; larger overlooks noise that is really shared.
_CHANCE_FACTOR = 1.3


def without_common_noise(
    residuals: list[Values], means: Values, variances: Values
) -> tuple[Values, Values]:
    """Means and variances without the noise that the best systems have in common.

    Args:
        residuals: For each system, its values less their mean.
    """
    if len(means) < 2:
        return means, variances
    counts = np.array([len(row) for row in residuals])
    order = np.argsort(-means, kind="stable")
    best = order[:_REFERENCE_SYSTEMS]
    own = _unshared_variances(residuals, counts, best)
    unshared = float(own[best].mean())
    shared = float(variances[best].mean()) - _CHANCE_FACTOR * unshared
    if shared <= 0:
        return means, variances

    # Means over different numbers of streams are not comparable: a lucky tenth stream favours every
    # system with ten replications. So a system with fewer is shifted by as much as the streams it
    # lacks shifted the others, shrunk towards 0 when that estimate is noisy.
    moved = means.copy()
    sums = [np.cumsum(row) for row in residuals]
    for fewer, more in itertools.pairwise(np.unique(counts).tolist()):
        having = order[counts[order] >= more][:_REFERENCE_SYSTEMS].tolist()
        moves = [sums[i][more - 1] / more - sums[i][fewer - 1] / fewer for i in having]
        shrinkage = shared / (shared + unshared / len(having))
        moved[counts <= fewer] += shrinkage * sum(moves) / len(moves)
    return moved, own


def _unshared_variances(
    residuals: list[Values], counts: NDArray[np.int64], best: NDArray[np.intp]
) -> Values:
    """Each system's residual variance in a two-way analysis of variance: systems by streams.

    Each value is taken less the mean of those before it (Helmert's contrasts), which removes the
    system's own level whatever its count.
    """
    width = min(np.sort(counts[best])[-2], _MOST_STREAMS)
    table = np.zeros((len(residuals), width))
    for line, row in zip(table, residuals, strict=True):
        line[: len(row)] = row[:width]
    before = np.arange(1, width)
    present = before < counts[:, None]
    contrasts = present * (table[:, 1:] - table.cumsum(axis=1)[:, :-1] / before)
    references = present[best].sum(axis=0)
    rest = present * (contrasts - contrasts[best].sum(axis=0) / references)
    freedom = present.astype(float)
    freedom[best] *= 1 - 1 / references
    return rest**2 @ (before / (before + 1)) / np.maximum(freedom.sum(axis=1), 0.5)
