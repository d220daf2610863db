"""Digests of a model's code, so that a resumed run notices that the model has changed.

Functions are compared by their bytecode, which leaves out comments and layout and exists for
lambdas and notebooks too. The user's own functions, classes and constants are followed; installed
libraries are not.
"""

import ast
import dis
import enum
import inspect
import linecache
import os
import sys
from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import partial
from hashlib import blake2b, file_digest
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

from seeker.signature import is_users_file
from seeker.simulation.command import Command
from seeker.simulation.long_run import LongRun
from seeker.simulation.simpy_model import SimPyModel

_MUTATORS = {"append", "add", "extend", "insert", "update", "setdefault", "pop", "clear", "remove"}
_LARGEST_FILE = 50_000_000
_DEEPEST = 60


def fingerprint(roots: Mapping[str, Any]) -> dict[str, str]:
    """A digest of each root, and of each named part of them, to tell the user what changed."""
    # The first pass finds the counters and caches that the code itself changes.
    scout = _Reader(set())
    for root in roots.values():
        scout.describe(root)
    reader = _Reader(scout.state)
    return {name: _digest(reader.describe(root)) for name, root in roots.items()} | reader.parts


class _Reader:
    def __init__(self, state: set[str]) -> None:
        self.state = state
        self.parts: dict[str, str] = {}
        self._seen: dict[Any, tuple[str, Any]] = {}
        self._assignments: dict[str, dict[str, list[ast.stmt]]] = {}
        self._depth = 0

    def describe(self, thing: Any) -> str:
        if isinstance(thing, np.generic):
            thing = thing.item()
        if thing is None or isinstance(thing, int | float | str | bytes | range | enum.Enum):
            return repr(thing)
        if id(thing) not in self._seen and self._depth < _DEEPEST:
            # Keeping the object keeps its id from being used again.
            self._seen[id(thing)] = ("cycle", thing)
            self._depth += 1
            self._seen[id(thing)] = (_digest(self._contents(thing)), thing)
            self._depth -= 1
        return self._seen.get(id(thing), ("deep",))[0]

    def _contents(self, thing: Any) -> object:
        describe = self.describe
        match thing:
            case tuple() | list():
                return [describe(item) for item in thing]
            case set() | frozenset():
                return sorted(map(describe, thing))
            case dict():
                return [(describe(key), describe(value)) for key, value in thing.items()]
            case np.ndarray() if thing.dtype != object:
                return thing.shape, blake2b(thing.tobytes()).hexdigest()
            case partial():
                return describe(thing.func), describe(thing.args), self._members(thing.keywords)
            case MethodType():
                return describe(thing.__func__), describe(thing.__self__)
            case FunctionType() if is_users_file(thing.__code__.co_filename):
                return self._function(thing)
            case property():
                return describe(thing.fget)
            case Command():
                return self._command(thing)
            case SimPyModel():
                return describe(thing.build), thing.run_length, thing.warm_up
            case LongRun():
                return describe(thing.observe), thing.warm_up, thing.batch_size
            case ModuleType():
                return thing.__name__
            case type() if _is_own_class(thing):
                return describe(thing.__bases__), self._members(vars(thing))
        if wrapped := inspect.getattr_static(thing, "__wrapped__", None):
            return describe(getattr(thing, "__wrapped__", wrapped))
        if _is_own_class(type(thing)):
            return describe(type(thing)), self._members(getattr(thing, "__dict__", {}))
        return (thing if isinstance(thing, type | FunctionType) else type(thing)).__qualname__

    def _members(self, members: Mapping[str, Any]) -> object:
        return [
            (name, self._part(name, self.describe(value), value))
            for name, value in list(members.items())
            if name not in self.state and (isinstance(value, FunctionType) or name[:2] != "__")
        ]

    def _part(self, name: str, description: str, value: Any) -> str:
        if not callable(value) and not isinstance(value, ModuleType):
            self.parts[f"the value of {name}"] = _digest(description)
        return description

    def _function(self, function: FunctionType) -> object:
        code = function.__code__
        codes = list(_nested(code))
        text = [
            (c.co_code, c.co_names, c.co_varnames[: c.co_argcount], self._constants(c, function))
            for c in codes
        ]
        self.parts[f"the function {function.__qualname__}"] = _digest(text)
        for inner in codes:
            self.state |= _changed_by(inner)
        bound = dict(function.__kwdefaults__ or {})
        positional = code.co_varnames[: code.co_argcount]
        bound.update(zip(positional[::-1], (function.__defaults__ or ())[::-1], strict=False))
        for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
            try:
                bound[name] = cell.cell_contents
            except ValueError:  # Not assigned yet.
                continue
        attributes = sorted({name for c in codes for name in c.co_names})
        loads = (i for c in codes for i in dis.get_instructions(c) if i.opname == "LOAD_GLOBAL")
        names = sorted({instruction.argval for instruction in loads})
        used = [self._global(function.__globals__, name, attributes) for name in names]
        return text, self._members(bound), used

    def _constants(self, code: CodeType, function: FunctionType) -> list[str]:
        constants = [c for c in code.co_consts if not isinstance(c, CodeType)]
        return [self.describe(None if c is function.__doc__ else c) for c in constants]

    def _global(self, scope: dict[str, Any], name: str, attributes: list[str]) -> str:
        if name not in scope or name in self.state:
            return ""
        value, key = scope[name], (id(scope), name)
        if isinstance(value, ModuleType):
            if not is_users_file(getattr(value, "__file__", None)):
                return ""
            return _digest([self._global(vars(value), member, []) for member in attributes])
        # A constant counts by the statements that set it, where there is a file to read. Its
        # value may be a job's number or the time, which differ in every process.
        statements = self._statements(scope).get(name)
        if callable(value) or not statements:
            return self._part(name, self.describe(value), value)
        if key not in self._seen:
            self._seen[key] = ("cycle", scope)
            nodes = [node for statement in statements for node in ast.walk(statement)]
            members = [node.attr for node in nodes if isinstance(node, ast.Attribute)]
            used = [self._global(scope, n.id, members) for n in nodes if isinstance(n, ast.Name)]
            self._seen[key] = (_digest([*map(ast.unparse, statements), *used]), scope)
        return self._part(name, self._seen[key][0], value)

    def _statements(self, scope: dict[str, Any]) -> dict[str, list[ast.stmt]]:
        file = str(scope.get("__file__", ""))
        if file not in self._assignments:
            found = self._assignments[file] = defaultdict[str, list[ast.stmt]](list)
            linecache.checkcache(file)
            try:
                tree = ast.parse("".join(linecache.getlines(file)))
            except (SyntaxError, ValueError):
                return found
            for name, statement in _assignments(tree):
                found[name].append(statement)
        return self._assignments[file]

    def _command(self, command: Command) -> object:
        digests = {}
        for file in (command.arguments[0], *command.files):
            # An interpreter may be upgraded or moved without changing the model.
            digests[file] = os.path.basename(file)
            if file != sys.executable and os.path.getsize(file) <= _LARGEST_FILE:
                with open(file, "rb") as stream:
                    digests[file] = file_digest(stream, "sha256").hexdigest()[:16]
                self.parts[f"the file {os.path.basename(file)}"] = digests[file]
        return [digests.get(argument, argument) for argument in command.arguments], command.output


def _assignments(node: ast.AST) -> Iterator[tuple[str, ast.stmt]]:
    """The statements outside functions and classes that set a name, or an item or field of it."""
    for child in ast.iter_child_nodes(node):
        if isinstance(child, ast.Assign | ast.AnnAssign | ast.AugAssign):
            for target in child.targets if isinstance(child, ast.Assign) else [child.target]:
                yield from ((n.id, child) for n in ast.walk(target) if isinstance(n, ast.Name))
        elif not isinstance(
            child, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef | ast.expr
        ):
            yield from _assignments(child)


def _nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)


def _changed_by(code: CodeType) -> set[str]:
    """The names that this code rebinds, fills or assigns items of."""
    changed: set[str] = set()
    loads: list[dis.Instruction] = []
    building = code.co_name in ("__init__", "__post_init__")
    for step in dis.get_instructions(code):
        name, operation = step.argval, step.opname
        if (
            operation == "STORE_GLOBAL"
            or (operation == "STORE_DEREF" and name in code.co_freevars)
            or (operation == "STORE_ATTR" and not building)
        ):
            changed.add(name)
        elif operation in ("LOAD_ATTR", "LOAD_METHOD") and name in _MUTATORS:
            changed.update(load.argval for load in loads[-1:])
        elif operation == "STORE_SUBSCR" and not building:
            # In `a.b[i] = x`, a and a.b start where the target does, and i and x do not.
            changed.update(load.argval for load in loads[-20:] if _start(load) == _start(step))
        elif operation.startswith("LOAD_") and operation != "LOAD_CONST" and isinstance(name, str):
            loads.append(step)
    return changed


def _start(step: dis.Instruction) -> object:
    return step.positions and (step.positions.lineno, step.positions.col_offset)


def _is_own_class(cls: type) -> bool:
    module = sys.modules.get(cls.__module__)
    return cls.__module__ == "__main__" or is_users_file(getattr(module, "__file__", None))


def _digest(description: object) -> str:
    return blake2b(ascii(description).encode(), digest_size=8).hexdigest()
