"""Optimal computing budget allocation (Chen et al.; Swisher and Jacobson 1999, section 2.3)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from seeker.checks import check_count
from seeker.errors import InputError
from seeker.sampler import Sampler, Values
from seeker.selection import two_stage
from seeker.selection.moments import moments
from seeker.selection.procedure import Contest, Verdict

_BUDGET_PER_SYSTEM = 50


@dataclass(frozen=True, kw_only=True)
class OCBA:
    """Spends a fixed budget where it best tells the leaders apart. It has no guarantee.

    Attributes:
        budget: The replications in all. The default is 50 for each system.
        first_stage: The replications of each system before any are allocated; fewer if the budget
            is too small. After a search, every system gets two even if that exceeds the budget.
    """

    budget: int | None = None
    first_stage: int = 10

    name: ClassVar[str] = "ocba"
    common_random_numbers: ClassVar[bool] = False
    needs_delta: ClassVar[bool] = False

    def __post_init__(self) -> None:
        check_count("first_stage", self.first_stage, 2)
        if self.budget is not None:
            check_count("budget", self.budget, 2)

    def select(self, sampler: Sampler, contest: Contest) -> Verdict:
        budget = self._budget(contest)
        counts = np.full(contest.k, min(self.first_stage, budget // contest.k))
        first = two_stage.first_stage(sampler, contest, int(counts[0]))
        means, variances = two_stage.sample_means(first), two_stage.sample_variances(first)
        while (spent := int(counts.sum())) < budget and contest.k > 1:
            # Rounds grow by a tenth, so that they are few and keep the workers busy.
            step = min(max(10, spent // 10), budget - spent)
            shortfall = np.maximum(shares(means, variances) * (spent + step) - counts, 0)
            running = np.rint(step * shortfall.cumsum() / shortfall.sum()).astype(np.int64)
            extra = np.diff(running, prepend=0)
            counts += extra
            grown = np.flatnonzero(extra)
            latest = moments(sampler.sample(grown, counts[grown]))
            means[grown], variances[grown] = latest.mean, latest.variance
        warning = (
            f"OCBA spends a fixed budget, here {spent:,} replications, and guarantees nothing."
        )
        return two_stage.no_guarantee(means, warning)

    def forecast(self, contest: Contest, fresh: Sequence[Values] = ()) -> NDArray[np.int64]:
        """The total is known in advance, but not how it will be shared."""
        each, rest = divmod(self._budget(contest), contest.k)
        return each + (np.arange(contest.k) < rest)

    def _budget(self, contest: Contest) -> int:
        budget, least = self.budget or _BUDGET_PER_SYSTEM * contest.k, 2 * contest.k
        if budget < least and not contest.search:
            raise InputError(
                f"budget is {budget}, but {contest.k} systems need two replications each. "
                f"Give at least {least}."
            )
        return max(budget, least)


def shares(means: Values, variances: Values) -> Values:
    """N_i ∝ σ_i² / (μ_b - μ_i)² and N_b = σ_b √(Σ N_i² / σ_i²), scaled to sum to 1."""
    best, scale = means.argmax(), np.sqrt(variances.max())
    if scale == 0:
        return np.full(len(means), 1 / len(means))
    # The floor shares the budget among the systems that tie with the leader.
    gaps, sigmas = np.maximum((means[best] - means) / scale, 1e-9), np.sqrt(variances) / scale
    gaps[best] = np.inf
    n = (sigmas / gaps) ** 2
    n[best] = sigmas[best] * np.linalg.norm(sigmas / gaps**2)
    if not n.any():  # Only the leader varies.
        n[best] = 1
    return n / n.sum()
