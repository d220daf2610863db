"""The Matérn 5/2 correlation, which fades smoothly with distance."""

import numpy as np

from seeker.sampler import Values


def matern(a: Values, b: Values) -> tuple[Values, Values]:
    """The correlation between rows, and -6/5 of its derivative by their squared distance."""
    r = (-10 * a) @ b.T
    r += 5 * (a * a).sum(axis=1)[:, None]
    r += 5 * (b * b).sum(axis=1)
    np.sqrt(np.clip(r, 0, 2500, out=r), out=r)
    decay = np.exp(-r)
    slope = (1 + r) * decay
    decay *= r
    decay *= r
    return slope + decay / 3, slope
