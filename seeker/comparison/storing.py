"""A comparison as a stored run, on which `seeker show`, `export` and `report` work."""

import math
import os
from dataclasses import asdict, replace
from typing import Any

from seeker.answer.findings import Guarantee, Standing
from seeker.answer.result import Result
from seeker.answer.wording import margin
from seeker.comparison.imported import store_comparison
from seeker.comparison.result import Comparison
from seeker.comparison.wording import disagreement, replications_needed, statement
from seeker.report.differences import FAMILIES
from seeker.selection import LimitStandard
from seeker.tables.samples import Samples


def store(
    comparison: Comparison,
    samples: Samples,
    limit: LimitStandard | None,
    name: str,
    database: str | os.PathLike[str],
) -> Comparison:
    settings: dict[str, Any] = {
        "source": name,
        "intervals": comparison.methods["mcb"],
        "notes": [*comparison.notes, *filter(None, [comparison.reading])],
    }
    for family in FAMILIES:
        if rows := [asdict(row) for row in getattr(comparison, family)]:
            settings[family] = {"method": comparison.methods[family], "rows": rows}
    if comparison.limit:
        settings |= {"limit": comparison.limit.statement, "passed": comparison.limit.passed}
    result = _as_result(comparison, list(samples.values), limit)
    stored = store_comparison(database, name, samples.values, result, settings)
    return replace(comparison, database=stored.database, run=stored.run)


def _as_result(comparison: Comparison, names: list[str], limit: LimitStandard | None) -> Result:
    numbers = {name: number for number, name in enumerate(names)}
    details: dict[str, dict[str, float | None]] = {name: {} for name in names}
    for name, more in (comparison.more_replications or {}).items():
        details[name]["more_replications"] = more
    if limit and comparison.limit:
        bound = limit.upper if limit.lower is None else limit.lower
        for row in comparison.limit.scenarios:
            details[row.name] |= {
                "exceedances": row.exceedances,
                "allowed": row.allowed,
                "limit": float(bound or 0),
                "rate_bound": row.rate_bound,
            }
    warnings = [*comparison.warnings, *disagreement(comparison)]
    short = any((comparison.more_replications or {}).values())
    if comparison.reachable:
        short = True
        warnings.append(replications_needed(comparison))
    elif short:
        warnings.append(
            f"δ = {margin(comparison.delta or 0)} is not reached. {replications_needed(comparison)}"
        )
    reached = None if short else comparison.delta
    standings = tuple(
        Standing(
            system=numbers[each.name],
            design=each.name,
            contender=each.may_be_best,
            n=each.n,
            mean=each.mean,
            stderr=each.stderr,
            mcb=each.mcb,
            outputs=each.outputs,
            details=details[each.name],
        )
        for each in comparison.scenarios
    )
    return Result(
        best=comparison.best,
        mean=comparison.mean,
        guarantee=Guarantee(
            met=comparison.decided and not short,
            delta=reached or math.inf,
            confidence=comparison.confidence,
            systems=len(names),
            exhaustive=True,
            procedure="subset",
            kind="subset",
            statement=statement(comparison)
            + (f" {replications_needed(comparison)}" if reached else ""),
            assumptions=comparison.assumptions,
        ),
        direction=comparison.direction,
        objective=comparison.objective,
        interval=comparison.interval,
        gain=comparison.gain,
        outputs=standings[0].outputs,
        system=standings[0].system,
        delta=comparison.delta,
        subset=comparison.subset,
        standings=standings,
        warnings=tuple(warnings),
        selection_replications=sum(each.n for each in standings),
    )
