"""Random streams that depend only on the run's seed, the phase, the system and the index.

Stored runs are resumed and repeated with these functions, so their results must never change.
"""

import json
import random
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property, lru_cache
from hashlib import blake2b
from typing import Any, NamedTuple

import numpy as np
from numpy.random import PCG64, Generator, SeedSequence
from numpy.random.bit_generator import ISpawnableSeedSequence

PHASES = ("search", "selection")
# A seed has 31 bits: one for the phase and 30 for the index, whose last value is kept in reserve.
MOST_REPLICATIONS = 2**30 - 1

_canonical = json.JSONEncoder(sort_keys=True).encode


class _HashedSeed(ISpawnableSeedSequence):
    """Seeds PCG64 straight from a hash, which costs a fraction of what a SeedSequence does.

    A model that wants more, such as `rng.spawn`, is served by a real one.
    """

    def __init__(self, words: bytes) -> None:
        self._words = words

    def generate_state(self, n_words: int, dtype: Any = np.uint32) -> Any:
        if n_words == 4 and dtype is np.uint64:
            return np.frombuffer(self._words, "<u8", 4).astype(np.uint64)
        return self._real.generate_state(n_words, dtype)

    def spawn(self, n_children: int) -> Any:
        return self._real.spawn(n_children)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(self._real, name)

    @cached_property
    def _real(self) -> SeedSequence:
        return SeedSequence(int.from_bytes(self._words[32:], "little"))


class Stream(NamedTuple):
    """The random numbers of one system in one phase."""

    seed: int
    phase: int
    key: bytes

    def generator(self, index: int) -> Generator:
        return Generator(PCG64(_HashedSeed(self._words(index))))  # type: ignore[arg-type]

    def integer(self, index: int) -> int:
        """A seed in [1, 2**31 - 1] that no other replication of the system gets, in any phase."""
        inner = _shuffle(index, 30, self.key)
        outer = _shuffle(self.phase << 30 | inner, 31, _run_key(self.seed))
        return outer or self.integer(MOST_REPLICATIONS)

    def seed_globals(self, index: int, python: Any = random, numpy: Any = np.random) -> None:
        """Seed the global generators, or these stand-ins for them."""
        words = self._words(index)
        # Both are Mersenne twisters, so one seed would make their draws equal.
        python.seed(int.from_bytes(words[32:48], "little"))
        numpy.seed(np.frombuffer(words[48:], "<u4"))

    def _words(self, index: int) -> bytes:
        return blake2b(self.key + index.to_bytes(4, "little")).digest()


def stream(seed: int, phase: str, system: Mapping[str, Any] | str | None) -> Stream:
    """The stream of a design or a scenario's name; None gives common random numbers."""
    return Stream(seed, PHASES.index(phase), _digest(f"{seed} {phase} {_canonical(system)}"))


def derived_seed(seed: int, purpose: str) -> int:
    """A seed for randomness outside the model, unrelated to every replication's."""
    return int.from_bytes(_digest(f"{seed} for {purpose}"), "little")


def python_generator() -> object:
    return random.random.__self__  # type: ignore[attr-defined]


def numpy_generator() -> object:
    return np.random.mtrand._rand


def global_state() -> tuple[Any, Any]:
    return random.getstate(), np.random.get_state(legacy=False)


def set_global_state(state: tuple[Any, Any]) -> None:
    random.setstate(state[0])
    np.random.set_state(state[1])


@contextmanager
def globals_preserved() -> Iterator[None]:
    """Put the global `random` and `numpy.random` back as they were."""
    state = global_state()
    try:
        yield
    finally:
        set_global_state(state)


def _digest(text: str) -> bytes:
    return blake2b(text.encode(), digest_size=16).digest()


@lru_cache(maxsize=8)
def _run_key(seed: int) -> bytes:
    return _digest(f"{seed}")


def _shuffle(number: int, bits: int, key: bytes) -> int:
    """A keyed permutation of the numbers below 2**bits: every step can be undone."""
    mask = (1 << bits) - 1
    for start in range(0, 16, 4):
        number = (number + int.from_bytes(key[start : start + 4], "little")) * 0x2C1B3C6D & mask
        number ^= number >> 15
    return number
