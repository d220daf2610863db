"""Dudewicz and Dalal's two-stage selection by weighted means (Swisher and Jacobson 1999, 2.1)."""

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
class DudewiczDalal:
    """Selects a system within δ of the best, given normal outputs with any variances.

    It needs a little less data than Rinott's procedure. It ranks by weighted means, so the
    selected system need not have the best plain mean.

    Attributes:
        first_stage: The replications of each system that estimate its variance.
    """

    first_stage: int = 20

    name: ClassVar[str] = "dudewicz-dalal"
    common_random_numbers: ClassVar[bool] = False

    def __post_init__(self) -> None:
        check_count("first_stage", self.first_stage, 2)

    def select(self, sampler: Sampler, contest: Contest) -> Verdict:
        h = constants.dudewicz_dalal(contest.k, contest.confidence, self.first_stage)
        means, _ = weighted_means(sampler, contest, self.first_stage, h)
        details = {"weighted_mean": (contest.sign * means).tolist()}
        return two_stage.largest_mean(means, contest.delta, details=details)

    def forecast(self, contest: Contest, fresh: Sequence[Values] = ()) -> NDArray[np.int64]:
        h = constants.dudewicz_dalal(contest.k, contest.confidence, self.first_stage)
        variances = two_stage.likely_variances(contest, fresh, self.first_stage)
        return two_stage.sample_sizes(h, variances, contest.delta, self.first_stage + 1)


def weighted_means(sampler: Sampler, contest: Contest, n0: int, h: float) -> tuple[Values, Values]:
    """Take both stages, and give the weighted means and the plain ones.

    The weights make each mean's error δ/h times Student's t.
    """
    first = two_stage.first_stage(sampler, contest, n0)
    variances = two_stage.sample_variances(first)
    n = two_stage.sample_sizes(h, variances, contest.delta, n0 + 1)
    samples = sampler.sample(np.arange(contest.k), n)

    # No weights can give a constant an error, and h = 0 asks for none: take the plain mean.
    weight = n0 / n
    noisy = h * variances > 0
    n, needed = n[noisy], (h * np.sqrt(variances[noisy]) / contest.delta) ** 2
    weight[noisy] *= 1 + np.sqrt(np.maximum(1 - n / n0 * (1 - (n - n0) / needed), 0))

    second = two_stage.sample_means([x[n0:] for x in samples])
    weighted = second + weight * (two_stage.sample_means(first) - second)
    return weighted, two_stage.sample_means(samples)
