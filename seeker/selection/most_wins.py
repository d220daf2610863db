"""The exact chance that the likeliest cell of a multinomial gets the most wins.

One cell is θ times as likely as each of the other k - 1, which is least favourable.

Let the number of trials be Poisson, so that the cells' counts are independent: Poisson(θλ) for the
best and Poisson(λ) for the rest. Let B_m be the generating function of a lesser cell's count, cut
off above m. The best wins with m counts when no other has more, and takes 1/(t + 1) of a tie with t
others. Summed over t, that event's generating function is

    P(best has m) x^m (B_m^k - B_(m-1)^k) / (k (B_m - B_(m-1))).

A Fourier transform reads off the coefficient of x^n, and dividing by P(n trials) gives the chance
for exactly n. Only Poisson tails of less than 1e-12 are left out.
"""

import math

import numpy as np
from numpy.typing import NDArray
from scipy import special

from seeker.sampler import Values


def chances_near(centre: int, k: int, ratio: float) -> tuple[NDArray[np.int64], Values]:
    """Numbers of trials around `centre`, and the chance of a correct selection with each."""
    rate = centre / (ratio + k - 1)
    counts = np.arange(max(0, int(rate - _reach(rate))), int(ratio * rate + _reach(ratio * rate)))
    points = 2 * int(_reach(centre))
    turns = np.outer(counts, np.arange(points // 2 + 1)) % points
    powers = np.exp(-2j * np.pi / points * np.arange(points))[turns]

    exactly = _poisson(counts, rate)[:, None] * powers
    at_most = exactly.cumsum(axis=0)
    # Where the subtraction would lose its digits, the quotient is a derivative.
    close = k * abs(exactly) <= 1e-4 * abs(at_most)
    quotient = np.diff(at_most**k, axis=0, prepend=0) / np.where(close, 1, k * exactly)
    quotient[close] = (at_most - exactly / 2)[close] ** (k - 1)
    joint = np.fft.irfft(_poisson(counts, ratio * rate) @ (powers * quotient), points)

    spread = int(2 * math.sqrt(centre))
    trials = np.arange(max(1, centre - spread), centre + spread + 1)
    return trials, joint[trials % points] / _poisson(trials, centre)


def _reach(mean: float) -> float:
    return 8 * math.sqrt(mean) + 16


def _poisson(counts: NDArray[np.int64], mean: float) -> Values:
    return np.exp(special.xlogy(counts, mean) - mean - special.gammaln(counts + 1))
