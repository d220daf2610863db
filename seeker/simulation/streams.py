"""Random streams that depend only on the run's seed, the phase, the system and the index.

Stored runs are resumed and repeated with these functions, so their results must never change.
"""

import json
import random
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from hashlib import blake2b
from typing import Any, NamedTuple

import numpy as np
from numpy.random import PCG64, Generator, SeedSequence

PHASES = ("search", "selection")
# A seed has 31 bits: one for the phase and 30 for the index, whose last value is kept in reserve.
MOST_REPLICATIONS = 2**30 - 1

_canonical = json.JSONEncoder(sort_keys=True).encode


class Stream(NamedTuple):
    """The random numbers of one system in one phase."""

    seed: int
    phase: int
    key: bytes

    def generator(self, index: int) -> Generator:
        # Entropy of a fixed length: SeedSequence treats [1] and [1, 0] alike.
        words = np.frombuffer(self.key + index.to_bytes(4, "little"), "<u4")
        return Generator(PCG64(SeedSequence(words.astype(np.uint32, copy=False))))

    def integer(self, index: int) -> int:
        """A seed in [1, 2**31 - 1] that no other replication of the system gets, in any phase."""
        inner = _shuffle(index, 30, self.key)
        outer = _shuffle(self.phase << 30 | inner, 31, _digest(f"{self.seed}"))
        return outer or self.integer(MOST_REPLICATIONS)

    def seed_globals(self, index: int) -> None:
        words = blake2b(self.key + index.to_bytes(4, "little"), digest_size=32).digest()
        # Both are Mersenne twisters, so one seed would make their draws equal.
        random.seed(int.from_bytes(words[:16], "little"))
        np.random.seed(np.frombuffer(words[16:], "<u4"))


def stream(seed: int, phase: str, system: Mapping[str, Any] | str | None) -> Stream:
    """The stream of a design or a scenario's name; None gives common random numbers."""
    return Stream(seed, PHASES.index(phase), _digest(f"{seed} {phase} {_canonical(system)}"))


def derived_seed(seed: int, purpose: str) -> int:
    """A seed for randomness outside the model, unrelated to every replication's."""
    return int.from_bytes(_digest(f"{seed} for {purpose}"), "little")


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


def _shuffle(number: int, bits: int, key: bytes) -> int:
    """A keyed permutation of the numbers below 2**bits: every step can be undone."""
    mask = (1 << bits) - 1
    for start in range(0, 16, 4):
        number = (number + int.from_bytes(key[start : start + 4], "little")) * 0x2C1B3C6D & mask
        number ^= number >> 15
    return number
