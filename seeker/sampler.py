"""The one seam: all that generators and procedures see of a run.

Behind it are the cache, the random streams, the workers, the budget and the database. Values are
signed so that larger is always better.

A run is resumed by running its generators and its procedure again over the stored replications.
So they must be deterministic: no clock, no global random state and no count of workers.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

from seeker.definition.space import Point, Space

Values: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = Sequence[int] | NDArray[np.integer[Any]]
Counts: TypeAlias = int | Indices


@dataclass(frozen=True)
class Required:
    """A requirement behind the seam: the mean of some values must be at least `least`.

    The values are the output's, signed so that larger is better; or, for a requirement with a
    probability, 1 for a replication that keeps within the limit and 0 for one that does not.
    A mean of `least + margin` or more meets it with the margin to spare.
    """

    least: float
    margin: float


class OutOfBudget(BaseException):
    """Raised by `sample` when the phase must end. Let it pass: the study catches it."""


class Sampler(Protocol):
    """What a selection procedure sees. Systems are numbered from 0 to k - 1."""

    def sample(self, systems: Indices, counts: Counts) -> list[Values]:
        """Bring each system up to its count of replications, and return its first `count` values.

        Only the missing replications are simulated, all in one parallel batch, so ask for many
        at a time. The arrays are read-only.
        """
        ...


class RequirementsSampler(Sampler, Protocol):
    """What a procedure sees when the contest has requirements."""

    def required(self, systems: Indices, counts: Counts) -> list[list[Values]]:
        """For each requirement, the values of the replications that `sample` has returned."""
        ...


class SearchSampler(Protocol):
    """What a generator sees."""

    @property
    def space(self) -> Space: ...

    @property
    def delta(self) -> float:
        """The smallest difference that matters."""
        ...

    @property
    def rng(self) -> np.random.Generator:
        """The generator's own random numbers, seeded by the run."""
        ...

    @property
    def common_random_numbers(self) -> bool:
        """Whether replication j of every design gets the same random stream."""
        ...

    @property
    def selection_follows(self) -> bool:
        """Whether a selection will tell the leaders apart, so that the search need not."""
        ...

    @property
    def visited(self) -> Mapping[Point, Values]:
        """A live view of the values of every design sampled so far, oldest design first."""
        ...

    @property
    def requirements(self) -> Sequence[Required]:
        """What the answer must meet."""
        ...

    @property
    def required(self) -> Sequence[Mapping[Point, Values]]:
        """For each requirement, a live view of its values in the replications of `visited`."""
        ...

    @property
    def known_objective(self) -> Callable[[Point], float] | None:
        """Gives any design's objective, signed, if that is known without simulating it."""
        ...

    @property
    def workers(self) -> int:
        """How many replications a request should hold, to keep every worker busy.

        It is 1 unless time alone limits the run, since otherwise the result must not depend on it.
        """
        ...

    def outputs(self, design: Point | Mapping[str, Any]) -> Mapping[str, Values]:
        """By name, a visited design's other numeric outputs, unsigned. NaN is a missing value."""
        ...

    def sample(
        self, designs: Sequence[Point] | Sequence[Mapping[str, Any]], counts: Counts
    ) -> list[Values]:
        """Bring each feasible design up to its count of replications, and return all its values.

        Only the missing replications are simulated, all in one parallel batch. A design that
        failed and was excluded gives an empty array, here and in `visited`. If the budget ends
        inside the batch, the first designs get what is left and OutOfBudget is raised.
        """
        ...

    def progress(self) -> float:
        """The share of the search's budget that is spent, from 0 to 1."""
        ...

    def remaining(self) -> float:
        """About how many replications the search has left.

        Infinite without a limit, and under a time limit until a replication has been timed.
        """
        ...

    def affords(self, designs: int, count: int) -> bool:
        """Whether this many new designs, `count` replications each, fit with their selection."""
        ...

    def nominate(self, point: Point) -> None:
        """Name the visited design now thought best: the answer if no selection follows."""
        ...

    def record_generation(self, groups: int, best_group: int, pressure: float) -> None:
        """Add to the search's history: the number of groups, the best one's size, and q′."""
        ...


def declared_traits(plug_in: object, traits: Any) -> dict[str, Any]:
    """Those fields of the dataclass `traits` that a generator or a procedure defines."""
    names = [field.name for field in fields(traits) if hasattr(plug_in, field.name)]
    found = {name: getattr(plug_in, name) for name in names}
    return found | {"name": str(found.get("name", type(plug_in).__name__))}
