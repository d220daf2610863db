"""`seeker report DB -o FILE`."""

import argparse

from seeker.cli.stored_run import add_run_arguments


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_run_arguments(parser)
    parser.add_argument(
        "-o",
        "--output",
        default="report.html",
        metavar="FILE",
        help="ends in .html, .docx or .xlsx (default: report.html)",
    )


def main(args: argparse.Namespace) -> int:
    from seeker.answer.wording import printable
    from seeker.report.run import load

    print(f"Wrote {printable(load(args.database, args.run).report(args.output))}")
    return 0
