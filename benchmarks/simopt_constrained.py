"""SimOpt's problems with stochastic constraints: `python -m benchmarks.simopt_constrained`.

`simoptlib` holds NumPy back, so install it and Scenario Seeker in an environment of their own.
"""

import random
import statistics
from collections.abc import Sequence
from typing import Any

import numpy as np

import seeker
from benchmarks.parts import run_parts

_SEARCH = 3000
_FRESH = 10_000


def _replicate(source: Any, x: Sequence[float], seed: int) -> Any:
    """One replication by SimOpt's own code. Python's generator is quicker to seed than its own."""
    source.model.factors.update(source.vector_to_factor_dict(tuple(x)))
    streams = [random.Random(f"{seed} {i}") for i in range(source.model.n_rngs)]
    source.model.before_replicate(streams)
    return source.replicate(tuple(x))


def _stated(source: Any, element: seeker.Real, margin: float, *, known: bool) -> seeker.Problem:
    """SimOpt asks that a random part's mean, plus a fixed part, be at most 0."""

    def model(x: Sequence[float], seed: int) -> dict[str, float]:
        found = _replicate(source, x, seed)
        outputs = {f"c{j}": float(c.stochastic) for j, c in enumerate(found.stochastic_constraints)}
        return {"total": float(found.objectives[0].value()), **outputs}

    constraints = _replicate(source, source.factors["initial_solution"], 0).stochastic_constraints
    return seeker.Problem(
        model,
        {"x": seeker.Vector(element, source.dim)},
        direction="minimize",
        objective=(lambda design: sum(design["x"])) if known else "total",  # Unit costs are 1.
        requirements=[
            seeker.AtMost(f"c{j}", -c.deterministic, margin=margin)
            for j, c in enumerate(constraints)
        ],
    )


def _solve(source: Any, problem: seeker.Problem, delta: float, runs: int) -> None:
    print("| Seed | Objective | Tightest constraint (≤ 0) | Standard error | Selection ÷ search |")
    options: dict[str, Any] = {"database": ":memory:", "progress": False, "workers": 1}
    for seed in range(runs):
        result = seeker.optimize(
            problem, delta=delta, search_replications=_SEARCH, seed=seed, **options
        )
        ratio = result.selection_replications / result.search_replications
        if not isinstance(result.best, dict):
            print(f"| {seed} | no answer | | | {ratio:.1f} |", flush=True)
            continue
        # The run's seeds are never negative, so these replications are new.
        fresh = [_replicate(source, result.best["x"], -1 - i) for i in range(_FRESH)]
        values = np.array([[c.value() for c in each.stochastic_constraints] for each in fresh])
        tightest = values[:, values.mean(axis=0).argmax()]
        objective = statistics.fmean(each.objectives[0].value() for each in fresh)
        check = f"{tightest.mean():.3f} | {tightest.std(ddof=1) / _FRESH**0.5:.3f}"
        print(f"| {seed} | {objective:.2f} | {check} | {ratio:.1f} |", flush=True)


def san(runs: int) -> None:
    from simopt.models.san import SANLongestPathStochastic

    source = SANLongestPathStochastic()
    problem = _stated(source, seeker.Real(0.01, 100, log=True), 0.5, known=False)
    _solve(source, problem, 0.5, runs)


def contam(runs: int) -> None:
    from simopt.models.contam import ContaminationTotalCostCont

    source = ContaminationTotalCostCont()
    _solve(source, _stated(source, seeker.Real(0, 1), 0.05, known=True), 0.1, runs)


def facsize(runs: int) -> None:
    from simopt.models.facilitysizing import FacilitySizingTotalCost

    source = FacilitySizingTotalCost()  # It has no upper bound, and starts from 300.
    _solve(source, _stated(source, seeker.Real(0, 400), 0.02, known=True), 10, runs)


if __name__ == "__main__":
    run_parts([san, contam, facsize], runs=3)
