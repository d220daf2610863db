"""An integer program over the linear rules: it finds a design, or shows that there is none."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from seeker.definition.space import Space
from seeker.search.geometry import Levels
from seeker.search.repair import LinearSystem

# More settle harder rules, but delay the start of a run. The count of nodes is what should end a
# solve, since a time limit would not give the same design twice.
_LIMITS = {"node_limit": 2_000, "time_limit": 5}
_INFEASIBLE = 2
# Narrowing a conflict down takes a solve for each rule, so with more it is left as it is.
_MOST_NARROWED = 30


def solution(space: Space) -> Levels:
    """Levels that meet the rules to within the solver's tolerance: one row, or none."""
    system = LinearSystem(space)
    found = _solve(space, system, range(len(space.rules))).x
    levels = np.zeros((int(found is not None), len(space.sizes)), dtype=np.int64)
    if found is not None:
        origin, unit = _scale(space, system)
        levels[:, system.axes] = system.nearest((origin + unit * found)[None])
    return levels


def conflict(space: Space) -> list[int]:
    """The positions of constraints that are proved to admit no design, if there are any."""
    system = LinearSystem(space)
    optional = _optional(space, system)
    # A rule lapses when all its variables are unused.
    rules = [i for i, row in enumerate(system.weights) if row[~optional].any()]
    if not rules or _solve(space, system, rules).status != _INFEASIBLE:
        return []
    for rule in list(rules) if len(rules) <= _MOST_NARROWED else ():
        others = [other for other in rules if other != rule]
        if others and _solve(space, system, others).status == _INFEASIBLE:
            rules = others
    return sorted({space.rules[rule].position for rule in rules})


def _optional(space: Space, system: LinearSystem) -> Any:
    return np.isin(system.axes, [axis for name in space.conditions for axis in space.spans[name]])


def _scale(space: Space, system: LinearSystem) -> tuple[Any, Any]:
    """A value is origin + unit × the program's unknown, which is its level on a plain grid."""
    whole = _whole(space, system)
    width = np.maximum(np.abs(system.low), np.abs(system.high)) + 1e-300
    return np.where(whole, system.low, 0), np.where(whole, system.step, width)


def _whole(space: Space, system: LinearSystem) -> Any:
    # Beyond a million levels, the solver's tolerance is too coarse to prove anything about them.
    return (system.step > 0) & (system.last < 10**6) & ~_optional(space, system)


def _solve(space: Space, system: LinearSystem, rules: Sequence[int]) -> Any:
    """Other axes may take any value in their range, so finding no solution is a proof."""
    from scipy.optimize import Bounds, LinearConstraint, milp

    whole, optional = _whole(space, system), _optional(space, system)
    origin, unit = _scale(space, system)
    low = np.where(optional, np.minimum(system.low, 0), system.low) / unit
    high = np.where(optional, np.maximum(system.high, 0), system.high) / unit
    weights, chosen = system.weights[list(rules)], list(rules)
    sizes = np.abs(weights * unit).max(axis=1)
    upper = (system.bounds[chosen] - weights @ origin) / sizes
    lower = np.where(system.equal[chosen], upper, -np.inf)
    return milp(
        np.zeros(len(unit)),
        integrality=whole,
        bounds=Bounds(np.where(whole, 0, low), np.where(whole, system.last, high)),
        constraints=LinearConstraint(weights * unit / sizes[:, None], lower, upper),
        options=dict(_LIMITS),
    )
