"""What the dispatcher needs of a place where chunks of replications can run."""

from collections.abc import Sequence
from concurrent.futures import Future
from typing import Protocol

from seeker.simulation.simulator import ChunkResult, Job


class Pool(Protocol):
    overhead: float
    """About how many seconds it costs to send a chunk and get it back."""

    def workers(self) -> int:
        """How many replications can run at once."""
        ...

    def lanes(self) -> int:
        """How many chunks to keep in flight."""
        ...

    def submit(self, lane: int, jobs: Sequence[Job], seconds: float) -> Future[ChunkResult]: ...

    def could_use(self, workers: float, work: float) -> None:
        """Tell a pool that can grow how many workers the present batch could keep busy.

        `work` is the seconds that the replications asked for so far take in all.
        """
        return None

    def seconds_without_workers(self) -> float:
        return 0.0

    def close(self) -> None: ...
