"""Other optimizers, each told the mean of a fixed number of replications per trial.

An infeasible proposal costs a peer no replications. Those that go by rank are told a value worse
than any real one that grows with the excess. Nevergrad has constraints of its own.
"""

import math
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from benchmarks.search.case import Case
from benchmarks.search.encoding import Encoding, Parameter
from seeker.definition.space import Design

_INFEASIBLE = 1e9
_PROPOSALS_PER_TRIAL = 5

Evaluate = Callable[[Design], float]
Recommend = Callable[[], Design] | None
Optimizer = Callable[[Case, Evaluate, int, int], Iterator[Recommend]]
"""Given the number of trials and a seed, yields after every proposal."""


def _suggest(trial: Any, parameter: Parameter) -> Any:
    if parameter.kind == "category":
        return trial.suggest_categorical(parameter.name, range(int(parameter.high) + 1))
    suggest = trial.suggest_int if parameter.kind == "whole" else trial.suggest_float
    return suggest(parameter.name, parameter.low, parameter.high, log=parameter.log)


def _study(sampler: str, **settings: Any) -> Any:
    import optuna

    optuna.logging.set_verbosity(optuna.logging.ERROR)
    return optuna.create_study(sampler=getattr(optuna.samplers, sampler)(**settings))


def _tpe(case: Case, evaluate: Evaluate, trials: int, seed: int) -> Iterator[Recommend]:
    conditional = any(variable.when for variable in case.variables.values())
    study = _study("TPESampler", seed=seed, multivariate=True, group=conditional)
    encoding = Encoding(case)
    while True:
        trial = study.ask()
        study.tell(trial, evaluate(encoding.design(partial(_suggest, trial))))
        yield None


def _gp(case: Case, evaluate: Evaluate, trials: int, seed: int) -> Iterator[Recommend]:
    study, encoding, feasible = _study("GPSampler", seed=seed), Encoding(case), []

    def choose(trial: Any, parameter: Parameter) -> Any:
        # It searches along each whole number in turn, which with dozens takes seconds a trial.
        if parameter.kind == "whole":
            return parameter.at(trial.suggest_float(parameter.name, 0, 1))
        return _suggest(trial, parameter)

    while True:
        trial = study.ask()
        # It draws at random any parameter that some trial lacks, so every trial asks for all.
        chosen = {parameter: choose(trial, parameter) for parameter in encoding.parameters}
        if (value := evaluate(encoding.design(chosen.__getitem__))) < _INFEASIBLE / 2:
            feasible.append(value)
        # A huge penalty would flatten its model of the rest. A trial told NaN is left out.
        study.tell(trial, min(value, max(feasible)) if feasible else math.nan)
        yield None


def _cma_es(case: Case, evaluate: Evaluate, trials: int, seed: int) -> Iterator[Recommend]:
    """The library and the settings of Optuna's CmaEsSampler, which is twenty times slower."""
    from cmaes import CMA

    encoding = Encoding(case)
    size = len(encoding.parameters)
    cube = np.tile([0.0, 1.0], (size, 1))
    optimizer = CMA(np.full(size, 0.5), 1 / 6, bounds=cube, seed=seed, n_max_resampling=10 * size)
    while True:
        generation = []
        for _ in range(optimizer.population_size):
            shares = optimizer.ask()
            generation.append((shares, evaluate(encoding.design_at(shares.tolist()))))
            yield lambda: encoding.design_at(optimizer.mean.tolist())
        optimizer.tell(generation)


def _nevergrad(
    name: str, case: Case, evaluate: Evaluate, trials: int, seed: int
) -> Iterator[Recommend]:
    import nevergrad as ng

    encoding = Encoding(case)
    categories = [p for p in encoding.parameters if p.kind == "category"]
    wholes = [p for p in encoding.parameters if p.kind == "whole" and not p.log]
    shares = [p for p in encoding.parameters if p not in categories + wholes]

    def array(highs: Any) -> Any:
        return ng.p.Array(init=highs / 2).set_mutation(sigma=highs / 6).set_bounds(0 * highs, highs)

    def design(values: dict[str, Any]) -> Design:
        chosen = {p: values[p.name] for p in categories}
        chosen |= {p: int(values["wholes"][i]) for i, p in enumerate(wholes)}
        chosen |= {p: p.at(float(values["shares"][i])) for i, p in enumerate(shares)}
        return encoding.design(chosen.__getitem__)

    np.random.seed(seed)  # some of its optimizers draw from the global state
    parts = {p.name: ng.p.Choice(range(int(p.high) + 1)) for p in categories}
    if wholes:
        parts["wholes"] = array(np.array([p.high for p in wholes], float)).set_integer_casting()
    if shares:
        parts["shares"] = array(np.ones(len(shares)))
    space = ng.p.Dict(**parts)
    space.random_state = np.random.RandomState(seed)
    space.function.deterministic = False  # NGOpt then chooses a method for noisy functions
    if case.excess:
        space.register_cheap_constraint(lambda values: case.feasible(design(values)))
    optimizer = ng.optimizers.registry[name](space, budget=trials)
    while True:
        candidate = optimizer.ask()
        optimizer.tell(candidate, evaluate(design(candidate.value)))
        yield lambda: design(optimizer.recommend().value)


def _random(case: Case, evaluate: Evaluate, trials: int, seed: int) -> Iterator[Recommend]:
    rng, encoding = np.random.default_rng([seed, 1]), Encoding(case)
    while True:
        design = encoding.design_at(rng.random(len(encoding.parameters)).tolist())
        if case.feasible(design):
            evaluate(design)
            yield None


OPTIMIZERS: dict[str, Optimizer] = {
    "TPE": _tpe,
    "GP": _gp,
    "CMA-ES": _cma_es,
    "NGOpt": partial(_nevergrad, "NGOpt"),
    "TBPSA": partial(_nevergrad, "TBPSA"),
    "random": _random,
}


@dataclass(frozen=True)
class Peer:
    """An optimizer, how its answer is read, and how much computing it is given.

    Attributes:
        fewest_trials: Fewer, each with more replications, are not tried.
        most_trials: Most optimizers slow down as their trials mount up.
        slow_from: Runs of this many trials or more have few seeds.
        recommends: Its answer is its own recommendation, and not its best trial.
    """

    optimizer: str
    fewest_trials: int
    most_trials: int
    slow_from: float = math.inf
    recommends: bool = False

    def grid(self, budget: int) -> list[int]:
        """The replications per trial that it is tried with: round numbers, if any fit."""
        trials = range(self.fewest_trials, self.most_trials + 1)
        fitting = [n for n in (1, 3, 10, 30, 100) if budget // n in trials]
        return fitting or [math.ceil(budget / self.most_trials)]


PEERS = {
    "TPE": Peer("TPE", 100, 340, slow_from=300),
    "GP": Peer("GP", 60, 60, slow_from=0),
    "CMA-ES": Peer("CMA-ES", 30, 10_000),
    "NGOpt": Peer("NGOpt", 100, 340, recommends=True),
    "TBPSA": Peer("TBPSA", 100, 340, recommends=True),
    "random": Peer("random", 100, 1000),
    # Under noise the mean of its distribution beats the best trial, which is all Optuna returns.
    "CMA-ES mean": Peer("CMA-ES", 30, 10_000, recommends=True),
}


def peer_gaps(
    optimizer: str, case: Case, per_trial: int, budgets: list[int], seed: int
) -> dict[int, tuple[float, float]]:
    """The gaps of the best trial and of the recommendation, as one run passes the rising budgets.

    Where it recommends nothing feasible, its best trial stands in.
    """
    rng = np.random.default_rng([seed, per_trial])
    tried: list[tuple[float, Design]] = []

    def evaluate(design: Design) -> float:
        values = case.values(design)
        if case.excess and not case.feasible(design):
            return _INFEASIBLE + case.excess(values)
        mean = sum(case.replicate(values, rng) for _ in range(per_trial)) / per_trial
        tried.append((mean, design))
        return mean

    gaps, proposals = {}, 0
    run = OPTIMIZERS[optimizer](case, evaluate, budgets[-1] // per_trial, seed)
    with warnings.catch_warnings(action="ignore"):
        for budget in budgets:
            trials = budget // per_trial
            while not tried or (len(tried) < trials and proposals < _PROPOSALS_PER_TRIAL * trials):
                recommend = next(run)
                proposals += 1
            best = min(tried, key=lambda trial: trial[0])[1]
            answer = recommend() if recommend else best
            gaps[budget] = case.gap(best), case.gap(answer if case.feasible(answer) else best)
    return gaps
