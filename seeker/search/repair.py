"""Moving designs onto the nearest ones that meet the linear rules."""

import numpy as np
from numpy.typing import NDArray

from seeker.definition.space import Categorical, Integer, Point, Real, Space
from seeker.definition.variables.numeric import LOG_STEP
from seeker.sampler import Values
from seeker.search.geometry import Geometry, Levels, as_points

# Rounds of projection, and of whole steps after rounding. More repair designs under harder rules,
# but spend longer on those that cannot be repaired.
_PROJECTIONS = 24
_STEPS = 40
# The first few steps try to meet an equality to the last decimal, so that shares add up as printed.
# More are wasted on equalities that no decimals meet.
_EXACT_STEPS = 3
# A projection holds each rule and bound that it meets, which may leave no way to meet the rest. So
# it lets go of them this often. Sooner undoes progress; later wastes rounds.
_RELEASE_EVERY = 8
# Designs × rules × axes that are worked on at once. More take memory; fewer take time.
_CELLS = 2_000_000

_Mask = NDArray[np.bool_]


class LinearSystem:
    """A space's rules as arrays of floats: weights @ values <= bounds, or == where `equal`.

    Attributes:
        axes: The axes that the rules name. The arrays have a column for each.
        step: The difference between neighbouring values, or 0 if they are not evenly spaced.
    """

    def __init__(self, space: Space) -> None:
        rules = space.rules
        self.axes = sorted({axis for rule in rules for axis in rule.weights})
        variables = [space.axes[axis] for axis in self.axes]
        self._choices = {
            column: np.array(v.choices, dtype=float)
            for column, v in enumerate(variables)
            if isinstance(v, Categorical)
        }
        ranges = [
            (v.low, v.value(v.size - 1), float(v.spacing or 0))
            if isinstance(v, Integer | Real)
            else (self._choices[column].min(), self._choices[column].max(), 0)
            for column, v in enumerate(variables)
        ]
        self.low, self.high, self.step = np.array(ranges, dtype=float).T
        self.last = np.array([v.size - 1 for v in variables])
        self.continuous = np.array([v.continuous for v in variables])
        self.categorical = np.array([isinstance(v, Categorical) for v in variables])
        self.geometric = (self.step == 0) & ~self.categorical
        self.weights = np.array([[float(r.weights.get(a, 0)) for a in self.axes] for r in rules])
        self.equal = np.array([rule.relation == "==" for rule in rules])
        self.strict = np.array([rule.relation == "<" for rule in rules])
        self.bounds = np.array([float(r.bound - r.unit * (r.relation == "<")) for r in rules])
        uneven = (self.weights[:, self.step == 0] != 0).any(axis=1)
        exact = np.array([float(rule.bound) for rule in rules])
        self.bounds[uneven] = (exact - 1e-9 * self.strict * (1 + np.abs(exact)))[uneven]

    def values(self, levels: Levels) -> Values:
        found, log = np.minimum(self.low + self.step * levels, self.high), self.geometric
        found[:, log] = self.low[log] * np.exp(LOG_STEP * levels[:, log])
        for column, choices in self._choices.items():
            found[:, column] = choices[levels[:, column]]
        return found

    def nearest(self, values: Values) -> Levels:
        found, log = (values - self.low) / np.where(self.step, self.step, 1), self.geometric
        found[:, log] = np.log(np.maximum(values[:, log] / self.low[log], 1)) / LOG_STEP
        for column, choices in self._choices.items():
            found[:, column] = np.abs(values[:, [column]] - choices).argmin(axis=1)
        return np.clip(np.rint(found), 0, self.last).astype(np.int64)

    def slopes(self, values: Values) -> Values:
        """How much each value changes with one level. Categories are never moved."""
        return np.where(self.geometric, LOG_STEP * values, self.step)


class Repair:
    """Turns any levels into the points of distinct designs, within the rules where it can.

    It projects a design onto the rules, rounds it to the grid, and makes up for the rounding in
    whole steps. It works in floats, so `Space.feasible` still has the last word.
    """

    def __init__(self, geometry: Geometry, rng: np.random.Generator) -> None:
        self._geometry, self._space, self._rng = geometry, geometry.space, rng
        if self._space.rules:
            self._system = LinearSystem(self._space)

    def __call__(self, levels: Levels) -> list[Point]:
        if self._space.rules:
            levels, axes = levels.copy(), self._system.axes
            used = self._geometry.used(levels)[:, axes]
            size = max(1, _CELLS // self._system.weights.size)
            for start in range(0, len(levels), size):
                if self._space.before_check:
                    self._space.before_check()
                rows = slice(start, start + size)
                projected = self._projected(levels[rows, axes], used[rows])
                levels[rows, axes] = self._stepped(projected, used[rows])
        return list(map(self._space.canonical, as_points(levels)))

    def _excess(self, values: Values, used: _Mask, exact: bool) -> tuple[Values, _Mask]:
        """By how much each design's sum is above each bound, and whether that breaks the rule.

        Unless `exact`, continuous values may miss an equality by their rounding.
        """
        system, values = self._system, values * used
        sizes = np.abs(system.weights).T
        excess = (values @ system.weights.T - system.bounds) * (used @ sizes > 0)
        noise = 1e-15 * (np.abs(values) @ sizes + np.abs(system.bounds))
        fine = 0 if exact else 0.75 * (system.slopes(values) * (used & system.continuous)) @ sizes
        return excess, np.where(system.equal, np.abs(excess) - fine, excess) > noise

    def _projected(self, levels: Levels, used: _Mask) -> Levels:
        """An active-set projection, with each axis measured as a share of its range."""
        system = self._system
        values = system.values(levels)
        widths = system.slopes(values) * system.last * used
        identity = np.eye(len(system.bounds))
        held, free = np.zeros((len(levels), len(identity)), dtype=bool), widths**2
        moved = np.zeros(len(levels), dtype=bool)
        for turn in range(_PROJECTIONS):
            excess, broken = self._excess(values, used, exact=False)
            if not len(rows := np.flatnonzero(broken.any(axis=1))):
                break
            if not turn % _RELEASE_EVERY:
                held[:], free = False, widths**2
            held |= broken | system.equal
            normals = held[rows, :, None] * system.weights
            directions = normals * free[rows, None, :]
            gram = directions @ normals.transpose(0, 2, 1)
            # A little is added to the diagonal, as some rules may follow from others.
            lengths = gram.diagonal(axis1=1, axis2=2)
            gram = gram + identity * np.where(lengths > 0, 1e-10 * lengths, 1)[:, None, :]
            pulls = np.linalg.solve(gram, (excess * held)[rows, :, None])
            wanted = values[rows] - (pulls * directions).sum(axis=1)
            values[rows] = np.clip(wanted, system.low, system.high)
            free[rows] *= values[rows] == wanted
            moved[rows] = True
        return np.where(moved[:, None] & (widths > 0), system.nearest(values), levels)

    def _stepped(self, levels: Levels, used: _Mask) -> Levels:
        """Move one axis at a time, by the whole number of levels that mends a rule best."""
        system, rng = self._system, self._rng
        rows, latest = np.arange(len(levels)), np.full(len(levels), -1)
        norms = np.linalg.norm(system.weights * (system.high - system.low), axis=1) + 1e-300
        for turn in range(_STEPS):
            values = system.values(levels[rows])
            excess, broken = self._excess(values, used[rows], exact=turn < _EXACT_STEPS)
            if not (left := broken.any(axis=1)).any():
                break
            rows, values, excess, broken = rows[left], values[left], excess[left], broken[left]
            each = np.arange(len(rows))
            rule = (broken * (1 + rng.random(broken.shape))).argmax(axis=1)
            slopes = system.slopes(values) * used[rows]
            effects = system.weights[rule] * slopes
            ideal = -excess[each, rule, None] / np.where(effects, effects, np.inf)
            whole = np.where(
                system.equal[rule, None], np.rint(abs(ideal)), np.ceil(abs(ideal) - 1e-9)
            )
            if turn % _RELEASE_EVERY == _RELEASE_EVERY - 1:
                whole += rng.integers(4, size=whole.shape)  # Overshooting breaks a cycle.
            steps = np.sign(ideal) * np.maximum(whole, 1)
            steps = np.clip(steps, -levels[rows], system.last - levels[rows])
            after = excess[:, None, :] + (steps * slopes)[:, :, None] * system.weights.T
            faults = (np.where(system.equal, abs(after), np.maximum(after, 0)) / norms).sum(axis=2)
            # Always moving, and never the same axis twice in a row, gets past a remainder that no
            # single step removes. Chance breaks ties.
            faults = (faults + 1e-18) * (1 + rng.random(faults.shape))
            faults[np.arange(len(system.axes)) == latest[rows, None]] = 1e300
            faults[steps == 0] = np.inf
            latest[rows] = axis = faults.argmin(axis=1)
            levels[rows, axis] += steps[each, axis].astype(np.int64)
        return levels
