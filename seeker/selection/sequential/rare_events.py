"""Allowing for rare events that a sample may have missed, going by those seen in any system.

A sample of n values can easily miss an event whose chance is under about 3/n. If the event moves
the output by J, the sample's mean is then off by up to 3J/n, and its variance gives no hint of it.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from seeker.sampler import Values
from seeker.selection.moments import Integers, lengths

MISSED_EVENTS = 3.0
"""A sample that is due this many events has none once in twenty times."""

# With fewer values than this, an event cannot be told from ordinary spread.
_FEWEST_VALUES = 8
# An event lies this many standard deviations of the routine values from their median, and further
# in short samples. Less takes normal noise for events, which costs replications; more misses some.
_DISTANCE, _DISTANCE_IF_SHORT = 4.0, 24.0
# Another system may have events this many times as often as the one in which they were seen.
_MORE_OFTEN = 2.0
# A system stops being suspected of another's events once it was due this many, or has this many
# values. Without a limit, one huge penalty would demand millions of replications of every system.
_ENOUGH_EVENTS, ENOUGH_VALUES = 20, 1000
# Events say something about others only if their system's routine spread is at most this many times
# the typical one. An overloaded queue's extremes say nothing about a stable one.
_SIMILAR_SPREAD = 3.0
_MOST_WITNESSES = 8


@dataclass(frozen=True)
class Events:
    """The events in some samples. Row 0 is for upward ones, row 1 for downward; a column a sample.

    Attributes:
        rate: The share of the values that are events.
        mass: How far they move the sample's mean.
        size: The typical jump, in which the large ones count most.
        spread: The standard deviation of the routine values.
    """

    rate: Values
    mass: Values
    size: Values
    spread: Values

    @classmethod
    def none(cls, samples: int) -> "Events":
        return cls(*np.zeros((4, 2, samples)))

    @classmethod
    def among(cls, samples: Sequence[Values], negligible: float) -> "Events":
        """A routine spread may be 0, so it is taken as at least half of `negligible`."""
        rate, mass, size, spread = np.zeros((4, 2, len(samples)))
        count = lengths(samples)
        for n in np.unique(count[count >= _FEWEST_VALUES]).tolist():
            rows = np.flatnonzero(count == n)
            table = np.array([samples[i] for i in rows.tolist()])
            table -= np.partition(table, n // 2)[:, n // 2, None]
            # Three quarters of normal values lie within 1.15 standard deviations of their median.
            routine = np.partition(np.abs(table), 3 * n // 4 - 1)[:, 3 * n // 4 - 1] / 1.15
            spread[:, rows] = routine
            # Only the part beyond the threshold counts, so a value just past it costs little.
            threshold = (_DISTANCE + _DISTANCE_IF_SHORT / n) * np.maximum(routine, negligible / 2)
            for row, side in enumerate((1, -1)):
                jumps = np.maximum(side * table - threshold[:, None], 0)
                if jumps.any():
                    total = jumps.sum(axis=1)
                    rate[row, rows], mass[row, rows] = np.mean(jumps > 0, axis=1), total / n
                    size[row, rows] = np.sum(
                        jumps * (jumps / np.where(total, total, 1)[:, None]), 1
                    )
        return cls(rate, mass, size, spread)

    def update(self, systems: Integers, newer: "Events") -> None:
        for name, table in vars(self).items():
            table[:, systems] = getattr(newer, name)

    def either_way(self) -> "Events":
        """These events, and the same in the other direction."""
        return Events(*(np.hstack([table, table[::-1]]) for table in vars(self).values()))

    def own_allowance(self, count: Integers) -> Values:
        """How far each sample's mean may be off because it has had too few of its own events."""
        return _allowance(self.mass, self.size, count)

    def allowance(
        self, count: Integers, typical_spread: float = np.inf, enough: float = ENOUGH_VALUES
    ) -> Values:
        """How far the means of other samples, of these counts, may be off for missing them."""
        found = np.zeros((2, len(count)))
        if not self.mass.any():
            return found
        similar = self.spread <= _SIMILAR_SPREAD * typical_spread
        for row, harm in enumerate(similar * np.sqrt(self.mass) * np.sqrt(self.size)):
            witnesses = np.flatnonzero(harm)
            i = witnesses[np.argsort(-harm[witnesses], kind="stable")[:_MOST_WITNESSES], None]
            suspected = count < np.minimum(_ENOUGH_EVENTS / self.rate[row, i], enough)
            off = _allowance(self.mass[row, i], self.size[row, i], count)
            found[row] = np.max(suspected * off, axis=0, initial=0)
        return found


def _allowance(mass: Values, size: Values, count: Integers) -> Values:
    return np.minimum(_MORE_OFTEN * mass, MISSED_EVENTS * size / count)
