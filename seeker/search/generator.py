"""What a generator must be."""

from typing import Protocol

from seeker.sampler import SearchSampler


class Generator(Protocol):
    """Proposes designs. See docs/own-generator.md.

    Only `run` is required; these are read if present:

    - `name`: stored with each system that it finds first. Default: the class's name.
    - `finite`: True if it ends without a budget. Default: False.
    - `common_random_numbers`: True asks for them in the whole search. Default: False.
    - `check(space)`: raises InputError before anything is simulated.
    """

    def run(self, sampler: SearchSampler) -> None:
        """Sample designs until done, or until the sampler raises OutOfBudget."""
        ...
