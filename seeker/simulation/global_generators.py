"""Giving every model seeded global generators, since a library inside it may draw from them."""

import random
import threading
from collections.abc import Callable
from time import perf_counter
from typing import Any

import numpy as np

from seeker.simulation.streams import Stream

# Threads share the global generators, so models that use them take turns.
TURN = threading.RLock()
# Seeding takes about 40 µs, which is not noticed beside a replication longer than this.
_SLOW_SECONDS = 0.002


class GlobalGenerators:
    """Makes each replication's value the one that it has with `random` and `numpy.random` seeded.

    Seeding them costs more than a fast model does, and makes threads take turns. So until a model
    is seen to use them they are only watched: each has a twin in the same state, and the two draw
    alike unless the model has drawn too. A replication that used them unseeded is then run again.

    Args:
        used: Whether the models are already known to use them.
    """

    def __init__(self, used: bool) -> None:
        self._used = used
        self._slow = True
        self._twins = random.Random(), np.random.RandomState()
        self._lock = threading.Lock()
        self._none_watched = threading.Condition(self._lock)
        self._watched = self._started = 0

    def __reduce__(self) -> tuple[Any, ...]:
        return GlobalGenerators, (self._used,)

    def call(self, replicate: Callable[[], Any], stream: Stream, index: int) -> Any:
        if not self._used and (stands := self._watch(replicate, stream, index)):
            return stands[0]
        with self._lock:
            self._none_watched.wait_for(lambda: not self._watched)
        with TURN:
            stream.seed_globals(index)
            return replicate()

    def _watch(self, replicate: Callable[[], Any], stream: Stream, index: int) -> list[Any]:
        """The replication's value in a list, which is empty if it must be run again."""
        with self._lock:
            if self._used:
                return []
            if seeded := self._slow and not self._watched:
                stream.seed_globals(index)
                stream.seed_globals(index, *self._twins)
            self._watched += 1
            self._started = number = self._started + 1
        began, error, value = perf_counter(), None, None
        try:
            value = replicate()
        except Exception as raised:
            error = raised
        finally:
            with self._lock:
                self._watched -= 1
                self._slow = perf_counter() - began > _SLOW_SECONDS
                self._used = self._used or self._twins_differ()
                stands = not self._used or (seeded and number == self._started)
                if self._used:
                    self._none_watched.notify_all()
        if error is not None and stands:
            raise error
        return [value] if stands else []

    def _twins_differ(self) -> bool:
        python, numpy = self._twins
        return random.random() != python.random() or np.random.random() != numpy.random()
