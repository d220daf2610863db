"""Named versions of our search, for the table of ablations."""

import inspect
import math
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from typing import Any
from unittest import mock

from seeker.search import Generator, Genetic
from seeker.search.defaults import default_generators


@dataclass(frozen=True)
class Variant:
    """The search with something changed.

    Attributes:
        generators: None for the default ones.
        patches: By the dotted name of a constant or a function, what stands in for it during the
            run. A part can so be taken out although the product has no switch for it.
    """

    generators: list[Generator] | None = None
    patches: Mapping[str, Any] = field(default_factory=dict)

    @contextmanager
    def applied(self) -> Iterator[None]:
        with ExitStack() as stack:
            for target, replacement in self.patches.items():
                stack.enter_context(mock.patch(target, replacement))
            yield

    def description(self) -> str:
        """Text that changes when the variant does."""
        patches = {
            target: inspect.getsource(new) if inspect.isfunction(new) else new
            for target, new in self.patches.items()
        }
        return repr((self.generators, patches))


def _without(name: str, value: Any) -> Variant:
    return Variant(patches={f"seeker.search.{name}": value})


OURS = "Scenario Seeker"
VARIANTS = {
    OURS: Variant(),
    "independent streams": Variant(
        [*default_generators()[:-1], Genetic(common_random_numbers=False)]
    ),
    "the paper's GA": Variant([*default_generators()[:-1], Genetic.paper()]),
    "no checks": _without("genetic.checks._LENGTHS", (10**9,)),
    "no spreading": _without("genetic.population._SPREAD_SHARE", 0),
    "no race": _without("genetic.replication_counts._RACE_SHARE", 0),
    "no power": _without("surrogate.hyperparameters._POWERS", (1, 1)),
    "no bends": _without("surrogate.hyperparameters._LEAST_BENDABLE", math.inf),
    "no mixing": _without("surrogate.hyperparameters._MOST_MIXED", 0),
    "no fast waves": _without("surrogate.kernel._MOST_WITH_FAST_WAVES", 0),
    "no scatter in noise": _without("genetic.population._FORECAST_SHARE_IN_NOISE", 1),
    "no knowledge gradient": _without("genetic.candidates._INFORMATIVE_SHARE", 0),
    "no scatter": Variant(
        patches={
            "seeker.search.genetic.trust_region._NUMBERS_FOR_HALF": math.inf,
            "seeker.search.genetic.trust_region._NOISY_ERROR": math.inf,
        }
    ),
    "no climb": _without("genetic.trust_region._STEP_SHARES", (0,)),
    "no variations": _without("genetic.candidates._ROUNDS", 0),
    "no other categories": _without("genetic.population._CATEGORY_SHARE", 0),
    "no centre": _without("genetic.population._CENTRAL_SHARE", 0),
    "no restarts": _without("genetic.population._STALL_GENERATIONS", math.inf),
}
