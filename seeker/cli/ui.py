"""`seeker ui [PATH]`."""

import argparse
from importlib.util import find_spec
from pathlib import Path

from seeker.errors import InputError

_EXTRA = ("flask", "plotly", "tomlkit", "waitress")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "path",
        nargs="?",
        type=Path,
        default=Path(),
        metavar="PATH",
        help="a folder, a model, a study file or a database; default: the current folder",
    )
    parser.add_argument(
        "--port", type=int, metavar="N", help="0 takes any free port; default: 8650, or a free one"
    )
    parser.add_argument("--no-browser", action="store_true", help="only print the address")


def main(args: argparse.Namespace) -> int:
    if missing := [name for name in _EXTRA if find_spec(name) is None]:
        raise InputError(
            f'`seeker ui` needs {missing[0]}. In the checkout, run: pip install ".[ui]"'
        )
    from seeker.ui.serving import serve

    serve(args.path, args.port, open_browser=not args.no_browser)
    return 0
