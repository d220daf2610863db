"""Notices output so skewed that a guarantee for normal output may fail."""

from collections.abc import Sequence

import numpy as np

from seeker.sampler import Values
from seeker.selection.moments import moments

_HARMFUL = 1.2
_HARMLESS = 0.5
_BATCH_SIZES = (10, 20, 50, 100, 200, 500, 1000)


def skew_warning(values_by_contender: Sequence[Values], *, batch_size: int = 1) -> str | None:
    """A warning that names the remedy, or None if the values give no cause for one.

    Args:
        values_by_contender: Each contender's fresh values, of any lengths.
        batch_size: The replications already averaged into each value.
    """
    sample = moments(values_by_contender)
    usable = (sample.count >= 8) & (sample.variance > 0)
    if not usable.any():
        return None
    n = sample.count[usable]
    skewness = abs(np.average(sample.skewness[usable], weights=n))
    if skewness < max(_HARMFUL, 4 * np.sqrt(6 / n.sum())):
        return None
    needed = (skewness / _HARMLESS) ** 2
    size = batch_size * next((size for size in _BATCH_SIZES if size >= needed), _BATCH_SIZES[-1])
    return (
        f"The contenders' output is strongly skewed (skewness about {skewness:.1f}), and the "
        "guarantee assumes normal output, so the real confidence may be lower than stated. "
        f"Run again with batch_size={size} (--batch-size {size}) to average {size} replications "
        "into each observation."
    )
