"""`seeker export DB`."""

import argparse
import io
import sys

from seeker.cli.stored_run import add_run_arguments


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_run_arguments(parser)
    parser.add_argument(
        "-o",
        "--output",
        default="-",
        metavar="PATH",
        help="a .csv file for one table; an .xlsx file or a folder/ for all of them "
        "(default: CSV on standard output)",
    )
    parser.add_argument(
        "--table",
        choices=("replications", "systems", "failures", "history"),
        help="default for one CSV table: replications",
    )
    parser.add_argument(
        "--verbatim",
        action="store_true",
        help="in CSV, put no apostrophe before text that a spreadsheet would take for a formula",
    )


def main(args: argparse.Namespace) -> int:
    from seeker.answer.wording import printable
    from seeker.report.documents.delimited import csv_text
    from seeker.report.documents.saving import TABLES
    from seeker.report.run import load
    from seeker.store.queries import snapshot

    run = load(args.database, args.run)
    if args.output != "-":
        for path in run.export(args.output, args.table, verbatim=args.verbatim):
            print(f"Wrote {printable(path)}")
        return 0
    terminal = sys.stdout.isatty()
    if isinstance(sys.stdout, io.TextIOWrapper) and not terminal:
        sys.stdout.reconfigure(encoding="utf-8", newline="")
    with snapshot(run.database, run.id, run.database) as stored:
        for piece in csv_text(TABLES[args.table or "replications"](stored), verbatim=args.verbatim):
            sys.stdout.write("\n".join(map(printable, piece.split("\r\n"))) if terminal else piece)
    return 0
