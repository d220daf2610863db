"""Children that change every number at once, as many variables and narrow valleys need.

The region is an ellipsoid about the surrogate's peak. Its shape adapts as in the Hessian
estimation evolution strategy (Glasmachers and Krause 2020), but on the surrogate, where a probe
costs no replication: it grows in directions where the forecast falls little, and shrinks where it
falls much. Children scattered over it teach the surrogate every slope at once.
"""

import math

import numpy as np

from seeker.sampler import Values
from seeker.search.geometry import Geometry, Levels
from seeker.search.leaders import Ranking
from seeker.search.surrogate.guide import Forecast

# With this many numbers, half the children are scattered over the region. Smaller leaves fewer for
# the surrogate's own choices, which do better among a few variables.
_NUMBERS_FOR_HALF = 12
# A scattered child should trail the peak by this share of what the median system does. Larger
# narrows the search more slowly; smaller narrows it before the slopes are known.
_TRAIL = 0.3
# But the children should differ by this many standard errors, or they teach nothing. Larger learns
# a smooth bowl better, and a narrow valley worse.
_ERRORS = 3.5
# The region is `held_open` only while a child's standard error is over this many δ. Smaller goes on
# scattering when single designs can be told apart; larger crowds the leader when they cannot.
_NOISY_ERROR = 0.5
# The standard deviation in any direction, at first and at most, as a share of a number's range.
_WIDEST = 0.25
# Rounds of probing in a generation. More follow the surrogate more closely, and cost computing.
_ROUNDS = 4
# The shares of Newton's step that are tried, as the parabolas may not hold so far. More cost time.
_STEP_SHARES = (0, 0.1, 0.25, 0.5, 0.75, 1)
# The shape links at most this many numbers, as its cost grows with their cube. With more, there
# are several blocks, which take turns.
_BLOCK = 128


class TrustRegion:
    """Moves the numbers, and leaves categories and orders as the leader has them.

    Attributes:
        share: Of a generation's children, that should come from `scatter`.
        held_open: Whether noise or roughness keeps the region wider than progress alone would.
    """

    def __init__(self, geometry: Geometry, rng: np.random.Generator) -> None:
        space, self._rng, self._geometry = geometry.space, rng, geometry
        movable = geometry.numeric.copy()
        movable[[space.spans[p].start for c in space.conditions.values() for p in c]] = False
        axes = np.flatnonzero(movable)
        self._size, self._turn = len(axes), 0
        self.share = self._size / (len(movable) + _NUMBERS_FOR_HALF)
        self.held_open = False
        self._blocks = np.array_split(axes, math.ceil(len(axes) / _BLOCK)) if len(axes) else []
        # Each row is a step of one standard deviation, as shares of the ranges.
        self._shapes = [_WIDEST * np.eye(len(block)) for block in self._blocks]
        self._centre = np.zeros(len(movable))

    def climb(self, ranking: Ranking, replications: int) -> Levels:
        """Move from the leader towards the surrogate's peak. Returns the designs on the way."""
        forecast = ranking.forecast
        self._geometry = geometry = forecast.geometry
        path = [geometry.coordinates(np.array(ranking.points[0])).astype(float)]
        error = max(math.sqrt(forecast.noise / replications + forecast.roughness), 0.2)
        wanted = _TRAIL * float(ranking.means[0] - np.median(ranking.means))
        # Children that trail by t differ by about t √(2 / numbers).
        trail = max(wanted, _ERRORS * error * math.sqrt(self._size / 2))
        self.held_open = trail > wanted and error > _NOISY_ERROR
        for turn in range(_ROUNDS if self._blocks else 0):
            self._turn += not turn % 2
            path.append(self._probe(forecast, path[-1], trail / self._size, turned=not turn % 2))
        self._centre = path[-1]
        return geometry.nearest(np.array(path))

    def scatter(self, count: int) -> Levels:
        """Normal about the peak, in opposite pairs, which separate slope from curvature."""
        steps = np.zeros((math.ceil(count / 2), len(self._centre)))
        for block, shape in zip(self._blocks, self._shapes, strict=True):
            steps[:, block] = self._rng.standard_normal((len(steps), len(block))) @ shape
        ranges = self._geometry.coordinates(self._geometry.last)
        # The jitter lets a region that is narrower than a level still vary.
        steps = steps * ranges + self._rng.uniform(-0.3, 0.3, steps.shape) * (steps != 0)
        ends = self._centre + np.stack((steps, -steps), axis=1).reshape(-1, len(ranges))
        # Reflected at the bounds, where they would otherwise pile up.
        return self._geometry.nearest(ranges - np.abs(ranges - np.abs(ends)))

    def _probe(self, forecast: Forecast, centre: Values, fall: float, turned: bool) -> Values:
        """Fit a parabola along each of the region's directions, reshape it, and take Newton's step.

        Args:
            fall: By how much a step of one standard deviation should lower the forecast.
            turned: Whether to probe in random directions, rather than the shape's own.
        """
        geometry, number = self._geometry, self._turn % len(self._blocks)
        block, shape = self._blocks[number], self._shapes[number]
        basis = np.eye(len(block))
        if turned:
            basis = np.linalg.qr(self._rng.standard_normal(basis.shape))[0]
        reach, ranges = min(math.sqrt(len(block)), 2.0), geometry.coordinates(geometry.last)
        steps = np.zeros((len(block), len(centre)))
        steps[:, block] = reach * (basis @ shape) * ranges[block]

        def expect(moves: Values) -> tuple[Values, Values]:
            return forecast.expect(geometry.between_levels(centre + moves))

        objective, rooms = expect(np.vstack((np.zeros(len(centre)), steps, -steps)))
        table = np.vstack((forecast.penalty.weight * objective, rooms))
        here, ahead, behind = np.split(table, [1, 1 + len(block)], axis=1)
        wanted = fall * reach**2
        peaks, falls = _newton_step(
            here[:, 0],
            (ahead - behind) / 2,
            here - (ahead + behind) / 2,
            forecast.penalty.prices,
            wanted / 10,
        )
        factors = np.clip(np.maximum(falls, 1e-9) / wanted, 0.25, 4) ** -0.2
        left, widths, right = np.linalg.svd(basis.T @ (factors[:, None] * basis) @ shape)
        self._shapes[number] = left * np.clip(widths, 1e-12, _WIDEST) @ right
        moves = np.outer(_STEP_SHARES, peaks @ steps)
        return np.clip(centre + moves[forecast.penalty.merit(*expect(moves)).argmax()], 0, ranges)


def _newton_step(
    here: Values, slopes: Values, falls: Values, prices: Values, least_fall: float
) -> tuple[Values, Values]:
    """The best step in each direction, from -1 to 1, and the fall there of what was maximized.

    Each row is a sum of parabolas, here + slope × step - fall × step²: first the objective, then
    each requirement's room. It maximizes the objective plus multiples of the rooms. Bisection finds
    Lagrange's multiples, at which no room is negative, so the step runs along a limit.
    """
    multiples = np.append(1.0, np.zeros(len(prices)))

    def best() -> Values:
        return np.clip(multiples @ slopes / (2 * np.maximum(multiples @ falls, least_fall)), -1, 1)

    for row in list(range(1, len(here))) * min(len(prices), 3):
        low, high = 0.0, prices[row - 1]
        for _ in range(10):
            multiples[row] = (low + high) / 2
            step = best()
            short = here[row] + slopes[row] @ step - falls[row] @ step**2 < 0
            low, high = (multiples[row], high) if short else (low, multiples[row])
    return best(), multiples @ falls
