"""Cancelling the noise that systems share under common random numbers.

One system is the anchor, and `sequential` bounds the mean of each system's difference from it,
replication by replication. That shifts every mean by the same amount, so it keeps their order and
their gaps.
"""

from collections.abc import Sequence

import numpy as np

from seeker.sampler import Values
from seeker.selection.moments import joined_moments, lengths, moments

# Pair if the differences' variance is at most this many times the systems' own. It is above 1 as
# the anchor, usually the answer, then needs no bound; independent systems give 2.
_MOST_VARIANCE = 1.2
# The correlation must also be this many standard errors from 0, or chance would often decide.
_LEAST_EVIDENCE = 2.0


def less_anchor(samples: Sequence[Values], anchor: Values) -> list[Values]:
    """Each sample less the anchor's values, on the streams that both have had."""
    return [x[: len(anchor)] - anchor[: len(x)] for x in samples]


def likely_best(samples: Sequence[Values], nominee: int | None) -> int:
    """The search's nominee, or else the best mean less a standard error."""
    if nominee is not None and len(samples[nominee]) > 1:
        return nominee
    sample = moments(samples)
    cautious = sample.mean - np.sqrt(sample.variance / np.maximum(sample.count, 1))
    return int(np.argmax(np.where(sample.count > 1, cautious, -np.inf)))


def pairing_pays(samples: Sequence[Values], anchor: int, delta: float) -> bool:
    """Whether these values show that differences from the anchor are cheaper to bound."""
    own = samples[anchor]
    others = [x[: len(own)] for i, x in enumerate(samples) if i != anchor and len(x) > 1]
    if len(own) < 2 or not others:
        return False
    count = lengths(others)
    ours = joined_moments(np.concatenate([own[: len(x)] for x in others]), count)
    theirs, differences = moments(others), moments(less_anchor(others, own))
    # A system costs about its variance over the square of its gap plus δ, so weigh it by that. The
    # gap's own error is added, so that no system counts for much by a lucky mean.
    both = ours.variance + theirs.variance
    scale = (np.maximum(-differences.mean, 0) + delta) ** 2 + 4 * both / count
    weight = np.divide(count - 1, scale, out=np.zeros(len(scale)), where=scale > 0)
    independent, paired = weight @ both, weight @ differences.variance
    if not independent:
        return False
    correlation = 1 - paired / independent
    freedom = 1 / np.sum((weight * both / independent) ** 2 / (count - 1))
    clear = correlation**2 * freedom > _LEAST_EVIDENCE**2 * (1 - correlation**2)
    return bool(clear and paired <= _MOST_VARIANCE * independent / 2)
