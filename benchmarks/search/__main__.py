"""Print the tables of docs/measurements/search.md. The peers need the `bench` extra."""

import argparse
from collections.abc import Iterable
from pathlib import Path

from benchmarks.search import tables
from benchmarks.search.problems import DEVELOPMENT, HELD_OUT
from benchmarks.search.results import Results

HALVES = {"held-out": HELD_OUT, "development": DEVELOPMENT}
TABLES = ["peers", "variants", "guarantee", "computing"]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.search", description=__doc__)
    parser.add_argument("--half", choices=HALVES, default="held-out")
    parser.add_argument("--tables", choices=TABLES, nargs="+", default=TABLES)
    budgets = [1000, 3000, 10000]
    parser.add_argument("--budgets", type=int, choices=budgets, nargs="+", default=budgets)
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--selection", default="sequential", help="for the guarantee's table")
    parser.add_argument("--cache", type=Path, help="a file that keeps finished runs")
    parser.add_argument("--plot", type=Path, help="where to save the convergence plot")
    options = parser.parse_args()
    cases, results = HALVES[options.half], Results(options.budgets, options.seeds, options.cache)

    if "peers" in options.tables:
        for budget in results.budgets:
            _show(f"Gap in δ at {budget:,}", tables.against_peers(results, cases, budget))
    if "variants" in options.tables:
        _show("Other settings at 3,000", tables.variants(results, cases, 3000))
    if "guarantee" in options.tables:
        lines = tables.guarantee(results, cases, 3000, options.selection)
        _show("The guarantee after 3,000", lines)
    if "computing" in options.tables:
        _show("The search's own computing per replication", tables.computing(cases, 3000))
    if options.plot:
        tables.plot(results, cases, options.plot)


def _show(title: str, lines: Iterable[str]) -> None:
    print(f"\n{title}\n")
    for line in lines:
        print(line, flush=True)


if __name__ == "__main__":
    main()
