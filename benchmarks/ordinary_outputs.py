"""Outputs of the kinds that real models give, whose means are known exactly.

In each, the shapes differ between systems, and a system that looks best in a short sample is just
over δ behind. All are written as profits, so larger is better.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.stats import norm, poisson

from seeker.sampler import Counts, Indices, Values
from seeker.selection.procedure import Contest, Procedure, ProcedureTraits, Verdict

Draw = Callable[[int, np.random.Generator, int], Values]
"""So many replications of one system. The same generator state gives common random numbers."""
_BLOCK = 256


@dataclass(frozen=True)
class Output:
    """
    Attributes:
        searched: Whether each system has had two replications on common streams, and the four
            that looked best twelve, as after a search.
    """

    draw: Draw
    means: ArrayLike
    delta: float = 1.0
    searched: bool = False


class OutputSampler:
    def __init__(self, output: Output, seed: int, common: bool) -> None:
        self._draw, self._seed, self._common = output.draw, seed, common
        self._drawn = [np.empty(0)] * np.size(output.means)
        self.counts = np.zeros(len(self._drawn), int)

    def sample(self, systems: Indices, counts: Counts) -> list[Values]:
        answer = []
        for i, n in zip(systems, np.broadcast_to(counts, len(systems)), strict=True):
            while (have := len(self._drawn[i])) < n:
                rng = np.random.default_rng([self._seed, have, 0 if self._common else i + 1])
                self._drawn[i] = np.append(self._drawn[i], self._draw(i, rng, max(_BLOCK, have)))
            self.counts[i] = max(self.counts[i], n)
            answer.append(self._drawn[i][:n])
        return answer

    def fresh(self) -> list[Values]:
        return [drawn[:n] for drawn, n in zip(self._drawn, self.counts, strict=True)]


def selections(
    procedure: Procedure, output: Output, runs: int
) -> Iterator[tuple[bool, Verdict, OutputSampler]]:
    """For each seeded run: whether its answer is within δ, its verdict and its sampler."""
    means, traits = np.asarray(output.means), ProcedureTraits.of(procedure)
    everyone = range(len(means))
    for run in range(runs):
        search: list[Values] = []
        if output.searched:
            searcher = OutputSampler(output, 2 * run + 1, common=True)
            searcher.sample(np.argsort([-x.mean() for x in searcher.sample(everyone, 2)])[:4], 12)
            search = searcher.fresh()
        contest = Contest(len(means), output.delta, 0.95, search)
        decide = traits.wants_common_streams
        common = decide(contest) if decide else traits.common_random_numbers
        verdict = procedure.select(sampler := OutputSampler(output, 2 * run, common), contest)
        yield bool(means.max() - means[verdict.best] <= output.delta), verdict, sampler


def order_quantities(quantities: tuple[int, ...] = (135, 150), delta: float = 5) -> Output:
    """Demand seldom exceeds either order, so their profits mostly differ by a constant."""
    q = np.array(quantities)
    z = (q - 100) / 20
    sold = 100 - 20 * (norm.pdf(z) - z * norm.sf(z))
    return Output(
        lambda i, rng, n: 100 * np.minimum(rng.normal(100, 20, n), q[i]) - q[i],
        100 * sold - q,
        delta,
    )


def with_events(
    routine: ArrayLike, sigma: float, chance: ArrayLike, jump: float, searched: bool = False
) -> Output:
    """Normal days, and with each system's own chance a day that is better or worse by `jump`."""
    level, p = np.broadcast_arrays(np.asarray(routine, float), np.asarray(chance, float))
    return Output(
        lambda i, rng, n: rng.normal(level[i], sigma, n) + jump * (rng.random(n) < p[i]),
        level + jump * p,
        searched=searched,
    )


def spare_parts(other_choices: int = 1) -> Output:
    """Each spare costs 1 and halves the chance of an outage. Other choices only add cost."""
    spares, other = np.divmod(np.arange(6 * other_choices), other_choices)
    return with_events(-spares - 0.4 * other, 1, 0.04 * 0.5**spares, -200, searched=True)


def venture() -> Output:
    """The best of ten is lognormal, and usually looks the worst."""
    return Output(
        lambda i, rng, n: rng.normal(3.99, 1, n) if i else 5 * rng.lognormal(-1.125, 1.5, n),
        [5] + [3.99] * 9,
    )


def failures(chances: tuple[float, ...], delta: float) -> Output:
    """A mission fails or does not."""
    return Output(
        lambda i, rng, n: np.where(rng.random(n) < chances[i], -1.0, 0.0), -np.array(chances), delta
    )


def waiting_room() -> Output:
    """Seats cost 0.8 each, and each customer of a Poisson rush who finds none costs 25."""
    seats, arrivals = np.arange(14, 22), np.arange(80)
    lost = [poisson.pmf(arrivals, 10) @ np.maximum(arrivals - s, 0) for s in seats]
    return Output(
        lambda i, rng, n: (
            rng.normal(0, 1, n) - 0.8 * seats[i] - 25 * np.maximum(rng.poisson(10, n) - seats[i], 0)
        ),
        -0.8 * seats - 25 * np.array(lost),
        delta=0.25,
    )


def servers() -> Output:
    """The mean of 40 steady-state M/M/1 waits, and a cost that makes the slow server tempting."""
    loads, cost = np.array([0.9, 0.7, 0.5]), np.array([0, 5.45, 7.7])

    def draw(i: int, rng: np.random.Generator, n: int) -> Values:
        load = loads[i]
        first = (rng.random(n) < load) * rng.exponential(load / (1 - load), n)
        walk = np.cumsum(rng.exponential(load, (40, n)) - rng.exponential(1, (40, n)), axis=0)
        waits = walk - np.minimum(np.minimum.accumulate(walk), -first)
        return -cost[i] - waits.mean(axis=0)

    return Output(draw, -cost - loads**2 / (1 - loads))


def safety_stock() -> Output:
    """Holding is cheap, and a stock-out brings a fixed fine. The lead time's demand is normal."""
    stock = np.arange(130, 170, 5)
    return Output(
        lambda i, rng, n: -0.3 * (stock[i] - (d := rng.normal(100, 20, n))) - 150 * (d > stock[i]),
        -0.3 * (stock - 100) - 150 * norm.sf(stock, 100, 20),
        searched=True,
    )


def standby() -> Output:
    """An outage lasts a lognormal time. A standby unit makes it ten times rarer."""
    chance, cost = np.array([0.05, 0.005, 0.0005]), np.array([0, 2.68, 5])
    return Output(
        lambda i, rng, n: (
            rng.normal(-cost[i], 2, n) - (rng.random(n) < chance[i]) * 50 * rng.lognormal(0, 1, n)
        ),
        -cost - chance * 50 * np.exp(0.5),
    )


def warranty() -> Output:
    """Repairs with a Pareto tail, or a service contract at a fixed price."""
    return Output(
        lambda i, rng, n: rng.normal(-8.99, 0.5, n) if i else -15 * rng.pareto(2.5, n),
        [-10, -8.99],
    )


def many_lines() -> Output:
    """Of 200 layouts, the 20 leanest have the best routine and stop dead in 3% of shifts."""
    lean = np.arange(200) < 20
    routine = np.where(lean, 1.9 - np.arange(200) / 20, -(np.arange(200) - 20) / 15)
    return with_events(routine, 2, 0.03 * lean, -100, searched=True)


OUTPUTS = {
    "Order quantities: the difference is usually constant": order_quantities(),
    "A cheaper plan with a bad day in 25": with_events([-100, -98], 3, [0, 0.04], -100),
    "Spare parts against outages": spare_parts(),
    "A lognormal venture among nine steady ones": venture(),
    "Failure in 1% or 3% of missions": failures((0.01, 0.03), 0.019),
    "Seats against overflow": waiting_room(),
    "Servers, one near saturation": servers(),
    "Safety stock against a fine": safety_stock(),
    "Standby units against long outages": standby(),
    "Repairs with a Pareto tail": warranty(),
    "A windfall in 3% of years, one of eight": with_events(
        [-2] + [-0.01] * 7, 1, [0.03] + [0] * 7, 100
    ),
    "Six missions, 0.5% to 5% failing": failures((0.005, 0.026, 0.026, 0.03, 0.04, 0.05), 0.02),
    "200 layouts, the leanest of which stop dead": many_lines(),
    "Spare parts among 120 designs": spare_parts(other_choices=20),
}
