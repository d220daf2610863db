"""`seeker run FILE`, for a Python file or a study file."""

import argparse
import contextlib
import inspect
import json
import os
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from seeker import api
from seeker.answer.result import Result
from seeker.cli import flags
from seeker.errors import InputError
from seeker.study_file.model_file import load_file
from seeker.ui.runs import stop_request

# These describe one call, and are not carried over to `seeker resume`.
_NOT_REMEMBERED = ("database", "resume", "accept_changes", "executor", "progress")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        type=Path,
        metavar="FILE",
        help="a study file (.toml), or a Python file that defines `problem` or `scenarios`, and "
        "perhaps `options`, a dict of default keywords",
    )
    flags.add_question_flags(parser)
    flags.add_working_flags(parser)


def main(args: argparse.Namespace) -> int:
    return run_file(args.file, flags.given_flags(args), args)


def run_file(
    file: Path, given: Mapping[str, Any], args: argparse.Namespace, run: int | None = None
) -> int:
    """Run what the file defines, print the result and return the exit status."""
    try:
        with _output_to_stderr() if args.json else contextlib.nullcontext():
            result = _run(file, given, args.started, run)
    except (KeyboardInterrupt, SystemExit) as stop:
        if not hasattr(stop, "result"):
            raise
        result = stop.result
    print(json.dumps(result.to_dict(), indent=2) if args.json else result)
    return 0 if result.stop_reason == "finished" or result.guarantee.met else 3


def _run(file: Path, given: Mapping[str, Any], started: float, run: int | None) -> Result:
    from seeker.study import start
    from seeker.study.settings import checked_settings
    from seeker.study_file.building import load_study

    defined = load_study(file) if file.suffix.lower() == ".toml" else vars(load_file(file))
    options = defined.get("options", {})
    if not isinstance(options, Mapping):
        raise InputError(f"`options` in {file} is {options!r}. Make it a dict of keywords.")
    if "problem" not in defined and "scenarios" not in defined:
        raise InputError(
            f"{file} defines neither `problem` (a seeker.Problem) nor `scenarios` (a dict of "
            "models). Define one of them at the top level of the file."
        )
    searching = "problem" in defined
    variables = getattr(defined.get("problem"), "space", {})
    name = "selection" if searching else "procedure"
    keywords = {**options, **flags.keywords(given, name, variables)}
    parameters = inspect.signature(api.optimize if searching else api.select).parameters
    defaults = {name: p.default for name, p in parameters.items() if p.kind is p.KEYWORD_ONLY}
    if unknown := [name for name in keywords if name not in defaults]:
        what = "a problem" if searching else "scenarios"
        raise InputError(f"The option {unknown[0]!r} does not apply to {what}. Leave it out.")
    keywords = defaults | keywords
    if missing := [name for name, value in keywords.items() if value is inspect.Parameter.empty]:
        raise InputError(
            f"{missing[0]} is missing. Give --{missing[0]}, or put it in `options` in {file}."
        )
    remembered = {name: value for name, value in given.items() if name not in _NOT_REMEMBERED}
    launch = {"file": str(file.resolve()), "folder": os.getcwd(), "flags": remembered}
    with contextlib.ExitStack() as stack:
        if isinstance(keywords["executor"], str):
            keywords["executor"] = stack.enter_context(_dask_client(keywords["executor"]))
        shared = keywords.keys() & inspect.signature(checked_settings).parameters.keys()
        settings = checked_settings(
            **{name: keywords.pop(name) for name in shared}, started=started, launch=launch, run=run
        )
        stack.enter_context(stop_request.obeyed(settings.database))
        if searching:
            return start.optimize(defined["problem"], settings, **keywords)
        return start.select(defined["scenarios"], settings, **keywords)


def _dask_client(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            '--executor needs Dask. In the checkout, run: pip install ".[dask]"'
        ) from None
    try:
        if os.path.isfile(address):
            return Client(scheduler_file=address)
        return Client(address, timeout=20)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {address}: {error}") from None


@contextlib.contextmanager
def _output_to_stderr() -> Iterator[None]:
    """Keep whatever the model prints, even from C or a child process, out of the JSON."""
    sys.stdout.flush()
    saved = os.dup(1)
    os.dup2(2, 1)
    try:
        with contextlib.redirect_stdout(sys.stderr):
            yield
    finally:
        os.dup2(saved, 1)
        os.close(saved)
