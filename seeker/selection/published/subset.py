"""Subset selection in one stage (Goldsman et al. 1999, section 3.2.1)."""

import math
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

_RIVALS_AT_ONCE = 32  # Keeps memory in proportion to k.


@dataclass(frozen=True, kw_only=True)
class Subset:
    """Keeps the systems that may be the best, given normal outputs with any variances.

    Without δ the subset holds the best whatever the means are. With δ it is smaller, and holds
    the best provided that the best leads by δ.

    Attributes:
        first_stage: The replications of each system. There is no second stage.
    """

    first_stage: int = 20

    name: ClassVar[str] = "subset"
    common_random_numbers: ClassVar[bool] = False
    needs_delta: ClassVar[bool] = False
    picks_best_mean: ClassVar[bool] = False

    def __post_init__(self) -> None:
        check_count("first_stage", self.first_stage, 2)

    def select(self, sampler: Sampler, contest: Contest) -> Verdict:
        table = two_stage.first_stage(sampler, contest, self.first_stage)
        t = screening_t(contest.k, contest.alpha, self.first_stage)
        kept = screen_table(table, float(t), contest.delta)
        proviso = f", provided that it leads by at least {contest.delta:g}" if contest.delta else ""
        return Verdict(
            best=kept[0],
            kind="subset",
            delta=contest.delta or math.inf,
            contenders=kept,
            subset=kept,
            statement=f"With {100 * contest.confidence:g}% confidence, the subset holds the "
            f"system with the best mean{proviso}.",
        )

    def forecast(self, contest: Contest, fresh: Sequence[Values] = ()) -> NDArray[np.int64]:
        return np.full(contest.k, self.first_stage)


def screening_t(k: int, alpha: float, counts: int | NDArray[np.int64]) -> Values:
    """The (1 - α)^(1/(k - 1)) quantile of Student's t. The paper's subscript is the upper tail."""
    tail = -math.expm1(math.log1p(-alpha) / max(k - 1, 1))
    return -special.stdtrit(counts - 1, tail)


def screen_table(table: Values, t: float, delta: float) -> list[int]:
    """The rows, best mean first, that trail no other by more than (t S_il / √n - δ)⁺."""
    means, rows = two_stage.sample_means(table), two_stage.centred(table)
    kept = order = np.argsort(-means, kind="stable")
    for start in range(0, len(order), _RIVALS_AT_ONCE):
        rivals = order[start : start + _RIVALS_AT_ONCE]
        if means[rivals[0]] <= means[kept[-1]]:
            break
        w = t * np.sqrt(two_stage.difference_variances(rows[kept], rows[rivals]) / table.shape[1])
        kept = kept[(means[rivals] - means[kept, None] <= np.maximum(w - delta, 0)).all(axis=1)]
    return kept.tolist()
