"""The replications of a stored run, as data to compare."""

from typing import Any

from seeker.data.samples import Samples
from seeker.data.table import listed
from seeker.errors import InputError
from seeker.report.wording import label

_KEYS = ("system", "phase", "replication")


def is_run(data: Any) -> bool:
    """Whether this is a run from `seeker.load`, or the frame of its replications."""
    if hasattr(data, "columns"):
        return {*_KEYS, "value"} <= set(data.columns)
    return hasattr(data, "replications") and hasattr(data, "systems")


def run_samples(data: Any, objective: str | None) -> Samples:
    if hasattr(data, "columns"):
        frame, names, own = data, {}, None
        if "scenario" in frame:
            names = dict(zip(frame["system"], map(str, frame["scenario"]), strict=True))
        if len(set(names.values())) < len(names):  # a variable of that name
            names = {}
    else:
        frame, names, own = data.replications(), _names(data), data.result.objective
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

    values, replications, left_out = {}, {}, []
    for system, rows in fresh.sort_values(["system", "replication"]).groupby("system"):
        name = names.get(system, f"system {system}")
        # Whatever finished beyond a gap was quick, and so is no fair sample.
        prefix = rows[rows["replication"].diff().fillna(1).eq(1).cummin()]
        if len(prefix) < len(rows):
            notes.append(f"Skipped the replications of {name!r} that follow an unfinished one.")
        if len(prefix) < 2:
            left_out.append(repr(name))
            continue
        if not (prefix[column].astype(float).abs() < float("inf")).all():
            raise InputError(f"Not every replication of {name!r} has a finite {column}.")
        values[name] = prefix[column].to_numpy(dtype=float)
        replications[name] = prefix["replication"].tolist()
    if left_out:
        warnings.append(f"Left out {listed(left_out)}, with fewer than two replications.")
    if len(set(map(len, values.values()))) > 1:
        warnings.append(
            "The run chose each system's count by looking at its values, and these methods assume "
            "counts fixed in advance. They are approximate; the run's own guarantee is not."
        )
    return Samples(values, replications, objective or own, notes=notes, warnings=warnings)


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
