"""What a run has decided for good. It is stored, so that a resumed run decides nothing twice."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True, kw_only=True)
class Plan:
    """
    Attributes:
        searched: Whether the list of systems is fixed.
        exhaustive: Whether that list is the whole feasible space.
        nominee: The system that the search thought best.
        procedure: The name of the procedure, chosen before any fresh data.
        search_common: Whether the search uses common random numbers.
        selection_common: Whether the selection does.
        first_delta: The δ that the run began with, if it now has a smaller one. The search keeps
            to it, so that a replay asks for the same replications.
        earlier: The run that this one learnt from: its database, number, start and seed.
        search_seed, selection_seed: The seed of that phase's streams, if it is not the run's.
        notes: Warnings that must outlive the call that found them.
    """

    searched: bool = False
    exhaustive: bool = False
    nominee: int | None = None
    procedure: str | None = None
    search_common: bool = False
    selection_common: bool = False
    first_delta: float | None = None
    earlier: dict[str, Any] | None = None
    search_seed: int | None = None
    selection_seed: int | None = None
    notes: tuple[str, ...] = ()
