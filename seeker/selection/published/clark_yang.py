"""Clark and Yang's selection under common random numbers (Swisher and Jacobson 1999, 4)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray
from scipy import special

from seeker.checks import check_count
from seeker.sampler import Sampler, Values
from seeker.selection import two_stage
from seeker.selection.procedure import Contest, Verdict

_ROWS_AT_ONCE = 32  # Keeps memory in proportion to k.


@dataclass(frozen=True, kw_only=True)
class ClarkYang:
    """Selects a system within δ of the best, given normal outputs with any covariances.

    Attributes:
        first_stage: The replications of each system that estimate the differences' variances.
    """

    first_stage: int = 20

    name: ClassVar[str] = "clark-yang"
    common_random_numbers: ClassVar[bool] = True

    def __post_init__(self) -> None:
        check_count("first_stage", self.first_stage, 2)

    def select(self, sampler: Sampler, contest: Contest) -> Verdict:
        first = two_stage.first_stage(sampler, contest, self.first_stage)
        n = common_size(first, contest.delta, contest.alpha)
        means = two_stage.sample_means(sampler.sample(np.arange(contest.k), n))
        return two_stage.largest_mean(means, contest.delta)

    def forecast(self, contest: Contest, fresh: Sequence[Values] = ()) -> NDArray[np.int64]:
        """Exact once the first stage is in. Until then it is low, as the widest pair decides."""
        k, n0 = contest.k, self.first_stage
        if (first := two_stage.first_stage_in(fresh, n0)) is not None:
            return np.full(k, common_size(first, contest.delta, contest.alpha))
        variance = two_stage.likely_difference_variance(contest, fresh)
        t = bonferroni_t(k, contest.alpha, n0)
        return np.full(k, two_stage.sample_sizes(t, variance, contest.delta, n0))


def bonferroni_t(k: int, alpha: float, n0: int) -> float:
    """The 1 - α/(k - 1) quantile of Student's t, or 0 if that is negative."""
    return max(0.0, float(-special.stdtrit(n0 - 1, alpha / max(k - 1, 1))))


def common_size(first: Values, delta: float, alpha: float) -> int:
    """N = max(n0, the largest ⌈(t S_ij / δ)²⌉ of any pair)."""
    k, n0 = first.shape
    widest = np.array(_largest_difference_variance(first))
    return int(two_stage.sample_sizes(bonferroni_t(k, alpha, n0), widest, delta, n0))


def _largest_difference_variance(table: Values) -> float:
    # Taking out what all the systems share leaves the differences alone, and makes the bound
    # S_ij ≤ S_i + S_j tight enough to pass over most pairs.
    rows = two_stage.centred(table - table.mean(axis=0))
    spread = rows.std(axis=1, ddof=1)
    rows, spread = rows[np.argsort(-spread)], -np.sort(-spread)
    largest = 0.0
    for start in range(0, len(rows), _ROWS_AT_ONCE):
        end = np.count_nonzero((spread[start] + spread) ** 2 > largest)
        if end <= start:
            break
        pairs = two_stage.difference_variances(rows[start : start + _ROWS_AT_ONCE], rows[start:end])
        largest = max(largest, float(pairs.max()))
    return largest
