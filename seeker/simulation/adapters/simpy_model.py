"""An adapter for SimPy: it owns the environment, the run length, the warm-up and the streams."""

import inspect
import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from hashlib import blake2b
from typing import Any

import numpy as np
import simpy

from seeker.checks import is_finite
from seeker.definition.signature import declared, name_of, parameters
from seeker.errors import InputError


class Streams(dict[str, np.random.Generator]):
    """Independent generators by name, made on first use.

    Giving each source of randomness its own keeps designs in step under common random numbers.
    """

    def __init__(self, rng: np.random.Generator) -> None:
        self._entropy = rng.bytes(16)

    def __missing__(self, name: str) -> np.random.Generator:
        key = blake2b(self._entropy + str(name).encode(), digest_size=16).digest()
        self[name] = np.random.Generator(np.random.PCG64(int.from_bytes(key, "little")))
        return self[name]


class Stats:
    """Named tallies and levels that leave out the warm-up."""

    def __init__(self, env: simpy.Environment) -> None:
        self._env = env
        self._levels: dict[str, tuple[float, float, float]] = {}
        self._clear()

    def add(self, name: str, value: float = 1) -> None:
        """Record an event, or an observation such as one customer's wait."""
        self._totals[name] += value
        self._counts[name] += 1

    def total(self, name: str) -> float:
        return self._totals[name]

    def count(self, name: str) -> int:
        return self._counts[name]

    def mean(self, name: str, default: float = math.nan) -> float:
        """The mean of the observations, or the default if there were none."""
        return self._totals[name] / self._counts[name] if self._counts[name] else default

    def level(self, name: str, value: float) -> None:
        """Record that a quantity, such as a queue's length, has this value from now on."""
        self._levels[name] = (value, self._env.now, self._area(name))

    def time_average(self, name: str) -> float:
        """The average of a level over time. A level is 0 until it is first set."""
        span = self._env.now - self._start
        return self._area(name) / span if span else math.nan

    def _area(self, name: str) -> float:
        value, since, area = self._levels.get(name, (0.0, 0.0, 0.0))
        return area + value * (self._env.now - since)

    def _clear(self) -> None:
        self._start = now = self._env.now
        self._totals: defaultdict[str, float] = defaultdict(float)
        self._counts: defaultdict[str, int] = defaultdict(int)
        self._levels = {name: (level[0], now, 0.0) for name, level in self._levels.items()}


@dataclass(frozen=True)
class SimPyModel:
    """A model made from a function that sets up SimPy processes.

    Args:
        build: Called with a new environment, then the variables as keywords, and any of
            `streams`, `stats`, `rng` and `seed` that it declares. It starts the processes and
            returns a function of no arguments, which gives the outputs once the run has ended.
        run_length: Simulated time after the warm-up. None runs until no event is left.
        warm_up: Simulated time after which `stats` is cleared.
    """

    build: Callable[..., Callable[[], Any]]
    _: KW_ONLY
    run_length: float | None
    warm_up: float = 0

    def __post_init__(self) -> None:
        if not callable(self.build) or not parameters(self.build):
            raise InputError(
                f"SimPyModel needs a function whose first parameter is the environment, "
                f"not {self.build!r}."
            )
        if inspect.isgeneratorfunction(self.build):
            raise InputError(
                f"{self.__name__} is a SimPy process. Give SimPyModel a function that starts it "
                "with env.process(...) and returns a function that gives the outputs."
            )
        length, warm_up = self.run_length, self.warm_up
        if length is not None and not (_is_time(length) and length > 0):
            raise InputError(f"run_length is {length!r}. Give a simulated time above 0, or None.")
        if not (_is_time(warm_up) and warm_up >= 0):
            raise InputError(f"warm_up is {warm_up!r}. Give a simulated time of 0 or more.")

    @property
    def __name__(self) -> str:
        return name_of(self.build)

    @property
    def __signature__(self) -> inspect.Signature:
        own = [p for p in parameters(self.build)[1:] if p.name not in ("streams", "stats")]
        if "streams" in self._wants and "rng" not in self._wants:
            own.append(inspect.Parameter("rng", inspect.Parameter.KEYWORD_ONLY))
        return inspect.Signature(sorted(own, key=lambda p: p.kind))

    @cached_property
    def _wants(self) -> frozenset[str]:
        return declared(self.build, ("streams", "stats", "rng"))

    def __call__(self, /, **keywords: Any) -> Any:
        env = simpy.Environment()
        stats = Stats(env)
        if "streams" in self._wants:
            rng = keywords["rng"] if "rng" in self._wants else keywords.pop("rng")
            keywords["streams"] = Streams(rng)
        if "stats" in self._wants:
            keywords["stats"] = stats
        outputs = self.build(env, **keywords)
        if not callable(outputs):
            raise TypeError(
                f"{self.__name__} returned {outputs!r}. It must return a function that gives the "
                "outputs after the run, such as lambda: stats.mean('wait')."
            )
        if self.warm_up:
            env.run(until=self.warm_up)
            stats._clear()
        env.run(until=None if self.run_length is None else self.warm_up + self.run_length)
        return outputs()


def _is_time(value: object) -> bool:
    # A boolean is accepted, since warm_up=False reads as no warm-up.
    return is_finite(value) or isinstance(value, bool)
