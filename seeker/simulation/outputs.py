"""Turning what a model returns into an objective value and plain named outputs."""

import dataclasses
import inspect
import math
import numbers
import reprlib
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any

import numpy as np

from seeker.checks import did_you_mean

_LARGEST = 1e100


class BadOutput(Exception):
    """The model returned, but not with a value that can be used."""


class MissingObjective(BadOutput):
    """The model returned no output of the name that the objective or a requirement has."""


def read(
    returned: Any, objective: str | None, required: Sequence[str] = (), known: bool = False
) -> tuple[float, dict[str, Any] | None]:
    """The objective's value, and the other outputs if there are any.

    If the objective is `known`, it is none of the outputs, and its value here is 0.
    """
    if not required and not known:
        return _objective_and_others(returned, objective)
    outputs = named(returned)
    if outputs is None:
        name = "output" if known or objective is None else objective
        outputs = {name: _finite(returned, "The model returned")}
        if absent := [each for each in required if each != name]:
            raise MissingObjective(
                f"A requirement limits the output {absent[0]!r}, and the model returned a single "
                f"number. Return a dict of outputs, as in {{{absent[0]!r}: ...}}."
            )
        objective = name
    checked = {name: _required(outputs, name) for name in required if known or name != objective}
    if known:
        value, others = 0.0, {str(name): _plain(each) for name, each in outputs.items()}
    else:
        value, rest = _objective_and_others(outputs, objective)
        others = rest or {}
    return value, others | checked or None


def _required(outputs: Mapping[Any, Any], name: str) -> float:
    if name not in outputs:
        raise MissingObjective(
            f"A requirement limits the output {name!r}, which is not among the model's outputs "
            f"{list(outputs)}.{did_you_mean(name, map(str, outputs))} Require one of them, or "
            f"return {name!r} from every replication."
        )
    fix = "Return a finite number in every replication, even one in which nothing was observed."
    value = _finite(outputs[name], f"The required output {name!r} was", fix)
    return outputs[name] if type(outputs[name]) in (int, bool) else value


def _objective_and_others(
    returned: Any, objective: str | None
) -> tuple[float, dict[str, Any] | None]:
    if type(returned) is float and abs(returned) < _LARGEST:
        return returned, None
    outputs = named(returned)
    if outputs is None:
        return _finite(returned, "The model returned"), None
    if objective is None and _is_frame(returned) and len(outputs) == 1:
        (objective,) = outputs
    if objective is None:
        raise MissingObjective(
            f"The model returned the outputs {list(outputs)}, and no objective is set. "
            f"Name the one to optimize, as in objective={next(iter(outputs), 'cost')!r}."
        )
    if objective not in outputs:
        raise MissingObjective(
            f"The objective {objective!r} is not among the model's outputs {list(outputs)}. "
            "Set objective= to one of them."
        )
    value = _finite(outputs[objective], f"The model's output {objective!r} was")
    return value, {str(k): _plain(v) for k, v in outputs.items() if k != objective} or None


def named(returned: Any) -> Mapping[Any, Any] | None:
    """A mapping, named tuple, dataclass, Series or one-row data frame as a mapping, or None."""
    if isinstance(returned, dict):
        return returned
    if isinstance(returned, float | int):
        return None
    if isinstance(returned, Mapping):
        return returned
    if dataclasses.is_dataclass(returned) and not isinstance(returned, type):
        return {f.name: getattr(returned, f.name) for f in dataclasses.fields(returned)}
    if _is_frame(returned):
        if returned.shape[0] != 1:
            raise BadOutput(
                f"The model returned a data frame of {returned.shape[0]:,} rows. Return one row, "
                "such as the last or the mean."
            )
        return {column: next(iter(returned[column])) for column in returned.columns}
    convert = getattr(returned, "_asdict", None) or getattr(returned, "to_dict", None)
    return convert() if convert else None


def _is_frame(returned: Any) -> bool:
    return hasattr(type(returned), "columns") and hasattr(returned, "shape")


def _finite(value: Any, subject: str, fix: str = "Return a finite number.") -> float:
    if isinstance(value, list | tuple) and len(value) == 1:
        value = value[0]
    if isinstance(value, np.ndarray | np.generic) and value.size == 1:
        value = value.item()
    if isinstance(value, float | numbers.Real | Decimal) and math.isfinite(value):
        if abs(float(value)) < _LARGEST:
            return float(value)
        raise BadOutput(
            f"{subject} {value!r}, which is too large to have a variance. Rule such designs out "
            "with a constraint, or use a smaller penalty."
        )
    if isinstance(value, Iterator):
        fix = "Wrap a model that yields observations in seeker.LongRun."
    elif inspect.iscoroutine(value):
        value.close()
        fix = "Wait for an async function's result with asyncio.run(...)."
    raise BadOutput(f"{subject} {reprlib.repr(value)}, which is not a finite number. {fix}")


def _plain(value: Any) -> Any:
    """The nearest value that JSON can hold."""
    if value is None or type(value) in (float, int, str, bool):
        return value
    if isinstance(value, np.ndarray | np.generic) and value.dtype.char not in "gG":
        return _plain(value.tolist())
    if isinstance(value, numbers.Real | Decimal):
        return float(value)
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    return str(value)
