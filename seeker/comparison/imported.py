"""Storing data that were simulated elsewhere as a run, so that every report works on them."""

import contextlib
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from seeker.answer.result import Result
from seeker.store.files import Location
from seeker.store.writer import Writer
from seeker.study.subject import versions


def store_comparison(
    database: Location,
    name: str,
    data: Mapping[str, Iterable[float]],
    result: Result,
    settings: Mapping[str, Any],
) -> Result:
    """Store a run of kind "compare", and return the result with its database and run filled in.

    The values are in the user's own units, and become the phase "selection". Systems are numbered
    in the order of `data`, as the result's standings must number them. `settings` is plain data,
    such as the file's name, which reports list.
    """
    row = {
        "kind": "compare",
        "name": name,
        "phase": "selection",
        "direction": result.direction,
        "objective": result.objective,
        "delta": result.delta,
        "confidence": result.guarantee.confidence,
        "variables": {},
        "settings": dict(settings),
        "versions": versions(),
        "fingerprint": {},
        "plan": {"searched": True, "procedure": result.guarantee.procedure},
    }
    with contextlib.closing(Writer(database, row)) as writer:
        means = {str(standing.design): standing.outputs for standing in result.standings}
        for scenario, values in data.items():
            system = writer.ledger.register({}, scenario, "scenario")
            # Of the other outputs, only the means are at hand.
            system.totals = {output: [1, mean] for output, mean in means[scenario].items()}
            writer.ledger.output_names |= dict.fromkeys(system.totals)
            for index, value in enumerate(values):
                writer.ledger.add(system.number, "selection", index, float(value), 0.0, None)
            writer.attend()
        verdicts = [
            {
                "number": standing.system,
                "status": "selected"
                if standing.system == result.system
                else "contender"
                if standing.contender
                else "screened out",
                "mcb_low": standing.mcb and standing.mcb[0],
                "mcb_high": standing.mcb and standing.mcb[1],
                "details": dict(standing.details) or None,
            }
            for standing in result.standings
        ]
        result = replace(result, database=str(database), run=writer.run)
        writer.finish("finished", result.to_dict(), "screened out", verdicts)
    return result
