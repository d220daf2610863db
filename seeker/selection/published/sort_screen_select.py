"""Sort, screen and select (Boesel, Nelson and Ishii 2003, section 4).

The screen has no allowance for δ, so it keeps the true best however small its lead is. That makes
the guarantee good selection. The argument is in docs/background/guarantee.md.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from scipy.special import ndtr, stdtrit

from seeker.checks import check_count
from seeker.sampler import Sampler, Values
from seeker.selection.constants import rinott
from seeker.selection.estimates import RoughEstimates, rough_estimates
from seeker.selection.moments import Integers, lengths, moments
from seeker.selection.procedure import Contest, Verdict
from seeker.selection.sample_sizes import (
    LONE_SAMPLE,
    SMALLEST_REQUEST,
    default_first_stage,
    require_delta,
    select_alone,
)

_FIRST_STAGES = (5, 7, 10, 14, 20, 28, 40, 56, 80, 120, 180, 270, 400, 600, 1000)

_REUSE_WARNING = (
    "The first stage reused the search's replications. Those chose which systems were visited, "
    "so the real confidence may be lower than stated. Leave reuse_search_data off to avoid this."
)


@dataclass(frozen=True, kw_only=True)
class SortScreenSelect:
    """Goes down the systems by first-stage mean, and gives Rinott's sample to those that pass.

    For independent normal outputs the chosen system is within δ of the best with the stated
    confidence, whatever the means and variances are.

    Attributes:
        first_stage: Replications of every system before screening. None takes the size with the
            least forecast cost, or one that suits the number of systems if there was no search.
        reuse_search_data: Count the search's replications towards the first stage, as the paper
            does. It is cheaper, but the guarantee is no longer proved, and the result says so.
    """

    name: ClassVar[str] = "sort-screen-select"

    first_stage: int | None = None
    reuse_search_data: bool = False

    def __post_init__(self) -> None:
        if self.first_stage is not None:
            check_count("first_stage", self.first_stage, 2)

    def select(self, sampler: Sampler, contest: Contest) -> Verdict:
        require_delta(contest, self.name)
        if contest.k == 1:
            return select_alone(sampler, contest, "good-selection")
        reused = self._reused(contest)
        top_up = np.maximum(self._first_stage(contest) - lengths(reused), 0)
        stage = _FirstStage.of(contest, reused, sampler.sample(np.arange(contest.k), top_up))

        # Steps 4 and 5. Whatever a screened-out system would screen out, so does the system that
        # screened it out (W obeys the triangle inequality), so only the survivors are consulted.
        order = np.argsort(-stage.mean, kind="stable").tolist()
        screen, survivors = _Screen(), {}
        second: dict[int, Values] = {}
        for place, i in enumerate(order):
            if not screen.passes(stage.mean[i], stage.margin[i]):
                continue
            if stage.extra[i] and i not in second:
                batch = _next_batch(order, place, stage, screen, second)
                samples = sampler.sample(batch, top_up[batch] + stage.extra[batch])
                second.update(zip(batch, samples, strict=True))
            survivors[i], total = stage.mean[i], stage.count[i] + stage.extra[i]
            if stage.extra[i]:
                survivors[i] += np.sum(second[i][top_up[i] :] - stage.mean[i]) / total
            screen.add(survivors[i], stage.margin[i] * stage.count[i] / total)

        # Step 6.
        best = max(survivors, key=survivors.__getitem__)
        warnings = []
        if lengths(reused).any():
            warnings.append(_REUSE_WARNING)
            # Its mean is reported from fresh data, of which it may have had none.
            sampler.sample([best], LONE_SAMPLE)
        return Verdict(
            best, "good-selection", contest.delta, contenders=sorted(survivors), warnings=warnings
        )

    def forecast(self, contest: Contest, fresh: Sequence[Values] = ()) -> Values:
        """The replications that each system will probably have had at the end."""
        if contest.k == 1:
            return np.array([float(LONE_SAMPLE)])
        reused = self._reused(contest)
        held, size = lengths(reused), self._first_stage(contest)
        top_up = np.maximum(size - held, 0)
        rough = rough_estimates(contest, fresh)
        if not len(fresh) or np.any(rough.spent < top_up):
            return np.maximum(_expected_counts(contest, rough, held, size), rough.spent)

        first = [values[:count] for values, count in zip(fresh, top_up.tolist(), strict=True)]
        stage = _FirstStage.of(contest, reused, first)
        begun = rough.spent > top_up
        done = begun & (rough.spent >= top_up + stage.extra)
        # Until a second stage is complete, the luckiest first-stage mean overstates the best.
        best = np.max(stage.mean - np.sqrt(rough.variance / stage.count))
        if done.any():
            best = np.max(moments(fresh).mean[done])
        rival = np.median(stage.margin * stage.count / (stage.count + stage.extra))
        passes = begun | (stage.mean >= best - np.sqrt(stage.margin + rival))
        if begun.any():
            passes &= begun | (stage.mean < stage.mean[begun].min())
        return np.maximum(top_up + passes * stage.extra, rough.spent).astype(float)

    def _reused(self, contest: Contest) -> Sequence[Values]:
        if self.reuse_search_data and len(contest.search):
            return contest.search
        return [np.empty(0)] * contest.k

    def _first_stage(self, contest: Contest) -> int:
        if self.first_stage is not None:
            return self.first_stage
        rough = rough_estimates(contest)
        if not rough.has_variances:
            return default_first_stage(contest.k)
        held = lengths(self._reused(contest))
        best, least = 0, math.inf
        for size in _FIRST_STAGES:
            if size * contest.k < SMALLEST_REQUEST:
                continue
            if np.maximum(size - held, 0).sum() >= least:
                break
            cost = _expected_counts(contest, rough, held, size).sum()
            if cost < least:
                best, least = size, cost
        return best


@dataclass(frozen=True)
class _FirstStage:
    """By system: n_0i, the mean, its term t_i²S_i²/n_0i of W², and N_i - n_0i."""

    count: Integers
    mean: Values
    margin: Values
    extra: Integers

    @classmethod
    def of(
        cls, contest: Contest, reused: Sequence[Values], fresh: Sequence[Values]
    ) -> "_FirstStage":
        """Steps 1, 3 and 5(a)."""
        sample = moments([np.concatenate(pair) for pair in zip(reused, fresh, strict=True)])
        t, h = _constants(contest, sample.count)
        needed = np.ceil(np.minimum(h**2 * sample.variance / contest.delta**2, 2.0**62))
        extra = np.maximum(needed.astype(np.int64) - sample.count, 0)
        return cls(sample.count, sample.mean, t**2 * sample.variance / sample.count, extra)


class _Screen:
    """The survivors that no other beats on both mean and margin. Both rise along the lists."""

    def __init__(self) -> None:
        self._means: list[float] = []
        self._margins: list[float] = []

    def passes(self, mean: float, margin: float) -> bool:
        for place in range(bisect_right(self._means, mean + math.sqrt(margin)), len(self._means)):
            if mean < self._means[place] - math.sqrt(margin + self._margins[place]):
                return False
        return True

    def add(self, mean: float, margin: float) -> None:
        place = bisect_left(self._means, mean)
        if place < len(self._means) and self._margins[place] <= margin:
            return
        beaten = slice(bisect_left(self._margins, margin, hi=place), place)
        self._means[beaten], self._margins[beaten] = [mean], [margin]


def _next_batch(
    order: list[int], place: int, stage: _FirstStage, screen: _Screen, second: dict[int, Values]
) -> list[int]:
    """The system at this place and, to fill a small request, the next that pass as things stand.

    Those are screened again in their turn, so the outcome is that of taking them one by one.
    """
    batch, size = [], 0
    for ahead in range(place, len(order)):
        i = order[ahead]
        if stage.extra[i] and i not in second and screen.passes(stage.mean[i], stage.margin[i]):
            if size and (size >= SMALLEST_REQUEST or stage.extra[i] > 2 * SMALLEST_REQUEST):
                break
            batch.append(i)
            size += stage.extra[i]
    return batch


def _constants(contest: Contest, count: Integers) -> tuple[Values, float]:
    """Step 1: each system's t, and h."""
    tail = -math.expm1(math.log1p(-contest.alpha / 2) / (contest.k - 1))
    sizes, index = np.unique(count, return_inverse=True)
    return -stdtrit(sizes - 1, tail)[index], rinott(2, 1 - tail, int(sizes[0]))


def _expected_counts(contest: Contest, rough: RoughEstimates, held: Integers, size: int) -> Values:
    """Each system's first stage, and its second stage times its chance of passing the screen."""
    count = np.maximum(held, size)
    t, h = _constants(contest, count)
    total = np.maximum(h**2 * rough.variance / contest.delta**2, count)
    # A large S both passes the screen and raises N, which adds two degrees of freedom on average.
    noise = rough.variance / count
    margin = t**2 * noise * (count + 0.5) / (count - 1)
    yardstick = np.sqrt(margin + (t**2 * rough.variance / total)[np.argmin(rough.gap)])
    spread = np.sqrt(noise + margin / (2 * count)) + 1e-9 * contest.delta
    passes = np.where(rough.gap > 0, ndtr((yardstick - rough.gap) / spread), 1)
    return count - held + passes * (total - count)
