"""Systems with known means behind the sampler seam, for testing procedures on arrays."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from seeker.sampler import Counts, Indices, OutOfBudget, Values

Noise = Callable[[np.random.Generator, int], Values]
"""Draws that many values with mean 0 and variance 1."""


def normal(rng: np.random.Generator, size: int) -> Values:
    return rng.standard_normal(size)


class SyntheticSampler:
    """Replication j of system i is means[i] + sigmas[i] × noise.

    A `correlation` between systems imitates common random numbers. Past `limit` replications,
    `sample` raises OutOfBudget, as it does at a deadline.
    """

    def __init__(
        self,
        means: ArrayLike,
        sigmas: ArrayLike,
        seed: int,
        noise: Noise = normal,
        correlation: float = 0.0,
        limit: float = np.inf,
    ) -> None:
        self.means = np.asarray(means, dtype=float)
        self.sigmas = np.broadcast_to(np.asarray(sigmas, dtype=float), self.means.shape)
        self.counts = [0] * len(self.means)
        self.replications = 0
        self._rng = np.random.default_rng(seed)
        self._noise, self._correlation, self._limit = noise, correlation, limit
        self._drawn = [np.empty(0)] * len(self.means)
        self._common = np.empty(0)

    def sample(self, systems: Indices, counts: Counts) -> list[Values]:
        wanted = np.broadcast_to(counts, len(systems)).tolist()
        answer = []
        for system, count in zip(np.asarray(systems).tolist(), wanted, strict=True):
            if count > self.counts[system]:
                if self.replications + count - self.counts[system] > self._limit:
                    raise OutOfBudget
                if count > len(self._drawn[system]):
                    self._draw(system, count + count // 2 + 16)
                self.replications += count - self.counts[system]
                self.counts[system] = count
            answer.append(self._drawn[system][:count])
        return answer

    def fresh(self) -> list[Values]:
        """Every system's values so far."""
        return [drawn[:count] for drawn, count in zip(self._drawn, self.counts, strict=True)]

    def _draw(self, system: int, count: int) -> None:
        have = len(self._drawn[system])
        noise = self._noise(self._rng, count - have)
        if self._correlation:
            if count > len(self._common):
                self._common = np.append(self._common, self._noise(self._rng, count))
            shared = self._correlation**0.5 * self._common[have:count]
            noise = shared + (1 - self._correlation) ** 0.5 * noise
        values = self.means[system] + self.sigmas[system] * noise
        self._drawn[system] = np.concatenate((self._drawn[system], values))
