"""Constraints that are functions: calling them, and noticing when rounding decides one."""

import operator
from collections.abc import Callable, Iterable
from fractions import Fraction
from numbers import Number
from typing import Any, TypeAlias

import numpy as np

from seeker.definition.labels import labelled, shortened
from seeker.definition.requirements import if_an_output
from seeker.definition.variables.numeric import as_written
from seeker.errors import InputError

Design: TypeAlias = dict[str, Any]

# Exact arithmetic is slow. It repeats every call until it has seen this many values, and then one
# call in so many. More of either costs time; fewer may miss a rare design on the boundary.
_VALUES_ALWAYS_REPEATED = 10_000
_THEN_ONE_IN = 47


class Predicate:
    """A function of a design that is true where it is feasible.

    Attributes:
        rounding: A warning, once rounding has been seen to decide it.
    """

    def __init__(self, position: int, function: Callable[[Design], Any], width: int) -> None:
        self.position, self._function = position, function
        self.rounding: str | None = None
        self._calls, self._always = 0, _VALUES_ALWAYS_REPEATED // width
        # Whole numbers round only when they meet a fraction, as in 0.1 * a <= 0.3.
        constants = getattr(getattr(function, "__code__", None), "co_consts", ())
        fractional = any(type(c) is float and not c.is_integer() for c in constants)
        self._inexact = (float, int) if fractional else (float,)

    def holds(self, design: Design) -> bool:
        try:
            answer = self._function(design)
        except Exception as error:
            fault = f"{type(error).__name__}: {error}"
            if "NoneType" in fault and any(value is None for value in design.values()):
                fault += ". A variable is None where its condition does not hold"
            unknown = error.args[0] if isinstance(error, KeyError) and error.args else None
            fix = f" {if_an_output(unknown)}" if isinstance(unknown, str) else ""
            raise self._error(design, fault, fix) from error
        if answer is not True and answer is not False:
            if not (isinstance(answer, np.bool_ | np.ndarray) and _is_one_boolean(answer)):
                raise self._error(design, f"it returned {shortened(repr(answer))}", _fix(answer))
            answer = bool(answer)
        self._calls += 1
        due = self._calls <= self._always or not self._calls % _THEN_ONE_IN
        if due and not self.rounding and self._exactly(design, answer) != answer:
            self.rounding = (
                f"Rounding decides constraints[{self.position}]: it "
                f"{'accepts' if answer else 'rejects'} {shortened(labelled(design))}, and exact "
                "arithmetic would not. Write it as text, such as 'a + b + c == 1', which is "
                "exact, or allow a tolerance."
            )
        return bool(answer)

    def _exactly(self, design: Design, answer: bool) -> bool:
        """Its answer without rounding, or the same answer if it needs real floats."""
        converted = []

        def exact(value: Any) -> Any:
            if type(value) in self._inexact:
                converted.append(value)
                return _Exact(as_written(value))
            return tuple(map(exact, value)) if type(value) is tuple else value

        try:
            twin = {name: exact(value) for name, value in design.items()}
            return bool(self._function(twin)) if converted else answer
        except Exception:
            return answer

    def _error(self, design: Design, fault: str, fix: str = "") -> InputError:
        return InputError(
            f"constraints[{self.position}] failed on the design {shortened(labelled(design))}: "
            f"{fault}. A constraint takes the design as a dict and returns True or False.{fix}"
        )


def _is_one_boolean(answer: Any) -> bool:
    return bool(answer.ndim == 0 and answer.dtype == bool)


def _fix(answer: Any) -> str:
    if isinstance(answer, Number):
        return (
            " Write the comparison: lambda d: d['a'] + d['b'] - 10 <= 0, not "
            "lambda d: d['a'] + d['b'] - 10."
        )
    if isinstance(answer, Iterable) and not isinstance(answer, str):
        return (
            " Join several comparisons by `and`, as in lambda d: d['a'] <= 5 and d['b'] <= 5, "
            "or by all(...), or give each as its own constraint."
        )
    return ""


class _Exact(Fraction):
    """A fraction that reads each float it meets as the decimal that was written."""

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(float(self))

    def __index__(self) -> int:
        return operator.index(self.numerator if self.denominator == 1 else float(self))  # type: ignore[arg-type]

    def __format__(self, specification: str) -> str:
        return format(float(self), specification)

    def __repr__(self) -> str:
        return repr(float(self))

    __str__ = __repr__


def _kept_exact(name: str) -> Callable[..., Any]:
    inherited = getattr(Fraction, name)

    def method(self: Fraction, *others: Any) -> Any:
        result = inherited(self, *(as_written(x) if isinstance(x, float) else x for x in others))
        return _Exact(result) if isinstance(result, Fraction) else result

    return method


_BINARY = ("add", "sub", "mul", "truediv", "floordiv", "mod")
_OTHERS = ("pow", "neg", "pos", "abs", "round", "eq", "lt", "le", "gt", "ge")
for _name in (*_BINARY, *(f"r{name}" for name in _BINARY), *_OTHERS):
    setattr(_Exact, f"__{_name}__", _kept_exact(f"__{_name}__"))
