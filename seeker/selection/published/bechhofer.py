"""Bechhofer's single-stage selection for a known variance (Dudewicz 1976, equation 3)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray
from scipy import special

from seeker.checks import check_number
from seeker.sampler import Sampler, Values
from seeker.selection import constants, two_stage
from seeker.selection.procedure import Contest, Verdict

_FALSE_ALARM = 1e-4  # How often a true sigma is taken for too small.


@dataclass(frozen=True, kw_only=True)
class Bechhofer:
    """Selects a system within δ of the best, given normal outputs with one known variance.

    The guarantee is withdrawn if the replications plainly vary more than `sigma` says.

    Attributes:
        sigma: The standard deviation of one replication, the same for every system.
    """

    sigma: float

    name: ClassVar[str] = "bechhofer"
    common_random_numbers: ClassVar[bool] = False

    def __post_init__(self) -> None:
        check_number("sigma", self.sigma, above=0)

    def select(self, sampler: Sampler, contest: Contest) -> Verdict:
        n = int(self.forecast(contest)[0])
        samples = sampler.sample(np.arange(contest.k), n)
        means = two_stage.sample_means(samples)
        if self._is_too_small(variances := two_stage.sample_variances(samples), n):
            return two_stage.no_guarantee(
                means,
                f"sigma is {self.sigma:g}, but the replications' standard deviation reaches "
                f"{variances.max() ** 0.5:.3g}, so nothing is guaranteed. Correct sigma, or use "
                '"rinott", which estimates the variances.',
            )
        assumed = f"The guarantee assumes that every system's standard deviation is {self.sigma:g}."
        return two_stage.largest_mean(means, contest.delta, [assumed])

    def forecast(self, contest: Contest, fresh: Sequence[Values] = ()) -> NDArray[np.int64]:
        h = constants.bechhofer(contest.k, contest.confidence)
        # Two replications are the fewest that can check sigma.
        return two_stage.sample_sizes(h, np.full(contest.k, self.sigma**2), contest.delta, 2)

    def _is_too_small(self, variances: Values, n: int) -> bool:
        """Chi-square tests of the noisiest system and of all the systems pooled."""
        k, chi_squares = len(variances), (n - 1) * variances / self.sigma**2
        noisiest = k * special.chdtrc(n - 1, chi_squares.max())
        pooled = special.chdtrc(k * (n - 1), chi_squares.sum())
        return bool(min(noisiest, pooled) < _FALSE_ALARM / 2)
