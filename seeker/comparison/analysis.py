"""Compare scenarios from replications that are already in hand."""

import os
from collections.abc import Sequence
from typing import Any, Literal

import numpy as np

from seeker.checks import check_confidence, check_delta
from seeker.comparison import inference
from seeker.comparison.findings import Difference, LimitCheck, LimitRow, Summary
from seeker.comparison.result import Comparison
from seeker.definition.problem import Direction, sign_of
from seeker.errors import InputError
from seeker.sampler import Values
from seeker.selection import LimitStandard, intervals
from seeker.selection.moments import moments
from seeker.selection.skew import skew_warning
from seeker.tables.samples import Samples
from seeker.tables.sources import samples_from
from seeker.tables.table import Reading, label, listed, trimmed

_MOST_FOR_PAIRS = 100
_LARGEST_VALUE = 1e150  # its square is still a float


def compare(
    data: Any,
    *,
    direction: Direction,
    confidence: float = 0.95,
    delta: float | None = None,
    objective: str | None = None,
    paired: bool = False,
    equal_variances: bool = True,
    control: str | None = None,
    limit: LimitStandard | None = None,
    database: str | os.PathLike[str] | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    header_row: int | None = None,
    last_row: int | None = None,
    skip_rows: Sequence[int] = (),
    layout: Literal["wide", "long"] | None = None,
    scenario: str | Sequence[str] = (),
    replication: str | Literal[False] | None = None,
    ignore: str | Sequence[str] = (),
    missing: str | Sequence[str] = (),
) -> Comparison:
    """Find the scenarios that may be the best, with intervals on their differences.

    The values are taken to be normal, and independent from one replication to the next. The
    keywords from `sheet` on settle how a table is read; an error names the one that is needed.

    Args:
        data: A data frame, a mapping of names to arrays, a run from `seeker.load`, or the path of
            a CSV, TSV or xlsx file. A table is wide (a column per scenario) or long (a row per
            value).
        direction: Whether to "minimize" or "maximize" the mean.
        confidence: The probability that the subset holds the best, and that all the intervals of
            one family are right.
        delta: The smallest difference that matters. With it, the result says how many more
            replications each scenario needs.
        objective: In a long table or a run, the column to compare.
        paired: Whether replication j of every scenario used the same random numbers.
        equal_variances: Whether the intervals of unpaired data may pool the variances, as those
            of Hsu, Tukey and Dunnett do. The subset and the replications never assume it.
        control: A scenario to measure the others against.
        limit: A standard to hold each scenario to.
        database: Where to store the data and the result as a run. None stores nothing.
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
    )
    samples = samples_from(data, reading)
    samples = samples.paired() if paired else samples
    names, values = _best_first(samples, sign)
    base = None if control is None else _position(control, names)

    method = inference.method_for(values, paired=paired, equal_variances=equal_variances)
    subset = intervals.may_be_best(values, confidence, paired=paired)
    mcb = _named(method.mcb(values, confidence), names, sign)
    few = len(names) <= _MOST_FOR_PAIRS
    pairs = method.pairs(values, confidence) if few else []
    against = [] if base is None else method.against(base, values, confidence)
    needed = delta and intervals.replications_needed(values, confidence, delta=delta, paired=paired)

    sample = moments(values)
    summaries = [
        Summary(
            name=name,
            n=len(values[i]),
            mean=float(sign * sample.mean[i]) + 0.0,
            stderr=float(np.sqrt(sample.variance[i] / sample.count[i])),
            may_be_best=i in subset,
            mcb=(mcb[i].low, mcb[i].high),
            more_replications=needed[i] - len(values[i]) if needed else None,
            outputs={output: means[name] for output, means in samples.outputs.items()},
        )
        for i, name in enumerate(names)
    ]
    left_out = f"With over {_MOST_FOR_PAIRS} scenarios, the intervals on every pair are left out."
    comparison = Comparison(
        best=names[0],
        subset=tuple(names[i] for i in subset),
        scenarios=tuple(summaries),
        pairs=_named(pairs, names, sign),
        against_control=_named(against, names, sign),
        methods=dict(method.names),
        limit=_check_limit(limit, samples, confidence) if limit else None,
        direction=direction,
        confidence=confidence,
        delta=delta,
        objective=samples.objective,
        notes=(*samples.notes, *([] if few else [left_out])),
        warnings=(*samples.warnings, *_doubts(method, names, values, subset)),
    )
    if database is None:
        return comparison
    from seeker.comparison.storing import store

    source = os.path.basename(data) if isinstance(data, str | os.PathLike) else "data"
    return store(comparison, samples, limit, source, database)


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


def _doubts(
    method: inference.Method, names: list[str], values: list[Values], subset: list[int]
) -> list[str]:
    """Warnings on each assumption that the data contradict."""
    doubts = []
    spreads = np.sqrt(moments(values).variance)
    if constant := [repr(names[i]) for i in np.flatnonzero(spreads == 0)]:
        doubts.append(
            f"Every value of {listed(constant)} is the same, so its mean is taken as exact. If "
            "the seed never changed, or an event is rare, that is wrong."
        )
    if method is inference.POOLED and inference.variances_differ(values):
        doubts.append(
            "The intervals assume equal variances, but the standard deviations run from "
            f"{spreads.min():.3g} to {spreads.max():.3g}. Give --unequal-variances "
            "(equal_variances=False). The subset holds either way."
        )
    if method is not inference.PAIRED and inference.move_together(values):
        doubts.append(
            "The scenarios rise and fall together from one replication to the next, but were "
            "treated as independent. If they shared random numbers, give --paired (paired=True)."
        )
    if inference.follow_each_other(values):
        doubts.append(
            "Each value resembles the one before it. Unless they were sorted, they are not "
            "independent replications, and the real confidence is far lower than stated. Compare "
            "one average for each run, or the means of long batches."
        )
    if skew_warning([values[i] for i in subset]):
        doubts.append(
            "The values are strongly skewed, and the subset and the intervals assume normal ones, "
            "so the real confidence may be lower than stated. Compare averages of ten or more "
            "replications instead."
        )
    return doubts
