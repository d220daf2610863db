"""The genetic algorithm as a generator, in its published form or guided by a surrogate."""

from dataclasses import dataclass
from typing import ClassVar

from seeker.sampler import SearchSampler
from seeker.search.genetic import guided, published
from seeker.search.genetic.settings import GeneticSettings


@dataclass(frozen=True, kw_only=True)
class Genetic(GeneticSettings):
    """A genetic algorithm that groups its population and selects by stochastic equivalence.

    That is, it raises the selection pressure until the true best is as likely to be a parent as
    it would be without noise.

    It starts from the best systems that earlier generators found, and ends with the budget or
    when it stops finding better new designs.

    Attributes:
        population: How many systems may be parents.
        pressure: q, the size of the tournament that selection imitates.
        replications: How many a new design gets at first. Noise raises it.
        surrogate: Breed many children and simulate those that a Gaussian process finds promising,
            keep the best systems, and restart on a stall. False replaces the whole population with
            its children in every generation, as the paper does.
        common_random_numbers: Give replication j of every design in the search one stream.
    """

    name: ClassVar[str] = "genetic"

    @classmethod
    def paper(cls) -> "Genetic":
        """The algorithm of Boesel, Nelson and Ishii (2003)."""
        return cls(replications=3, surrogate=False, common_random_numbers=False)

    def run(self, sampler: SearchSampler) -> None:
        (guided if self.surrogate else published).evolve(self, sampler)
