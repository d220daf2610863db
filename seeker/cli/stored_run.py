"""The arguments that name a stored run, for the commands that read one."""

import argparse


def add_run_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "database", nargs="?", default="seeker.db", metavar="DB", help="default: seeker.db"
    )
    parser.add_argument("--run", type=int, metavar="ID", help="default: the latest")
