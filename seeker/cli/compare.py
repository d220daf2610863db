"""`seeker compare FILE`."""

import argparse
import json

from seeker.errors import InputError

_STANDARD = ("upper", "lower", "rate", "plan", "bad_rate", "beta", "simultaneous")
_NOT_KEYWORDS = ("command", "main", "started", "file", "json")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.argument_default = argparse.SUPPRESS
    add = parser.add_argument
    add("file", metavar="FILE", help="a table of replications, or a simulator's export")
    add("--direction", choices=("minimize", "maximize"), required=True)
    add("--confidence", type=float, help="default: 0.95")
    add("--delta", type=float, help="the smallest difference that matters")
    add("--paired", action="store_true", help="the scenarios shared their random numbers")
    add("--equal-variances", action="store_true", help="pool the variances in the intervals")
    add("--unequal-variances", dest="equal_variances", action="store_false", help="the default")
    add("--control", metavar="SCENARIO", help="measure the others against this one")
    add("--database", metavar="PATH", help="store the data and the result as a run")
    add("--json", action="store_true", default=False, help="print the result as JSON")
    add("--progress", action=argparse.BooleanOptionalAction, help="on standard error")

    add = parser.add_argument_group("limit standard").add_argument
    add("--upper", type=float, metavar="LIMIT", help="values should not rise above this")
    add("--lower", type=float, metavar="LIMIT", help="values should not fall below this")
    add("--rate", type=float, help="the acceptable share beyond the limit; default: 0.01")
    add("--plan", choices=("demonstration", "two-point"), help="default: demonstration")
    add("--bad-rate", type=float, metavar="RATE", help="two-point: the share to reject")
    add("--beta", type=float, help="two-point: the chance of passing at the bad rate")
    add("--simultaneous", action="store_true", help="make the risks cover all scenarios at once")

    add = parser.add_argument_group(
        "reading the file", "Needed only when an error names one. A COLUMN is a name or a letter."
    ).add_argument
    add("--sheet", metavar="NAME")
    add("--encoding", metavar="NAME")
    add("--delimiter", metavar="CHARACTER", help='or "tab"')
    add("--decimal", choices=(".", ","), metavar="MARK", help='"." or ","')
    add("--header-row", type=int, metavar="ROW")
    add("--no-header", dest="header_row", action="store_false", help="the first row is data")
    add("--last-row", type=int, metavar="ROW", help="the last row of data")
    add("--skip-rows", type=int, nargs="+", action="extend", metavar="ROW")
    add("--layout", choices=("wide", "long", "rows"), help="rows: each row is a scenario")
    add("--scenario", action="append", metavar="COLUMN", help="long: the names; repeatable")
    add("--objective", metavar="COLUMN", help="long: the values, or a measure's name")
    add("--where", action="append", metavar="COLUMN=VALUE", help="keep these rows; repeatable")
    add("--step", metavar="COLUMN", help="the time steps within a replication")
    add("--steps", choices=("last", "mean"), help="the value of a replication; default: last")
    add("--replication", metavar="COLUMN", help="the replication numbers")
    add("--no-replication", dest="replication", action="store_false", help="there are none")
    add("--ignore", action="append", metavar="COLUMN", help="repeatable")
    add("--missing", action="append", metavar="TEXT", help="marks an empty cell; repeatable")


def main(args: argparse.Namespace) -> int:
    from seeker.comparison.analysis import compare
    from seeker.selection import LimitStandard

    keywords = {name: value for name, value in vars(args).items() if name not in _NOT_KEYWORDS}
    if standard := {name: keywords.pop(name) for name in _STANDARD if name in keywords}:
        if ("upper" in standard) == ("lower" in standard):
            raise InputError("A limit standard needs one limit. Give either --upper or --lower.")
        keywords["limit"] = LimitStandard(**standard)
    comparison = compare(args.file, **keywords)
    print(json.dumps(comparison.to_dict(), indent=2) if args.json else comparison)
    return 0
