"""Sets of systems with known means, on which a selection can be scored. Throughout, δ is 1."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from benchmarks.synthetic import Noise, SyntheticSampler, normal
from seeker.sampler import OutOfBudget, Values
from seeker.selection.procedure import Contest, Procedure, Verdict
from seeker.selection.sequential.procedure import Sequential

# A system exactly δ behind is a good selection, so the worst case is a hair further.
LEAD = 1 + 1e-6
CONFIDENCE = 0.95


def exponential(rng: np.random.Generator, size: int) -> Values:
    return rng.standard_exponential(size) - 1


def lognormal(rng: np.random.Generator, size: int) -> Values:
    return (rng.lognormal(size=size) - np.exp(0.5)) / np.sqrt(math.e * (math.e - 1))


def rare_event(rng: np.random.Generator, size: int) -> Values:
    return ((rng.random(size) < 0.1) - 0.1) / 0.3


def gamma(skewness: float) -> Noise:
    shape = 4 / skewness**2
    return lambda rng, size: (rng.standard_gamma(shape, size) - shape) * skewness / 2


def mirrored(noise: Noise) -> Noise:
    return lambda rng, size: -noise(rng, size)


def batched(noise: Noise, batch_size: int) -> Noise:
    """Averages of `batch_size` values, scaled back to variance 1."""
    return lambda rng, size: (
        noise(rng, size * batch_size).reshape(size, batch_size).sum(axis=1) / batch_size**0.5
    )


class EventSampler(SyntheticSampler):
    """Every output is 0 or `jump`, so equal outputs say nothing of which mean is better."""

    jump = 1.0

    def _draw(self, system: int, count: int) -> None:
        chance = self.means[system] / self.jump
        events = self._rng.random(count - len(self._drawn[system])) < chance
        self._drawn[system] = np.concatenate((self._drawn[system], events * self.jump))


@dataclass(frozen=True)
class Systems:
    """The truth about k systems, and the search's data on them.

    Attributes:
        jump: If not 0, outputs are this or 0, and `sigmas` and `noise` are ignored.
    """

    means: Values
    sigmas: ArrayLike
    noise: Noise = normal
    correlation: float = 0.0
    jump: float = 0.0
    search: tuple[Values, ...] = ()
    nominee: int | None = None

    def sampler(self, seed: int, limit: float = np.inf) -> SyntheticSampler:
        if not self.jump:
            return SyntheticSampler(
                self.means, self.sigmas, seed, self.noise, self.correlation, limit
            )
        sampler = EventSampler(self.means, 0, seed, limit=limit)
        sampler.jump = self.jump
        return sampler

    def contest(self, confidence: float = CONFIDENCE) -> Contest:
        return Contest(len(self.means), 1.0, confidence, self.search, nominee=self.nominee)


Case = Callable[[np.random.Generator], Systems]


def slippage(
    k: int, sigmas: ArrayLike = 3.0, noise: Noise = normal, correlation: float = 0.0
) -> Case:
    """The least favourable means: the last system leads all the others by δ."""
    return lambda _: Systems(np.append(np.zeros(k - 1), LEAD), sigmas, noise, correlation)


def any_lead(k: int, noise: Noise = normal) -> Case:
    """One system leads by between 0.2σ and 2σ, and σ is so large that δ is never reached."""
    return lambda rng: Systems(np.append(np.zeros(k - 1), 200 * 10 ** rng.random()), 1000, noise)


def spread_out(k: int, sigma: float = 3.0) -> Case:
    """Half the rivals lie inside the indifference zone, and half just outside it."""
    means = np.append(np.zeros(k // 2), np.linspace(0.05, LEAD, k - k // 2))
    return lambda _: Systems(means, sigma)


def gamma_gaps(k: int, shape: float, scale: float) -> Case:
    return lambda rng: Systems(-rng.gamma(shape, scale, k), rng.uniform(2, 5, k))


def events(k: int, best: float, others: float) -> Case:
    """Events with these probabilities: gains if the best has more of them, otherwise losses."""
    jump = LEAD / (best - others)
    return lambda _: Systems(jump * np.append(np.full(k - 1, others), best), 0, jump=jump)


def searched(case: Case, fewest: int = 1, most: int = 3) -> Case:
    """The same systems, after a search that gave each between `fewest` and `most` replications."""

    def draw(rng: np.random.Generator) -> Systems:
        systems = case(rng)
        k = len(systems.means)
        counts = rng.integers(fewest, most, k, endpoint=True)
        search = systems.sampler(int(rng.integers(2**63))).sample(range(k), counts)
        return replace(systems, search=tuple(search))

    return draw


def correlated(case: Case, correlation: float, nominee: int | None = None) -> Case:
    """The same systems on common streams; with a nominee, after a search that named it."""

    def draw(rng: np.random.Generator) -> Systems:
        return replace(case(rng), correlation=correlation, nominee=nominee)

    return draw if nominee is None else searched(draw, 8, 8)


def adversarial(k: int, count: int = 10) -> Case:
    """A search that adds a new best system only while the present best also looks best.

    So it ends with a best system whose data are unlucky. The idea is Eckman and Henderson's.
    """

    def draw(rng: np.random.Generator) -> Systems:
        noise = rng.standard_normal((k, count))
        errors, means = noise.mean(axis=1), np.zeros(k)
        best = apparent = 0
        for i in range(1, k):
            if best == apparent:
                means[i], best = means[best] + LEAD, i
            else:
                means[i] = means[best] - LEAD
            if means[i] + errors[i] > means[apparent] + errors[apparent]:
                apparent = i
        return Systems(means, 1.0, search=tuple(means[:, None] + noise))

    return draw


@dataclass(frozen=True)
class Trial:
    """One run of a procedure. `loss` is how far the chosen system's mean is behind the best."""

    contest: Contest
    verdict: Verdict
    sampler: SyntheticSampler
    loss: float

    @property
    def holds(self) -> bool:
        return self.loss <= self.verdict.delta


def trials(
    procedure: Procedure,
    case: Case,
    runs: int,
    limit: float = np.inf,
    confidence: float = CONFIDENCE,
) -> Iterator[Trial]:
    """Seeded runs. One that reaches `limit` replications ends as a run does at its deadline."""
    for run in range(runs):
        rng = np.random.default_rng([run, 1])
        systems = case(rng)
        contest, sampler = systems.contest(confidence), systems.sampler(run, limit)
        try:
            verdict = procedure.select(sampler, contest)
        except OutOfBudget:
            interim = getattr(procedure, "interim", Sequential().interim)
            verdict = interim(contest, sampler.fresh())
        yield Trial(contest, verdict, sampler, systems.means.max() - systems.means[verdict.best])
