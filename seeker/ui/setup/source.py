"""The models in a Python file and their parameters, found without running it."""

import ast
import contextlib
import operator
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

_LARGEST_FILE = 1_000_000
_LARGEST_NUMBER = 1e15
_SUPPLIED = ("rng", "seed")
_SUPPLIED_BY_SIMPY = ("streams", "stats")
_ARITHMETIC: dict[type, Any] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}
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
        arguments: The adapter's arguments, where the file itself gives them as simple sums.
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
        elif isinstance(node, ast.Assign) and (inner := _wrapped(node.value, found)):
            for name in (each.id for each in node.targets if isinstance(each, ast.Name)):
                found[name] = replace(inner, name=name, adapter=None, likely=True)
    constants = _constants(tree)
    for call in ast.walk(tree):
        if isinstance(call, ast.Call) and (inner := _wrapped(call, found)) and inner.adapter:
            given = ((each.arg, _number(each.value, constants)) for each in call.keywords)
            known = tuple((name, value) for name, value in given if name and value is not None)
            found[inner.name] = replace(inner, arguments=known)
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


def _wrapped(call: ast.AST, found: dict[str, FoundModel]) -> FoundModel | None:
    """The model inside a call such as SimPyModel(bank, run_length=480)."""
    if not isinstance(call, ast.Call) or not call.args:
        return None
    wrapper, inner = ast.unparse(call.func).rpartition(".")[2], getattr(call.args[0], "id", "")
    if wrapper not in _WRAPPERS or inner not in found:
        return None
    if wrapper != "partial":
        return found[inner]
    given = {keyword.arg: ast.unparse(keyword.value) for keyword in call.keywords}
    parameters = (replace(p, default=given.get(p.name, p.default)) for p in found[inner].parameters)
    return replace(found[inner], parameters=tuple(parameters), adapter=None)


def _constants(tree: ast.Module) -> dict[str, float | None]:
    constants: dict[str, float | None] = {}
    for node in tree.body:
        if isinstance(node, ast.Assign) and isinstance(target := node.targets[0], ast.Name):
            constants[target.id] = _number(node.value, constants)
    return constants


def _number(node: ast.expr, constants: dict[str, float | None]) -> float | None:
    """The value of an expression such as 8 * HOUR, or None if only running it would tell."""
    if isinstance(node, ast.Constant) and isinstance(node.value, int | float):
        return node.value if abs(node.value) < _LARGEST_NUMBER else None
    if isinstance(node, ast.Name):
        return constants.get(node.id)
    if isinstance(node, ast.BinOp):
        with contextlib.suppress(KeyError, TypeError, ArithmeticError):
            sides = _number(node.left, constants), _number(node.right, constants)
            if abs(value := _ARITHMETIC[type(node.op)](*sides)) < _LARGEST_NUMBER:
                return value
    return None
