"""Print the tables of docs/measurements/search.md. The peers need the `bench` extra."""

import argparse
import os
from collections.abc import Iterable
from pathlib import Path

from benchmarks.search import tables
from benchmarks.search.applied_problems import APPLIED
from benchmarks.search.case import Case
from benchmarks.search.hard_problems import HARD, LARGE, SAN
from benchmarks.search.held_out import HELD_OUT
from benchmarks.search.mixed_problems import MIXED
from benchmarks.search.peers import PEERS
from benchmarks.search.problems import GRIDS
from benchmarks.search.results import Results
from benchmarks.search.structured_problems import STRUCTURED
from benchmarks.search.variants import OURS, VARIANTS

DEVELOPMENT = [*GRIDS, *HARD, *LARGE, *STRUCTURED, *MIXED, *APPLIED]
PROBLEMS = {
    "development": DEVELOPMENT,
    "grids": GRIDS,
    "hard": HARD,
    "large": LARGE,
    "structured": STRUCTURED,
    "mixed": MIXED,
    "applied": APPLIED,
    "held-out": HELD_OUT,
    **{case.name.replace(" ", "-"): [case] for case in DEVELOPMENT},
}
PARTS = {
    "ours": "our search alone",
    "peers": "our search against the peers",
    "peers-only": "the peers alone, which fills the cache",
    "ablations": "variants of our search against the default",
    "san": "SAN-1 against ASTRO-DF, at 1,000 and 10,000",
    "hundred": "100 variables against CMA-ES, at 3,000 and 10,000",
    "guarantee": "what the selection adds",
    "computing": "the search's own computing, at the budget and at ten times it",
}
_BUDGETS = {"san": [1000, 10_000], "hundred": [3000, 10_000]}


def main() -> None:
    options = _parser().parse_args()
    cases = [case for name in options.problems for case in PROBLEMS[name]]
    budgets = options.budgets or _BUDGETS.get(options.part, [3000])
    results = Results(budgets, options.seeds, options.cache)
    if options.part == "san":
        _show("Gap as a share of the start's", tables.against_astro_df(results, SAN))
    elif options.part == "hundred":
        hundred = [case for case in LARGE if len(case.variables) == 100]
        _show("Gap in δ", tables.against_cma_es(results, hundred))
    else:
        for budget in results.budgets:
            _show(f"At {budget:,} replications", _table(options, results, cases, budget))
    if options.plot:
        tables.plot(results, cases, options.peers, options.plot)


def _table(
    options: argparse.Namespace, results: Results, cases: list[Case], budget: int
) -> Iterable[str]:
    match options.part:
        case "peers":
            return tables.against_peers(results, cases, options.peers, budget)
        case "peers-only":
            return tables.gaps(results, cases, options.peers, budget)
        case "ablations":
            return tables.ablations(results, cases, options.variants, budget)
        case "guarantee":
            return tables.guarantee(results, cases, budget, options.selection)
        case "computing":
            return tables.computing(cases, budget)
    return tables.gaps(results, cases, [OURS], budget)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.search", description=__doc__)

    def add_names(flag: str, names: Iterable[str], default: list[str]) -> None:
        text = f"any of: {', '.join(names)}"
        parser.add_argument(
            flag, choices=list(names), nargs="+", default=default, metavar="NAME", help=text
        )

    parts = "; ".join(f"{name}: {meaning}" for name, meaning in PARTS.items())
    parser.add_argument("part", choices=PARTS, metavar="PART", help=parts)
    add_names("--problems", PROBLEMS, ["development"])
    add_names("--peers", PEERS, [name for name in PEERS if name != "CMA-ES mean"])
    add_names("--variants", VARIANTS, [name for name in VARIANTS if name != OURS])
    parser.add_argument("--budgets", type=_positive, nargs="+", help="3000 unless the part says")
    parser.add_argument("--seeds", type=_positive, default=10, help="how many, counting from 0")
    parser.add_argument("--selection", default="sequential", help="for the guarantee's table")
    parser.add_argument(
        "--cache",
        type=Path,
        default=os.environ.get("SEARCH_BENCHMARK_CACHE"),
        help="a folder that keeps finished runs; by default $SEARCH_BENCHMARK_CACHE",
    )
    parser.add_argument("--plot", type=Path, help="where to save the gaps against the budgets")
    return parser


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number above zero")
    return int(text)


def _show(title: str, lines: Iterable[str]) -> None:
    print(f"\n{title}\n")
    for line in lines:
        print(line, flush=True)


if __name__ == "__main__":
    main()
