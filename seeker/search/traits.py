"""What a sampler says about its run, beyond what release 0.1.0's samplers did."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, fields

from seeker.definition.space import Point
from seeker.sampler import Required, SearchSampler, Values


@dataclass(frozen=True)
class SamplerTraits:
    """The newer members of `SearchSampler`, with defaults for a sampler that lacks them."""

    selection_follows: bool = False
    requirements: Sequence[Required] = ()
    required: Sequence[Mapping[Point, Values]] = ()
    known_objective: Callable[[Point], float] | None = None
    workers: int = 1

    @classmethod
    def of(cls, sampler: SearchSampler) -> "SamplerTraits":
        names = [field.name for field in fields(cls) if hasattr(sampler, field.name)]
        return cls(**{name: getattr(sampler, name) for name in names})
