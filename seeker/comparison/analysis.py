"""Compare scenarios from replications that are already in hand."""

import os
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Literal

import numpy as np

from seeker.answer.findings import Gain
from seeker.checks import check_confidence, check_delta
from seeker.comparison.doubts import doubts
from seeker.comparison.findings import Difference, LimitCheck, LimitRow, Reachable, Summary
from seeker.comparison.inference import MOST_FOR_PAIRS, Inference
from seeker.comparison.progress import shown_progress
from seeker.comparison.result import Comparison
from seeker.comparison.wording import assumptions
from seeker.definition.problem import Direction, sign_of
from seeker.errors import InputError
from seeker.sampler import Values
from seeker.selection import LimitStandard, intervals
from seeker.selection.moments import moments
from seeker.tables.grid import Progress
from seeker.tables.samples import Samples
from seeker.tables.sources import samples_from
from seeker.tables.table import Reading, label, listed, trimmed

_LARGEST_VALUE = 1e150  # its square is still a float


def compare(
    data: Any,
    *,
    direction: Direction,
    confidence: float = 0.95,
    delta: float | None = None,
    objective: str | None = None,
    paired: bool = False,
    equal_variances: bool = False,
    control: str | None = None,
    limit: LimitStandard | None = None,
    database: str | os.PathLike[str] | None = None,
    progress: bool = True,
    sheet: str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    header_row: int | Literal[False] | None = None,
    last_row: int | None = None,
    skip_rows: Sequence[int] = (),
    layout: Literal["wide", "long", "rows"] | None = None,
    scenario: str | Sequence[str] = (),
    replication: str | Literal[False] | None = None,
    ignore: str | Sequence[str] = (),
    missing: str | Sequence[str] = (),
    where: str | Sequence[str] = (),
    step: str | None = None,
    steps: Literal["last", "mean"] | None = None,
) -> Comparison:
    """Find the scenarios that may be the best, with intervals on their differences.

    The values are taken to be normal, and independent from one replication to the next. The
    keywords from `sheet` on settle how a table is read; an error names the one that is needed.

    Args:
        data: A data frame, a mapping of names to arrays, a run from `seeker.load`, or the path of
            a CSV, TSV or xlsx file. A table has a column or a row for each scenario, or a row
            for each value, or is a simulator's export.
        direction: Whether to "minimize" or "maximize" the mean.
        confidence: The probability that the subset holds the best, and that all the intervals of
            one family are right.
        delta: The smallest difference that matters. With it, the result says how many more
            replications each scenario needs.
        objective: In a long table or a run, the column or the measure to compare.
        paired: Whether replication j of every scenario used the same random numbers.
        equal_variances: Whether the intervals of unpaired data may pool the variances, as those
            of Hsu, Tukey and Dunnett do. The subset never assumes it.
        control: A scenario to measure the others against.
        limit: A standard to hold each scenario to.
        database: Where to store the data and the result as a run. None stores nothing.
        progress: Whether a comparison that takes over a second reports on standard error.
    """
    sign = sign_of(direction)
    _check_settings(confidence, delta, limit)
    reading = Reading(
        sheet=sheet,
        encoding=encoding,
        delimiter=delimiter,
        decimal=decimal,
        header_row=header_row,
        last_row=last_row,
        skip_rows=skip_rows,
        layout=layout,
        scenario=scenario,
        objective=objective,
        replication=replication,
        ignore=ignore,
        missing=missing,
        where=where,
        step=step,
        steps=steps,
    )
    with shown_progress(progress) as show:
        samples = samples_from(data, reading, show)
        samples = samples.paired() if paired else samples
        names, values = _best_first(samples, sign)
        zero_one = all(((each == 0) | (each == 1)).all() for each in samples.values.values())
        inference = Inference(values, confidence, paired, equal_variances, zero_one, sign)
        comparison = _compared(inference, names, samples, direction, delta, control, show)
        if limit:
            comparison = replace(comparison, limit=_check_limit(limit, samples, confidence))
        if database is None:
            return comparison
        from seeker.comparison.storing import store

        show("Storing the values")
        source = os.path.basename(data) if isinstance(data, str | os.PathLike) else "data"
        return store(comparison, samples, limit, source, database)


def _compared(
    inference: Inference,
    names: list[str],
    samples: Samples,
    direction: Direction,
    delta: float | None,
    control: str | None,
    show: Progress,
) -> Comparison:
    sign, k = inference.sign, len(names)
    base = None if control is None else _position(control, names)
    show(f"Screening {k:,} scenarios")
    kept = set(inference.subset)
    show(f"Working out the intervals of {k:,} scenarios")
    mcb = _named(inference.mcb(), names, sign)
    few = k <= MOST_FOR_PAIRS
    against = [] if base is None else inference.against(base)
    stage = None if delta is None else inference.second_stage(delta)
    reached = stage if stage and stage.delta == delta else None

    sample = moments(inference.samples)
    summaries = tuple(
        Summary(
            name=name,
            n=int(sample.count[i]),
            mean=float(sign * sample.mean[i]) + 0.0,
            stderr=float(np.sqrt(sample.variance[i] / sample.count[i])),
            may_be_best=i in kept,
            mcb=(mcb[i].low, mcb[i].high),
            more_replications=reached.more[i] if reached else None,
            outputs={output: means[name] for output, means in samples.outputs.items()},
        )
        for i, name in enumerate(names)
    )
    gain = None
    if base:  # the control is not itself the leader
        gain = Gain(
            over=names[base], mean=against[0].difference, interval=(against[0].low, against[0].high)
        )
    exact = not (inference.zero_one or sample.variance.any())
    low, high = sorted(sign * bound + 0.0 for bound in inference.best_mean())
    left_out = f"With over {MOST_FOR_PAIRS} scenarios, the intervals on every pair are left out."
    return Comparison(
        best=names[0],
        subset=tuple(names[i] for i in inference.subset),
        scenarios=summaries,
        pairs=_named(inference.pairs() if few else [], names, sign),
        against_control=_named(against, names, sign),
        methods=inference.methods,
        limit=None,
        direction=direction,
        confidence=inference.confidence,
        delta=delta,
        objective=samples.objective,
        notes=(*samples.notes, *([] if few else [left_out])),
        warnings=(*samples.warnings, *doubts(inference, names)),
        interval=None if exact else (low, high),
        gain=gain,
        finalists=tuple(names[i] for i in reached.finalists) if reached else (),
        reachable=Reachable(stage.delta, sum(stage.more)) if stage and not reached else None,
        assumptions=assumptions(inference, exact=exact),
        reading=samples.reading,
    )


def _check_settings(confidence: float, delta: float | None, limit: Any) -> None:
    check_confidence(confidence)
    if delta is not None:
        check_delta(delta)
    if limit is not None and not isinstance(limit, LimitStandard):
        raise InputError(
            f"limit is {limit!r}. Give a standard, such as "
            "seeker.selection.LimitStandard(upper=687, rate=0.01)."
        )


def _best_first(samples: Samples, sign: int) -> tuple[list[str], list[Values]]:
    """The names, and the values signed so that larger is better."""
    for name, values in samples.values.items():
        if (largest := np.abs(values).max()) > _LARGEST_VALUE:
            raise InputError(
                f"The scenario {name!r} has a value of size {largest:g}, too large to take a "
                "variance of. Use larger units, or remove it if it marks a failure."
            )
    names = list(samples.values)
    signed = [sign * values for values in samples.values.values()]
    order = np.argsort(-moments(signed).mean, kind="stable").tolist()
    return [names[i] for i in order], [signed[i] for i in order]


def _position(control: Any, names: list[str]) -> int:
    wanted = trimmed(label(control))
    matches = [name for name in names if name == control] or [
        name for name in names if name.casefold() == wanted.casefold()
    ]
    if len(matches) != 1:
        raise InputError(f"control is {control!r}. Give one of {listed(list(map(repr, names)))}.")
    return names.index(matches[0])


def _named(
    rows: Sequence[intervals.Interval], names: list[str], sign: int
) -> tuple[Difference, ...]:
    """Intervals in the data's own sign. Adding 0.0 turns -0.0 into 0.0."""
    return tuple(
        Difference(
            names[row.system],
            None if row.other is None else names[row.other],
            sign * row.difference + 0.0,
            *sorted([sign * row.low + 0.0, sign * row.high + 0.0]),
        )
        for row in rows
    )


def _check_limit(limit: LimitStandard, samples: Samples, confidence: float) -> LimitCheck:
    names = list(samples.values)
    planned, _ = limit.sampling_plan(confidence, len(names))
    ranking = limit.judge(list(samples.values.values()), confidence)
    rows = tuple(
        LimitRow(
            name=names[row.system],
            passed=row.passed,
            exceedances=row.exceedances,
            allowed=row.allowed,
            rate_bound=row.rate_bound,
            more_replications=max(0, planned - row.count),
        )
        for row in ranking
    )
    passed = tuple(row.name for row in rows if row.passed)
    statement = limit.promise(confidence)
    short = [repr(names[row.system]) for row in ranking if not row.enough]
    if short and limit.plan == "two-point":
        statement += (
            f" Only the first part holds for {listed(short)}: with this many replications, a good "
            "scenario may fail more often."
        )
    return LimitCheck(
        best=passed[0] if passed else None,
        passed=passed,
        scenarios=rows,
        statement=statement,
    )
