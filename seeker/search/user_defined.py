"""The designs that the user wants to see tried."""

from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass
from numbers import Number
from typing import Any, ClassVar

import numpy as np

from seeker.definition.labels import label_of
from seeker.definition.space import Space
from seeker.errors import InputError
from seeker.sampler import SearchSampler
from seeker.search.fields import require_whole


@dataclass(frozen=True)
class UserDefined:
    """Simulates the given designs, each a dict of the variables' values.

    Attributes:
        replications: How many each design gets.
    """

    designs: Iterable[Mapping[str, Any]]
    _: KW_ONLY
    replications: int = 3

    name: ClassVar[str] = "user-defined"
    finite: ClassVar[bool] = True

    def __post_init__(self) -> None:
        require_whole(self, "replications", 1)
        designs = tuple(self.designs) if isinstance(self.designs, Iterable) else (self.designs,)
        if not all(isinstance(design, Mapping) for design in designs):
            raise InputError(
                f"The designs {self.designs!r} are not a list of dicts. "
                "Write them as [{'servers': 3}, {'servers': 4}]."
            )
        object.__setattr__(self, "designs", tuple(map(_steady, designs)))

    def check(self, space: Space) -> None:
        for design in self.designs:
            space.feasible_point(design)

    def run(self, sampler: SearchSampler) -> None:
        points = list(dict.fromkeys(map(sampler.space.feasible_point, self.designs)))
        if points:
            # One each first, so that a budget too small for all the replications skips no design.
            if len(points) * self.replications > sampler.remaining():
                sampler.sample(points, 1)
            sampler.sample(points, self.replications)


def _steady(design: Mapping[str, Any]) -> dict[str, Any]:
    """With labels for objects, since a resumed run compares this generator's `repr`."""
    plain = Number | str | np.generic
    return {n: v if isinstance(v, plain) else label_of(v) for n, v in design.items()}
