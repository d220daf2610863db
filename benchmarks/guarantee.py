"""How often a nominal 0.95 holds: `python -m benchmarks.guarantee [PART ...]`."""

import numpy as np

from benchmarks.contests import (
    Case,
    Trial,
    adversarial,
    any_lead,
    batched,
    events,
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
from benchmarks.parts import run_parts
from benchmarks.synthetic import normal
from seeker.selection.procedure import Procedure
from seeker.selection.published.kim_nelson import KimNelson
from seeker.selection.published.sort_screen_select import SortScreenSelect
from seeker.selection.sequential.procedure import Sequential
from seeker.selection.skew import skew_warning

PAIRED = Sequential(common_random_numbers=True)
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
    print("| Systems | Sort-screen-select | sequential | Kim–Nelson |")
    for name, case in NORMAL_CASES.items():
        _row(name, *(rate(p, case, runs) for p in (SortScreenSelect(), Sequential(), KimNelson())))


def reuse(runs: int) -> None:
    print("| With reuse_search_data | Sort-screen-select |")
    for name, size, case in (
        ("First stages from 5 to 30", 5, searched(slippage(10), 1, 30)),
        ("The same, σ from 1 to 6", 5, searched(slippage(10, RISING), 1, 30)),
        ("Adversarial search, k = 100", 10, adversarial(100)),
        ("Adversarial search, k = 1,000", 10, adversarial(1000)),
    ):
        _row(name, rate(SortScreenSelect(first_stage=size, reuse_search_data=True), case, runs))


def paired(runs: int) -> None:
    print("| Noise | Paired, k = 2 | Paired, k = 10 |")
    for name, noise in {"Normal": normal, **LONG_TAILS}.items():
        _row(name, *(rate(PAIRED, slippage(k, 3.0, noise, 0.8), runs) for k in (2, 10)))


def long_tails(runs: int) -> None:
    print("| Noise | k = 2 | searched | k = 10 | searched | k = 100, best widest | searched |")
    best_widest = np.append(np.ones(99), 6)
    rows: dict[str, tuple[Case, ...]] = {
        name: (slippage(2, 3, noise), slippage(10, 3, noise), slippage(100, best_widest, noise))
        for name, noise in LONG_TAILS.items()
    }
    rows["Gains: p = 0.1 against 0.01"] = events(2, 0.1, 0.01), events(10, 0.1, 0.01)
    rows["Losses: p = 0.01 against 0.1"] = events(2, 0.01, 0.1), events(10, 0.01, 0.1)
    for name, cases in rows.items():
        both = (variant for case in cases for variant in (case, searched(case)))
        _row(name, *(rate(Sequential(), case, runs) for case in both))


def stopped_early(runs: int) -> None:
    """Only a lead larger than the δ claimed can make the claim false, so leads of all sizes."""
    limits = (40, 100, 400)
    print(f"| Noise, stopped after | {' | '.join(map(str, limits))} |")
    for name, noise in {"Normal": normal, **LONG_TAILS}.items():
        _row(name, *(rate(Sequential(), any_lead(10, noise), runs, limit) for limit in limits))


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
    run_parts([normal_outputs, reuse, paired, long_tails, stopped_early, skew], runs=1000)
