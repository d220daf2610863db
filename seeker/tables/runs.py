"""The replications of a stored run, as data to compare."""

import re
from typing import Any

from seeker.answer.wording import label
from seeker.errors import InputError
from seeker.tables.grid import Table
from seeker.tables.samples import Samples
from seeker.tables.table import Cell, listed
from seeker.tables.table import label as cell_label

_KEYS = ("system", "phase", "replication")
_PHASES = {"search", "selection"}


def is_run(data: Any) -> bool:
    """Whether this is a run from `seeker.load`, or the frame of its replications."""
    if hasattr(data, "columns"):
        return {*_KEYS, "value"} <= set(data.columns) and set(data["phase"]) <= _PHASES
    return hasattr(data, "replications") and hasattr(data, "systems")


def exported_run(table: Table) -> Any:
    """The frame of a run's replications if `seeker export` wrote these rows, or else None."""
    header = [_unguarded(cell) for cell in table.row(0).cells] if len(table) else []
    if not {*_KEYS, "value"} <= set(header) or len(set(header)) < len(header):
        return None
    import pandas as pd

    columns = zip(header, table.take(slice(1, None)).columns, strict=True)
    frame = pd.DataFrame({name: list(column.cells()) for name, column in columns})
    for name in ("system", *header[header.index("replication") :]):
        try:
            frame[name] = frame[name].mask(frame[name] == "").astype(float)
        except ValueError:
            if name in ("system", "replication", "value"):
                return None
    for name in header[1 : header.index("phase")]:
        frame[name] = frame[name].map(_unguarded)
    if frame[["system", "replication"]].isna().any(axis=None) or not is_run(frame):
        return None
    return frame.astype({"system": int, "replication": int})


def run_samples(data: Any, objective: str | None) -> Samples:
    failed: set[int] = set()
    if hasattr(data, "columns"):
        frame, names, own = data, _names_in(data), _objective_in(data)
    else:
        frame, names, own = data.replications(), _names(data), data.result.objective
        failed = set(data.systems(status="excluded")["system"])
    column = "value" if objective in (None, own) else objective
    measures = [name for name in frame.select_dtypes(["number", "bool"]) if name not in _KEYS]
    if column not in measures:
        raise InputError(f"The run has no output {objective!r}. Give one of {listed(measures)}.")

    notes, warnings = [], []
    fresh = frame[frame["phase"] == "selection"]
    if fresh.empty:
        fresh = frame
        warnings.append("These are the search's own data, which flatter the designs that it kept.")
    elif len(fresh) < len(frame):
        notes.append("Skipped the search's replications, which flatter the designs that it kept.")

    if failed:
        warnings.append(
            f"Left out {listed([repr(names[s]) for s in sorted(failed)])}, which failed."
        )
    values, replications = {}, {}
    left_out = [repr(names[s]) for s in sorted(names.keys() - failed - set(fresh["system"]))]
    fresh = fresh[~fresh["system"].isin(failed)]
    for system, rows in fresh.sort_values(["system", "replication"]).groupby("system"):
        name = names[system]
        # Replications that finished after an unfinished one are the quick ones: a biased sample.
        prefix = rows[rows["replication"].diff().fillna(1).eq(1).cummin()]
        if len(prefix) < len(rows):
            notes.append(f"Skipped the replications of {name!r} that follow an unfinished one.")
        if len(prefix) < 2:
            left_out.append(repr(name))
            continue
        if not (prefix[column].astype(float).abs() < float("inf")).all():
            raise InputError(f"Not every replication of {name!r} has a finite {column}.")
        values[name] = prefix[column].to_numpy(dtype=float)
        replications[name] = prefix["replication"].to_numpy()
    if left_out:
        warnings.append(f"Left out {listed(left_out)}, with fewer than two replications.")
    if len(set(map(len, values.values()))) > 1:
        warnings.append(
            "The run chose each system's count by looking at its values, and these methods assume "
            "counts fixed in advance. They are approximate; the run's own guarantee is not."
        )
    reading = f"Read as a run of Scenario Seeker: each system's {objective or own or 'value'}."
    return Samples(values, replications, objective or own, {}, notes, warnings, reading)


def _unguarded(cell: Cell) -> str:
    """A name without the apostrophe that an export puts before a formula's first sign."""
    return re.sub(r"^'(?=[=+\-@])", "", cell_label(cell))


def _objective_in(frame: Any) -> str | None:
    """The column after `value` repeats it under the objective's own name, if it has one."""
    columns = list(frame.columns)
    after = columns[columns.index("value") + 1 :][:1]
    return next((name for name in after if frame[name].equals(frame["value"])), None)


def _names_in(frame: Any) -> dict[int, str]:
    """Each system's name or design if the frame tells them apart, and otherwise its number."""
    columns = list(frame.columns)
    variables = columns[columns.index("system") + 1 : columns.index("phase")]
    rows = frame.drop_duplicates("system").to_dict("records")
    names = {
        row["system"]: str(row.get("scenario", label({v: row[v] for v in variables})))
        for row in rows
    }
    distinct = len(set(names.values()) - {""}) == len(names)
    return names if distinct else {system: f"system {system}" for system in names}


def _names(run: Any) -> dict[int, str]:
    """Each system's name if it is a scenario, and otherwise its design."""
    systems = run.systems()
    columns = list(systems.columns)
    variables = columns[1 : columns.index("n")]
    named = any(isinstance(standing.design, str) for standing in run.result.standings)
    return {
        row["system"]: row["scenario"] if named else label({v: row[v] for v in variables})
        for row in systems.to_dict("records")
    }
