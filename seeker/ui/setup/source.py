"""The models in a Python file and their parameters, found without running it."""

import ast
import contextlib
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

_LARGEST_FILE = 1_000_000
_SUPPLIED = ("rng", "seed")
_SUPPLIED_BY_SIMPY = ("streams", "stats")
_WRAPPERS = ("SimPyModel", "LongRun", "partial")


@dataclass(frozen=True)
class Parameter:
    """
    Attributes:
        default: As it is written in the source, or None if the parameter needs a value.
        kind: The kind of variable that its annotation or its default suggests.
    """

    name: str
    default: str | None = None
    kind: str = "integer"


@dataclass(frozen=True)
class FoundModel:
    """
    Attributes:
        adapter: "simpy" or "long_run", if it needs one to be a model.
        arguments: The adapter's arguments, where the file itself gives them as plain numbers.
        likely: Whether it takes random numbers or is wrapped, as helper functions seldom are.
    """

    name: str
    summary: str
    parameters: tuple[Parameter, ...]
    adapter: str | None
    likely: bool
    arguments: tuple[tuple[str, Any], ...] = ()


def models_in(file: Path) -> list[FoundModel]:
    """The file's own public functions that give a result, the likeliest models first."""
    try:
        facts = file.stat()
        return [] if facts.st_size > _LARGEST_FILE else _parsed(file, facts.st_mtime_ns)
    except (OSError, SyntaxError, ValueError, RecursionError):
        return []


@lru_cache(maxsize=1024)
def _parsed(file: Path, changed: int) -> list[FoundModel]:
    with warnings.catch_warnings(action="ignore"):
        tree = ast.parse(file.read_bytes())
    found: dict[str, FoundModel] = {}
    for node in tree.body:
        if isinstance(node, ast.FunctionDef) and (model := _function(node)):
            found[node.name] = model
        elif isinstance(node, ast.Assign) and isinstance(target := node.targets[0], ast.Name):
            if inner := _wrapped(node.value, found):
                found[target.id] = replace(inner[0], name=target.id, adapter=None, likely=True)
    for call in ast.walk(tree):
        if (inner := _wrapped(call, found)) and inner[0].adapter:
            found[inner[0].name] = replace(found[inner[0].name], arguments=inner[1])
    public = [model for model in found.values() if not model.name.startswith("_")]
    return sorted(public, key=lambda model: not model.likely)


def _function(node: ast.FunctionDef) -> FoundModel | None:
    body = list(_own_nodes(node))
    yields = any(isinstance(each, ast.Yield | ast.YieldFrom) for each in body)
    returns = any(isinstance(each, ast.Return) and each.value for each in body)
    arguments = node.args
    positional = [*arguments.posonlyargs, *arguments.args]
    unset = [None] * (len(positional) - len(arguments.defaults))
    defaults = [*unset, *arguments.defaults, *arguments.kw_defaults]
    listed = list(map(_parameter, [*positional, *arguments.kwonlyargs], defaults))
    simpy = bool(listed) and listed[0].name in ("env", "environment")
    if (simpy and yields) or not (yields or returns):  # A SimPy process is only part of a model.
        return None
    supplied = (*_SUPPLIED, *(_SUPPLIED_BY_SIMPY if simpy else ()))
    return FoundModel(
        name=node.name,
        summary=(ast.get_docstring(node) or "").partition("\n")[0],
        parameters=tuple(each for each in listed[simpy:] if each.name not in supplied),
        adapter="simpy" if simpy else "long_run" if yields else None,
        likely=simpy or any(each.name in supplied for each in listed),
    )


def _own_nodes(node: ast.AST) -> Iterator[ast.AST]:
    for child in ast.iter_child_nodes(node):
        if not isinstance(child, ast.FunctionDef | ast.AsyncFunctionDef | ast.Lambda):
            yield child
            yield from _own_nodes(child)


def _parameter(argument: ast.arg, default: ast.expr | None) -> Parameter:
    hint = ast.unparse(argument.annotation) if argument.annotation else ""
    if not hint and isinstance(default, ast.Constant):
        hint = type(default.value).__name__
    kind = {"float": "real", "str": "categorical", "bool": "categorical"}.get(hint, "integer")
    return Parameter(argument.arg, None if default is None else ast.unparse(default), kind)


def _wrapped(
    call: ast.AST, found: dict[str, FoundModel]
) -> tuple[FoundModel, tuple[tuple[str, Any], ...]] | None:
    """For a call such as SimPyModel(bank, run_length=480), the model and the plain numbers."""
    if not isinstance(call, ast.Call) or not call.args:
        return None
    wrapper, inner = ast.unparse(call.func).rpartition(".")[2], getattr(call.args[0], "id", "")
    if wrapper not in _WRAPPERS or inner not in found:
        return None
    given = {keyword.arg: keyword.value for keyword in call.keywords if keyword.arg}
    if wrapper == "partial":
        parameters = tuple(
            replace(each, default=ast.unparse(given[each.name])) if each.name in given else each
            for each in found[inner].parameters
        )
        return replace(found[inner], parameters=parameters, adapter=None), ()
    numbers = []
    for name, value in given.items():
        with contextlib.suppress(ValueError, TypeError):
            numbers.append((name, ast.literal_eval(value)))
    return found[inner], tuple(numbers)
