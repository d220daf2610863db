"""Subset selection, then Rinott's procedure on the rest (Goldsman et al. 1999, section 3.3.2)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from seeker.checks import check_count
from seeker.sampler import Sampler, Values
from seeker.selection import constants, two_stage
from seeker.selection.procedure import Contest, Verdict
from seeker.selection.published.subset import screen_table, screening_t


@dataclass(frozen=True, kw_only=True)
class TwoPhase:
    """Selects the best provided that it leads by δ, given normal outputs with any variances.

    The subset is the systems that survive the screen. The MCB intervals compare them with each
    other, under the same proviso.

    Attributes:
        first_stage: The replications of each system before the screen.
    """

    first_stage: int = 20

    name: ClassVar[str] = "two-phase"
    common_random_numbers: ClassVar[bool] = False

    def __post_init__(self) -> None:
        check_count("first_stage", self.first_stage, 2)

    def select(self, sampler: Sampler, contest: Contest) -> Verdict:
        first = two_stage.first_stage(sampler, contest, self.first_stage)
        kept, sizes = self._screen(contest, first)
        means = two_stage.sample_means(sampler.sample(kept, sizes[kept]))
        among = two_stage.largest_mean(means, contest.delta)
        return Verdict(
            best=kept[int(means.argmax())],
            kind="indifference-zone",
            delta=contest.delta,
            contenders=[kept[i] for i in among.contenders],
            subset=[kept[i] for i in np.argsort(-means, kind="stable")],
            mcb={kept[i]: bounds for i, bounds in among.mcb.items()},
        )

    def forecast(self, contest: Contest, fresh: Sequence[Values] = ()) -> NDArray[np.int64]:
        """Exact once the first stage is in. Until then it supposes that every system survives."""
        n0 = self.first_stage
        if (first := two_stage.first_stage_in(fresh, n0)) is not None:
            return self._screen(contest, first)[1]
        return self._sizes(contest, two_stage.likely_variances(contest, fresh, n0))

    def _screen(self, contest: Contest, first: Values) -> tuple[list[int], NDArray[np.int64]]:
        """The survivors, and every system's final count."""
        t = screening_t(contest.k, contest.alpha / 2, self.first_stage)
        kept = screen_table(first, float(t), contest.delta)
        sizes = np.full(contest.k, self.first_stage)
        if len(kept) > 1:
            sizes[kept] = self._sizes(contest, two_stage.sample_variances(first[kept]))
        return kept, sizes

    def _sizes(self, contest: Contest, variances: Values) -> NDArray[np.int64]:
        # The original k, not the number of survivors: they were chosen by the same data.
        h = constants.rinott(contest.k, 1 - contest.alpha / 2, self.first_stage)
        return two_stage.sample_sizes(h, variances, contest.delta, self.first_stage)
