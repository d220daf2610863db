"""Bounds on the mean of one output of every system, which hold at all looks at once.

They are Student's, widened for what short samples of real output miss. No bound ever gets
narrower, so any data may be used for that and the proof for normal output stands. Output that is
0 or 1 gets exact binomial bounds instead.
"""

from collections.abc import Sequence

import numpy as np
from scipy.special import betaincinv

from seeker.sampler import Values
from seeker.selection.moments import Integers, moments, pooled_skewness, pooled_variance
from seeker.selection.sequential.anchor import less_anchor
from seeker.selection.sequential.looks import (
    LOWER_SHARES,
    UPPER_SHARES,
    cut,
    last_look,
    quantiles,
    upper_quantiles,
)
from seeker.selection.sequential.rare_events import ENOUGH_VALUES, MISSED_EVENTS, Events

# A sample's own variance is trusted once this many values make it up, or it is this long. Until
# then the typical variance is a floor under it. Trusting sooner is cheaper, but misses long tails.
_TRUSTED_EFFECTIVE_COUNT = 10
_TRUSTED_COUNT = 400

# Until it has this many equal values (0.9⁴² ≈ 0.01), a system may be hiding jumps of a size that
# no other has shown: its σ is taken to be this many times the typical σ, or δ if that is larger.
_CONSTANT_COUNT = 42
_HIDDEN_SIGMA = 10

# Samples understate a long tail's skewness, yet one freak value can make it as large as √n.
_UNDERSTATEMENT = 2.2
_MOST_SKEWNESS = 4

# A difference from the anchor whose σ is under a quarter of the anchor's own may be hiding the
# streams on which the two part. A larger divisor is cheaper, but suspects only near-constant ones.
_QUIET_DIFFERENCE = 4

# A stopped run takes its bounds from this many looks. More take longer to compute, and gain little.
_REMEMBERED_LOOKS = 4


class Bounds:
    """Bounds on each system's mean, less the anchor's if there is one.

    Args:
        search: Each system's values from the search, or ().
        delta: The smallest difference that matters in this output.
        upper_error: The chance that a given system's upper bound ever fails.
        lower_errors: By system, the chance that its lower bound ever fails.

    Attributes:
        sample: The moments of the values, or of their differences from the anchor's.
        above, below: How far each upper and lower bound lies from the sample's mean. They are
            infinite for a system that has not been sampled.
        anchor_spread: The σ of the anchor's own values, or 0 without an anchor.
        lower_quantile: Student's and the normal quantile of each lower bound.
    """

    def __init__(
        self,
        search: Sequence[Values],
        delta: float,
        upper_error: float,
        lower_errors: Values,
        anchor: int | None = None,
    ) -> None:
        k = len(lower_errors)
        self.anchor, self.upper_error, self.lower_errors = anchor, upper_error, lower_errors
        self.sample = moments((), k)
        self.above: Values = np.full(k, np.inf)
        self.below: Values = np.full(k, np.inf)
        self.lower_quantile = np.ones((2, k))
        self._delta = delta
        self._look = np.zeros(k, np.int64)
        self._constant = np.zeros(k, bool)
        self._levels = _binary_levels(search, {0.0}) if anchor is None else None
        self._events, self._typical_spread = Events.none(k), delta
        self._anchor_values, self.anchor_spread, self._anchor_count = np.empty(0), 0.0, 0
        self._anchor_events = Events.none(0)
        if anchor is not None and len(search):
            self._take_anchor(search[anchor])
            search = less_anchor(search, search[anchor])
        self._search, self._search_events = moments(search, k), self._events_among(search)

    @property
    def lower(self) -> Values:
        return self.sample.mean - self.below

    @property
    def upper(self) -> Values:
        return self.sample.mean + self.above

    @property
    def slack(self) -> Values:
        """How far more values could lower each upper bound.

        That is its distance from the mean, except for 0/1 output that has always been the better
        value. Then the bound equals the mean, but both fall as soon as the other value comes.
        """
        return np.where(self.above > 0, self.above, self.below)

    def unchecked_loss(self, system: int) -> float:
        """How much the bad events of other systems could lower this one's mean, if it has them too
        rarely to have shown them, and has too many values for its bounds to allow for that."""
        count = self.sample.count[[system]]
        loss = self._others_events(count, np.inf)[1, 0]
        if system != self.anchor:
            loss = max(loss, self._anchor_events.allowance(count, enough=np.inf)[1, 0])
        return float(loss) if count[0] >= ENOUGH_VALUES else 0.0

    def tightest(self, fresh: Sequence[Values]) -> tuple[Values, Values]:
        """Each system's best bounds over its last few looks. Nothing can be recorded afterwards.

        A bound can jump outwards at a new look. Among hundreds of systems some just have, and alone
        they would set the δ of a run that is stopped.
        """
        mean, lower, upper = self.sample.mean.copy(), self.lower, self.upper
        systems, look = np.flatnonzero(self.sample.count), self._look.copy()
        for back in range(1, _REMEMBERED_LOOKS):
            earlier = np.maximum(look[systems] - back, 0)
            self.record(systems, cut([fresh[i] for i in systems.tolist()], earlier), earlier=True)
            lower, upper = np.maximum(lower, self.lower), np.minimum(upper, self.upper)
        # A bound that later data have overtaken gives way to them, as after a rare event.
        return np.minimum(lower, mean), np.maximum(upper, mean)

    def record(self, systems: Integers, samples: Sequence[Values], earlier: bool = False) -> None:
        """Take in these systems' values, each cut to a look that the anchor has reached.

        `earlier` goes back to an earlier look, and keeps in mind the events seen since.
        """
        self._levels = _binary_levels(samples, self._levels)
        latest = moments(samples)
        self._constant[systems] = ~latest.varies(self._delta)
        if self.anchor is not None:
            if not earlier and (place := np.flatnonzero(systems == self.anchor)).size:
                self._take_anchor(samples[place[0]])
            samples = less_anchor(samples, self._anchor_values)
            latest = moments(samples)
        if not earlier:
            self._events.update(systems, self._events_among(samples))
        self.sample.update(systems, latest)
        look = self._look[systems] = last_look(latest.count)
        tail = self.lower_errors[systems] * LOWER_SHARES[look]
        self.lower_quantile[:, systems] = quantiles(tail, look)
        widths = self._exact_widths(self._levels) if self._levels else self._widened_widths()
        self.above, self.below = np.where(self.sample.count > 0, widths, np.inf)

    def _take_anchor(self, values: Values) -> None:
        self._anchor_values = values
        # The search may have shown more of the anchor than its first few fresh values do.
        if len(values) > 1 and len(values) >= self._anchor_count:
            self._anchor_count = len(values)
            self.anchor_spread = float(np.sqrt(moments([values]).variance[0]))
            # The other systems may have missed its events, and may feel them more or less.
            self._anchor_events = Events.among([values], self._delta).either_way()

    def _events_among(self, samples: Sequence[Values]) -> Events:
        # Differences that are small beside the anchor's own spread are ordinary, however rare.
        return Events.among(samples, max(self._delta, self.anchor_spread))

    def _exact_widths(self, levels: set[float]) -> Values:
        """Clopper and Pearson's bounds, for values that are 0 and 1, or -1 and 0."""
        n = np.maximum(self.sample.count, 1)
        share = self.sample.mean - min(levels)
        highs = np.round(n * share)

        def most(seen: Values, tail: Values) -> Values:
            return np.where(seen < n, 1 - betaincinv(np.maximum(n - seen, 1), seen + 1, tail), 1)

        # The calibration is for normal output, so these take the plain shares.
        upper_tail = self.upper_error * UPPER_SHARES[self._look]
        lower_tail = self.lower_errors * LOWER_SHARES[self._look]
        above = most(highs, upper_tail) - share
        if len(levels) == 1:  # Nothing but zeros so far, so an event may count for or against.
            return np.array([above, most(highs, lower_tail)])
        return np.array([above, most(n - highs, lower_tail) - (1 - share)])

    def _widened_widths(self) -> Values:
        sample, count = self.sample, np.maximum(self.sample.count, 1)
        typical = pooled_variance(sample, self._delta) or pooled_variance(self._search, self._delta)
        sigma, root = np.sqrt(sample.variance), np.sqrt(count)
        student, normal = np.stack(
            [upper_quantiles(self.upper_error)[:, self._look], self.lower_quantile], axis=1
        )
        # The Cornish–Fisher term for Student's statistic, on the side of the long tail only.
        skewness = _UNDERSTATEMENT * np.maximum(np.array([[1], [-1]]) * self._clear_skewness(), 0)
        student = student + skewness * (2 * normal**2 + 1) / (6 * root)
        widths = np.maximum(student * sigma, normal * np.sqrt(self._variance_floor(typical))) / root
        unshown = self.anchor_spread - _QUIET_DIFFERENCE * sigma
        widths = np.maximum(widths, MISSED_EVENTS * unshown / count)
        self._typical_spread = max(np.sqrt(typical), self._delta)
        borrowed = self._others_events(count)
        own = np.maximum(self._events.own_allowance(count), self._anchor_events.allowance(count))
        widths += np.maximum(own, borrowed)
        if self.anchor is not None:
            # Its difference from itself is 0, but every other is off if it has missed an event.
            widths[:, self.anchor] = borrowed[:, self.anchor]
        return widths

    def _variance_floor(self, typical: float) -> Values:
        sample, search = self.sample, self._search
        # Differences are far smaller near the anchor than is typical, so they borrow nothing.
        shared = typical if self.anchor is None else 0.0
        # A variance from the search is blended with that, which counts as four more values.
        own = (search.freedom * search.variance + 4 * shared) / (search.freedom + 4)
        floor = np.maximum(own, shared)
        trusted = sample.effective_count >= _TRUSTED_EFFECTIVE_COUNT
        floor[trusted | (sample.count >= _TRUSTED_COUNT)] = 0
        hiding = self._constant & (sample.count < _CONSTANT_COUNT)
        floor[hiding] = np.maximum(floor[hiding], _HIDDEN_SIGMA**2 * max(typical, self._delta**2))
        return floor

    def _clear_skewness(self) -> float:
        """The part of the systems' common skewness that chance does not explain."""
        skewness, error = pooled_skewness(self.sample)
        return float(np.sign(skewness) * np.clip(abs(skewness) - 2 * error, 0, _MOST_SKEWNESS))

    def _others_events(self, count: Integers, enough: float = ENOUGH_VALUES) -> Values:
        """How far each mean may be too low (row 0) or too high (row 1) for missing them."""
        seen = (self._events, self._search_events)
        return np.max([each.allowance(count, self._typical_spread, enough) for each in seen], 0)


def is_binary(samples: Sequence[Values]) -> bool:
    return _binary_levels(samples, {0.0}) is not None


def _binary_levels(samples: Sequence[Values], seen: set[float] | None) -> set[float] | None:
    """The values seen so far, while they are only 0 and 1, or only 0 and -1 when minimizing."""
    if seen is None or not len(samples):
        return seen
    levels = seen | set(np.unique(np.concatenate(samples))[:3].tolist())
    return levels if levels <= {0, 1} or levels <= {0, -1} else None
