"""From a design as it is stored to the design that the model gets."""

from collections.abc import Mapping
from typing import Any

from seeker.definition.choices import Categorical, Permutation, Vector
from seeker.definition.labels import label_of
from seeker.definition.variable import Scalar, Variable


class Restorer:
    """Turns labels into objects, and lists into tuples.

    It travels to the workers with the model, so that both know the same classes.

    Attributes:
        objects: The choices that are more than text or a number.
    """

    def __init__(self, variables: Mapping[str, Variable], *, every: bool = False) -> None:
        """Unless `every`, it passes over the variables that are stored as they are."""
        own = {name: _objects(variable) for name, variable in variables.items()}
        self.objects = [choice for choices in own.values() for choice in choices]
        self._variables = {
            name: v
            for name, v in variables.items()
            if every or own[name] or not isinstance(v, Scalar)
        }

    def __call__(self, design: Mapping[str, Any]) -> dict[str, Any]:
        restored = dict(design)
        for name, variable in self._variables.items():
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
