"""The achieved against the nominal probability of every procedure and interval, and its cost.

Run as `python -m benchmarks.procedures [--runs N] [WORD ...]`; words pick rows by their labels.
"""

import argparse
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
from scipy import signal, special

from benchmarks.synthetic import Noise, SyntheticSampler, normal
from seeker.sampler import Values
from seeker.selection import Contest, Verdict, intervals
from seeker.selection.names import named

K, DELTA, SIGMA, CONFIDENCE = 10, 1.0, 3.0, 0.95

# The leader is a hair more than δ ahead, so that no other system is a good selection.
ONE_AHEAD = np.append(np.zeros(K - 1), DELTA * (1 + 1e-9))
THREE_AHEAD = np.append(np.zeros(K - 3), [ONE_AHEAD[-1]] * 3)
SPREAD = np.arange(0, K * DELTA, DELTA, dtype=np.float64)
UNEQUAL = SIGMA * np.linspace(0.5, 1.5, K)


def gumbel(rng: np.random.Generator, size: int) -> Values:
    """Under this noise a system's chance of winning is proportional to exp(mean π / (σ √6))."""
    return (rng.gumbel(size=size) - np.euler_gamma) * math.sqrt(6) / math.pi


def autoregressive(rng: np.random.Generator, size: int, rho: float = 0.7) -> Values:
    """A stationary AR(1) series. It starts afresh at each draw: once or twice in a run."""
    shocks = rng.standard_normal(size)
    shocks[1:] *= math.sqrt(1 - rho**2)
    return signal.lfilter([1], [1, -rho], shocks)


def picks_the_best(verdict: Verdict) -> bool:
    return verdict.best == K - 1


def holds_the_best(verdict: Verdict) -> bool:
    return K - 1 in (verdict.subset or ())


def is_the_best_three(verdict: Verdict) -> bool:
    return set(verdict.subset or ()) == {K - 3, K - 2, K - 1}


def fails_the_last(verdict: Verdict) -> bool:
    return not holds_the_best(verdict)


@dataclass(frozen=True)
class Case:
    """A procedure, and systems that are least favourable to its promise. The last is the best."""

    name: str
    note: str = ""
    tuning: dict[str, Any] = field(default_factory=dict)
    is_right: Callable[[Verdict], bool] = picks_the_best
    means: Values = field(default_factory=ONE_AHEAD.copy)
    sigmas: Values | float = SIGMA
    noise: Noise = normal
    correlation: float = 0.0
    delta: float = DELTA
    nominal: float | None = CONFIDENCE

    @property
    def label(self) -> str:
        return f"{self.name}, {self.note}" if self.note else self.name


def _at_rate(rate: float) -> Values:
    """Means at which every system is above 0 this often."""
    return np.full(K, SIGMA * special.ndtri(rate))


_PAIRED = {"common_random_numbers": True}
_TWO_POINT = {"upper": 0, "plan": "two-point"}
_LIKELIER = ONE_AHEAD / DELTA * SIGMA * math.log(1.5) * math.sqrt(6) / math.pi

CASES = (
    Case("sort-screen-select"),
    Case("sequential"),
    Case("kim-nelson"),
    Case("rinott"),
    Case("rinott", "unequal σ", sigmas=UNEQUAL),
    Case("two-phase"),
    Case("two-phase", "unequal σ", sigmas=UNEQUAL),
    Case("dudewicz-dalal"),
    Case("dudewicz-dalal", "unequal σ", sigmas=UNEQUAL),
    Case("bechhofer", tuning={"sigma": SIGMA}),
    Case("sequential", "paired, correlation 0.8", _PAIRED, correlation=0.8),
    Case("kim-nelson", "paired, correlation 0.8", _PAIRED, correlation=0.8),
    Case("clark-yang", "correlation 0.8", correlation=0.8),
    Case("clark-yang", "correlation 0.8, unequal σ", sigmas=UNEQUAL, correlation=0.8),
    Case("nelson-matejcik", "correlation 0.8", correlation=0.8),
    Case(
        "nelson-matejcik",
        "correlation 0.8, unequal σ",
        sigmas=UNEQUAL,
        correlation=0.8,
        nominal=None,
    ),
    Case("ocba", nominal=None),
    Case("dudewicz-zaino", "autocorrelation 0.7", noise=autoregressive, nominal=None),
    Case("rinott", "autocorrelation 0.7", noise=autoregressive, nominal=None),
    Case("subset", "no δ, equal means", {}, holds_the_best, np.zeros(K), delta=0.0),
    Case("subset", "with δ", {}, holds_the_best),
    Case("koenig-law", "3 that hold the best", {}, holds_the_best),
    Case("koenig-law", "the best 3", {"all_best": True}, is_the_best_three, THREE_AHEAD),
    Case("multinomial", "ratio 1.5", means=_LIKELIER, noise=gumbel),
    Case("limit-standard", "demonstration fails 1%", {"upper": 0}, fails_the_last, _at_rate(0.01)),
    Case("limit-standard", "two-point passes 1%", _TWO_POINT, holds_the_best, _at_rate(0.01)),
    Case(
        "limit-standard",
        "two-point fails 2%",
        _TWO_POINT,
        fails_the_last,
        _at_rate(0.02),
        nominal=0.9,
    ),
)


@dataclass(frozen=True)
class Score:
    """Shares of the runs, and the mean cost. `covered` is None if no run gave MCB intervals."""

    right: float
    covered: float | None
    replications: float


def score(
    case: Case, runs: int, confidence: float = CONFIDENCE, means: Values | None = None
) -> Score:
    procedure = named(case.name, **case.tuning)
    means = case.means if means is None else means
    right, covered, spent = [], [], []
    for seed in range(runs):
        sampler = SyntheticSampler(means, case.sigmas, seed, case.noise, case.correlation)
        verdict = procedure.select(sampler, Contest(K, case.delta, confidence, seed=seed))
        right.append(case.is_right(verdict))
        spent.append(sampler.replications)
        if verdict.mcb:
            rivals = {i: max(means[j] for j in verdict.mcb if j != i) for i in verdict.mcb}
            covered.append(all(a <= means[i] - rivals[i] <= b for i, (a, b) in verdict.mcb.items()))
    coverage = float(np.mean(covered)) if covered else None
    return Score(float(np.mean(right)), coverage, float(np.mean(spent)))


@dataclass(frozen=True)
class IntervalCase:
    """A method for data in hand, and five systems that meet its assumptions."""

    label: str
    is_right: Callable[[Sequence[Values], float, Values], bool]
    counts: tuple[int, ...] = (8, 12, 16, 20, 24)
    sigmas: tuple[float, ...] = (1, 1, 1, 1, 1)
    correlation: float = 0.0
    lead: float = 3.0  # MCB errs most often when one system is far ahead.


def _covers(
    method: Callable[[Sequence[Values], float], list[intervals.Interval]],
    samples: Sequence[Values],
    confidence: float,
    means: Values,
) -> bool:
    def truth(row: intervals.Interval) -> float:
        other = np.delete(means, row.system).max() if row.other is None else means[row.other]
        return means[row.system] - other

    return all(row.low <= truth(row) <= row.high for row in method(samples, confidence))


def _keeps(paired: bool, samples: Sequence[Values], confidence: float, means: Values) -> bool:
    return len(means) - 1 in intervals.may_be_best(samples, confidence, paired=paired)


_SIGMAS, _PAIRS = (3, 0.5, 2, 1, 1.5), (16,) * 5

INTERVAL_CASES = (
    IntervalCase("paired_t", partial(_covers, intervals.paired_t), _PAIRS, _SIGMAS, 0.8),
    IntervalCase("welch_t", partial(_covers, intervals.welch_t), sigmas=_SIGMAS),
    IntervalCase("tukey", partial(_covers, intervals.tukey)),
    IntervalCase("dunnett", partial(_covers, intervals.dunnett)),
    IntervalCase("mcb", partial(_covers, intervals.mcb)),
    IntervalCase("may_be_best", partial(_keeps, False), sigmas=_SIGMAS, lead=0),
    IntervalCase("may_be_best, paired", partial(_keeps, True), _PAIRS, _SIGMAS, 0.8, lead=0),
)


def coverage(case: IntervalCase, runs: int, confidence: float = CONFIDENCE) -> float:
    means, right = np.append(np.zeros(len(case.counts) - 1), case.lead), 0
    for seed in range(runs):
        sampler = SyntheticSampler(means, case.sigmas, seed, correlation=case.correlation)
        right += case.is_right(sampler.sample(range(len(means)), case.counts), confidence, means)
    return right / runs


def _share(value: float | None) -> str:
    return "" if value is None else f"{value:.3f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=4000)
    parser.add_argument("words", nargs="*")
    arguments = parser.parse_args()
    runs, words = arguments.runs, arguments.words or [""]

    print(f"{runs:,} runs a row: a standard error of {math.sqrt(0.95 * 0.05 / runs):.4f} at 0.95\n")
    print("| Procedure | Nominal | Achieved | MCB coverage | Replications | With spread means |")
    print("|---|---|---|---|---|---|")
    for case in CASES:
        if any(word in case.label for word in words):
            hard = score(case, runs)
            easy = score(case, max(runs // 10, 1), means=SPREAD)
            print(
                f"| {case.label} | {case.nominal or 'none'} | {hard.right:.3f} "
                f"| {_share(hard.covered)} | {hard.replications:,.0f} | {easy.replications:,.0f} |",
                flush=True,
            )
    print("\n| Method | Nominal | Achieved |\n|---|---|---|")
    for method in INTERVAL_CASES:
        if any(word in method.label for word in words):
            print(f"| {method.label} | {CONFIDENCE} | {coverage(method, runs):.3f} |", flush=True)


if __name__ == "__main__":
    main()
