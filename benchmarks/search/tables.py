"""The benchmark's tables, in Markdown, and its plot."""

import math
import time
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.search.case import Case
from benchmarks.search.memory import MemorySampler
from benchmarks.search.results import Gaps, Results
from benchmarks.search.variants import OURS
from seeker.search.defaults import default_generators

# Added to both gaps of an ablation's ratio, in δ, so that gaps too small to matter count as equal.
_NEGLIGIBLE = 0.25


def gaps(results: Results, cases: list[Case], methods: list[str], budget: int) -> Iterator[str]:
    yield from _header(["Problem", *methods])
    for case in cases:
        yield _row([case.name, *(results.gaps(method, case, budget) for method in methods)])


def against_peers(
    results: Results, cases: list[Case], peers: list[str], budget: int
) -> Iterator[str]:
    """A loss is a gap above the best peer's by more than two standard errors of the difference."""
    yield from _header(["Problem", OURS, *peers, "Ours ÷ best peer"])
    ratios = []
    for case in cases:
        ours, *others = (results.gaps(method, case, budget) for method in (OURS, *peers))
        best = min(others, key=lambda peer: peer.mean)
        ratios.append(_ratio(ours, best))
        lost = ours.mean - best.mean > 2 * np.hypot(ours.error, best.error)
        yield _row([case.name, ours, *others, f"{ratios[-1]:.2f}" + (", a loss" if lost else "")])
    yield _row(["Average", *[""] * (1 + len(peers)), f"**{np.mean(ratios):.2f}**"])


def ablations(
    results: Results, cases: list[Case], variants: list[str], budget: int
) -> Iterator[str]:
    """The last row is the geometric mean, over problems and seeds, of the ratio to our gap."""
    yield from gaps(results, cases, [OURS, *variants], budget)

    def logs(variant: str) -> Any:
        return np.log([results.gaps(variant, case, budget).values + _NEGLIGIBLE for case in cases])

    cells = []
    for variant in variants:
        change = logs(variant) - logs(OURS)
        ratio, error = np.exp(change.mean()), np.linalg.norm([Gaps(row).error for row in change])
        cells.append(f"**{ratio:.2f}** ± {ratio * error / len(cases):.2f}")
    yield _row(["Ratio to the default", "", *cells])


def against_astro_df(results: Results, case: Case) -> Iterator[str]:
    yield from _header(["Replications", OURS, "ASTRO-DF", "Ours ÷ ASTRO-DF"])
    assert case.start
    first = case.gap(case.design(case.start))
    for budget in results.budgets:
        ours = Gaps(results.gaps(OURS, case, budget).values / first)
        peer = Gaps(results.astro_df(case, budget).values / first)
        yield _row([f"{budget:,}", f"{ours:.4f}", f"{peer:.4f}", f"{_ratio(ours, peer):.2f}"])


def against_cma_es(results: Results, cases: list[Case]) -> Iterator[str]:
    peers = ["CMA-ES", "CMA-ES mean"]
    yield from _header(["Problem", "Replications", OURS, *peers, "Our computing a replication"])
    for case in cases:
        for budget in results.budgets:
            own = np.mean([outcome.own_ms for outcome in results.ours(OURS, case, budget)])
            others = [Gaps(results.peer(peer, case, budget, per_trial=1).values) for peer in peers]
            ours = results.gaps(OURS, case, budget)
            yield _row([case.name, f"{budget:,}", ours, *others, f"{own:.2f} ms"])


def guarantee(results: Results, cases: list[Case], budget: int, selection: str) -> Iterator[str]:
    yield from _header(["Problem", "Gap without", "Gap with", "Systems", "Replications added"])
    for case in cases:
        after, added, systems, _ = np.transpose(results.ours(OURS, case, budget, selection))
        without = results.gaps(OURS, case, budget)
        yield _row(
            [case.name, without, Gaps(after), f"{systems.mean():.0f}", f"{added.mean():,.0f}"]
        )


def computing(cases: list[Case], budget: int) -> Iterator[str]:
    yield from _header(["Problem", f"{budget:,}", f"{10 * budget:,}", "Workers busy"])
    _own_cost(cases[0], 100)  # so that imports are not counted
    for case in cases:
        (short, busy), (long, _) = _own_cost(case, budget), _own_cost(case, 10 * budget)
        yield _row([case.name, f"{short:.2f} ms", f"{long:.2f} ms", f"{busy:.0%}"])


def plot(results: Results, cases: list[Case], peers: list[str], path: Path) -> None:
    from matplotlib.figure import Figure

    rows = math.ceil(len(cases) / 4)
    figure = Figure(figsize=(12, 3 * rows), layout="constrained")
    panels = [figure.add_subplot(rows, 4, place + 1) for place in range(len(cases))]
    for axes, case in zip(panels, cases, strict=True):
        for method, marker in zip((OURS, *peers), "osD^vx+*", strict=False):
            means = [results.gaps(method, case, budget).mean for budget in results.budgets]
            style: dict[str, Any] = {"color": "black", "linewidth": 2.5} if method == OURS else {}
            axes.plot(results.budgets, means, marker=marker, markersize=4, label=method, **style)
        axes.set_xscale("log")
        axes.set_yscale("symlog", linthresh=1)
        axes.set_xticks(results.budgets, [f"{budget:,}" for budget in results.budgets])
        axes.set(title=case.name, ylim=(-0.1, 1.5 * axes.get_ylim()[1]))
        axes.yaxis.set_major_formatter("{x:g}")
        axes.minorticks_off()
        axes.grid(alpha=0.3)
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=8)
    figure.supxlabel("Replications")
    figure.supylabel("Mean gap to the optimum, in δ")
    figure.savefig(path, dpi=90)


def _own_cost(case: Case, budget: int) -> tuple[float, float]:
    """Milliseconds a replication outside the model, and how well the batches fill 8 workers."""
    in_model = 0.0

    def model(**design: Any) -> float:
        nonlocal in_model
        start = time.process_time()
        value = -case.model(**design)
        in_model += time.process_time() - start
        return value

    sampler = MemorySampler(
        case.space, model, delta=case.delta, budget=budget, seed=0, common_random_numbers=True
    )
    start = time.process_time()
    sampler.search(default_generators())
    own = time.process_time() - start - in_model
    slots = 8 * np.ceil(np.array(sampler.requests) / 8).sum()
    return 1000 * own / sampler.spent, sampler.spent / slots


def _ratio(ours: Gaps, peer: Gaps) -> float:
    return ours.mean / peer.mean if peer.mean else np.inf if ours.mean else 1.0


def _header(names: list[str]) -> Iterator[str]:
    yield _row(names)
    yield "|---" * len(names) + "|"


def _row(cells: Iterable[object]) -> str:
    return "| " + " | ".join(map(format, cells)) + " |"
