"""Notices output so skewed that a guarantee for normal output may fail."""

from collections.abc import Sequence

import numpy as np

from seeker.sampler import Values
from seeker.selection.moments import moments, pooled_skewness

# Sort-screen-and-select nears or misses its confidence from this skewness on, however long its
# second stage is, because its variances come from the first (see docs/background/guarantee.md).
_HARMFUL = 1.2

# Averages of N values have 1/√N of the skewness. The target is low because samples understate it.
_TARGET = 0.55
_BATCH_SIZES = (10, 20, 50, 100, 200, 500, 1000)


def skew_warning(values_by_contender: Sequence[Values], *, batch_size: int = 1) -> str | None:
    """A warning that names the remedy, or None if the values give no cause for one.

    Args:
        values_by_contender: Each contender's fresh values, of any lengths.
        batch_size: The replications already averaged into each value.
    """
    skewness = harmful_skewness(values_by_contender)
    if not skewness:
        return None
    needed = (skewness / _TARGET) ** 2
    size = batch_size * next((size for size in _BATCH_SIZES if size >= needed), _BATCH_SIZES[-1])
    return (
        f"The contenders' output is strongly skewed (skewness about {skewness:.1f}), and the "
        "guarantee assumes normal output, so the real confidence may be lower than stated. "
        f"Run again with batch_size={size} (--batch-size {size}) to average {size} replications "
        "into each observation."
    )


def harmful_skewness(samples: Sequence[Values]) -> float:
    """The size of the skewness that all share, or else that of a few; 0 if neither is harmful."""
    sample = moments(samples)
    pooled, error = pooled_skewness(sample)
    if abs(pooled) > max(_HARMFUL, 3.5 * error):
        return abs(pooled)
    # The largest of many estimates is high by chance, so one system alone must be far over.
    size = np.abs(sample.skewness)
    margin = (2.5 + np.log(len(size) + 1)) * np.sqrt(6 / np.maximum(sample.count, 1))
    over = size[size > _HARMFUL + margin]
    return float(np.median(over)) if len(over) else 0.0
