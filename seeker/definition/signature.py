"""How a model is called: the keywords that it takes, and whether they fit the variables."""

import inspect
import os
import sysconfig
from collections.abc import Callable, Collection
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeAlias

from seeker.errors import InputError

Model: TypeAlias = Callable[..., Any]

RANDOM_SOURCES = ("rng", "seed")
_Parameter = inspect.Parameter


def parameters(model: Model) -> list[inspect.Parameter]:
    """A model's parameters. One that hides them is taken to accept any keyword."""
    try:
        return list(inspect.signature(model).parameters.values())
    except (TypeError, ValueError):
        return [_Parameter("design", _Parameter.VAR_KEYWORD)]


def declared(model: Model, names: Collection[str]) -> frozenset[str]:
    """Those of the names that the model has as parameters."""
    return frozenset(p.name for p in parameters(model) if p.name in names)


def unwrap(model: Model) -> tuple[Model, dict[str, Any]]:
    """Split a `functools.partial` into its function and its keywords."""
    if isinstance(model, partial) and not model.args:
        return model.func, model.keywords
    return model, {}


def name_of(model: Model) -> str:
    inner = model.func if isinstance(model, partial) else model
    return str(getattr(inner, "__name__", type(inner).__name__))


@cache
def is_users_file(file: str | None) -> bool:
    """Whether code in this file is the user's own, rather than Python's, a library's or ours."""
    installed = [sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib")]
    ours = Path(__file__).parents[1]
    others = ("<frozen", *(f"{folder}{os.sep}" for folder in (*installed, ours)))
    if not file or file.startswith(others):
        return False
    return not {"site-packages", "dist-packages"} & set(Path(file).parts)


def check_model(model: Model, variables: Collection[str]) -> None:
    """Raise InputError unless the model can be called with one keyword per variable."""
    if not callable(model):
        raise InputError(
            f"The model is {model!r}. Give the function that runs one replication, not its result."
        )
    name, found = name_of(model), parameters(model)
    for source in RANDOM_SOURCES:
        if source in variables:
            raise InputError(
                f"A variable cannot be called {source!r}, which is how {name} is given its "
                "random numbers. Rename it."
            )
    keywords = [
        p.name
        for p in found
        if p.kind in (_Parameter.POSITIONAL_OR_KEYWORD, _Parameter.KEYWORD_ONLY)
    ]
    takes_any = any(p.kind is _Parameter.VAR_KEYWORD for p in found)
    unknown = [] if takes_any else [v for v in variables if v not in keywords]
    unfilled = [
        p.name
        for p in found
        if p.default is _Parameter.empty
        and p.kind not in (_Parameter.VAR_POSITIONAL, _Parameter.VAR_KEYWORD)
        and (p.kind is _Parameter.POSITIONAL_ONLY or p.name not in (*variables, *RANDOM_SOURCES))
    ]
    faults = []
    if unknown:
        faults.append(f"has no parameter for the variables {unknown}")
    if unfilled:
        faults.append(f"needs {unfilled}, for which there is no variable")
    if faults:
        raise InputError(
            f"The model {name} {', and '.join(faults)}. It is called with one keyword per "
            "variable, and `rng` or `seed` if it declares them. Make the names match, or give "
            "the other parameters defaults."
        )
