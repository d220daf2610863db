"""Nelson and Matejcik's selection under common random numbers (Swisher and Jacobson 1999, 4)."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from seeker.sampler import Sampler
from seeker.selection import constants, two_stage
from seeker.selection.procedure import Contest, Verdict
from seeker.selection.tuning import check_count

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
        k, n0 = contest.k, self.first_stage
        g = constants.nelson_matejcik(k, contest.confidence, n0)
        first = two_stage.first_stage(sampler, contest, n0)
        residuals = two_stage.centred(first - first.mean(axis=0))
        # The survey prints n for n0 here.
        variance = 2 * (residuals**2).sum() / (max(k - 1, 1) * (n0 - 1))
        n = int(two_stage.sample_sizes(g, variance, contest.delta, n0))
        means = two_stage.sample_means(sampler.sample(np.arange(k), n))
        # Two systems have one difference, so sphericity holds of itself.
        return two_stage.largest_mean(means, contest.delta, [_SPHERICITY] if k > 2 else [])
