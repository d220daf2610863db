"""The subset, the intervals and the further replications.

Larger is better, and the samples are in order of their means, best first.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import ROUND_CEILING, Context, Decimal
from functools import cached_property

import numpy as np

from seeker.comparison.bounds import Bounds, Independent, Paired, ZeroOne
from seeker.sampler import Values
from seeker.selection import constants, intervals
from seeker.selection.intervals import Interval
from seeker.selection.moments import Integers, lengths, moments
from seeker.selection.published.clark_yang import bonferroni_t
from seeker.selection.two_stage import leads

# Up to this many scenarios, every pair is looked at. Beyond it, each meets only this many rivals,
# which keeps the time in proportion to the data. Fewer rivals rule out fewer, but never wrongly.
MOST_FOR_PAIRS = 100
_MOST_COUNTS_TO_POOL = 30  # Hsu's method solves for a constant at each distinct count.
MOST_REPLICATIONS = 10**9
"""A δ that needs more than this many in all is out of reach."""
# The share of α that pays for leaving scenarios out of the second stage. Larger leaves out more of
# the near misses; smaller asks less of each scenario that stays.
SCREEN_SHARE = 0.2
_MODEST_GROWTH = 10  # The δ that is offered instead takes about this many times the data in hand.


@dataclass(frozen=True)
class SecondStage:
    """After `more` replications of each scenario, the best mean of the `finalists` is within δ."""

    delta: float
    finalists: list[int]
    more: list[int]


@dataclass(frozen=True)
class Inference:
    """What can be said of these samples, by the methods that suit them."""

    samples: Sequence[Values]
    confidence: float
    paired: bool
    equal_variances: bool
    zero_one: bool
    sign: int = 1  # by which the values were multiplied

    @property
    def alpha(self) -> float:
        return 1 - self.confidence

    @cached_property
    def pooled(self) -> bool:
        few_counts = len(set(map(len, self.samples))) <= _MOST_COUNTS_TO_POOL
        return self.equal_variances and few_counts and not (self.paired or self.zero_one)

    @cached_property
    def means(self) -> Values:
        return moments(self.samples).mean

    @cached_property
    def bounds(self) -> Bounds:
        return self._bounds(self.alpha)

    @property
    def methods(self) -> dict[str, str]:
        name = self.bounds.name
        mcb = "separate variances" if isinstance(self.bounds, Independent) else name
        names = ("Hsu", "Tukey", "Dunnett") if self.pooled else (mcb, name, name)
        return dict(zip(("mcb", "pairs", "against_control"), names, strict=True))

    @cached_property
    def subset(self) -> list[int]:
        return [int(i) for i in np.flatnonzero(self._most_ahead >= 0)]

    def mcb(self) -> list[Interval]:
        """MCB from the bounds of the subset's own screen, so that the two agree.

        With the stated confidence, the true best's lead over each other scenario is within its
        bound. Every scenario that passes the screen may be that best.
        """
        if self.pooled:
            return intervals.mcb(self.samples, self.confidence)
        k, kept = len(self.samples), np.array(self.subset)
        if len(kept) * k <= MOST_FOR_PAIRS**2 or len(kept) == 1:
            each = (np.where(kept == j, 0, self.bounds.screening_lead(kept, j)) for j in range(k))
            behind = np.array([bounds.max() for bounds in each])
        else:
            above, below = self.bounds.radii()
            behind = (self.means + above)[kept].max() - (self.means - below)
        rows = zip(
            leads(self.means), -behind.clip(min=0), self._most_ahead.clip(min=0), strict=True
        )
        return [Interval(i, None, *map(float, row)) for i, row in enumerate(rows)]

    def pairs(self) -> list[Interval]:
        if self.pooled:
            return intervals.tukey(self.samples, self.confidence)
        k = len(self.samples)
        most = [self.bounds.lead(np.arange(k), j, self.alpha / (k * (k - 1))) for j in range(k)]
        return [
            self._between(i, j, most[i][j], most[j][i]) for i in range(k) for j in range(i + 1, k)
        ]

    def against(self, control: int) -> list[Interval]:
        if self.pooled:
            return intervals.dunnett(self.samples, self.confidence, control=control)
        others = np.delete(np.arange(len(self.samples)), control)
        tail = self.alpha / (2 * len(others))
        ahead = self.bounds.lead(others, control, tail)
        behind = [self.bounds.lead(np.array([control]), i, tail)[0] for i in others.tolist()]
        return [
            self._between(int(i), control, *row)
            for i, *row in zip(others, behind, ahead, strict=True)
        ]

    def best_mean(self) -> tuple[float, float]:
        """Bounds on the leader's true mean. They hold for all at once, as the data chose it."""
        own = self.bounds
        if not isinstance(own, Independent | ZeroOne):
            own = Independent(self.samples, self.alpha)
        return own.of_mean(0, self.alpha / (2 * len(self.samples)))

    def second_stage(self, delta: float) -> SecondStage:
        """The replications that reach δ or, if that is out of reach, a δ that is not.

        A share of α pays for a screen, and the rest for Rinott's procedure among those that pass it
        (Nelson, Swann, Goldsman and Song 2001), or for Clark and Yang's if the data are paired.
        With pooled variances, all of α goes to Rinott's procedure and no scenario is left out.
        """
        counts = lengths(self.samples)
        alpha = self.alpha if self.pooled else self.alpha * (1 - SCREEN_SHARE)
        finalists = np.arange(len(counts))
        if not self.pooled:
            finalists = np.flatnonzero(self._screen(self._bounds(self.alpha - alpha)) >= 0)
        more = np.zeros(len(counts), np.int64)
        if len(finalists) > 1:
            # With n replications in all, a scenario allows a δ of its scale over √n.
            scale, have = self._scales(alpha, counts)[finalists], counts[finalists]
            size = math.hypot(*scale.tolist())
            if size / math.sqrt(MOST_REPLICATIONS) > delta:
                modest = size / math.sqrt(_MODEST_GROWTH * have.sum())
                delta = float(Context(prec=2, rounding=ROUND_CEILING).plus(Decimal(modest)))
            more[finalists] = np.maximum(np.ceil((scale / delta) ** 2) - have, 0)
        return SecondStage(delta, finalists.tolist(), more.tolist())

    def _scales(self, alpha: float, counts: Integers) -> Values:
        bounds, k, n0 = self.bounds, len(counts), int(counts.min())
        if not self.paired:
            assert isinstance(bounds, Independent | ZeroOne)
            return constants.rinott_for(counts.tolist(), 1 - alpha) * np.sqrt(bounds.variance)
        # Differences of 0/1 values are -1, 0 or 1, so those that were not seen have a size of 1.
        paired = Paired(self.samples, self.alpha, least_spread=float(self.zero_one))
        widest = paired.variance_at_most()
        if k <= MOST_FOR_PAIRS:
            widest = max(paired.variance(np.arange(j), j).max() for j in range(1, k))
        return np.full(k, bonferroni_t(k, alpha, n0) * math.sqrt(widest))

    def _bounds(self, alpha: float) -> Bounds:
        if self.zero_one:
            return ZeroOne(self.samples, alpha, paired=self.paired, sign=self.sign)
        return (Paired if self.paired else Independent)(self.samples, alpha)

    @cached_property
    def _most_ahead(self) -> Values:
        return self._screen(self.bounds)

    def _screen(self, bounds: Bounds) -> Values:
        """For each scenario, a bound on its lead over the best of the others, if it is the best."""
        everyone = rivals = np.arange(len(self.samples))
        if len(everyone) > MOST_FOR_PAIRS:  # the best means, and the surest good ones
            surest = np.argsort(bounds.radii()[1] - self.means, kind="stable")
            rivals = np.union1d(everyone[: MOST_FOR_PAIRS // 2], surest[: MOST_FOR_PAIRS // 2])
        most = np.full(len(everyone), np.inf)
        for j in rivals.tolist():
            if len(open_ := everyone[(most >= 0) & (everyone != j)]):
                most[open_] = np.minimum(most[open_], bounds.screening_lead(open_, j))
        return most

    def _between(self, i: int, j: int, behind: float, ahead: float) -> Interval:
        return Interval(i, j, float(self.means[i] - self.means[j]), -float(behind), float(ahead))
