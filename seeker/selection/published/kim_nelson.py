"""The fully sequential procedure of Kim and Nelson (2001), the baseline for `sequential`."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from seeker.checks import check_count
from seeker.errors import InputError
from seeker.sampler import Sampler, Values
from seeker.selection.estimates import rough_estimates
from seeker.selection.procedure import Contest, Verdict
from seeker.selection.sample_sizes import (
    LONE_SAMPLE,
    SMALLEST_REQUEST,
    default_first_stage,
    require_delta,
    select_alone,
)

# Every step compares every pair of survivors, this many pairs at a time.
_MOST_SYSTEMS = 10_000
_PAIRS_AT_ONCE = 1_000_000


@dataclass(frozen=True, kw_only=True)
class KimNelson:
    """Samples all survivors in step, and drops each as soon as it trails another by enough.

    For normal outputs it picks the best with the stated confidence, provided that the best leads
    by at least δ. It takes at most 10,000 systems.

    Attributes:
        first_stage: Replications of every system from which the variances are estimated. None
            takes a size that suits the number of systems.
        common_random_numbers: Give replication j of every system one stream.
    """

    name: ClassVar[str] = "kim-nelson"

    first_stage: int | None = None
    common_random_numbers: bool = False

    def __post_init__(self) -> None:
        if self.first_stage is not None:
            check_count("first_stage", self.first_stage, 2)

    def select(self, sampler: Sampler, contest: Contest) -> Verdict:
        require_delta(contest, self.name)
        if contest.k > _MOST_SYSTEMS:
            raise InputError(
                f"There are {contest.k:,} systems, but kim-nelson compares every pair and takes "
                f'at most {_MOST_SYSTEMS:,}. Use "sequential".'
            )
        if contest.k == 1:
            return select_alone(sampler, contest, "indifference-zone")
        count, h_squared = self._constants(contest)
        alive = np.arange(contest.k)
        first = np.array(sampler.sample(alive, count))
        # In units of δ and from a common origin, sums keep their precision at any scale.
        origin = first.max()
        first = (first - origin) / contest.delta
        sums = first.sum(axis=1)
        # The squared distance between two of these rows is h²S_il²/δ².
        rows = (first - first.mean(axis=1, keepdims=True)) * math.sqrt(h_squared / (count - 1))
        while True:
            keep, horizon = _screen(sums, rows, count)
            alive, sums, rows = alive[keep], sums[keep], rows[keep]
            if len(alive) == 1 or count >= horizon:
                best = int(alive[np.argmax(sums)])
                return Verdict(best, "indifference-zone", contest.delta, contenders=alive.tolist())
            # The proof allows any fixed steps; those of a few survivors are long to fill a request.
            step = math.ceil(SMALLEST_REQUEST / len(alive))
            added = np.array([values[count:] for values in sampler.sample(alive, count + step)])
            sums += np.sum(added - origin, axis=1) / contest.delta
            count += step

    def forecast(self, contest: Contest, fresh: Sequence[Values] = ()) -> Values:
        """The replications that each system will probably have had at the end."""
        if contest.k == 1:
            return np.array([float(LONE_SAMPLE)])
        first_stage, h_squared = self._constants(contest)
        rough = rough_estimates(contest, fresh)
        best = np.argmin(rough.gap)
        variance = rough.residual_variance if self.common_random_numbers else rough.variance
        # Where a sum that drifts by the gap meets the boundary. Of the many that could eliminate
        # a system, one with a low variance estimate usually comes first.
        rival = variance[best] * contest.k**-0.15
        counts = h_squared * (variance + rival) / (contest.delta * (contest.delta + 2 * rough.gap))
        counts[best] = np.delete(counts, best).max()
        dropped = (rough.spent >= first_stage) & (
            rough.spent < rough.spent.max() - SMALLEST_REQUEST
        )
        return np.where(dropped, rough.spent, np.maximum(counts, rough.spent).clip(first_stage))

    def _constants(self, contest: Contest) -> tuple[int, float]:
        """n0 and h²."""
        n0 = self.first_stage or default_first_stage(contest.k)
        level = min(1, 2 * contest.alpha / (contest.k - 1))
        return n0, (n0 - 1) * (level ** (-2 / (n0 - 1)) - 1)


def _screen(sums: Values, rows: Values, count: int) -> tuple[NDArray[np.bool_], float]:
    """Which systems stay, and the count at which the last of their boundaries closes."""
    norms = np.sum(rows**2, axis=1)
    keep, horizon = np.empty(len(sums), bool), 0.0
    height = max(1, _PAIRS_AT_ONCE // len(sums))
    for start in range(0, len(sums), height):
        block = slice(start, start + height)
        closes = norms[block, None] + norms - 2 * rows[block] @ rows.T
        keep[block] = sums[block] >= np.max(sums - np.maximum(closes - count, 0) / 2, axis=1)
        horizon = max(horizon, closes.max())
    return keep, horizon
