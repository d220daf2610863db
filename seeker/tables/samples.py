"""Each scenario's observations, wherever they came from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from seeker.errors import InputError
from seeker.sampler import Values
from seeker.tables.table import listed


@dataclass(frozen=True)
class Samples:
    """At least two observations of each of at least two scenarios.

    Attributes:
        values: By scenario, in the order of the source.
        replications: By scenario, what pairs each value with the others'. None: their order does.
        objective: What the values measure, if the source says.
        outputs: By the name of another measure, each scenario's mean of it.
        notes: What was skipped or assumed in reading.
        warnings: What is known to weaken any inference from these values.
        reading: In one sentence, how a table was read.
        shape: The same as plain data, as `Shape.to_dict` gives it.
    """

    values: Mapping[str, Values]
    replications: Mapping[str, NDArray[Any]] | None = None
    objective: str | None = None
    outputs: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()
    reading: str = ""
    shape: Mapping[str, Any] | None = None

    def __post_init__(self) -> None:
        context = "".join(f" {note}" for note in self.notes)
        if len(self.values) < 2:
            found = f"only {next(iter(self.values))!r}" if self.values else "none"
            raise InputError(f"A comparison needs at least two scenarios; found {found}.{context}")
        for name, values in self.values.items():
            if len(values) < 2:
                raise InputError(
                    f"The scenario {name!r} has {'one value' if len(values) else 'no values'}. "
                    "Each needs at least two observations, to estimate its variance. Simulate "
                    f"more, or leave it out.{context}"
                )

    def paired(self) -> "Samples":
        """The same values, arranged so that equal positions hold the same replication."""
        labels = self.replications or {n: np.arange(len(v)) for n, v in self.values.items()}
        longest = max(labels, key=lambda name: len(labels[name]))
        rank = np.argsort(np.argsort(labels[longest]))
        values = {}
        for name, own in labels.items():
            if absent := labels[longest][~np.isin(labels[longest], own)].tolist():
                lacks = f", and lacks replication {listed(absent)}" if self.replications else ""
                raise InputError(
                    f"The data are not paired: {longest!r} has {len(labels[longest])} "
                    f"observations; {name!r} has {len(own)}{lacks}. Paired methods need the same "
                    "replications of every scenario. Supply them, or leave out --paired (paired=)."
                )
            values[name] = np.asarray(self.values[name])[np.argsort(own)[rank]]
        notes = [] if self.replications else ["The observations were paired in the order given."]
        return replace(self, values=values, replications=None, notes=[*self.notes, *notes])
