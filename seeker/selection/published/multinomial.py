"""Bechhofer, Elmaghraby and Morse's selection (Goldsman et al. 1999, section 3.4.1)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from seeker.checks import check_number
from seeker.sampler import Sampler, Values
from seeker.selection import constants, two_stage
from seeker.selection.procedure import Contest, Verdict


@dataclass(frozen=True, kw_only=True)
class Multinomial:
    """Selects the system likeliest to win a single replication, whatever the distributions.

    That system need not have the best mean.

    Attributes:
        ratio: The smallest ratio θ of the two largest chances of winning that is worth detecting.
    """

    ratio: float = 1.5

    name: ClassVar[str] = "multinomial"
    common_random_numbers: ClassVar[bool] = False
    needs_delta: ClassVar[bool] = False
    picks_best_mean: ClassVar[bool] = False
    assumes_normality: ClassVar[bool] = False

    def __post_init__(self) -> None:
        check_number("ratio", self.ratio, above=1)

    def select(self, sampler: Sampler, contest: Contest) -> Verdict:
        n = constants.multinomial_sample_size(contest.k, contest.confidence, self.ratio)
        rng = contest.rng()
        table = two_stage.first_stage(sampler, contest, n)
        wins = np.bincount(_winners(table, rng), minlength=contest.k)
        best = int(_winners(wins, rng))
        extreme = "highest" if contest.sign > 0 else "lowest"
        return Verdict(
            best=best,
            kind="most-likely-best",
            delta=math.inf,
            contenders=[best],
            statement=f"With {100 * contest.confidence:g}% confidence, the selected system is the "
            f"likeliest to give the {extreme} value in a single replication, provided that the "
            f"likeliest does so at least {self.ratio:g} times as often as any other.",
            details={"wins": wins.tolist()},
        )

    def forecast(self, contest: Contest, fresh: Sequence[Values] = ()) -> NDArray[np.int64]:
        n = constants.multinomial_sample_size(contest.k, contest.confidence, self.ratio)
        return np.full(contest.k, n)


def _winners(table: Values | NDArray[np.int64], rng: np.random.Generator) -> NDArray[np.int64]:
    """The row of each column's largest value, with ties broken at random."""
    return np.where(table == table.max(axis=0), rng.random(table.shape), -1).argmax(axis=0)
