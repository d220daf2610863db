"""Koenig and Law's subsets of a fixed size (Swisher and Jacobson 1999, section 2.1)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from seeker.checks import check_count
from seeker.sampler import Sampler, Values
from seeker.selection import constants, two_stage
from seeker.selection.procedure import Contest, Verdict
from seeker.selection.published.dudewicz_dalal import weighted_means


@dataclass(frozen=True, kw_only=True)
class KoenigLaw:
    """Selects a short list, given normal outputs with any variances.

    This is Dudewicz and Dalal's procedure with another constant.

    Attributes:
        size: The length of the list, m. The default is 3, or k - 1 if that is less.
        all_best: False asks that the list hold the best; True, that it be the m best.
        first_stage: The replications of each system that estimate its variance.
    """

    size: int | None = None
    all_best: bool = False
    first_stage: int = 20

    name: ClassVar[str] = "koenig-law"
    common_random_numbers: ClassVar[bool] = False
    picks_best_mean: ClassVar[bool] = False

    def __post_init__(self) -> None:
        check_count("first_stage", self.first_stage, 2)
        if self.size is not None:
            check_count("size", self.size, 1)

    def select(self, sampler: Sampler, contest: Contest) -> Verdict:
        m, h = self._size_and_constant(contest)
        means, plain = weighted_means(sampler, contest, self.first_stage, h)
        chosen = np.argsort(-means, kind="stable")[:m].tolist()
        # The promise says nothing of their order, which the plain means estimate better.
        chosen.sort(key=lambda system: -plain[system])
        if self.all_best:
            promise = (
                f"the subset is the best {m} of the systems, except that a system within "
                f"{contest.delta:g} of one of those may take its place"
            )
        else:
            promise = (
                f"the subset of {m} holds the best system or one within {contest.delta:g} of it"
            )
        return Verdict(
            best=chosen[0],
            kind="subset",
            delta=contest.delta,
            contenders=chosen,
            subset=chosen,
            statement=f"With {100 * contest.confidence:g}% confidence, {promise}.",
            details={"weighted_mean": (contest.sign * means).tolist()},
        )

    def forecast(self, contest: Contest, fresh: Sequence[Values] = ()) -> NDArray[np.int64]:
        _, h = self._size_and_constant(contest)
        variances = two_stage.likely_variances(contest, fresh, self.first_stage)
        return two_stage.sample_sizes(h, variances, contest.delta, self.first_stage + 1)

    def _size_and_constant(self, contest: Contest) -> tuple[int, float]:
        m = self.size or max(1, min(3, contest.k - 1))
        h = constants.koenig_law(
            contest.k, contest.confidence, self.first_stage, size=m, all_best=self.all_best
        )
        # h = 0 says that a list drawn by lot would do. The proof needs h > 0, and any will serve.
        return m, h or 1.0
