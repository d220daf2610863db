"""Pickling a simulator so that a worker runs the same model as this process would."""

import contextlib
import functools
import io
import sys
from collections.abc import Callable, Iterator
from types import ModuleType
from typing import Any

import cloudpickle

from seeker.errors import InputError
from seeker.signature import is_users_file
from seeker.simulation.simulator import Simulator


def pickled(simulator: Simulator) -> bytes:
    """The user's own modules go by value if they can, and otherwise by name.

    By value, a worker needs no copy of the file, sees globals that were set after the import, and
    is not affected if the file is edited during the run.
    """
    with contextlib.suppress(Exception), _by_value(_users_modules(simulator)):
        return _dumps(simulator)
    try:
        return _dumps(simulator)
    except Exception as error:
        raise InputError(
            f"The model cannot be sent to a worker: {error}. Create such objects inside the "
            "model, or run with one worker and no timeout."
        ) from error


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    def reducer_override(self, thing: Any) -> Any:
        # A cached function pickles by name, and a worker cannot import a script or a notebook.
        if isinstance(thing, functools._lru_cache_wrapper):
            code = getattr(thing.__wrapped__, "__code__", None)
            if code and is_users_file(code.co_filename):
                return _cached, (thing.__wrapped__, thing.cache_parameters())
        return super().reducer_override(thing)


def _cached(function: Callable[..., Any], parameters: dict[str, Any]) -> Callable[..., Any]:
    return functools.lru_cache(**parameters)(function)


def _dumps(simulator: Simulator) -> bytes:
    file = io.BytesIO()
    _Pickler(file).dump(simulator)
    return file.getvalue()


def _users_modules(simulator: Simulator) -> list[ModuleType]:
    """Those that define a model, and those that are single files. Packages go by name."""
    models = {id(function): function for function, _ in simulator.models}.values()
    parts = (part for model in models for part in (model, *getattr(model, "__dict__", {}).values()))
    homes = {getattr(part, "__module__", None) for part in parts}
    found = []
    for name, module in list(sys.modules.items()):
        scope = vars(module) if type(module) is ModuleType else {}
        file, alone = str(scope.get("__file__")), not scope.get("__package__")
        ours = scope.get("__name__") == name and file.endswith(".py") and is_users_file(file)
        if ours and (alone or name in homes):
            found.append(module)
    return found


@contextlib.contextmanager
def _by_value(modules: list[ModuleType]) -> Iterator[None]:
    already = cloudpickle.list_registry_pickle_by_value()
    with contextlib.ExitStack() as stack:
        for module in modules:
            if module.__name__ not in already:
                cloudpickle.register_pickle_by_value(module)
                stack.callback(cloudpickle.unregister_pickle_by_value, module)
        yield
