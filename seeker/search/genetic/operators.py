"""DEAP's operators, drawing from a private stream.

DEAP calls the `random` module, which models seed and use too. Each operator here is DEAP's own
code with that one name bound to a `random.Random`, so the global state is never read or changed.
"""

import random
from collections.abc import Callable
from types import FunctionType, SimpleNamespace
from typing import Any

import numpy as np
from deap import tools

from seeker.sampler import Values


class Operators:
    """Crossover and mutation of numbers, of categories and of orders."""

    def __init__(self, rng: np.random.Generator) -> None:
        self._random = random.Random(int(rng.integers(2**63)))
        self.blend = self._bound(tools.cxBlend)
        self.perturb = self._bound(tools.mutGaussian)
        self.exchange = self._bound(tools.cxUniform)
        self.redraw = self._bound(tools.mutUniformInt)
        self.splice = self._bound(tools.cxOrdered)
        self.reverse_part = self._bound(tools.mutInversion)
        self.swap = self._bound(tools.mutShuffleIndexes)
        self._universal_sampling = self._bound(tools.selStochasticUniversalSampling)

    def mating_pool(self, probabilities: Values, size: int) -> list[int]:
        """Members in random order, each expected to appear size × its probability times."""
        members = [
            SimpleNamespace(index=index, chance=_Chance(probability))
            for index, probability in enumerate(probabilities.tolist())
        ]
        pool = [member.index for member in self._universal_sampling(members, size, "chance")]
        self._random.shuffle(pool)
        return pool

    def _bound(self, operator: Any) -> Callable[..., Any]:
        names = {**operator.__globals__, "random": self._random}
        return FunctionType(operator.__code__, names, operator.__name__, operator.__defaults__)


class _Chance(float):
    """A probability in the shape of a DEAP fitness."""

    @property
    def values(self) -> tuple[float]:
        return (self,)
