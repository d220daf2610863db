"""Rinott's two-stage selection, with MCB intervals (Goldsman et al. 1999, section 3.3.1)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from seeker.checks import check_count
from seeker.sampler import Sampler, Values
from seeker.selection import constants, two_stage
from seeker.selection.procedure import Contest, Verdict


@dataclass(frozen=True, kw_only=True)
class Rinott:
    """Selects a system within δ of the best, given normal outputs with any variances.

    Attributes:
        first_stage: The replications of each system that estimate its variance.
    """

    first_stage: int = 20

    name: ClassVar[str] = "rinott"
    common_random_numbers: ClassVar[bool] = False

    def __post_init__(self) -> None:
        check_count("first_stage", self.first_stage, 2)

    def select(self, sampler: Sampler, contest: Contest) -> Verdict:
        first = two_stage.first_stage(sampler, contest, self.first_stage)
        sizes = self._sizes(contest, two_stage.sample_variances(first))
        means = two_stage.sample_means(sampler.sample(np.arange(contest.k), sizes))
        return two_stage.largest_mean(means, contest.delta)

    def forecast(self, contest: Contest, fresh: Sequence[Values] = ()) -> NDArray[np.int64]:
        return self._sizes(contest, two_stage.likely_variances(contest, fresh, self.first_stage))

    def _sizes(self, contest: Contest, variances: Values) -> NDArray[np.int64]:
        h = constants.rinott(contest.k, contest.confidence, self.first_stage)
        return two_stage.sample_sizes(h, variances, contest.delta, self.first_stage)
