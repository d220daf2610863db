"""Finding feasible designs: within the rules, and by trial where a function only says no."""

import itertools
from collections.abc import Iterator, Sequence

import numpy as np

from seeker.definition.space import Point, Space
from seeker.search.geometry import Geometry, Levels
from seeker.search.repair import Repair
from seeker.search.solver import solution

LISTABLE = 200_000
"""A space of at most this many designs is tested in full. Larger delays the start of a run;
smaller leaves more spaces to guessing, which can miss the few feasible designs."""
# Designs × variables to try in a larger space, which takes a second or two. More finds rarer
# feasible designs, but delays the error when there is none.
_MOST_LEVELS_TRIED = 3_000_000

# Random designs that are moved within the rules before the solver is asked. More cost time; with
# fewer, a function among the constraints more often rejects them all.
_REPAIRED_TRIES = 200


def first_feasible(space: Space) -> Point | None:
    """A feasible design, and always the same one. None is certain only up to LISTABLE designs."""
    if space.size <= LISTABLE:
        return next(space.points(), None)
    guesses = _guesses(space, np.random.default_rng(0))
    found = next(filter(space.feasible, itertools.islice(guesses, most_tries(space))), None)
    return found and space.canonical(found)


def most_tries(space: Space) -> int:
    """How many designs `first_feasible` tests in a space that is too large to list."""
    tries = _MOST_LEVELS_TRIED // (len(space.sizes) + 5)
    # Within rules a try is far dearer, and far likelier to succeed.
    return max(2 * _REPAIRED_TRIES, tries // 50) if space.rules else tries


def space_filling(
    space: Space, count: int, rng: np.random.Generator, known: Sequence[Point] = ()
) -> list[Point]:
    """Up to `count` distinct feasible designs, spread as widely as the constraints allow."""
    found: dict[Point, None] = {}
    geometry = Geometry(space)
    repair = Repair(geometry, rng)
    # Latin hypercubes spread best. If too few of their designs are feasible, random walks from
    # feasible designs make up the number.
    for _ in range(20):
        points = repair(_latin_hypercube(geometry, count, rng))
        if space.rules:  # Repair leaves designs on the boundary, so half are moved inside.
            points[::2] = repair(_between(geometry, np.array(points), rng))[::2]
        found.update(dict.fromkeys(filter(space.feasible, points)))
        if len(found) >= count:
            return list(found)[:count]
    starts = [*found, *known]
    if not starts and (first := first_feasible(space)) is not None:
        starts = [first]
        found[first] = None
    for walk in range(count - len(found) if starts else 0):
        starts.append(space.canonical(_walk(space, starts[rng.integers(walk, len(starts))], rng)))
        found[starts[-1]] = None
    return list(found)[:count]


def _latin_hypercube(geometry: Geometry, count: int, rng: np.random.Generator) -> Levels:
    strata = rng.permuted(np.tile(np.arange(count), (len(geometry.last), 1)), axis=1).T
    return geometry.at_shares((strata + rng.random(strata.shape)) / count)


def _between(geometry: Geometry, levels: Levels, rng: np.random.Generator) -> Levels:
    """Each design moved part of the way to another, on the axes that the rules name."""
    space = geometry.space
    named = np.isin(np.arange(levels.shape[1]), [a for rule in space.rules for a in rule.weights])
    shares = rng.random((len(levels), 1)) * (named & ~np.array(space.categorical))
    return np.rint(levels + shares * (rng.permutation(levels) - levels)).astype(np.int64)


def _guesses(space: Space, rng: np.random.Generator) -> Iterator[Point]:
    """Designs likely to meet common constraints: limits on a sum, orderings and equalities."""
    width = len(space.sizes)
    geometry = Geometry(space)
    repair = Repair(geometry, rng)
    if space.rules:
        for _ in range(_REPAIRED_TRIES // 20):
            yield from repair(geometry.random(20, rng))
        yield from repair(solution(space))
    yield from repair(geometry.at_shares(np.outer(np.linspace(0, 1, 101), np.ones(width))))
    while True:
        uniform = rng.random((20, width))
        low = uniform ** np.exp(rng.uniform(0, 5, (20, 1)))
        rising = np.sort(uniform, axis=1)
        distinct = (uniform.argsort(axis=1) + 0.5) / width
        shapes = (uniform, low, 1 - low, rising, rising[:, ::-1], distinct)
        points = repair(geometry.at_shares(np.concatenate(shapes)))
        yield from points
        if space.rules:  # Changing one variable would undo the repair.
            continue
        # Sweeping one variable crosses an equality that random designs would never hit.
        start, axis = points[rng.integers(len(points))], int(rng.integers(width))
        if space.sizes[axis] <= 10_000 and rng.random() * space.sizes[axis] < 200:
            for level in range(space.sizes[axis]):
                yield (*start[:axis], level, *start[axis + 1 :])
        if len(space.constraints) > 1 and rng.random() < 0.1:
            yield from _climb(space, start, rng)


def _climb(space: Space, point: Point, rng: np.random.Generator) -> Iterator[Point]:
    """Change one variable at a time, keeping a change unless it meets fewer constraints."""
    parts = [Space(space.variables, [constraint]) for constraint in space.constraints]
    most = 0
    for axis in rng.integers(len(point), size=40 * len(point)).tolist():
        moved = (*point[:axis], int(rng.integers(space.sizes[axis])), *point[axis + 1 :])
        yield moved
        # Stop at the first broken one: a later one may rely on it, as a division does on n > 0.
        met = next((i for i, part in enumerate(parts) if not part.feasible(moved)), len(parts))
        if met >= most:
            point, most = moved, met


def _walk(space: Space, point: Point, rng: np.random.Generator) -> Point:
    """The end of a random walk through feasible designs.

    A move swaps two variables (20% of moves), changes two in a small whole ratio, which can keep
    an equality true (60%), or changes one (20%).
    """
    sizes = space.sizes
    # A longer walk ends further from its start, but costs more constraint tests.
    steps = min(400, 40 * len(sizes))
    pairs = rng.integers(len(sizes), size=(steps, 2)).tolist()
    for (a, b), (kind, reach, sign) in zip(pairs, rng.random((steps, 3)).tolist(), strict=True):
        levels = list(point)
        step = int(sizes[a] ** reach) * (1 if sign < 0.5 else -1)
        if kind < 0.2:
            levels[a], levels[b] = levels[b], levels[a]
        else:
            levels[a] += step
            if kind < 0.8:
                levels[b] -= step * (1, 1, 1, -1, 2, 3)[int((kind - 0.2) * 9.99)]
        if 0 <= levels[a] < sizes[a] and 0 <= levels[b] < sizes[b]:
            moved = tuple(levels)
            point = moved if space.feasible(moved) else point
    return point
