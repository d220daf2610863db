"""What `sequential` and its baselines cost: `python -m benchmarks.selection_cost [PART ...]`."""

import math
import time
import timeit
import tracemalloc
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache

import numpy as np

from benchmarks.contests import Case, correlated, gamma_gaps, searched, slippage, trials
from benchmarks.parts import run_parts
from seeker.sampler import Counts, Indices, Sampler, Values
from seeker.selection.procedure import Procedure
from seeker.selection.published.kim_nelson import KimNelson
from seeker.selection.published.sort_screen_select import SortScreenSelect
from seeker.selection.sequential.procedure import Sequential

SETS = {
    "500, gaps Gamma(1.5, 10)": gamma_gaps(500, 1.5, 10),
    "500, gaps Gamma(2, 1.5)": gamma_gaps(500, 2, 1.5),
    "500, gaps Gamma(1.5, 60)": gamma_gaps(500, 1.5, 60),
    "100, one δ ahead": slippage(100),
}
FIRST_STAGES = (5, 7, 10, 14, 20, 28, 40, 56, 80, 120)


@dataclass
class RequestLog:
    """A sampler that notes how many new replications each request asks for."""

    sampler: Sampler
    sizes: list[int] = field(default_factory=list)
    _counts: dict[int, int] = field(default_factory=dict)

    def sample(self, systems: Indices, counts: Counts) -> list[Values]:
        samples = self.sampler.sample(systems, counts)
        size = 0
        for system, values in zip(np.asarray(systems).tolist(), samples, strict=True):
            added = max(len(values) - self._counts.get(system, 0), 0)
            self._counts[system] = self._counts.get(system, 0) + added
            size += added
        self.sizes.append(size)
        return samples

    def busy(self, workers: int) -> float:
        """The share of the time that workers are busy, if all replications take equally long."""
        return sum(self.sizes) / sum(workers * math.ceil(size / workers) for size in self.sizes)


def mean_cost(procedure: Procedure, case: Case, runs: int) -> float:
    return float(np.mean([trial.sampler.replications for trial in trials(procedure, case, runs)]))


@cache
def at_best_first_stage(kind: Callable[..., Procedure], case: Case, runs: int) -> tuple[float, int]:
    """The least mean cost and its first stage. The cost has one minimum, so walk down to it."""
    best = math.inf, 0
    for size in reversed(FIRST_STAGES):
        cost = mean_cost(kind(first_stage=size), case, runs)
        if cost > 1.1 * best[0]:
            break
        best = min(best, (cost, size))
    return best


def baselines(runs: int) -> None:
    print("| Systems | Sort-screen-select | Kim–Nelson |")
    for name, case in SETS.items():
        bests = [at_best_first_stage(kind, case, runs) for kind in (SortScreenSelect, KimNelson)]
        print(f"| {name} | {' | '.join(f'{cost:,.0f} ({n0})' for cost, n0 in bests)} |", flush=True)


def first_stage(runs: int) -> None:
    print("| Systems | Best first stage | Chosen from the search | Default without a search |")
    for name, case in SETS.items():
        best, _ = at_best_first_stage(SortScreenSelect, case, runs)
        chosen, blind = (mean_cost(SortScreenSelect(), c, runs) for c in (searched(case), case))
        print(f"| {name} | {best:,.0f} | {chosen:,.0f} | {blind:,.0f} |", flush=True)


def paired(runs: int) -> None:
    print("| Correlation | No search | After a search |")
    for correlation in (0.9, 0.5, 0.0):
        cases = (correlated(slippage(100), correlation, nominee) for nominee in (None, 99))
        cells = " | ".join(f"{mean_cost(Sequential(), case, runs):,.0f}" for case in cases)
        print(f"| {correlation} | {cells} |", flush=True)


def own_cost(runs: int) -> None:
    print("| Systems | sequential | After a search |")
    for name, case in {**SETS, "10, one δ ahead": slippage(10)}.items():
        cells = (f"{mean_cost(Sequential(), data, runs):,.0f}" for data in (case, searched(case)))
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


def anytime(runs: int) -> None:
    limits = (300, 400, 600, 1000, 2000, 4000)
    print(f"| Replications | {' | '.join(map(str, limits))} |")
    medians = (
        np.median([trial.verdict.delta for trial in trials(Sequential(), slippage(100), runs, n)])
        for n in limits
    )
    print(f"| Median δ achieved | {' | '.join(f'{delta:.3g}' for delta in medians)} |")


def forecasts(runs: int) -> None:
    print("| Forecast ÷ cost: median (10%–90%) | sequential | Sort-screen-select | Kim–Nelson |")
    for name, case in SETS.items():
        cells = []
        for procedure in (Sequential(), SortScreenSelect(), KimNelson()):
            ratios = [
                procedure.forecast(trial.contest).sum() / trial.sampler.replications
                for trial in trials(procedure, searched(case), runs)
            ]
            cells.append("{:.1f} ({:.1f}–{:.1f})".format(*np.percentile(ratios, [50, 10, 90])))
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


def workers(runs: int) -> None:
    print("| Least share busy, 8 / 32 workers | sequential | Sort-screen-select | Kim–Nelson |")
    for name, case in {**SETS, "10, one δ ahead": slippage(10), "2": slippage(2)}.items():
        cells = []
        for procedure in (Sequential(), SortScreenSelect(), KimNelson()):
            logs = []
            for run in range(runs // 10 + 1):
                systems = case(np.random.default_rng(run))
                logs.append(RequestLog(systems.sampler(run)))
                procedure.select(logs[-1], systems.contest())
            cells.append(" / ".join(f"{min(log.busy(n) for log in logs):.0%}" for n in (8, 32)))
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


def scaling(_runs: int) -> None:
    print("| k = 100,000 (÷ k = 10,000) | Replications | Select, s | Peak MB | Forecast, s |")
    procedures: list[Sequential | SortScreenSelect] = [Sequential(), SortScreenSelect()]
    for procedure in procedures:
        small, large = (_resources(procedure, k) for k in (10_000, 100_000))
        cells = (f"{b:,.2f} ({b / a:.1f})" for a, b in zip(small, large, strict=True))
        print(f"| {procedure} | {' | '.join(cells)} |", flush=True)


def _resources(procedure: Sequential | SortScreenSelect, k: int) -> tuple[float, ...]:
    # The gaps widen with k, so that as many systems are close to the best.
    systems = searched(gamma_gaps(k, 1, k / 50))(np.random.default_rng(0))
    contest, sampler = systems.contest(), systems.sampler(0)
    forecasting = _seconds(lambda: procedure.forecast(contest))
    # The first call draws the values, so the fastest measures the procedure alone.
    selecting = _seconds(lambda: procedure.select(sampler, contest))
    tracemalloc.start()
    procedure.select(sampler, contest)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return sampler.replications, selecting, peak / 1e6, forecasting


def _seconds(call: Callable[[], object]) -> float:
    return min(timeit.repeat(call, timer=time.process_time, repeat=4, number=1))


if __name__ == "__main__":
    run_parts(
        [own_cost, baselines, first_stage, paired, anytime, forecasts, workers, scaling], runs=50
    )
