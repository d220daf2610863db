"""The genetic algorithm's settings."""

from dataclasses import dataclass

from seeker.search.fields import require_between, require_flag, require_whole


@dataclass(frozen=True, kw_only=True)
class GeneticSettings:
    """The fields of `Genetic`, which describes them."""

    population: int = 30
    pressure: float = 2.0
    replications: int = 2
    surrogate: bool = True
    common_random_numbers: bool = True

    def __post_init__(self) -> None:
        require_whole(self, "population", 2)
        require_between(self, "pressure", 1, self.population)
        require_whole(self, "replications", 2)
        require_flag(self, "surrogate")
        require_flag(self, "common_random_numbers")
