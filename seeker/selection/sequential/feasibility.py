"""Bounds on one required output: which systems have passed it, and which have failed."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from seeker.sampler import Required, Values
from seeker.selection.moments import Integers, Moments, moments, pooled_variance
from seeker.selection.sequential.anchor import less_anchor
from seeker.selection.sequential.bounds import Bounds

# With an anchor, a system's upper bound is the lower of its own, and the anchor's plus one on their
# difference. These three share the error; the differences settle most systems, so they get most.
_DIFFERENCE_SHARE = 0.6


class RequiredOutput:
    """The bounds on one requirement's output for every system.

    Args:
        upper_error: The chance that a given system is ever wrongly failed.
        lower_errors: By system, the chance that it is ever wrongly passed.

    Attributes:
        own: Bounds on each system's own mean.
        paired: Bounds on its difference from the anchor's, if there is an anchor.
    """

    def __init__(
        self,
        required: Required,
        search: Sequence[Values],
        upper_error: float,
        lower_errors: Values,
        anchor: int | None,
    ) -> None:
        self.least, self.margin, self.anchor = required.least, required.margin, anchor
        self._search = moments(search, len(lower_errors))
        self.paired: Bounds | None = None
        if anchor is not None:
            error = _DIFFERENCE_SHARE * upper_error
            self.paired = Bounds(search, self.margin, error, lower_errors, anchor)
            self._paired_search = moments(less_anchor(search, search[anchor]))
            upper_error = (upper_error - error) / 2
        self.own = Bounds(search, self.margin, upper_error, lower_errors)

    def record(self, systems: Integers, samples: Sequence[Values]) -> None:
        self.own.record(systems, samples)
        if self.paired:
            self.paired.record(systems, samples)

    @property
    def passed(self) -> NDArray[np.bool_]:
        return self.own.lower >= self.least

    @property
    def failed(self) -> NDArray[np.bool_]:
        """Which systems are shown not to meet it with the margin to spare."""
        upper = self.own.upper
        if self.paired:
            upper = np.minimum(upper, self.paired.upper + upper[self.anchor])
        return upper < self.least + self.margin

    def estimates(self) -> tuple[Values, Values, Values, Values]:
        """From all the data, to steer by: how far each mean is inside the limit and that figure's
        standard error; then the σ that its bound for passing, and for failing, depends on."""
        mean, error, sigma = blended(self._search, self.own.sample, self.margin)
        if not self.paired:
            return mean - self.least, error, sigma, sigma
        lead, lead_error, apart = blended(self._paired_search, self.paired.sample, self.margin)
        through_anchor = np.hypot(lead_error, error[self.anchor])
        mean = np.where(through_anchor < error, mean[self.anchor] + lead, mean)
        return mean - self.least, np.minimum(error, through_anchor), sigma, np.minimum(sigma, apart)


def blended(search: Moments, fresh: Moments, delta: float) -> tuple[Values, Values, Values]:
    """Each system's mean over the search and the selection, its standard error, and its σ."""
    count = search.count + fresh.count
    mean = (search.count * search.mean + fresh.count * fresh.mean) / np.maximum(count, 1)
    typical = pooled_variance(fresh, delta) or pooled_variance(search, delta) or delta**2
    squares = search.freedom * search.variance + fresh.freedom * fresh.variance
    sigma = np.sqrt((squares + typical) / (search.freedom + fresh.freedom + 1))
    error = np.divide(sigma, np.sqrt(count), out=np.full(len(count), np.inf), where=count > 0)
    return mean, error, sigma
