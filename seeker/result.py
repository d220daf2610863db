"""What a run answers."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any, Literal, TypeAlias

from seeker.space import Design

StopReason: TypeAlias = Literal[
    "finished", "deadline", "interrupted", "failed", "running", "killed"
]


@dataclass(frozen=True, kw_only=True)
class Guarantee:
    """What can be claimed about the answer.

    Attributes:
        met: Whether the requested δ and confidence were reached.
        delta: The δ that can really be claimed; infinite when none can.
        confidence: The probability that the claim is true.
        systems: How many systems it covers.
        exhaustive: Whether those are all the feasible designs, or all the scenarios.
        procedure: The name of the procedure, or None if there was no selection.
        kind: "good-selection", "indifference-zone", "subset", "most-likely-best",
            "limit-standard" or "none".
        statement: The claim in one sentence.
    """

    met: bool
    delta: float
    confidence: float
    systems: int
    exhaustive: bool
    procedure: str | None
    kind: str
    statement: str


@dataclass(frozen=True, kw_only=True)
class Standing:
    """One system's figures from the selection, in the model's own units.

    Attributes:
        system: Its number in the database.
        design: Its design, or its name if it is a scenario.
        contender: False if the procedure ruled it out.
        mcb: Bounds on its mean less the best of the others' means, if the procedure gives them.
        outputs: The means of the model's other outputs, over all its replications.
        details: Figures of the procedure's own, such as "wins".
    """

    system: int
    design: Design | str
    contender: bool
    n: int
    mean: float | None
    stderr: float | None
    mcb: tuple[float, float] | None = None
    outputs: Mapping[str, float] = field(default_factory=dict)
    details: Mapping[str, float | None] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Result:
    """The answer of a run. Printing it gives a summary in plain words.

    Attributes:
        best: The chosen design, or the chosen scenario's name; None if there is none.
        mean: Its estimated objective, from the selection's data unless a warning says otherwise.
        interval: Bounds on its true mean at the run's confidence, allowing for its being chosen.
        outputs: The means of its other outputs.
        system: Its number in the database.
        delta: The δ that was asked for.
        subset: The answer of a procedure that returns a set.
        standings: Up to 1,000 systems, the chosen one first and then by mean: the contenders,
            and after `select` the other scenarios too.
        warnings: Whatever weakens the answer.
        stop_reason: "finished", "deadline", "interrupted" or "failed". A run read from a database
            may also be "running" or "killed".
        seconds: The time that the run has taken, over every call that worked on it.
        seconds_to_finish: About how much more time a stopped run needs.
    """

    best: Design | str | None
    mean: float | None
    guarantee: Guarantee
    direction: str
    objective: str | None = None
    interval: tuple[float, float] | None = None
    outputs: Mapping[str, float] = field(default_factory=dict)
    system: int | None = None
    delta: float | None = None
    subset: tuple[Design | str, ...] | None = None
    standings: tuple[Standing, ...] = ()
    warnings: tuple[str, ...] = ()
    search_replications: int = 0
    selection_replications: int = 0
    stop_reason: StopReason = "finished"
    seed: int | None = None
    seconds: float = field(default=0.0, compare=False)
    seconds_to_finish: float | None = field(default=None, compare=False)
    database: str | None = field(default=None, compare=False)
    run: int | None = field(default=None, compare=False)

    @property
    def replications(self) -> int:
        return self.search_replications + self.selection_replications

    def to_dict(self) -> dict[str, Any]:
        """Plain data that strict JSON can hold: a δ that is infinite becomes None."""
        return _strict({**asdict(self), "replications": self.replications})

    def __str__(self) -> str:
        from seeker.report.text import summary

        return summary(self)

    def __repr__(self) -> str:
        return f"Result(best={self.best!r}, mean={self.mean!r}, guarantee={self.guarantee!r})"

    def _repr_html_(self) -> str:
        from seeker.report.notebook import result_html

        return result_html(self)


def result_from_dict(data: Mapping[str, Any]) -> Result:
    """The inverse of `Result.to_dict`."""
    fields = {key: value for key, value in data.items() if key != "replications"}
    claim = dict(fields["guarantee"])
    if claim["delta"] is None:
        claim["delta"] = math.inf
    fields["guarantee"] = Guarantee(**claim)
    fields["standings"] = tuple(
        Standing(**{**row, "mcb": _bounds(row["mcb"])}) for row in fields["standings"]
    )
    fields["interval"] = _bounds(fields["interval"])
    fields["warnings"] = tuple(fields["warnings"])
    if fields["subset"] is not None:
        fields["subset"] = tuple(fields["subset"])
    return Result(**fields)


def _bounds(pair: list[float | None] | None) -> tuple[float, float] | None:
    if pair is None:
        return None
    return (-math.inf if pair[0] is None else pair[0], math.inf if pair[1] is None else pair[1])


def _strict(data: Any) -> Any:
    if isinstance(data, dict):
        return {key: _strict(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [_strict(item) for item in data]
    return None if isinstance(data, float) and not math.isfinite(data) else data
