"""Checking the leader on streams that the search has not met, where a rare event may wait."""

import numpy as np

from seeker.definition.space import Point
from seeker.sampler import Values
from seeker.search.estimates import objective_of, rooms_of
from seeker.search.genetic.budget import Budget

# The replications of each check. Longer ones see rarer events, and leave less for new designs.
_LENGTHS = (16, 64, 192, 512)
# A check is due once the search has spent the first number times its length. The second holds if
# the search gains little, there are events, or a limit is in doubt. Smaller finds an event sooner;
# larger costs less if there is none.
_SPENT_PER_CHECKED, _SPENT_PER_EARLY_CHECK = 6, 2
# A value is an event if it lies this many ordinary standard deviations from the median. Smaller
# takes a long tail for events; larger overlooks events that are small beside other noise.
_JUMP = 6
# An event this far out is remembered for good. Smaller lets one value of a long tail make every
# later design dear; larger forgets an event as soon as a leader withstands it.
_SURE_JUMP = 25
# A limit is in doubt while a check's standard error is over this many margins.
_MOST_LIMIT_ERROR = 0.3
# Children must meet an event that is at least this share of the size of those that cost most.
# Larger needs more streams; smaller lets a frequent small event stand in for a rare large one.
_LARGE_EVENT = 0.4
# With events, a check is cut to this share of what is left. Larger counts them better; smaller
# leaves more for finding a design that withstands them.
_MOST_SHARE = 1 / 3


class Checks:
    """Now and then gives the leader many replications, and looks for rare events among them.

    Attributes:
        streams_for_event: The replications that a design needs to meet a large event, or 0 if no
            event is known that matters. Without common streams it is only a typical wait for one.
    """

    def __init__(self, budget: Budget) -> None:
        self._budget, self._longest = budget, 0
        self._checked: list[Point] = []
        self._limit_unsure = False
        # Systems from an earlier run may have met an event already.
        known = (
            _streams_for_event(values, output.unit, _SURE_JUMP)
            for output in (objective_of(budget.sampler), *rooms_of(budget.sampler))
            for values in output.values.values()
            if len(values) >= _LENGTHS[0]
        )
        self.streams_for_event = self._remembered = max(known, default=0)

    def due(self, leader: Point, idle: bool) -> dict[Point, int]:
        """The check to make in this generation, if any.

        Args:
            idle: Whether the search gains little. A check that is to come anyway then comes early.
        """
        budget = self._budget
        length = next((each for each in _LENGTHS if each > self._longest), 0)
        if self.streams_for_event:
            length = int(min(length, _MOST_SHARE * budget.left))
        to_come = budget.has_room((_SPENT_PER_CHECKED + 2) * length - budget.spent)
        early = (idle and to_come) or self.streams_for_event or self._limit_unsure
        wait = length * (_SPENT_PER_EARLY_CHECK if early else _SPENT_PER_CHECKED)
        if length <= 2 * self._longest or budget.spent < wait or not budget.has_room(2 * length):
            return {}
        self._longest = length
        self._checked.append(leader)
        return {leader: length}

    def read(self) -> None:
        """Look at the latest system checked, and at how it differs from the one before."""
        sampler = self._budget.sampler
        rooms, needs = rooms_of(sampler), []
        for output in (objective_of(sampler), *rooms):
            series = [output.values[point] for point in self._checked[:-3:-1]]
            if len(series) == 2 and sampler.common_random_numbers:
                both = min(map(len, series))
                series[1] = series[0][:both] - series[1][:both]
            for values in filter(len, series):
                needs.append(_streams_for_event(values, output.unit, _JUMP))
                sure = _streams_for_event(values, output.unit, _SURE_JUMP)
                # A smaller event that comes sooner may stand in for the sure one.
                self._remembered = max(self._remembered, min(sure, needs[-1]))
        self.streams_for_event = max([self._remembered, *needs])
        # Common streams move every design towards a limit alike, and only longer checks correct it.
        self._limit_unsure = sampler.common_random_numbers and any(
            np.std(values / room.unit) > _MOST_LIMIT_ERROR * len(values) ** 0.5
            for room in rooms
            for point in self._checked[-1:]
            if len(values := room.values[point])
        )


def _streams_for_event(values: Values, unit: float, jump: float) -> int:
    """Enough to reach the first large event, or 0 if events hardly move the mean."""
    away = values - np.median(values)
    ordinary = 1.48 * float(np.median(np.abs(away)))  # The standard deviation, if normal.
    events = np.flatnonzero(np.abs(away) > jump * ordinary)
    if abs(away[events].sum()) / len(values) <= max(unit, ordinary):
        return 0
    sizes = np.abs(away[events])
    return int(events[sizes >= _LARGE_EVENT * (sizes @ sizes) / sizes.sum()][0]) + 1
