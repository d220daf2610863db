"""What is optimized: one of the model's outputs, or a function of the design that is known."""

import reprlib
from collections.abc import Callable, Iterable
from decimal import Decimal
from typing import Any, TypeAlias

import numpy as np

from seeker.checks import is_finite
from seeker.definition.labels import labelled, shortened
from seeker.definition.signature import name_of
from seeker.errors import InputError

KnownObjective: TypeAlias = Callable[[dict[str, Any]], float]
Objective: TypeAlias = str | KnownObjective | None

UNNAMED = "objective"
"""What results call a known objective that has no name, such as a lambda."""


def check_objective(objective: Any) -> None:
    if objective is None or isinstance(objective, str) or callable(objective):
        return
    fix = "Give the name of one of the outputs, or a function of the design."
    if isinstance(objective, Iterable):
        fix = (
            "Only one output can be optimized. Name that one, and put limits on the others, as in "
            "requirements=[seeker.AtMost('wait', 5, margin=0.2)]."
        )
    raise InputError(f"objective is {shortened(repr(objective))}. {fix}")


def objective_name(objective: Objective) -> str | None:
    if not callable(objective):
        return objective
    return name if (name := name_of(objective)).isidentifier() else UNNAMED


def known_value(objective: KnownObjective, design: dict[str, Any]) -> float:
    """The objective of a design, or of a scenario's settings."""
    try:
        value: Any = objective(dict(design))
    except Exception as error:
        fault = f"{type(error).__name__}: {error}"
        if isinstance(error, KeyError):
            fault += f". It is given only {shortened(list(design))}, and none of the outputs"
        raise _error(design, fault) from error
    if isinstance(value, np.ndarray | np.generic) and value.size == 1:
        value = value.item()
    if isinstance(value, Decimal | bool):
        value = float(value)
    if not is_finite(value) or abs(value) >= 1e100:
        raise _error(design, f"it returned {reprlib.repr(value)}")
    return float(value)


def _error(design: dict[str, Any], fault: str) -> InputError:
    return InputError(
        f"The objective failed on {shortened(labelled(design))}: {fault}. As a function, it takes "
        "the design or the scenario's settings as a dict, and returns a finite number. To optimize "
        "an output of the model, give its name instead."
    )
