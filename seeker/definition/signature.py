"""How a model is called: the keywords that it takes, and whether they fit the variables."""

import dataclasses
import inspect
import os
import re
import sysconfig
from collections.abc import Callable, Collection, Mapping
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeAlias

from seeker.errors import InputError

Model: TypeAlias = Callable[..., Any]

RANDOM_SOURCES = ("rng", "seed")
_Parameter = inspect.Parameter
_USE_WRAPS = (
    "If a decorator hides the model's parameters, put @functools.wraps(function) on the "
    "decorator's inner function, and let that take **kwargs."
)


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
    _check_kind(unwrap(model)[0], variables)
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
    if not faults:
        return
    fix = "Make the names match, or give the other parameters defaults."
    if any(p.kind is _Parameter.VAR_POSITIONAL for p in found) and not keywords:
        fix = _USE_WRAPS
    elif len(unfilled) == 1 and len(unknown) == len(variables) > 0:
        sources = "".join(f"{source}, " for source in RANDOM_SOURCES if source in keywords)
        fix += (
            f" If {unfilled[0]} is to hold the whole design as a dict, write "
            f"def {name if name.isidentifier() else 'model'}({sources}**{unfilled[0]})."
        )
    raise InputError(
        f"The model {name} {', and '.join(faults)}. It is called with one keyword per "
        f"variable, and `rng` or `seed` if it declares them. {fix}"
    )


def advice_after(model: Model, error: BaseException) -> str | None:
    """The fix for an error that shows the model to want an `rng` or `seed` that it hides."""
    missing = isinstance(error, TypeError) and re.search(r"missing .*'(rng|seed)'", str(error))
    if not missing or declared(model, [missing[1]]):
        return None
    return f"A model is given `{missing[1]}` only if it names that parameter. {_USE_WRAPS}"


def _check_kind(function: Model, variables: Collection[str]) -> None:
    """Refuse what can be called, but cannot return a replication's outputs."""
    name = name_of(function)
    names = ", ".join([*variables, *sorted(declared(function, RANDOM_SOURCES))])
    if inspect.iscoroutinefunction(function):
        raise InputError(
            f"The model {name} is an async function. Remove `async`, or give a plain function "
            f"that waits for it: def run({names}): return asyncio.run({name}({names}))"
        )
    if isinstance(function, type) and not _holds_outputs(function):
        raise InputError(
            f"The model {name} is a class. Give a function that makes an instance, runs it and "
            f"returns its outputs, such as: def run({names}): return {name}({names}).run()"
        )


def _holds_outputs(kind: type) -> bool:
    """Whether calling this class may give a number or named outputs."""
    return (
        dataclasses.is_dataclass(kind)
        or issubclass(kind, Mapping)
        or any(hasattr(kind, method) for method in ("to_dict", "_asdict", "__float__"))
        or inspect.isfunction(kind.__new__)
    )
