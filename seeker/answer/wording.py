"""The phrases and number formats that every presentation of a result shares."""

import contextlib
import math
from collections.abc import Mapping, Sequence
from decimal import ROUND_CEILING, Context, Decimal
from pathlib import Path
from typing import Any

from seeker.answer.findings import Findings
from seeker.answer.terminal import quoted
from seeker.definition.labels import labelled, shortened
from seeker.definition.objective import UNNAMED
from seeker.durations import in_words


def printable(text: object) -> str:
    """A user's text with its control characters spelled out, so that a terminal obeys none."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in str(text))


def label(design: Mapping[str, Any] | str) -> str:
    """A design as "a=1, b=2", or a scenario's name."""
    if isinstance(design, str):
        return printable(design)
    return printable(", ".join(f"{name}={value}" for name, value in design.items()))


def brief(design: Mapping[str, Any] | str, length: int = 200) -> str:
    """Its label, cut short where a long one would drown the sentence around it."""
    return shortened(label(design if isinstance(design, str) else labelled(design)), length)


def number(value: float | None, precision: float | None = None) -> str:
    """A number to five figures, or to two figures of its precision, such as a half-width."""
    if value is None or math.isnan(value):
        return "-"
    if isinstance(value, int):
        return f"{value:,}"
    if not precision or not math.isfinite(precision):
        return f"{value:,.0f}" if 1e4 <= abs(value) < 1e15 else f"{value:z,.5g}"
    decimals = max(0, 1 - math.floor(math.log10(precision)))
    return f"{value:z,.{decimals}f}" if decimals <= 9 and abs(value) < 1e15 else f"{value:z.6g}"


def span(bounds: tuple[float, float] | None, precision: float | None = None) -> str | None:
    """An interval as "low to high", with enough figures to tell its ends apart.

    One of no width would pass random output off as certain, so it gives None.
    """
    if bounds is None or not bounds[0] < bounds[1]:
        return None
    for size in (precision, (bounds[1] - bounds[0]) / 2):
        low, high = (number(bound, size) for bound in bounds)
        if float(low.replace(",", "")) < float(high.replace(",", "")):
            return f"{low} to {high}"
    return f"{bounds[0]!r} to {bounds[1]!r}"


def estimate(
    mean: float | None, bounds: tuple[float, float] | None, confidence: float, unit: str = ""
) -> str:
    """A mean, with its interval in brackets if it has one."""
    half = None if bounds is None else (bounds[1] - bounds[0]) / 2
    ends = span(bounds, half)
    interval = f" ({percent(confidence)} interval {ends}{unit})" if ends else ""
    return number(mean, half) + unit + interval


def short_path(path: str) -> str:
    """A path from the working folder if it lies under that, and otherwise as it is."""
    with contextlib.suppress(ValueError, OSError):
        return str(Path(path).relative_to(Path.cwd()))
    return path


def margin(delta: float) -> str:
    """A δ as it was given, or else rounded up, since a smaller one was not shown."""
    if float(f"{delta:.6g}") != delta:
        delta = float(Context(prec=3, rounding=ROUND_CEILING).plus(Decimal(delta)))
    return f"{delta:,.0f}" if 1e6 <= delta < 1e15 else f"{delta:,.6g}"


def percent(probability: float) -> str:
    return f"{100 * probability:.6g}%"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def in_objective(name: str | None) -> str:
    """What follows "better" or "worse": nothing, if the objective has no name of its own."""
    return "" if name in (None, UNNAMED) else f" in {name}"


def field_of(systems: int, noun: str, exhaustive: bool) -> str:
    """The systems that a guarantee covers."""
    if noun != "design":
        return f"the {systems:,} scenarios"
    return f"all {systems:,} feasible designs" if exhaustive else f"the {systems:,} designs tried"


def claim(
    kind: str,
    delta: float,
    confidence: float,
    objective: str | None,
    systems: int,
    noun: str,
    exhaustive: bool,
    *,
    stopped: bool,
) -> str:
    """The guarantee in one sentence. The noun is "design" or "scenario"."""
    if kind not in ("good-selection", "indifference-zone") or delta == math.inf:
        why = "the run stopped before there was enough data" if stopped else "it is a best estimate"
        return f"There is no guarantee: {why}."
    if systems == 1:
        only = "There is only one" if exhaustive else "The run covers only one"
        return f"{only} {noun}, so there was nothing to compare it with."
    field = field_of(systems, noun, exhaustive)
    sure, mean = f"With {percent(confidence)} confidence", f"true mean {objective or ''}".strip()
    if kind == "good-selection":
        return f"{sure}, its {mean} is within {margin(delta)} of the best of {field}."
    return (
        f"{sure}, it is the best of {field}, provided that the best {mean} leads the others "
        f"by at least {margin(delta)}."
    )


def if_deterministic(statement: str, confidence: float, suspects: Sequence[str]) -> str:
    """The claim for a model that has never varied, to which no probability applies."""
    rest = statement.removeprefix(f"With {percent(confidence)} confidence, ")
    doubt = f", but `{suspects[0]}` looks like a fixed seed" if suspects else ""
    return f"{rest[:1].upper()}{rest[1:]} That holds only if the model is deterministic{doubt}."


def how_to_go_on(result: Findings, from_file: bool | None = None) -> str:
    """How to continue a stopped run. `from_file` says whether the command line started it."""
    if result.database is None:
        return "The run was kept in memory only, so it cannot be resumed."
    command = f"run `seeker resume {quoted(short_path(result.database))} --run {result.run}`"
    call = "make the same call with resume=True"
    how = {True: command, False: call, None: f"{call}, or {command}"}[from_file]
    needs = result.seconds_to_finish
    more = "" if needs is None else f" About {in_words(needs)} more would finish the job."
    return f"Everything is stored.{more} To go on, {how}."
