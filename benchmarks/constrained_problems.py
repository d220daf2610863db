"""Whole runs with requirements, against exact optima: `python -m benchmarks.constrained_problems`.

The part `optuna` needs the `bench` extra.
"""

import math
import statistics
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from scipy.special import ndtr, ndtri

import seeker
from benchmarks.parts import run_parts
from benchmarks.search.case import Rng, unshared_normal
from seeker import AtMost, Categorical, Integer, Problem, Real

SEARCH = 3000
_PER_TRIAL = 20


@dataclass(frozen=True)
class Case:
    """
    Attributes:
        exact: A design's true objective, and then the true figure of each requirement.
        optimum: The best objective among the designs that have this many margins to spare.
        cancels: Whether common streams cancel most of the noise.
    """

    problem: Problem
    delta: float
    exact: Callable[..., tuple[float, ...]]
    optimum: Callable[[float], float]
    cancels: bool

    def meets(self, design: dict[str, Any]) -> bool:
        pairs = zip(self.problem.requirements, self.exact(**design)[1:], strict=True)
        return all(each.unsigned(figure) >= each.least for each, figure in pairs)

    def gap(self, design: dict[str, Any]) -> float:
        """In δ, behind the best design with the margins to spare. Negative inside the margin."""
        behind = self.exact(**design)[0] - self.optimum(1)
        return (behind if self.problem.direction == "minimize" else -behind) / self.delta


def _known_cost() -> Case:
    """Four crews with known wages. Each adds to the wait as a queue does."""
    wages, loads, work = (30, 45, 25, 60), (3.5, 6.2, 8.4, 2.7), (6, 9, 4, 5)
    required = AtMost("wait", 5, margin=0.2)

    def cost(design: dict[str, Any]) -> Any:
        return sum(wage * staff for wage, staff in zip(wages, design.values(), strict=True))

    def waits(design: dict[str, Any]) -> list[Any]:
        return [w / (n - load) for w, n, load in zip(work, design.values(), loads, strict=True)]

    def model(rng: Rng, **design: int) -> dict[str, float]:
        return {"wait": float(rng.gamma(6, 1 / 6, 4) @ waits(design))}

    def optimum(spare: float) -> float:
        grid = dict(zip(space, np.ix_(*(np.arange(low, low + 20) for low in lows)), strict=True))
        return float(cost(grid)[sum(waits(grid)) <= required.limit - spare * required.margin].min())

    lows = [math.ceil(load) for load in loads]
    space = {f"crew{i}": Integer(low, low + 19) for i, low in enumerate(lows)}
    problem = Problem(model, space, direction="minimize", objective=cost, requirements=required)
    return Case(problem, 25, lambda **d: (cost(d), sum(waits(d))), optimum, cancels=True)


def _noisy_cost() -> Case:
    """Four speeds. The cost rises with each, and the delay falls."""
    prices, work = np.array([4.0, 9, 2, 6]), np.array([5.0, 3, 8, 2])
    required = AtMost("delay", 4, margin=0.2)

    def exact(**design: float) -> tuple[float, float]:
        speeds = np.array(list(design.values()))
        return float(prices @ speeds), float((work / speeds).sum())

    def model(rng: Rng, **design: float) -> dict[str, float]:
        (cost, delay), x = exact(**design), list(design.values())
        return {
            "cost": cost + 8 * unshared_normal(x, rng),
            "delay": delay * (1 + 0.2 * unshared_normal(x, rng)),
        }

    def optimum(spare: float) -> float:  # By Cauchy and Schwarz's inequality.
        return float(np.sqrt(prices * work).sum() ** 2 / (required.limit - spare * required.margin))

    space = {f"speed{i}": Real(0.5, 15) for i in range(4)}
    problem = Problem(model, space, direction="minimize", objective="cost", requirements=required)
    return Case(problem, 2, exact, optimum, cancels=False)


def _mixed_variables() -> Case:
    """A kind of machine, how many, a rule, and their speed, whose cost is its square."""
    kinds = {"basic": (10, 1.0), "fast": (17, 1.9), "twin": (30, 2.8)}  # Price and rate
    rules = {"fifo": (0, 1.0), "shortest": (4, 0.85), "batched": (-3, 1.3)}  # Price and work
    required = AtMost("lead_time", 6, margin=0.25)

    def exact(kind: str, machines: int, rule: str, speed: float) -> tuple[float, float]:
        (price, rate), (extra, work) = kinds[kind], rules[rule]
        cost = machines * (price + 6 * speed**2) + extra
        return cost, 1 + 60 * work / (machines * rate * speed)

    def model(rng: Rng, **design: Any) -> dict[str, float]:
        (cost, lead_time), (energy, demand) = exact(**design), rng.gamma(25, 1 / 25, 2).tolist()
        return {"cost": cost * (energy + demand) / 2, "lead_time": lead_time * demand}

    def optimum(spare: float) -> float:
        room = required.limit - spare * required.margin - 1
        return min(
            exact(kind, machines, rule, max(slowest, 0.5))[0]
            for kind in kinds
            for machines in range(1, 13)
            for rule in rules
            if (slowest := (exact(kind, machines, rule, 1)[1] - 1) / room) <= 3
        )

    space: dict[str, Any] = {
        "kind": Categorical(list(kinds)),
        "machines": Integer(1, 12),
        "rule": Categorical(list(rules)),
        "speed": Real(0.5, 3),
    }
    problem = Problem(model, space, direction="minimize", objective="cost", requirements=required)
    return Case(problem, 2, exact, optimum, cancels=True)


def _two_requirements() -> Case:
    """A profit whose peak breaks both a limit on a mean and one on a probability."""
    peak, slopes = np.array([7.0, 6, 8]), np.array([[1.0, 0.5, 0.2], [0.1, 0.4, 0.6]])
    energy = AtMost("energy", 9, margin=0.3)
    wear = AtMost("wear", 7, probability=0.9, margin=0.04)

    def means(design: dict[str, float]) -> list[float]:
        x = np.array(list(design.values()))
        return [100 - float(((x - peak) ** 2).sum()), *(slopes @ x).tolist()]

    def exact(**design: float) -> tuple[float, ...]:
        profit, used, worn = means(design)
        return profit, used, float(ndtr(wear.limit - worn))

    def model(rng: Rng, **design: float) -> dict[str, float]:
        outputs = zip(("profit", "energy", "wear"), means(design), (5, 1.2, 1), strict=True)
        x = list(design.values())
        return {name: mean + sigma * unshared_normal(x, rng) for name, mean, sigma in outputs}

    def optimum(spare: float) -> float:
        """The peak's projection on both limits, the optimum if both multipliers are positive."""
        limits = energy.limit - spare * energy.margin, wear.limit - ndtri(0.9 + spare * wear.margin)
        multipliers = np.linalg.solve(slopes @ slopes.T, slopes @ peak - limits)
        assert (multipliers > 0).all()
        return 100 - float(((multipliers @ slopes) ** 2).sum())

    space = {name: Real(0, 10) for name in ("feed", "heat", "pressure")}
    problem = Problem(
        model, space, direction="maximize", objective="profit", requirements=[energy, wear]
    )
    return Case(problem, 1.5, exact, optimum, cancels=False)


CASES = {
    "known cost": _known_cost(),
    "noisy cost": _noisy_cost(),
    "mixed variables": _mixed_variables(),
    "two requirements": _two_requirements(),
}


def _quality(case: Case, answers: list[Any]) -> str:
    """How many runs gave an answer that truly meets the limits, and the answers' gaps."""
    found = [design for design in answers if design is not None]
    gaps = [case.gap(design) for design in found] or [math.nan]
    meeting = sum(map(case.meets, found))
    return f"{meeting} of {len(answers)} | {statistics.fmean(gaps):.2f} | {max(gaps):.2f}"


def ours(runs: int) -> None:
    print("| Problem | Meet | Mean gap | Worst | Designs | Selection ÷ search: median | Range |")
    for name, case in CASES.items():
        options: dict[str, Any] = {"database": ":memory:", "progress": False, "workers": 1}
        options |= {"delta": case.delta, "search_replications": SEARCH}
        results = [seeker.optimize(case.problem, seed=seed, **options) for seed in range(runs)]
        ratios = [r.selection_replications / r.search_replications for r in results]
        designs = statistics.median(r.guarantee.systems for r in results)
        cost = f"{statistics.median(ratios):.1f} | {min(ratios):.1f} to {max(ratios):.1f}"
        quality = _quality(case, [r.best for r in results])
        print(f"| {name} | {quality} | {designs:,.0f} | {cost} |", flush=True)


def optuna(runs: int) -> None:
    from optuna import logging, samplers

    logging.set_verbosity(logging.ERROR)
    peers: dict[str, Callable[..., Any]] = {
        "TPE": partial(samplers.TPESampler, multivariate=True),
        # Its default population of 50 would leave three generations.
        "NSGA-II": partial(samplers.NSGAIISampler, population_size=15),
    }
    print("| Problem | Sampler | Meet | Mean gap | Worst |")
    for name, case in CASES.items():
        for peer, sampler in peers.items():
            answers = [_best_trial(case.problem, sampler(seed=seed), seed) for seed in range(runs)]
            print(f"| {name} | {peer} | {_quality(case, answers)} |", flush=True)


def _best_trial(problem: Problem, sampler: Any, seed: int) -> dict[str, Any] | None:
    """The best trial whose sample means meet the requirements."""
    from optuna import create_study

    study, rng = (
        create_study(sampler=sampler, direction=problem.direction),
        np.random.default_rng(seed),
    )

    def evaluate(trial: Any) -> float:
        design = {name: _suggest(trial, name, v) for name, v in problem.space.items()}
        rows: list[Any] = [problem.model(rng=rng, **design) for _ in range(_PER_TRIAL)]
        for each in problem.requirements:
            score = each.scores([row[each.output] for row in rows]).mean()
            trial.set_constraint(each.output, (each.least - score) / each.margin)
        if callable(problem.objective):
            return problem.objective(design)
        return statistics.fmean(row[problem.objective] for row in rows)

    study.optimize(evaluate, n_trials=SEARCH // _PER_TRIAL)
    try:
        return study.best_params
    except ValueError:  # No trial seemed to meet them.
        return None


def _suggest(trial: Any, name: str, variable: Any) -> Any:
    if isinstance(variable, Categorical):
        return trial.suggest_categorical(name, variable.choices)
    suggest = trial.suggest_int if isinstance(variable, Integer) else trial.suggest_float
    return suggest(name, variable.low, variable.high)


if __name__ == "__main__":
    run_parts([ours, optuna], runs=5)
