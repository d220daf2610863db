"""How often a nominal 0.95 holds: `python -m benchmarks.guarantee [PART ...]`."""

import numpy as np

from benchmarks.contests import (
    Case,
    Trial,
    adversarial,
    any_lead,
    batched,
    correlated,
    exponential,
    gamma,
    lognormal,
    mirrored,
    rare_event,
    searched,
    slippage,
    spread_out,
    trials,
)
from benchmarks.ordinary_outputs import OUTPUTS, selections
from benchmarks.parts import run_parts
from benchmarks.synthetic import normal
from seeker.selection.procedure import Procedure
from seeker.selection.published.kim_nelson import KimNelson
from seeker.selection.published.sort_screen_select import SortScreenSelect
from seeker.selection.sequential.procedure import Sequential
from seeker.selection.skew import skew_warning

BOUNDS_ALONE = Sequential(least_replications=1)
ANCHORED_CASES = {
    name: tuple(correlated(case, correlation, anchor) for case in (slippage(10, 3.0), any_lead(10)))
    for name, correlation, anchor in (
        ("Independent", 0.0, None),
        ("Correlation 0.8, no search", 0.8, None),
        ("Correlation 0.8, the best as anchor", 0.8, 9),
        ("Correlation 0.8, a poor anchor", 0.8, 0),
    )
}
RISING = np.linspace(1, 6, 10)
NORMAL_CASES = {
    "Least favourable, k = 2": slippage(2),
    "Least favourable, k = 10": slippage(10),
    "Least favourable, k = 100": slippage(100),
    "k = 10, after a search": searched(slippage(10)),
    "σ from 1 to 6, the best widest": slippage(10, RISING),
    "σ from 1 to 6, the best narrowest": slippage(10, RISING[::-1]),
    "Spread inside the indifference zone": spread_out(10),
    "Adversarial search, k = 100": adversarial(100),
}
LONG_TAILS = {
    f"{name}, {side} tail": shape(noise)
    for name, noise in (
        ("Exponential", exponential),
        ("Lognormal", lognormal),
        ("Rare event", rare_event),
    )
    for side, shape in (("right", lambda noise: noise), ("left", mirrored))
}


def rate(procedure: Procedure, case: Case, runs: int, limit: float = np.inf) -> float:
    """The share of runs whose choice is within the δ that they claim."""
    return float(np.mean([trial.holds for trial in trials(procedure, case, runs, limit)]))


def warns_of_skew(trial: Trial) -> bool:
    fresh = trial.sampler.fresh()
    return skew_warning([fresh[system] for system in trial.verdict.contenders]) is not None


def _row(name: str, *figures: float) -> None:
    print(f"| {name} | {' | '.join(f'{figure:.3f}' for figure in figures)} |", flush=True)


def normal_outputs(runs: int) -> None:
    print("| Systems | Sort-screen-select | Kim–Nelson |")
    for name, case in NORMAL_CASES.items():
        _row(
            name, *(rate(procedure, case, runs) for procedure in (SortScreenSelect(), KimNelson()))
        )


def reuse(runs: int) -> None:
    print("| With reuse_search_data | Sort-screen-select |")
    for name, size, case in (
        ("First stages from 5 to 30", 5, searched(slippage(10), 1, 30)),
        ("The same, σ from 1 to 6", 5, searched(slippage(10, RISING), 1, 30)),
        ("Adversarial search, k = 100", 10, adversarial(100)),
        ("Adversarial search, k = 1,000", 10, adversarial(1000)),
    ):
        _row(name, rate(SortScreenSelect(first_stage=size, reuse_search_data=True), case, runs))


def anchored(runs: int) -> None:
    """With no least counts, so that the bounds alone have to keep the promise."""
    print("| Systems | Holds | Stopped after 150 |")
    for name, (case, early) in ANCHORED_CASES.items():
        _row(name, rate(BOUNDS_ALONE, case, runs), rate(BOUNDS_ALONE, early, runs, 150))


def hard_for_sequential(runs: int) -> None:
    print("| Systems | Holds |")
    for name in ("Least favourable, k = 2", "σ from 1 to 6, the best widest"):
        _row(name, rate(BOUNDS_ALONE, NORMAL_CASES[name], runs))
    _row("Adversarial search, k = 30", rate(BOUNDS_ALONE, adversarial(30), runs))


def ordinary_outputs(runs: int) -> None:
    print("| Output | Right | Median replications |")
    for name, output in OUTPUTS.items():
        # Those with many designs take far longer, so they get a tenth of the runs.
        count = runs if np.size(output.means) < 100 else max(runs // 10, 1)
        outcomes = selections(Sequential(), output, count)
        right, cost = zip(*((r, sampler.counts.sum()) for r, _, sampler in outcomes), strict=True)
        print(f"| {name} | {np.mean(right):.3f} | {np.median(cost):,.0f} |", flush=True)


def long_tails(runs: int) -> None:
    """The best of 100 has σ = 6δ and the rest σ = δ, so they say little about its tail."""
    print("| Noise | sequential |")
    for name in [name for name in LONG_TAILS if "right" in name]:
        _row(name, rate(Sequential(), slippage(100, [1] * 99 + [6], LONG_TAILS[name]), runs))


def skew(runs: int) -> None:
    print("| Noise | Sort-screen-select holds | Warned |")
    for name, noise in {
        "Normal": normal,
        "Gamma, skewness -0.5": gamma(-0.5),
        "Gamma, skewness -1": gamma(-1),
        "Gamma, skewness -1.5": gamma(-1.5),
        **LONG_TAILS,
        "Exponential, left tail, batches of 20": batched(mirrored(exponential), 20),
        "Lognormal, left tail, batches of 100": batched(mirrored(lognormal), 100),
        "Rare event, left tail, batches of 50": batched(mirrored(rare_event), 50),
    }.items():
        outcomes = trials(SortScreenSelect(), slippage(10, 3, noise), runs)
        _row(name, *np.mean([(trial.holds, warns_of_skew(trial)) for trial in outcomes], axis=0))


if __name__ == "__main__":
    run_parts(
        [normal_outputs, anchored, ordinary_outputs, long_tails, hard_for_sequential, reuse, skew],
        runs=1000,
    )
