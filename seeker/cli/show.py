"""`seeker show DB`."""

import argparse
import json

from seeker.cli.stored_run import add_run_arguments
from seeker.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_run_arguments(parser)
    parser.add_argument("--list", action="store_true", help="list the file's runs instead")
    parser.add_argument(
        "--top", type=int, default=10, metavar="N", help="how many designs to list (default: 10)"
    )
    parser.add_argument("--json", action="store_true", help="print the result or the list as JSON")


def main(args: argparse.Namespace) -> int:
    from seeker.report.overview import overview, run_list
    from seeker.report.run import load
    from seeker.store import queries

    if not 0 <= args.top < 2**63:
        raise InputError(f"--top is {args.top}. Give a number of designs, 0 or more.")
    if args.list:
        block = queries.runs(args.database)
        runs = [dict(zip(block, row, strict=True)) for row in zip(*block.values(), strict=True)]
        print(json.dumps(runs, indent=2) if args.json else run_list(runs))
        return 0
    run = load(args.database, args.run)
    if args.json:
        print(json.dumps(run.result.to_dict(), indent=2))
        return 0
    with queries.snapshot(run.database, run.id, run.database) as stored:
        print(overview(stored, args.top))
    return 0
