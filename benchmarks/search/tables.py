"""The benchmark's tables, in Markdown, and its plot."""

import time
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.search.memory import MemorySampler
from benchmarks.search.peers import PEERS
from benchmarks.search.problems import Case
from benchmarks.search.results import OURS, VARIANTS, Gaps, Results
from seeker.search.defaults import default_generators


def against_peers(results: Results, cases: list[Case], budget: int) -> Iterator[str]:
    yield from _header(["Problem", OURS, *PEERS, "Ours ÷ best peer"])
    ratios = []
    for case in cases:
        ours, *peers = (results.gaps(method, case, budget) for method in (OURS, *PEERS))
        best = min(peer.mean for peer in peers)
        ratios.append(ours.mean / best if best else np.inf if ours.mean else 1.0)
        yield _row([case.name, ours, *peers, f"{ratios[-1]:.2f}"])
    yield _row(["Average", *[""] * (1 + len(PEERS)), f"**{np.mean(ratios):.2f}**"])


def variants(results: Results, cases: list[Case], budget: int) -> Iterator[str]:
    yield from _header(["Problem", *VARIANTS])
    for case in cases:
        yield _row([case.name, *(results.gaps(variant, case, budget) for variant in VARIANTS)])


def guarantee(results: Results, cases: list[Case], budget: int, selection: str) -> Iterator[str]:
    yield from _header(["Problem", "Gap without", "Gap with", "Systems", "Replications added"])
    for case in cases:
        gaps, added, systems = results.ours(OURS, case, budget, selection).T
        without = results.gaps(OURS, case, budget)
        yield _row(
            [case.name, without, Gaps(gaps), f"{systems.mean():.0f}", f"{added.mean():,.0f}"]
        )


def computing(cases: list[Case], budget: int) -> Iterator[str]:
    yield from _header(["Problem", f"{budget:,}", f"{10 * budget:,}", "Workers busy"])
    _own_cost(cases[0], 100)  # so that imports are not counted
    for case in cases:
        (short, busy), (long, _) = _own_cost(case, budget), _own_cost(case, 10 * budget)
        yield _row([case.name, f"{short:.2f} ms", f"{long:.2f} ms", f"{busy:.0%}"])


def plot(results: Results, cases: list[Case], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 6), layout="constrained")
    panels = figure.subplots(len(cases) // 3, 3, sharex=True, squeeze=False).ravel()
    for axes, case in zip(panels, cases, strict=True):
        for method, marker in zip((OURS, *PEERS), "osD^vx", strict=True):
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
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=6)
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


def _header(names: list[str]) -> Iterator[str]:
    yield _row(names)
    yield "|---" * len(names) + "|"


def _row(cells: Iterable[object]) -> str:
    return "| " + " | ".join(map(str, cells)) + " |"
