"""Dudewicz and Zaino's allowance for autocorrelation in one long run (Dudewicz 1976, III)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray
from scipy import special

from seeker.checks import check_count
from seeker.sampler import Sampler, Values
from seeker.selection import constants, two_stage
from seeker.selection.procedure import Contest, Verdict

_HEURISTIC = (
    "Dudewicz–Zaino is a heuristic: it lengthens each run for its estimated autocorrelation, "
    "and guarantees nothing."
)


@dataclass(frozen=True, kw_only=True)
class DudewiczZaino:
    """Selects the best mean from successive, correlated observations. It has no guarantee.

    Attributes:
        first_stage: The observations of each system that estimate its variance and its lag-1
            autocorrelation.
    """

    first_stage: int = 30

    name: ClassVar[str] = "dudewicz-zaino"
    assumes_independence: ClassVar[bool] = False
    common_random_numbers: ClassVar[bool] = False

    def __post_init__(self) -> None:
        check_count("first_stage", self.first_stage, 4)

    def select(self, sampler: Sampler, contest: Contest) -> Verdict:
        n0 = self.first_stage
        first = two_stage.first_stage(sampler, contest, n0)
        m = self._uncorrelated_sizes(contest, two_stage.sample_variances(first))  # (5)

        # (6). Every term is in the denominator, which keeps |ρ| below 1.
        rows = two_stage.centred(first)
        products, squares = (rows[:, 1:] * rows[:, :-1]).sum(axis=1), (rows**2).sum(axis=1)
        rho = np.divide(products, squares, out=np.zeros(contest.k), where=squares > 0)

        t = special.stdtrit(n0 - 3, 0.975)
        may_be_zero = rho**2 <= (n0 - 1) / (n0 * (n0 - 3)) * (1 - rho**2) * t**2  # (7)
        # (8). The text says N0 where ρ may be 0, but uncorrelated output needs M.
        inflation = np.where(may_be_zero, 1, np.maximum((1 + rho) / (1 - rho), 1))
        sizes = np.ceil(m * inflation).astype(np.int64)

        means = two_stage.sample_means(sampler.sample(np.arange(contest.k), sizes))
        return two_stage.no_guarantee(means, _HEURISTIC, {"autocorrelation": rho.tolist()})

    def forecast(self, contest: Contest, fresh: Sequence[Values] = ()) -> NDArray[np.int64]:
        """The cost if there is no autocorrelation."""
        variances = two_stage.likely_variances(contest, fresh, self.first_stage)
        return self._uncorrelated_sizes(contest, variances)

    def interim(self, contest: Contest, fresh: Sequence[Values]) -> Verdict:
        """No claim, since bounds that suppose independent observations would be too narrow."""
        means = np.array([x.mean() if len(x) else -np.inf for x in fresh])
        return two_stage.no_guarantee(means, _HEURISTIC)

    def _uncorrelated_sizes(self, contest: Contest, variances: Values) -> NDArray[np.int64]:
        h = constants.dudewicz_dalal(contest.k, contest.confidence, self.first_stage)
        return two_stage.sample_sizes(h, variances, contest.delta, self.first_stage)
