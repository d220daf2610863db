"""Find the best design of a stochastic simulation, and know how sure you can be."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from seeker.answer.findings import Guarantee
from seeker.answer.result import Result
from seeker.api import optimize, select
from seeker.definition.problem import Problem
from seeker.definition.requirements import AtLeast, AtMost
from seeker.definition.scenarios import scenario_grid, scenario_list
from seeker.definition.space import Categorical, Integer, Permutation, Real, Vector
from seeker.errors import DatabaseError, InputError, ModelError, SeekerError
from seeker.simulation.adapters.command import Command
from seeker.simulation.adapters.long_run import LongRun
from seeker.simulation.adapters.simpy_model import SimPyModel
from seeker.simulation.repeat import repeat
from seeker.version import __version__

if TYPE_CHECKING:
    from seeker import search, selection
    from seeker.comparison.analysis import compare
    from seeker.report.run import list_runs, load

__all__ = [
    "AtLeast",
    "AtMost",
    "Categorical",
    "Command",
    "DatabaseError",
    "Guarantee",
    "InputError",
    "Integer",
    "LongRun",
    "ModelError",
    "Permutation",
    "Problem",
    "Real",
    "Result",
    "SeekerError",
    "SimPyModel",
    "Vector",
    "__version__",
    "compare",
    "list_runs",
    "load",
    "optimize",
    "repeat",
    "scenario_grid",
    "scenario_list",
    "search",
    "select",
    "selection",
]

# These need SciPy, SQLAlchemy or pandas, which workers and `seeker --help` do without.
_LAZY = {
    "compare": "seeker.comparison.analysis",
    "list_runs": "seeker.report.run",
    "load": "seeker.report.run",
}


def __getattr__(name: str) -> Any:
    if name in ("search", "selection"):
        return import_module(f"seeker.{name}")
    if name in _LAZY:
        return getattr(import_module(_LAZY[name]), name)
    raise AttributeError(f"module 'seeker' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
