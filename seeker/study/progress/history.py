"""The best system so far, for the live display and for the stored history."""

import heapq
import math

from seeker.store import schema
from seeker.store.ledger import System
from seeker.store.writer import Writer

_GROWTH = 1.02  # A row each time the replications have grown by this factor.
_RUNNERS_UP = 20


class History:
    """Follows the leader by looking only at the systems that changed and at a few runners-up."""

    def __init__(self, writer: Writer, sign: int) -> None:
        self._writer, self._ledger, self._sign = writer, writer.ledger, sign
        self.changed: set[int] = set(self._ledger.systems)
        self.nominee: System | None = None
        self.leader: System | None = None
        self._generation = 0
        self._traced_at = 0

    def trace(self, phase: str, *, force: bool = False) -> None:
        replications = sum(self._ledger.stored.values())
        if replications > (self._traced_at if force else _GROWTH * self._traced_at):
            self._traced_at = replications
            self._find_leader(phase)
            self._write(replications, 0, phase, None, None, None)

    def generation(self, replications: int, groups: int, best_group: int, pressure: float) -> None:
        self._generation += 1
        self._find_leader("search")
        self._write(replications, self._generation, "search", groups, best_group, pressure)

    def conclude(self, phase: str, best: System | None) -> None:
        """End the history with the answer."""
        self.leader = best
        self._write(sum(self._ledger.stored.values()), 0, phase, None, None, None)

    def _find_leader(self, phase: str) -> None:
        systems = (self._ledger.systems[number] for number in sorted(self.changed))
        usable = (s for s in systems if not s.excluded_in and (len(s.search) or len(s.selection)))
        top = heapq.nlargest(_RUNNERS_UP, usable, key=self._cautious_mean)
        self.changed = {system.number for system in top}
        nominated = phase == "search" and self.nominee and not self.nominee.excluded_in
        self.leader = self.nominee if nominated else top[0] if top else None

    def _cautious_mean(self, system: System) -> float:
        """A lucky few replications should not unseat a system that has had many."""
        n, mean, stderr = system.pooled()
        return self._sign * (mean or 0.0) - (stderr or 0.0) * (1 + 4 / math.sqrt(n))

    def _write(self, replications: int, generation: int, phase: str, *groups: float | None) -> None:
        if self.leader is not None:
            best = (self.leader.number, self.leader.pooled()[1])
            row = (replications, generation, phase, self._ledger.simulated_systems, *best, *groups)
            self._writer.append(schema.history, *row)
