"""The integrals behind the constants, and the equation solver.

Each integral is a probability of error rather than of success, so that it keeps its relative
accuracy when the confidence is 0.9999999. Only `scipy.special` is used, which is quick to import.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from seeker.sampler import Values

_TINY = 1e-300


def solve(error: Callable[[float], float], alpha: float) -> float:
    """The least h ≥ 0 at which a decreasing probability of error is α."""
    if error(0.0) <= alpha * (1 + 1e-9):
        return 0.0

    def excess(log_h: float) -> float:
        # Nearly straight on these scales, even where h is in the millions.
        return math.log(max(error(math.exp(log_h)), _TINY) / alpha)

    a, at_a = 1.0, excess(1.0)
    stride = math.copysign(0.5, at_a)
    while (at_b := excess(b := a + stride)) * at_a > 0:
        a, at_a, stride = b, at_b, 2 * stride
    # False position, with the Illinois rule so that both ends move.
    while abs(at_b) > 1e-10 and abs(b - a) > 1e-12:
        c = b - at_b * (b - a) / (at_b - at_a)
        at_c = excess(c)
        a, at_a = (b, at_b) if at_c * at_b < 0 else (a, at_a / 2)
        b, at_b = c, at_c
    return math.exp(b)


def variance_ratios(df: float, smallest: float) -> tuple[Values, Values]:
    """Nodes and weights for S²/σ², good for probabilities down to `smallest`.

    This is the trapezoid rule in u = ln(S²/σ²), whose density is smooth and proportional to
    exp(-df (e^u - 1 - u) / 2).
    """
    if math.isinf(df):
        return np.ones(1), np.ones(1)
    depth = 2 * (18 - math.log(smallest)) / df
    reach = math.sqrt(2 * depth)
    u = np.arange(-depth - reach, reach, min(0.3, 0.6 / math.sqrt(df)))
    drop = np.expm1(u) - u
    u, weights = u[drop < depth], np.exp(-df / 2 * drop[drop < depth])
    return np.exp(u), weights / weights.sum()


def log_complement(chance: Values) -> Values:
    """ln(1 - chance), finite even where the chance rounds to 1."""
    return np.log1p(-np.minimum(chance, 1 - 1e-16))


@dataclass(frozen=True)
class RankedT:
    """The `rank`-th largest of `size` independent values of Student's t."""

    rank: int
    size: int
    df: int

    def above(self, t: Values) -> Values:
        return special.betainc(self.rank, self._from_below, special.stdtr(self.df, -t))

    def density(self, t: Values) -> Values:
        df = self.df
        log_t = -(df + 1) / 2 * np.log1p(t * t / df) - special.betaln(0.5, df / 2)
        return np.exp(
            log_t
            - math.log(df) / 2
            + special.xlogy(self.rank - 1, special.stdtr(df, -t))
            + special.xlogy(self._from_below - 1, special.stdtr(df, t))
            - special.betaln(self.rank, self._from_below)
        )

    def landmarks(self) -> Values:
        """Quantiles from far in one tail to far in the other."""
        levels = special.expit(-np.arange(0.0, 45.0))
        upper = -special.stdtrit(self.df, special.betaincinv(self.rank, self._from_below, levels))
        lower = special.stdtrit(self.df, special.betaincinv(self._from_below, self.rank, levels))
        marks = np.concatenate((lower, upper))
        return marks[np.isfinite(marks)]

    @property
    def _from_below(self) -> int:
        return self.size - self.rank + 1


def overtaking(rival: RankedT, leader: RankedT) -> Callable[[float], float]:
    """The function h -> P(rival > leader + h).

    With heavy tails the integrand has two features h apart, so Gauss–Legendre panels are cut at
    the quantiles of both.
    """
    nodes, weights = np.polynomial.legendre.leggauss(8)
    of_rival, of_leader = rival.landmarks(), leader.landmarks()

    def chance(h: float) -> float:
        cuts = np.sort(np.concatenate((of_leader, of_rival - h)))
        half = np.diff(cuts)[:, None] / 2
        t = cuts[:-1, None] + half * (1 + nodes)
        return float((rival.above(t + h) * leader.density(t) * half * weights).sum())

    return chance
