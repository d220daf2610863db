"""The names of a run's columns, which are the same in views, data frames and exports."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from seeker.store.ledger import storable

SYSTEM_FIGURES = ("n", "mean", "stderr", "status", "generator")
SYSTEM_EXTRAS = (
    *("search_n", "search_mean", "selection_n", "selection_mean", "selection_stderr"),
    *("mcb_low", "mcb_high", "seconds"),
)
REPLICATION_KEY = ("system", "phase", "replication")
FEASIBILITY = "feasibility"  # Among a system's details, if its run has requirements.
# Users' queries depend on this list, so it can never change. SQLite renames a column called true.
OURS = (
    *("run", "scenario", "value", *REPLICATION_KEY, *SYSTEM_FIGURES, *SYSTEM_EXTRAS),
    *("behind_by", "true", "false"),
)


@dataclass(frozen=True)
class Columns:
    """By the name that the model uses, the name of its column.

    Attributes:
        objective: The column that repeats the objective under its own name, if it has one.
        scenarios: Whether the systems have names.
        judged: Whether the run has requirements.
    """

    variables: Mapping[str, str]
    objective: str | None
    outputs: Mapping[str, str]
    scenarios: bool
    judged: bool = False

    @property
    def by_name(self) -> dict[str, str]:
        """The columns of the outputs and the variables. A variable wins a name that both have."""
        return {**self.outputs, **self.variables}

    def beside(self, names: Sequence[str]) -> dict[str, str]:
        """Columns for further names, such as a procedure's own figures."""
        taken = [*OURS, *self.variables.values(), self.objective or "", *self.outputs.values()]
        return dict(zip(names, _distinct(names, taken), strict=True))


def columns_of(run: Mapping[str, Any]) -> Columns:
    """The columns of a run, given its row."""
    variables, outputs = list(run["variables"]), list(run["outputs"])
    objective = [] if run["objective"] in (None, "value") else [run["objective"]]
    names = iter(_distinct([*variables, *objective, *outputs], OURS))
    return Columns(
        variables={name: next(names) for name in variables},
        objective=next(names) if objective else None,
        outputs={name: next(names) for name in outputs},
        scenarios=run["kind"] != "optimize",
        judged=bool(run["settings"].get("requirements")),
    )


def variable_columns(names: Sequence[str]) -> dict[str, str]:
    return dict(zip(names, _distinct(names, OURS), strict=True))


def _distinct(names: Sequence[str], others: Iterable[str]) -> list[str]:
    """A name that is taken gets underscores until it is free. Free names are handed out first."""
    taken = set(map(_folded, others))
    columns = [storable(name).replace("\0", "\\x00") or "_" for name in names]
    clashes = []
    for i, column in enumerate(columns):
        if _folded(column) in taken:
            clashes.append(i)
        taken.add(_folded(column))
    for i in clashes:
        while _folded(columns[i]) in taken:
            columns[i] += "_"
        taken.add(_folded(columns[i]))
    return columns


def _folded(name: str) -> bytes:
    return name.encode().lower()  # SQLite ignores the case of ASCII letters only.
