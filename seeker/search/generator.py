"""What a generator must be."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

from seeker.definition.space import Space
from seeker.sampler import SearchSampler, declared_traits


class Generator(Protocol):
    """Proposes designs. Only `run` is required; see docs/guides/own-generator.md."""

    def run(self, sampler: SearchSampler) -> None:
        """Sample designs until done, or until the sampler raises OutOfBudget."""
        ...


@dataclass(frozen=True)
class GeneratorTraits:
    """The optional attributes of a generator, with their defaults.

    Attributes:
        name: Stored with each system that it finds first. Default: the class's name.
        finite: True if it ends without a budget.
        common_random_numbers: True asks for them in the whole search.
        check: Given the space, raises InputError before anything is simulated.
    """

    name: str
    finite: bool = False
    common_random_numbers: bool = False
    check: Callable[[Space], None] | None = None

    @classmethod
    def of(cls, generator: Generator) -> "GeneratorTraits":
        return cls(**declared_traits(generator, cls))
