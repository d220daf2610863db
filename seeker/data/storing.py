"""A comparison as a stored run, on which `seeker show`, `export` and `report` work."""

import math
import os
from dataclasses import replace

from seeker.data.findings import Comparison
from seeker.data.samples import Samples
from seeker.data.wording import statement
from seeker.result import Guarantee, Result, Standing
from seeker.study.imported import store_comparison


def store(
    comparison: Comparison, samples: Samples, name: str, database: str | os.PathLike[str]
) -> Comparison:
    settings = {"source": name, "intervals": comparison.methods["mcb"], "notes": comparison.notes}
    if comparison.limit:
        settings |= {"limit": comparison.limit.statement, "passed": comparison.limit.passed}
    result = _as_result(comparison, list(samples.values))
    stored = store_comparison(database, name, samples.values, result, settings)
    return replace(comparison, database=stored.database, run=stored.run)


def _as_result(comparison: Comparison, names: list[str]) -> Result:
    numbers = {name: number for number, name in enumerate(names)}
    details: dict[str, dict[str, float | None]] = {name: {} for name in names}
    for name, more in (comparison.more_replications or {}).items():
        details[name]["more_replications"] = more
    for row in comparison.limit.scenarios if comparison.limit else ():
        details[row.name] |= {"exceedances": row.exceedances, "allowed": row.allowed}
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
            met=True,
            delta=math.inf,
            confidence=comparison.confidence,
            systems=len(names),
            exhaustive=True,
            procedure="subset",
            kind="subset",
            statement=statement(comparison),
        ),
        direction=comparison.direction,
        objective=comparison.objective,
        outputs=standings[0].outputs,
        system=standings[0].system,
        delta=comparison.delta,
        subset=comparison.subset,
        standings=standings,
        warnings=comparison.warnings,
        selection_replications=sum(each.n for each in standings),
    )
