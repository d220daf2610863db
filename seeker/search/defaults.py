"""What a run searches with unless it is told otherwise, and whether there is anything to find."""

from collections.abc import Collection

import numpy as np

from seeker.definition.labels import shortened
from seeker.definition.space import Point, Space
from seeker.errors import InputError
from seeker.search.exhaustor import Exhaustor
from seeker.search.extreme_points import ExtremePoints
from seeker.search.feasible import LISTABLE, first_feasible, most_tries
from seeker.search.generator import Generator
from seeker.search.genetic.algorithm import Genetic
from seeker.search.geometry import Geometry
from seeker.search.repair import Repair
from seeker.search.solver import conflict


def default_generators() -> list[Generator]:
    """A few corners, then every design if they all fit, or else the genetic algorithm."""
    return [
        ExtremePoints(limit=16, share=0.1),
        Exhaustor(replications=2, if_affordable=True),
        Genetic(),
    ]


def require_feasible(space: Space, initial_points: Collection[Point] = ()) -> None:
    """Raise InputError unless a feasible design is known or can be found in a few seconds."""
    if any(map(space.feasible, initial_points)):
        return
    if space.rules and _is_easily_repaired(space):
        return
    if space.rules and (positions := conflict(space)):
        texts = " and ".join(repr(shortened(space.constraints[i], 100)) for i in positions[:10])
        raise InputError(
            f"There is no feasible design: no values of the variables satisfy {texts}"
            f"{' and the other rules' * (len(positions) > 10)}. Loosen a rule, widen the ranges "
            "or take smaller steps."
        )
    if first_feasible(space) is not None:
        return
    if space.size <= LISTABLE:
        fault = (
            f"There is no feasible design: each of the {space.size:,} designs breaks a "
            "constraint. Loosen the constraints or widen the ranges."
        )
    elif all(isinstance(constraint, str) for constraint in space.constraints):
        fault = (
            f"Found no design that satisfies {shortened(list(space.constraints))}. Check whether "
            "the rules contradict each other. If you know a design, give it as initial=[{...}]."
        )
    else:
        fault = (
            f"Found no feasible design in {most_tries(space):,} tries among {space.size_in_words} "
            "designs. If you know one, give it as initial=[{...}] and the search will start from "
            "it. Otherwise loosen the constraints, or write those that are linear as text, such "
            "as 'a + b == 1', which the search moves within."
        )
    raise InputError(" ".join([fault, *space.rounding_warnings]))


def _is_easily_repaired(space: Space) -> bool:
    """Most rules are, and then the run need not wait for the solver."""
    geometry, rng = Geometry(space), np.random.default_rng(0)
    return any(map(space.feasible, Repair(geometry, rng)(geometry.random(10, rng))))
