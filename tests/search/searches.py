"""Small searches for the tests in this folder."""

import numpy as np

from benchmarks.search.memory import MemorySampler
from seeker.definition.space import Integer, Space
from seeker.search.defaults import default_generators


def grid(width, high, constraints=()):
    return Space({f"x{i}": Integer(0, high) for i in range(width)}, constraints)


def bowl(centre, sigma=1.0, scale=1.0):
    def model(rng, **design):
        away = np.subtract(list(design.values()), centre, dtype=float)
        return scale * (sigma * rng.standard_normal() - away @ away)

    return model


def search(space, model, generators=None, *, budget=600, delta=1.0, seed=0, common=False):
    """The answer, and the sampler after the search."""
    sampler = MemorySampler(
        space, model, delta=delta, budget=budget, seed=seed, common_random_numbers=common
    )
    return sampler.search(generators or default_generators()), sampler
