"""How the records in this folder were made. They stand for what users have, so never edit them.

With release 0.1.0 installed under Python 3.11, from an empty folder:

    python CHECKOUT/tests/release/record.py
"""

import argparse
import contextlib
import inspect
import json
import os
import signal
import sqlite3
import sys
import time
from pathlib import Path

import interface
import seeded
import stopped_runs

import seeker
from seeker import cli

HERE = Path(__file__).parent
WORDING_AND_CIRCUMSTANCE = {
    *("statement", "warnings", "notes", "methods"),
    *("seconds", "seconds_to_finish", "database", "run"),
}
COMMANDS = ("run", "resume", "show", "report", "export", "compare")
# The real samplers have further members. Like a space's `before_check`, they serve only the run.
PROTOCOLS = {
    "a generator's sampler": seeker.search.SearchSampler,
    "a procedure's sampler": seeker.selection.Sampler,
}


def public_interface():
    exports = interface.exports()
    classes = {name: thing for name, thing in exports.items() if isinstance(thing, type)}
    errors = {name: cls for name, cls in classes.items() if issubclass(cls, Exception)}
    owners = {name: cls for name, cls in classes.items() if name not in errors}
    owners |= interface.specimens("three.db")
    members = {
        name: [
            member
            for member in interface.members(PROTOCOLS.get(name, owner))
            if not hasattr(Exception, member) and member != "before_check"
        ]
        for name, owner in owners.items()
    }
    methods = {
        f"{name}.{member}": getattr(owners[name], member, None)
        for name in owners
        for member in members[name]
        if f"{name}.{member}" != "a problem.model"
    }
    calls = {
        name: interface.parameters(thing)
        for name, thing in (exports | methods).items()
        if callable(thing) and not getattr(thing, "_is_protocol", False)
        if name not in errors or inspect.isfunction(thing.__init__)
    }
    names = {name: cls.name for name, cls in classes.items() if hasattr(cls, "name")}
    return {
        "exports": {name: module.__all__ for name, module in interface.MODULES.items()},
        "members": members,
        "calls": calls,
        "errors": {name: [base.__name__ for base in cls.__mro__] for name, cls in errors.items()},
        "names": names,
        "procedures": [name for name in names.values() if interface.knows_procedure(name)],
        "keys": interface.keys(owners, "three.db"),
        "commands": {command: [*dict.fromkeys(command_lines(command))] for command in COMMANDS},
        "views": interface.views("three.db"),
    }


def command_lines(command):
    """The least that the command takes, and then that with each flag and each of its choices."""
    needs = {"compare": "--direction minimize", "report": "-o 1", "export": "-o 1"}
    top = interface.parse([command, "FILE", *needs.get(command, "").split()])
    (commands,) = (a for a in top._actions if isinstance(a, argparse._SubParsersAction))
    actions = commands.choices[command]._actions
    flags = [a for a in actions if a.option_strings and a.dest != "help"]

    def uses(action):
        values = [""] if action.nargs == 0 else action.choices or ["1"]
        return [f"{flag} {value}".strip() for flag in action.option_strings for value in values]

    required = [uses(action)[0] for action in flags if action.required]
    if all(action.nargs == "?" for action in actions if not action.option_strings):
        yield " ".join(required)
    yield " ".join(["FILE", *required])
    for action in flags:
        for use in uses(action):
            yield " ".join(["FILE", *([] if action.required else required), use])


def figures(data):
    if isinstance(data, dict):
        return {k: figures(v) for k, v in data.items() if k not in WORDING_AND_CIRCUMSTANCE}
    return [figures(item) for item in data] if isinstance(data, list | tuple) else data


@contextlib.contextmanager
def interrupted(run):
    """Press Ctrl-C from outside the model, so that its fingerprint is that of the plain file."""
    calls = 0

    def watch(frame, event, _):
        nonlocal calls
        if event == "call" and frame.f_code.co_name in ("plant", "served"):
            calls += 1
            time.sleep(0.03 if run.hurried else 0)
            if calls == run.after:
                signal.raise_signal(signal.SIGINT)

    sys.setprofile(watch)
    with contextlib.suppress(KeyboardInterrupt):
        yield
    sys.setprofile(None)


def stop(name, run):
    """Dump the stopped run, and say how it must go on."""
    database = f"{name}.db"
    with interrupted(run):
        if run.flags:
            flags = f"{run.flags} --seed {stopped_runs.SEED} --database {database} --no-progress"
            cli.main(["run", str(stopped_runs.FOLDER / run.file), *flags.split()])
        else:
            run.call(database=database, time_budget=20 if run.hurried else None)
    with contextlib.closing(sqlite3.connect(database)) as connection:
        dump = "\n".join(connection.iterdump()) + "\n"
    # The run is then at home in whichever folder holds the model's file.
    for folder in (stopped_runs.FOLDER, os.getcwd()):
        dump = dump.replace(f"{folder}{os.sep}", "").replace(str(folder), ".")
    (stopped_runs.FOLDER / f"{name}.sql").write_text(dump, "utf-8")

    ((phase, state),) = stopped_runs.rows(database, "SELECT phase, state FROM runs")
    assert state == "interrupted"
    run.call(database=database, resume=True)
    plan = json.loads(stopped_runs.rows(database, 'SELECT "plan" FROM stored_runs')[0][0])
    facts = {
        "stopped in": phase,
        "procedure": plan["procedure"],
        "common random numbers": {each: plan[f"{each}_common"] for each in ("search", "selection")},
    }
    if phase == "selection" and plan["procedure"] == "sort-screen-select":
        facts["unbroken"] = figures(run.call(database=":memory:").to_dict())
    return facts


def laid_out(data, indent=""):
    """JSON with a line for each entry, unless the whole is short or is a list of words."""
    text, inner = json.dumps(data, ensure_ascii=False), indent + "  "
    if len(text) < 90 or not isinstance(data, dict | list):
        return text
    if isinstance(data, dict):
        lines = [f"{json.dumps(key)}: {laid_out(value, inner)}" for key, value in data.items()]
    else:
        lines = []
        for item in (json.dumps(item, ensure_ascii=False) for item in data):
            if lines and len(lines[-1] + item) < 90:
                lines[-1] += f", {item}"
            else:
                lines.append(item)
    return f"{text[0]}\n{inner}" + f",\n{inner}".join(lines) + f"\n{indent}{text[-1]}"


if __name__ == "__main__":
    if seeker.__version__ != "0.1.0" or sys.version_info[:2] != (3, 11):
        sys.exit("Only release 0.1.0 under Python 3.11 may write these records.")
    records = {
        "interface": public_interface(),
        "seeded": {name: figures(program().to_dict()) for name, program in seeded.PROGRAMS.items()},
        "stopped_runs": {name: stop(name, run) for name, run in stopped_runs.RUNS.items()},
    }
    for name, record in records.items():
        (HERE / f"{name}.json").write_text(laid_out(record) + "\n", "utf-8")
