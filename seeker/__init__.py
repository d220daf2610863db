"""Find the best design of a stochastic simulation, and know how sure you can be."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from seeker.api import optimize, select
from seeker.errors import DatabaseError, InputError, ModelError, SeekerError
from seeker.problem import Problem
from seeker.result import Guarantee, Result
from seeker.scenarios import scenario_grid, scenario_list
from seeker.simulation.command import Command
from seeker.simulation.long_run import LongRun
from seeker.simulation.repeat import repeat
from seeker.simulation.simpy_model import SimPyModel
from seeker.space import Categorical, Integer, Real
from seeker.version import __version__

if TYPE_CHECKING:
    from seeker import search, selection
    from seeker.data.comparison import compare
    from seeker.report.run import list_runs, load

__all__ = [
    "Categorical",
    "Command",
    "DatabaseError",
    "Guarantee",
    "InputError",
    "Integer",
    "LongRun",
    "ModelError",
    "Problem",
    "Real",
    "Result",
    "SeekerError",
    "SimPyModel",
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
    "compare": "seeker.data.comparison",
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
