"""Named scenarios made from settings of one model. Join several such dicts with `|`."""

import itertools
import math
from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any

import numpy as np

from seeker.definition.labels import in_figures
from seeker.definition.signature import Model, check_model, unwrap
from seeker.definition.space import Categorical, Space, Variable
from seeker.errors import InputError

MOST_SCENARIOS = 1_000_000


class _Default(str):
    """A name that can be told, by identity, from the same name given by the user."""


DEFAULT_PROCEDURE = _Default("sort-screen-select")


def scenario_list(model: Model, settings: Iterable[Mapping[str, Any]]) -> dict[str, Model]:
    """One scenario for each dict of keywords, named like "tellers=2, rule=fifo"."""
    scenarios: dict[str, Model] = {}
    checked = set()
    for setting in settings:
        if not isinstance(setting, Mapping):
            raise InputError(f"The setting {setting!r} must be a dict of the model's keywords.")
        keywords = {k: v.item() if isinstance(v, np.generic) else v for k, v in setting.items()}
        if tuple(keywords) not in checked:
            check_model(model, keywords)
            checked.add(tuple(keywords))
        name = ", ".join(f"{k}={getattr(v, '__name__', v)}" for k, v in keywords.items())
        if name in scenarios:
            raise InputError(f"The setting {name} is repeated. List each once.")
        scenarios[name] = partial(model, **keywords)
    return scenarios


def scenario_grid(model: Model, /, **axes: Variable | Iterable[Any]) -> dict[str, Model]:
    """One scenario for each combination of values.

    An axis is a list of values, or a variable that is not continuous.
    """
    for name, axis in axes.items():
        if isinstance(axis, str) or not isinstance(axis, Variable | Iterable):
            raise InputError(f"{name}={axis!r} is one value. Give a list, such as [{axis!r}].")
        if isinstance(axis, Variable) and any(each.continuous for each in axis.axes):
            raise InputError(f"{name} is {axis}, which is continuous. Give it a step, or a list.")
    lazy = {n: a if isinstance(a, Variable | range) else list(a) for n, a in axes.items()}
    size = math.prod(a.size if isinstance(a, Variable) else len(a) for a in lazy.values())
    space = None
    if any(isinstance(axis, Variable) and axis.when for axis in lazy.values()):
        space = Space(
            {n: a if isinstance(a, Variable) else Categorical(a) for n, a in lazy.items()}
        )
        size = space.size
    if not axes or not 0 < size <= MOST_SCENARIOS:
        raise InputError(
            f"The grid of {list(axes)} has {in_figures(size if axes else 0)} scenarios. Give "
            f"from 1 to {MOST_SCENARIOS:,}, or search a larger space with seeker.optimize."
        )
    if space is not None:
        return scenario_list(model, map(space.design, space.points()))
    values = [
        map(a.value_at, a.all_levels()) if isinstance(a, Variable) else a for a in lazy.values()
    ]
    rows = itertools.product(*values)
    return scenario_list(model, (dict(zip(axes, row, strict=True)) for row in rows))


def check_scenarios(scenarios: Mapping[str, Model]) -> None:
    """Raise InputError unless these are named models that need no more arguments."""
    if not isinstance(scenarios, Mapping) or not scenarios:
        raise InputError(
            f"scenarios is {scenarios!r}. Give a dict of names and models, or make one with "
            "seeker.scenario_list or seeker.scenario_grid."
        )
    checked = set()
    for name, model in scenarios.items():
        if not isinstance(name, str):
            raise InputError(f"The scenario name {name!r} is not text. Use {str(name)!r}.")
        function, keywords = unwrap(model)
        if (shape := (id(function), *keywords)) not in checked:
            try:
                check_model(function, keywords)
            except InputError as error:
                raise InputError(f"Scenario {name!r}: {error}") from None
            checked.add(shape)
