"""Taking out the luck that systems share under common random numbers."""

import itertools

import numpy as np
from numpy.typing import NDArray

from seeker.sampler import Values

_REFERENCE_SYSTEMS = 30
_MOST_COLUMNS = 256
# Chance alone makes independent systems seem to share a little.
_MARGIN = 1.3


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
    private = _private_variances(residuals, counts, best)
    unshared = float(private[best].mean())
    shared = float(variances[best].mean()) - _MARGIN * unshared
    if shared <= 0:
        return means, variances

    # Without this, a lucky tenth stream would favour every system that has ten replications.
    # Those with fewer are moved as the others were by the streams that they have not met.
    moved = means.copy()
    sums = [np.cumsum(row) for row in residuals]
    for fewer, more in itertools.pairwise(np.unique(counts).tolist()):
        having = order[counts[order] >= more][:_REFERENCE_SYSTEMS].tolist()
        moves = [sums[i][more - 1] / more - sums[i][fewer - 1] / fewer for i in having]
        trust = shared / (shared + unshared / len(having))
        moved[counts <= fewer] += trust * sum(moves) / len(moves)
    return moved, private


def _private_variances(
    residuals: list[Values], counts: NDArray[np.int64], best: NDArray[np.intp]
) -> Values:
    """What a two-way layout of systems and streams leaves unexplained.

    Each value is taken less the mean of those before it (Helmert's contrasts), which removes the
    system's own level whatever its count.
    """
    width = min(np.sort(counts[best])[-2], _MOST_COLUMNS)
    table = np.zeros((len(residuals), width))
    for line, row in zip(table, residuals, strict=True):
        line[: len(row)] = row[:width]
    before = np.arange(1, width)
    present = before < counts[:, None]
    contrasts = present * (table[:, 1:] - table.cumsum(axis=1)[:, :-1] / before)
    witnesses = present[best].sum(axis=0)
    rest = present * (contrasts - contrasts[best].sum(axis=0) / witnesses)
    freedom = present.astype(float)
    freedom[best] *= 1 - 1 / witnesses
    return rest**2 @ (before / (before + 1)) / np.maximum(freedom.sum(axis=1), 0.5)
