"""What the guarantee costs on the example models: `python -m benchmarks.selection_after_search`."""

import statistics
from types import ModuleType
from typing import Any

import seeker
from benchmarks.parts import run_parts
from models import assembly_line, flow_line, inventory, material_handling
from seeker.search import ExtremePoints, Genetic


def _runs(model: ModuleType, runs: int, **keywords: Any) -> list[seeker.Result]:
    options = {**model.options, "database": ":memory:", "progress": False, "workers": 1, **keywords}
    return [seeker.optimize(model.problem, seed=seed, **options) for seed in range(1, runs + 1)]


def default(runs: int) -> None:
    print("| Model | Search | Designs | Selection ÷ search: median | Range |")
    medians = []
    for model in (inventory, flow_line, material_handling, assembly_line):
        results = _runs(model, runs)
        ratios = [r.selection_replications / r.search_replications for r in results]
        medians.append(statistics.median(ratios))
        search = statistics.median(r.search_replications for r in results)
        designs = statistics.median(r.guarantee.systems for r in results)
        cells = f"{medians[-1]:.2f} | {min(ratios):.2f} to {max(ratios):.2f}"
        print(f"| {model.__name__} | {search:,.0f} | {designs:,.0f} | {cells} |", flush=True)
    print(f"The mean of the medians is {statistics.fmean(medians):.2f}.")


def as_published(runs: int) -> None:
    """The inventory, whose exact means show how good each answer is."""
    best = min(inventory.exact_mean(s, high) for s in range(20, 24) for high in range(50, 57))
    paper = [ExtremePoints(), Genetic.paper()]
    print("| Way | Search | Selection | Above the optimum |")
    ways: dict[str, dict[str, Any]] = {
        "default": {},
        "default search, sort-screen-select": {"selection": "sort-screen-select"},
        "as published": {"generators": paper, "selection": "sort-screen-select"},
    }
    for name, keywords in ways.items():
        results: list[Any] = _runs(inventory, runs, **keywords)
        search = statistics.median(r.search_replications for r in results)
        selection = statistics.median(r.selection_replications for r in results)
        gap = statistics.fmean(inventory.exact_mean(**r.best) - best for r in results)
        print(f"| {name} | {search:,.0f} | {selection:,.0f} | {gap:.2f} |", flush=True)


if __name__ == "__main__":
    run_parts([default, as_published], runs=5)
