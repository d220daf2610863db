"""The clock: what replications cost, when the search must end and when the run must."""

import math
import time
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from seeker.store.ledger import Ledger, System
from seeker.study.settings import Settings

# Under a time budget the search gets between these shares, as the selection's forecast allows.
_LEAST_SHARE, _MOST_SHARE = 0.25, 0.5
_FORECAST_MARGIN = 1.25
_FIRST_LOOK_MARGIN = 2.2  # The δ of a first look alone is finite, but too large to be of use.
_FEWEST_SYSTEMS = 5  # A guarantee over fewer is not worth ending the search for.
# Seconds of our own work, which matter only when the model is very fast.
_PER_REPLICATION = 2e-5
_CLOSING_PER_SYSTEM = 3e-5


class Budget:
    """Times are on the monotonic clock, and infinite where there is no limit.

    Args:
        spent: The seconds that earlier calls gave to the run.
        first_look: The fresh replications that every system needs before any δ can be claimed;
            0 if no selection follows the search.
    """

    def __init__(
        self,
        settings: Settings,
        ledger: Ledger,
        workers: Callable[[], int],
        spent: float,
        first_look: int,
    ) -> None:
        self._ledger, self._workers, self._first_look = ledger, workers, first_look
        self._search_time = settings.search_time
        self._origin = time.monotonic() - spent
        self.deadline = settings.started + (settings.time_budget or math.inf)
        self._share = _MOST_SHARE if first_look else 1.0
        self._share_is_fixed = not first_look or settings.search_time is not None
        self._work = self._wall = self._unobserved = self._cold_seconds = 0.0
        self._timed = self._cold_count = 0
        # By system, how many replications were timed and their mean seconds; and those means' sum.
        stored = (system for system in ledger.systems.values() if system.stored)
        self._paces = {s.number: (s.stored, s.seconds / s.stored) for s in stored}
        self._sweep = sum(pace for _, pace in self._paces.values())

    def record(self, system: int, seconds: float, cold: bool) -> None:
        """Take note of a finished replication."""
        self._unobserved += seconds
        self._timed += 1
        if cold and self._cold_count < self._workers():
            self._cold_count += 1
            self._cold_seconds = seconds
            return
        count, pace = self._paces.get(system, (0, 0.0))
        change = (seconds - pace) / (count + 1)
        self._paces[system] = (count + 1, pace + change)
        self._sweep += change

    def record_repeat(self, seconds: float) -> None:
        """Take note of work that kept a worker busy, and is no system's replication."""
        self._unobserved += seconds

    def observe(self, wall: float) -> bool:
        """The replications recorded since the last call, if any, took this long on the clock."""
        if not self._unobserved:
            return False
        self._work += self._unobserved
        self._wall += wall
        self._unobserved = 0.0
        return True

    @property
    def knows_the_pace(self) -> bool:
        return bool(self._paces)

    def wall_seconds(self, work: float, replications: float) -> float:
        """How long so much work takes, going by how busy the workers have been kept."""
        workers = self._workers()
        # A few replications cannot have filled the workers, so they say little.
        measured = self._timed >= 8 * workers and self._work > 0
        ratio = self._wall / self._work if measured else 1.15 / workers
        return work * ratio + replications * _PER_REPLICATION

    def cost(self, systems: Sequence[System], replications: ArrayLike) -> float:
        """How long it takes to give each system this many more, each at its own pace."""
        usual = (0, self.typical_seconds())
        paces = [self._paces.get(system.number, usual)[1] for system in systems]
        counts = np.asarray(replications, dtype=float)
        return self.wall_seconds(float(counts @ paces), float(counts.sum()))

    def typical_seconds(self) -> float:
        return self._sweep / len(self._paces) if self._paces else self._cold_seconds

    def left(self) -> float:
        return self.deadline - time.monotonic()

    def last_moment(self) -> float:
        """When the work in flight is given up, leaving time to conclude."""
        return self.deadline - _CLOSING_PER_SYSTEM * len(self._ledger.systems)

    def last_start(self) -> float:
        """When it becomes useless to start a replication."""
        return self.last_moment() - max(0.0, self.typical_seconds() - 0.5)

    def search_end(self) -> float:
        share = 1.0 if self._search_time else self._share
        # Whatever was planned, every system must get its first look.
        systems = self._ledger.simulated_systems
        looks = self._first_look * systems if systems >= _FEWEST_SYSTEMS else 0
        needed = self.wall_seconds(looks * self.typical_seconds(), looks)
        return min(self._end_of(share), self.last_start() - _FIRST_LOOK_MARGIN * needed)

    def _end_of(self, share: float) -> float:
        """When a search that may have this share of the time budget must end."""
        allowed = min(self._search_time or math.inf, share * (self.deadline - self._origin))
        return self._origin + allowed

    def search_progress(self) -> float:
        span = self.search_end() - self._origin
        return min(1.0, (time.monotonic() - self._origin) / span) if span > 0 else 1.0

    @property
    def wants_forecasts(self) -> bool:
        return self.deadline < math.inf and not self._share_is_fixed and self.knows_the_pace

    def expect_selection(self, seconds: float) -> None:
        """Plan the search's share, given what selecting among its systems so far would take."""
        if not self._share_is_fixed:
            # The selection is taken to grow in proportion to the search.
            growth = _FORECAST_MARGIN * seconds / max(time.monotonic() - self._origin, 1e-3)
            self._share = min(max(1 / (1 + growth), _LEAST_SHARE), _MOST_SHARE)

    def reserve(self, search: float, selection: float) -> bool:
        """If this much more search and then the selection fit, keep the search's time for it."""
        share = 1.0 if self._search_time or not self._first_look else _MOST_SHARE
        end = time.monotonic() + _FORECAST_MARGIN * search
        if end > self._end_of(share) or end + _FORECAST_MARGIN * selection > self.deadline:
            return False
        self._share, self._share_is_fixed = share, True
        return True
