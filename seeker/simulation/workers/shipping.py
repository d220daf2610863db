"""Pickling a simulator so that a worker runs the same model as this process would.

A script's or a notebook's functions go by value. The user's own modules go as source, with the
present values of their globals and class attributes: a worker then needs no copy of the files,
sees settings that were made after the import, and is not affected by edits during the run.
"""

import ast
import contextlib
import functools
import io
import pickle
import sys
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from importlib import import_module
from importlib.abc import Loader
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import cloudpickle

from seeker.definition.signature import is_users_file
from seeker.definition.syntax import parse
from seeker.errors import InputError
from seeker.simulation.simulator import Simulator
from seeker.simulation.streams import numpy_generator, python_generator

_DEFINITIONS = (FunctionType, type, functools._lru_cache_wrapper)


@dataclass(frozen=True)
class _Module:
    file: str | None
    folders: list[str] | None  # Only a package has them.
    source: bytes
    values: dict[tuple[str | None, str], bytes]  # By class, or None for a global, and by name.


def pickled(simulator: Simulator) -> bytes:
    """Bytes from which `pickle.loads` makes the simulator in another process."""
    with _unimportable_by_value():
        mentioned: set[str] = set()
        copied: list[Any] = []  # It fills as the simulator is pickled, and is pickled after it.
        try:
            body = _dumps((simulator, copied), mentioned, copied)
        except Exception as error:
            raise InputError(
                f"The model cannot be sent to a worker: {error}. Create such objects inside the "
                "model, or run with one worker and no timeout."
            ) from error
        script = vars(sys.modules["__main__"]).get("__file__")
        return pickle.dumps(_Shipment(_modules(mentioned), body, script))


@dataclass(frozen=True)
class _Shipment:
    modules: dict[str, _Module]
    body: bytes
    script: str | None

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpack, (self.modules, self.body, self.script)


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    mentioned: set[str]
    copied: list[Any]
    """The functions and classes that go by value, although a module holds them by name."""

    def reducer_override(self, thing: Any) -> Any:
        # Copies of the global generators, as `from random import gauss` or a SciPy distribution
        # would bring along, could not be seeded.
        for get in (python_generator, numpy_generator):
            if thing is get():
                return get, ()
        if isinstance(thing, _DEFINITIONS) and thing.__module__ in _by_value():
            home = sys.modules.get(thing.__module__)
            if getattr(home, getattr(thing, "__qualname__", ""), None) is thing:
                self.copied.append(thing)
        # A cached function pickles by name, and a worker cannot import a script or a notebook.
        if isinstance(thing, functools._lru_cache_wrapper) and (
            thing.__module__ in _by_value() or "<locals>" in thing.__wrapped__.__qualname__
        ):
            return _cached, (thing.__wrapped__, thing.cache_parameters())
        if isinstance(thing, ModuleType):
            self.mentioned.add(thing.__name__)
        elif isinstance(thing, CodeType):
            self.mentioned.update(thing.co_names)
        elif isinstance(thing, _DEFINITIONS):
            self.mentioned.add(str(thing.__module__))
        return super().reducer_override(thing)


def _by_value() -> tuple[str, ...]:
    return "__main__", *cloudpickle.list_registry_pickle_by_value()


def _cached(function: Callable[..., Any], parameters: dict[str, Any]) -> Callable[..., Any]:
    return functools.lru_cache(**parameters)(function)


def _dumps(thing: object, mentioned: set[str], copied: list[Any] | None = None) -> bytes:
    pickler = _Pickler(file := io.BytesIO())
    pickler.mentioned, pickler.copied = mentioned, [] if copied is None else copied
    pickler.dump(thing)
    return file.getvalue()


@contextlib.contextmanager
def _unimportable_by_value() -> Iterator[None]:
    """A module that starts the run while it is being imported would start it again in a worker."""
    already = cloudpickle.list_registry_pickle_by_value()
    with contextlib.ExitStack() as stack:
        frame = sys._getframe()
        while frame := frame.f_back:  # type: ignore[assignment]
            name = frame.f_globals.get("__name__", "")
            running = frame.f_code.co_name == "<module>" and is_users_file(frame.f_code.co_filename)
            if running and name in sys.modules and name not in (*already, "__main__"):
                already.add(name)
                cloudpickle.register_pickle_by_value(sys.modules[name])
                stack.callback(cloudpickle.unregister_pickle_by_value, sys.modules[name])
        yield


def _modules(mentioned: set[str]) -> dict[str, _Module]:
    """The user's modules that the model mentions, those that they import, and their packages."""
    by_value = _by_value()
    waiting = {
        name: module
        for name, module in list(sys.modules.items())
        if type(module) is ModuleType and module.__name__ == name and name not in by_value
        if str(file := vars(module).get("__file__")).endswith(".py") and is_users_file(file)
    }
    found: dict[str, _Module] = {}
    while True:
        words = {word for name in mentioned for word in name.split(".")}
        if not (names := [name for name in waiting if name.rpartition(".")[2] in words]):
            break
        for name in names:
            with contextlib.suppress(OSError, SyntaxError):
                found[name] = _packed(waiting.pop(name), mentioned)
    for name in list(found):
        while name := name.rpartition(".")[0]:
            folders = list(getattr(sys.modules.get(name), "__path__", ()))
            found.setdefault(name, _Module(None, folders, b"", {}))
    return found


def _packed(module: ModuleType, mentioned: set[str]) -> _Module:
    source = Path(str(module.__file__)).read_bytes()
    mentioned.add(module.__name__)
    for node in ast.walk(parse(source)):
        if isinstance(node, ast.Import | ast.ImportFrom):
            mentioned.update([getattr(node, "module", None) or "", *(a.name for a in node.names)])
    owners: dict[str | None, Mapping[str, Any]] = {
        name: vars(value)
        for name, value in vars(module).items()
        if isinstance(value, type) and value.__module__ == module.__name__
    }
    values = {}
    for owner, members in [(None, vars(module)), *owners.items()]:
        for name, value in list(members.items()):
            if not name.startswith("__") and not (owner and hasattr(value, "__get__")):
                # What cannot be pickled, such as a lock, is as the worker's own import makes it.
                with contextlib.suppress(Exception):
                    values[owner, name] = _dumps(value, mentioned)
    folders = list(module.__path__) if hasattr(module, "__path__") else None
    return _Module(module.__file__, folders, source, values)


class _Importer(Loader):
    def __init__(self, modules: dict[str, _Module]) -> None:
        self.modules = modules

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        if (shipped := self.modules.get(name)) is None:
            return None
        spec = ModuleSpec(name, self, origin=shipped.file)
        spec.submodule_search_locations, spec.has_location = shipped.folders, bool(shipped.file)
        return spec

    def exec_module(self, module: ModuleType) -> None:
        shipped = self.modules[module.__name__]
        exec(compile(shipped.source, shipped.file or "<package>", "exec"), vars(module))


def _unpack(modules: dict[str, _Module], body: bytes, script: str | None) -> Any:
    for name in modules:  # A cluster's worker may still have them from an earlier run.
        if isinstance(getattr(sys.modules.get(name), "__loader__", None), _Importer):
            del sys.modules[name]
    sys.meta_path.insert(0, importer := _Importer(modules))
    try:
        for name in modules:
            # If the model does need it, the error comes again where it can be reported.
            with contextlib.suppress(Exception):
                import_module(name)
        for name, shipped in modules.items():
            for (owner, member), value in shipped.values.items() if name in sys.modules else ():
                with contextlib.suppress(AttributeError, TypeError):  # An enum's members, say.
                    module = sys.modules[name]
                    _restore(getattr(module, owner) if owner else module, member, value)
        simulator, copied = pickle.loads(body)
    finally:
        sys.meta_path.remove(importer)
    _make_findable(copied, script)
    return simulator


def _make_findable(copied: list[Any], script: str | None) -> None:
    """Put copies where `pickle` looks for them, so that a model can send them to its own pool."""
    for thing in copied:
        home = sys.modules.setdefault(thing.__module__, ModuleType(thing.__module__))
        vars(home).setdefault(thing.__qualname__, thing)
        if script and thing.__module__ == "__main__":
            # Where multiprocessing cannot fork, its processes find them by running this file.
            vars(home).setdefault("__file__", script)


def _restore(owner: object, name: str, value: bytes) -> None:
    old: Any = getattr(owner, name, None)
    with contextlib.suppress(Exception):
        if hasattr(owner, name) and _dumps(old, set()) == value:
            return
    new: Any = pickle.loads(value)
    # In place where that is possible, since other modules may hold the same object.
    alike = type(new) is type(old) and new is not old
    if alike and isinstance(old, list):
        old[:] = new
    elif alike and isinstance(old, dict | set):
        old.clear()
        old.update(new)
    else:
        setattr(owner, name, new)
