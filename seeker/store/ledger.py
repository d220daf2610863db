"""A run's systems and replications in memory, with a record of what is not yet saved."""

import json
import math
import threading
from array import array
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from seeker.definition.labels import labelled

Outputs: TypeAlias = dict[str, Any] | None
Row: TypeAlias = tuple[Any, ...]

# An output has varied once it differs from its mean by more than this share, which is rounding.
_ROUNDING = 1e-9

_strict_json = json.JSONEncoder(ensure_ascii=False, allow_nan=False, separators=(",", ":")).encode


@dataclass(frozen=True)
class Learnt:
    """What an earlier run found out about a design.

    Attributes:
        rank: Its place in that run, lower being better.
        replications: The value and the outputs of each of the search's, from the first.
    """

    design: dict[str, Any]
    rank: int
    replications: list[tuple[float, Outputs]]


class Series:
    """One system's values in one phase.

    Only the unbroken prefix counts. Taking whichever finished first would favour short runs.
    """

    __slots__ = ("early", "mean", "outputs", "squares", "values")

    def __init__(self) -> None:
        self.values = array("d")
        self.outputs: dict[str, array[float]] | None = None  # NaN where one was missing.
        self.early: dict[int, tuple[float, Outputs]] | None = None
        self.mean = 0.0
        self.squares = 0.0  # The sum of squared deviations from the mean.

    def __len__(self) -> int:
        return len(self.values)

    def of(self, required: str) -> "array[float]":
        """A required output's values. Every replication has it, if only as its objective."""
        return (self.outputs or {}).get(required, self.values)

    def missing(self, start: int, stop: int) -> list[tuple[int, int]]:
        """The ranges of replications from `start` to `stop - 1` that have yet to be run."""
        start = max(start, len(self.values))
        ranges = []
        for index in sorted(self.early) if self.early else ():
            if start <= index < stop:
                if start < index:
                    ranges.append((start, index))
                start = index + 1
        if start < stop:
            ranges.append((start, stop))
        return ranges

    @property
    def stderr(self) -> float | None:
        return _stderr(len(self.values), self.squares)


@dataclass(slots=True, eq=False)
class System:
    """A design or a scenario, with its values in the model's own units.

    Its first values in the search may be an earlier run's. They count in the estimates here, but
    not as replications, and what is saved comes from `own`, which lacks them.
    """

    number: int
    design: dict[str, Any]
    name: str | None = None
    generator: str | None = None
    search: Series = field(default_factory=Series)
    selection: Series = field(default_factory=Series)
    stored: int = 0  # Replications, counting those beyond a gap.
    seconds: float = 0.0
    totals: dict[str, list[float]] | None = None  # By output, its count and its sum.
    outputs_vary: bool = False
    known: float | None = None  # Its objective, if that needs no replications.
    excluded_in: str | None = None  # The phase in which it failed.
    learnt: int = 0  # How many values are an earlier run's.
    own: "System | None" = None

    def __post_init__(self) -> None:
        if list in map(type, self.design.values()):  # JSON has turned its tuples into lists.
            self.design = labelled(self.design)

    @property
    def label(self) -> dict[str, Any] | str:
        return self.design if self.name is None else self.name

    def series(self, phase: str) -> Series:
        return self.search if phase == "search" else self.selection

    def pooled(self) -> tuple[int, float | None, float | None]:
        """The count, mean and standard error over both phases."""
        a, b = self.search, self.selection
        n_a, n_b = len(a.values), len(b.values)
        if not (n := n_a + n_b):
            return 0, self.known, None
        if not n_a or not n_b:
            return n, (a.mean if n_a else b.mean), _stderr(n, a.squares + b.squares)
        gap = b.mean - a.mean
        squares = a.squares + b.squares + gap * gap * n_a * n_b / n
        return n, a.mean + gap * n_b / n, _stderr(n, squares)

    def output_means(self) -> dict[str, float]:
        return {name: total / count for name, (count, total) in (self.totals or {}).items()}


class Ledger:
    """One thread adds to it, and any may take the unsaved rows.

    Args:
        required: The outputs whose single values the selection needs. The search keeps those of
            every numeric output, for the generators.
        learnt: Designs of an earlier run.

    Attributes:
        earlier: By its design as JSON, each of those that has values. It has no number, and is
            none of the `systems`, until it is registered.
    """

    def __init__(self, required: Collection[str] = (), learnt: Iterable[Learnt] = ()) -> None:
        self._required = tuple(dict.fromkeys(required))
        self.systems: dict[int, System] = {}
        self.stored = {"search": 0, "selection": 0}
        self.output_names: dict[str, None] = {}
        self.simulated_systems = 0
        self._next_number = 0
        self._lock = threading.Lock()
        self._unsaved: list[Row] = []
        self._changed: dict[int, System] = {}
        self.earlier = {to_json(e.design): self._from_earlier(e) for e in learnt if e.replications}

    def register(
        self, design: dict[str, Any], name: str | None = None, generator: str | None = None
    ) -> System:
        """A new system. It is saved with its first replication, or by `touch`."""
        # The smallest free number, so that a resumed run numbers as an unbroken one does.
        while self._next_number in self.systems:
            self._next_number += 1
        return self.place(self._next_number, design, name, generator)

    def place(
        self, number: int, design: dict[str, Any], name: str | None, generator: str | None
    ) -> System:
        """Make a design the system of this number, with any values from an earlier run."""
        system = self.earlier.get(to_json(design)) if self.earlier else None
        if system is None:
            system = System(number, design, name, generator)
        system.number, system.generator = number, generator
        self.systems[number] = system
        return system

    def touch(self, systems: Iterable[System]) -> None:
        with self._lock:
            self._changed.update((system.number, system) for system in systems)

    def add(
        self, number: int, phase: str, index: int, value: float, seconds: float, outputs: Outputs
    ) -> None:
        """Record a replication that has just finished."""
        with self._lock:
            self._unsaved.append((number, phase, index, value, seconds, outputs))
            self._changed[number] = self.count(number, phase, index, value, seconds, outputs)

    def count(
        self, number: int, phase: str, index: int, value: float, seconds: float, outputs: Outputs
    ) -> System:
        """Take a replication into the statistics without saving it."""
        system = self.systems[number]
        if not system.stored:
            self.simulated_systems += 1
        system.stored += 1
        system.seconds += seconds
        self.stored[phase] += 1
        if outputs and not outputs.keys() <= self.output_names.keys():
            self.output_names = self.output_names | dict.fromkeys(outputs)
        self._take(system, phase, index, value, outputs)
        if system.own:
            self._take(
                system.own, phase, index - system.learnt * (phase == "search"), value, outputs
            )
        return system

    def _from_earlier(self, learnt: Learnt) -> System:
        system = System(-1, learnt.design, learnt=len(learnt.replications), own=System(-1, {}))
        for index, (value, outputs) in enumerate(learnt.replications):
            self._take(system, "search", index, value, outputs)
        return system

    def _take(self, system: System, phase: str, index: int, value: float, outputs: Outputs) -> None:
        series = system.search if phase == "search" else system.selection
        if index != len(series.values):
            series.early = series.early or {}
            series.early[index] = (value, outputs)
            return
        while True:
            series.values.append(value)
            index += 1
            step = value - series.mean  # Welford's update
            series.mean += step / index
            series.squares += step * (value - series.mean)
            if outputs:
                _accumulate(system, outputs)
                _keep(series, outputs, outputs if phase == "search" else self._required)
            if not series.early or index not in series.early:
                return
            value, outputs = series.early.pop(index)

    def unsaved(self) -> int:
        return len(self._unsaved)

    def take_unsaved(self) -> tuple[list[Row], list[Row]]:
        """Rows of the systems that changed and of the new replications, which agree."""
        with self._lock:
            rows, self._unsaved = self._unsaved, []
            changed, self._changed = self._changed, {}
            summaries = [_summary(system) for system in changed.values()]
        return summaries, [row if row[5] is None else (*row[:5], to_json(row[5])) for row in rows]


def to_json(data: Any) -> str:
    """JSON that SQLite can read, which has no NaN or Infinity."""
    try:
        return storable(_strict_json(data))
    except ValueError:
        if isinstance(data, dict):
            return "{" + ",".join(f"{to_json(k)}:{to_json(v)}" for k, v in data.items()) + "}"
        if isinstance(data, list | tuple):
            return "[" + ",".join(map(to_json, data)) + "]"
        return "null" if math.isnan(data) else "9e999" if data > 0 else "-9e999"


def storable(text: str) -> str:
    """Text without the lone surrogates that SQLite refuses, as from an undecodable file name."""
    return text if text.isascii() else text.encode(errors="backslashreplace").decode()


def _accumulate(system: System, outputs: dict[str, Any]) -> None:
    if system.totals is None:
        system.totals = {}
    for name, value in outputs.items():
        if isinstance(value, float | int) and abs(value) < 1e300:
            entry = system.totals.setdefault(name, [0, 0.0])
            entry[0] += 1
            entry[1] += value
            if not system.outputs_vary:
                system.outputs_vary = abs(value * entry[0] - entry[1]) > _ROUNDING * abs(entry[1])


def _keep(series: Series, outputs: dict[str, Any], names: Iterable[str]) -> None:
    """Add these outputs of the series' latest replication."""
    for name in names:
        if isinstance(value := outputs.get(name), float | int) and abs(value) < 1e300:
            if series.outputs is None:
                series.outputs = {}
            if (kept := series.outputs.get(name)) is None:
                kept = series.outputs[name] = array("d")
            if gap := len(series.values) - 1 - len(kept):
                kept.extend([math.nan] * gap)
            kept.append(value)


def _summary(system: System) -> Row:
    own = system.own or system
    search, selection = own.search, own.selection
    return (
        system.number,
        system.name,
        to_json(system.design),
        system.generator,
        *(own.pooled() if system.stored else (0, system.known, None)),
        len(search.values),
        search.mean if search.values else None,
        len(selection.values),
        selection.mean if selection.values else None,
        selection.stderr,
        system.seconds,
        to_json(own.output_means()) if own.totals else None,
    )


def _stderr(n: int, squares: float) -> float | None:
    return math.sqrt(max(squares, 0.0) / (n * (n - 1))) if n > 1 else None
