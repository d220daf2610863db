"""A problem's variables as a competent user would give them to a peer.

A logarithmic variable keeps its scale. A permutation is the order of random keys. A vector with a
total is weights, scaled to that total. An unused variable is not asked for.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from benchmarks.search.case import Case
from seeker import Categorical, Integer, Permutation, Vector
from seeker.definition.space import Design


@dataclass(frozen=True)
class Parameter:
    """One number that a peer chooses. A category or a value on a grid is chosen by its index."""

    name: str
    kind: Literal["real", "whole", "category"]
    low: float
    high: float
    log: bool = False

    def at(self, share: float) -> float:
        """The value this far along the range, in which each whole number has a stretch."""
        margin = 0 if self.kind == "real" else 0.5
        low, high = self.low - margin, self.high + margin
        value = low * math.pow(high / low, share) if self.log else low + share * (high - low)
        return min(max(round(value) if margin else value, self.low), self.high)


class Encoding:
    def __init__(self, case: Case) -> None:
        self._case = case
        self._parts = {name: self._parameters(name, v) for name, v in case.variables.items()}
        self.parameters = [parameter for part in self._parts.values() for parameter in part]

    def design(self, choose: Callable[[Parameter], Any]) -> Design:
        """The design that a peer's choices stand for. Conditions name earlier variables."""
        design: Design = {}
        for name, variable in self._case.variables.items():
            conditions = (variable.when or {}).items()
            used = all(design[parent] in _listed(wanted) for parent, wanted in conditions)
            design[name] = self._value(name, [*map(choose, self._parts[name])]) if used else None
        return design

    def design_at(self, shares: Sequence[float]) -> Design:
        """The design at a point of the unit cube."""
        share = {p.name: u for p, u in zip(self.parameters, shares, strict=True)}
        return self.design(lambda parameter: parameter.at(share[parameter.name]))

    def _parameters(self, name: str, variable: Any) -> list[Parameter]:
        if isinstance(variable, Permutation):
            return [Parameter(f"{name}[{i}]", "real", 0, 1) for i in range(len(variable.items))]
        if name in self._case.totals:
            # Above zero, so that the weights always have a sum to divide by.
            return [Parameter(f"{name}[{i}]", "real", 1e-9, 1) for i in range(variable.length)]
        if isinstance(variable, Vector):
            return [_parameter(f"{name}[{i}]", variable.element) for i in range(variable.length)]
        return [_parameter(name, variable)]

    def _value(self, name: str, chosen: list[Any]) -> Any:
        variable = self._case.variables[name]
        if isinstance(variable, Permutation):
            return tuple(variable.items[i] for i in np.argsort(chosen))
        if name in self._case.totals:
            reached = np.cumsum([0, *chosen]) * self._case.totals[name] / sum(chosen)
            whole = isinstance(variable.element, Integer)
            return tuple(np.diff(reached.round().astype(int) if whole else reached).tolist())
        if isinstance(variable, Vector):
            return tuple(_scalar(variable.element, each) for each in chosen)
        return _scalar(variable, chosen[0])


def _by_index(variable: Any) -> bool:
    return isinstance(variable, Categorical) or not (variable.log or variable.step is None)


def _parameter(name: str, variable: Any) -> Parameter:
    if isinstance(variable, Categorical):
        return Parameter(name, "category", 0, variable.size - 1)
    if _by_index(variable):
        return Parameter(name, "whole", 0, variable.size - 1)
    if isinstance(variable, Integer):
        return Parameter(name, "whole", variable.low, variable.high, variable.log)
    return Parameter(name, "real", variable.low, variable.high, variable.log)


def _scalar(variable: Any, chosen: Any) -> Any:
    return variable.value(chosen) if _by_index(variable) else chosen


def _listed(wanted: Any) -> list[Any]:
    return wanted if isinstance(wanted, list) else [wanted]
