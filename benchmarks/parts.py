"""The command line of a benchmark that prints several tables."""

import argparse
from collections.abc import Callable


def run_parts(parts: list[Callable[[int], None]], runs: int) -> None:
    """Print the tables that the command line names, or all of them."""
    by_name = {part.__name__: part for part in parts}
    parser = argparse.ArgumentParser()
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(by_name))
    parser.add_argument("--runs", type=int, default=runs)
    options = parser.parse_args()
    if unknown := set(options.parts) - set(by_name):
        parser.error(f"no part {min(unknown)!r}; choose from {', '.join(by_name)}")
    for name in options.parts or by_name:
        print(f"\n{name}")
        by_name[name](options.runs)
