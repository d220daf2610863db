"""Other optimizers, each told the mean of a fixed number of replications per trial.

An infeasible proposal costs a peer no replications. Optuna's samplers go by rank, and are told
a value worse than any real one that grows with the excess. Nevergrad has constraints of its own.
"""

import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

from benchmarks.search.problems import Case
from seeker.definition.space import Design

_INFEASIBLE = 1e9
_PROPOSALS_PER_TRIAL = 5

Evaluate = Callable[[Design], float]
Recommend = Callable[[], Design | None]
Peer = Callable[[Case, Evaluate, int, int], Iterator[Recommend]]
"""Given the number of trials and a seed, yields after every proposal."""


def _optuna(
    sampler_name: str, case: Case, evaluate: Evaluate, trials: int, seed: int
) -> Iterator[Recommend]:
    import optuna

    optuna.logging.set_verbosity(optuna.logging.ERROR)
    study = optuna.create_study(sampler=getattr(optuna.samplers, sampler_name)(seed=seed))
    space = case.space
    # CMA-ES would draw categories at random, so it gets them as numbers.
    distributions = {
        name: optuna.distributions.CategoricalDistribution(range(size))
        if unordered and sampler_name == "TPESampler"
        else optuna.distributions.IntDistribution(0, size - 1)
        for name, size, unordered in zip(
            case.variables, space.sizes, space.categorical, strict=True
        )
    }

    def design(levels: dict[str, int]) -> Design:
        return space.design(tuple(levels[name] for name in case.variables))

    while True:
        trial = study.ask(distributions)  # type: ignore[arg-type]
        study.tell(trial, evaluate(design(trial.params)))
        yield lambda: design(study.best_params)


def _nevergrad(
    optimizer_name: str, case: Case, evaluate: Evaluate, trials: int, seed: int
) -> Iterator[Recommend]:
    import nevergrad as ng

    space = case.space
    np.random.seed(seed)  # some of its optimizers draw from the global state
    levels = ng.p.Tuple(
        *(
            ng.p.Choice(range(size))
            if unordered
            else ng.p.Scalar(lower=0, upper=size - 1).set_integer_casting()
            for size, unordered in zip(space.sizes, space.categorical, strict=True)
        )
    )
    levels.random_state = np.random.RandomState(seed)
    levels.function.deterministic = False  # NGOpt then chooses a method for noisy functions
    if case.excess:
        levels.register_cheap_constraint(lambda point: case.feasible(space.design(point)))
    optimizer = ng.optimizers.registry[optimizer_name](levels, budget=trials)
    while True:
        candidate = optimizer.ask()
        optimizer.tell(candidate, evaluate(space.design(candidate.value)))
        yield lambda: space.design(optimizer.recommend().value)


def _random(case: Case, evaluate: Evaluate, trials: int, seed: int) -> Iterator[Recommend]:
    rng, space = np.random.default_rng([seed, 1]), case.space
    while True:
        point = tuple(rng.integers(space.sizes).tolist())
        if space.feasible(point):
            evaluate(space.design(point))
            yield lambda: None


PEERS: dict[str, Peer] = {
    "TPE": partial(_optuna, "TPESampler"),
    "CMA-ES": partial(_optuna, "CmaEsSampler"),
    "NGOpt": partial(_nevergrad, "NGOpt"),
    "TBPSA": partial(_nevergrad, "TBPSA"),
    "random": _random,
}


def peer_gaps(
    peer: str, case: Case, per_trial: int, budgets: list[int], seed: int
) -> dict[int, float]:
    """The gap of the peer's own recommendation as one run passes each of the rising budgets.

    Where it recommends nothing feasible, its best trial stands in.
    """
    rng = np.random.default_rng([seed, per_trial])
    tried: list[tuple[float, Any]] = []

    def evaluate(design: Design) -> float:
        if case.excess and not case.feasible(design):
            return _INFEASIBLE + case.excess(case.values(design))
        values = case.values(design)
        tried.append(
            (sum(case.replicate(values, rng) for _ in range(per_trial)) / per_trial, design)
        )
        return tried[-1][0]

    gaps, proposals = {}, 0
    run = PEERS[peer](case, evaluate, budgets[-1] // per_trial, seed)
    with warnings.catch_warnings(action="ignore"):
        for budget in budgets:
            trials = budget // per_trial
            while not tried or (len(tried) < trials and proposals < _PROPOSALS_PER_TRIAL * trials):
                recommend = next(run)
                proposals += 1
            design = recommend()
            if design is None or not case.feasible(design):
                design = min(tried, key=lambda trial: trial[0])[1]
            gaps[budget] = case.gap(design)
    return gaps
