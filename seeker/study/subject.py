"""What a run is about, and the row that records it."""

import platform
import secrets
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from importlib import metadata
from typing import Any

from seeker.definition.objective import KnownObjective, known_value
from seeker.definition.requirements import Requirement
from seeker.definition.signature import Model, unwrap
from seeker.definition.space import Space
from seeker.definition.variables.restoring import Restorer
from seeker.search.generator import Generator
from seeker.selection.procedure import Procedure
from seeker.store.ledger import System
from seeker.study.earlier_run import Source
from seeker.study.resuming.fingerprint import Fingerprint, fingerprint
from seeker.study.settings import Settings
from seeker.version import __version__

_LIBRARIES = ("numpy", "scipy", "deap", "simpy", "sqlalchemy")
_RECORDED = (
    *("search_time", "search_replications", "time_budget", "batch_size"),
    *("workers", "timeout", "on_error"),
)


@dataclass(frozen=True, kw_only=True)
class Subject:
    """A space with its generators, or a fixed list of scenarios.

    Attributes:
        named: Whether the user gave the name, so that it alone tells this problem from others.
        objective: The name of the output to optimize, or of `known`.
        known: The objective, if it is a function of the design and not an output.
        scenarios: By name, each scenario's settings. Empty when there is a space.
        procedure: None for no selection.
        procedure_is_default: Whether the user left its choice to us.
        learn_from: The earlier run that the search starts from.
    """

    name: str
    named: bool = False
    direction: str
    objective: str | None
    known: KnownObjective | None = None
    requirements: Sequence[Requirement] = ()
    models: Sequence[Model]
    procedure: Procedure | None
    procedure_is_default: bool = False
    space: Space | None = None
    generators: Sequence[Generator] = ()
    learn_from: Source | None = None
    scenarios: Mapping[str, dict[str, Any]] = field(default_factory=dict)

    @property
    def selects(self) -> bool:
        return self.procedure is not None

    @cached_property
    def restorer(self) -> Restorer:
        return Restorer(self.space.variables if self.space else {})

    @property
    def required_outputs(self) -> list[str]:
        return list(dict.fromkeys(each.output for each in self.requirements))

    def known_value(self, system: System) -> float | None:
        if self.known is None:
            return None
        if self.space is None:  # Scenarios are numbered in the order of their models.
            return known_value(self.known, unwrap(self.models[system.number])[1])
        return known_value(self.known, self.restorer(system.design))


def is_built_in(step: object) -> bool:
    return type(step).__module__.startswith("seeker.")


def fingerprint_of(subject: Subject) -> Fingerprint:
    roots: dict[str, list[Any]] = {"model": [*subject.models, *subject.restorer.objects]}
    if subject.space is None:
        roots["scenarios"] = list(subject.scenarios)
    else:
        roots["constraints"] = list(subject.space.constraints)
    roots["plug-ins"] = [
        s for s in (*subject.generators, subject.procedure) if s is not None and not is_built_in(s)
    ]
    if subject.known:
        roots["objective"] = [subject.known]
    return fingerprint(roots)


def new_run(subject: Subject, settings: Settings, digests: Mapping[str, str]) -> dict[str, Any]:
    """The columns of a run that has yet to start."""
    space = subject.space
    if space is None:
        variables: dict[str, Any] = {
            name: {"type": "setting"} for s in subject.scenarios.values() for name in s
        }
    else:
        variables = {name: variable.description() for name, variable in space.variables.items()}
    return {
        "kind": "select" if space is None else "optimize",
        "name": subject.name,
        "phase": "selection" if space is None else "search",
        "direction": subject.direction,
        "objective": subject.objective,
        "delta": settings.delta,
        "confidence": settings.confidence,
        # 48 bits pass unharmed through spreadsheets and JavaScript.
        "seed": str(secrets.randbits(48) if settings.seed is None else settings.seed),
        "variables": variables,
        "settings": {
            **{name: getattr(settings, name) for name in _RECORDED},
            "generators": [_described(generator) for generator in subject.generators],
            "selection": [] if subject.procedure is None else [_described(subject.procedure)],
            "requirements": [each.description() for each in subject.requirements],
            "known_objective": subject.known is not None,
        },
        "versions": versions(),
        "fingerprint": digests,
        "launch": settings.launch,
        "plan": {},
    }


@cache
def versions() -> dict[str, str]:
    found = {"python": platform.python_version(), "seeker": __version__}
    return found | {library: metadata.version(library) for library in _LIBRARIES}


def _described(step: Generator | Procedure) -> str:
    """The same in every process. The tuning of a user's own is in the fingerprint."""
    return repr(step) if is_built_in(step) else type(step).__qualname__
