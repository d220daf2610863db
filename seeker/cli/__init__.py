"""The `seeker` command. Each subcommand is a module with `add_arguments` and `main`."""

import argparse
import io
import os
import sys
import time
from collections.abc import Sequence
from importlib import import_module

from seeker.answer.terminal import SPELL_OUT
from seeker.errors import InputError, SeekerError
from seeker.version import __version__

_COMMANDS = {
    "run": "run a study file, or the `problem` or `scenarios` that a Python file defines",
    "resume": "continue a run that was stopped",
    "show": "print the result or the state of a run",
    "report": "write a report as HTML, Word or Excel",
    "export": "write a run's data as CSV or Excel",
    "compare": "compare scenarios from a CSV, TSV or Excel file of replications",
    "ui": "set up, watch and read studies in the browser",
}
_EXIT_STATUS = (
    "Exit status: 0 done, 1 failed, 2 wrong usage, 3 stopped before the guarantee was met."
)


def main(arguments: Sequence[str] | None = None) -> int:
    started = time.monotonic()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=SPELL_OUT)
    parser = argparse.ArgumentParser(
        prog="seeker",
        description="Find the best design of a stochastic simulation, with a guarantee.",
        epilog=_EXIT_STATUS,
    )
    parser.add_argument("--version", action="version", version=f"seeker {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    words = list(sys.argv[1:] if arguments is None else arguments)
    for name, purpose in _COMMANDS.items():
        command = commands.add_parser(name, help=purpose, description=purpose, epilog=_EXIT_STATUS)
        if words[:1] == [name]:
            module = import_module(f"seeker.cli.{name}")
            module.add_arguments(command)
            command.set_defaults(main=module.main, started=started)
    args = parser.parse_args(words)
    try:
        status: int = args.main(args)
        sys.stdout.flush()
        return status
    except SeekerError as error:
        print(f"seeker: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt:
        print("seeker: interrupted.", file=sys.stderr)
        return 3
    except BrokenPipeError:  # As when the output is piped to `head`.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
