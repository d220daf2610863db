"""Nelson and Matejcik's selection under common random numbers (Swisher and Jacobson 1999, 4)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from seeker.checks import check_count
from seeker.sampler import Sampler, Values
from seeker.selection import constants, two_stage
from seeker.selection.procedure import Contest, Verdict

_SPHERICITY = (
    "The guarantee assumes sphericity: that the difference between any two systems has the same "
    'variance. "clark-yang" does not assume it.'
)


@dataclass(frozen=True, kw_only=True)
class NelsonMatejcik:
    """Selects a system within δ of the best, given normal outputs and sphericity.

    Attributes:
        first_stage: The replications of each system that estimate the differences' variance.
    """

    first_stage: int = 20

    name: ClassVar[str] = "nelson-matejcik"
    common_random_numbers: ClassVar[bool] = True

    def __post_init__(self) -> None:
        check_count("first_stage", self.first_stage, 2)

    def select(self, sampler: Sampler, contest: Contest) -> Verdict:
        first = two_stage.first_stage(sampler, contest, self.first_stage)
        n = self._size(contest, _spherical_variance(first))
        means = two_stage.sample_means(sampler.sample(np.arange(contest.k), n))
        # Two systems have one difference, so sphericity holds of itself.
        return two_stage.largest_mean(means, contest.delta, [_SPHERICITY] if contest.k > 2 else [])

    def forecast(self, contest: Contest, fresh: Sequence[Values] = ()) -> NDArray[np.int64]:
        if (first := two_stage.first_stage_in(fresh, self.first_stage)) is None:
            variance = two_stage.likely_difference_variance(contest, fresh)
        else:
            variance = _spherical_variance(first)
        return np.full(contest.k, self._size(contest, variance))

    def _size(self, contest: Contest, variance: Values) -> int:
        g = constants.nelson_matejcik(contest.k, contest.confidence, self.first_stage)
        return int(two_stage.sample_sizes(g, variance, contest.delta, self.first_stage))


def _spherical_variance(first: Values) -> Values:
    """S², the variance of any difference. The survey's denominator has n in place of n0."""
    k, n0 = first.shape
    residuals = two_stage.centred(first - first.mean(axis=0))
    return 2 * (residuals**2).sum() / (max(k - 1, 1) * (n0 - 1))
