"""From a design as it is stored to the design that the model gets."""

from collections.abc import Mapping
from typing import Any

from seeker.definition.labels import label_of
from seeker.definition.variables.choices import Categorical, Permutation, Vector
from seeker.definition.variables.variable import Scalar, Variable

_PLAIN = str | int | float


class Restorer:
    """Turns labels into objects, and lists into tuples.

    It travels to the workers with the model, so that both know the same classes.

    Attributes:
        objects: The choices that are more than text or a number.
    """

    def __init__(self, variables: Mapping[str, Variable]) -> None:
        own = {name: _objects(variable) for name, variable in variables.items()}
        self.objects = [c for each in own.values() for c in each if not isinstance(c, _PLAIN)]
        self._labelled = {name: variables[name] for name in own if own[name]}
        self._tuples = [name for name, v in variables.items() if not isinstance(v, Scalar)]

    def __call__(self, design: Mapping[str, Any]) -> dict[str, Any]:
        restored = dict(design)
        for name in self._tuples:
            if type(design[name]) is list:
                restored[name] = label_of(design[name])
        for name, variable in self._labelled.items():
            if (levels := variable.levels_of(design[name])) is not None:
                restored[name] = variable.value_at(levels)
        return restored


def _objects(variable: Variable) -> list[Any]:
    if isinstance(variable, Vector):
        return _objects(variable.element)
    if isinstance(variable, Categorical | Permutation):
        choices = variable.choices if isinstance(variable, Categorical) else variable.items
        return [choice for choice in choices if label_of(choice) is not choice]
    return []
