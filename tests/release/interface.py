"""The public interface, as a program meets it. The same code reads it in 0.1.0 and today."""

import argparse
import contextlib
import inspect
import math
import sqlite3
import sys
import types
from unittest import mock

import seeker
from seeker import cli, search, selection

MODULES = {
    "seeker": seeker,
    "seeker.search": search,
    "seeker.selection": selection,
    "seeker.selection.constants": selection.constants,
    "seeker.selection.intervals": selection.intervals,
}
WAITS = {"a": [4.1, 3.6, 4.9, 4.4], "b": [4.5, 4.0, 5.3, 3.7], "c": [6.2, 5.1, 6.6, 5.4]}


def exports():
    """What the modules export, by full name."""
    return {
        f"{path}.{name}": getattr(module, name)
        for path, module in MODULES.items()
        for name in module.__all__
    }


class Spy:
    """A generator and a procedure that keeps what it is shown."""

    finite = True

    def __init__(self):
        self.seen = {}

    def run(self, sampler):
        self.seen |= {"a generator's sampler": sampler, "a generator's space": sampler.space}
        sampler.sample([(0,), (1,)], 3)

    def select(self, sampler, contest):
        self.seen |= {"a procedure's sampler": sampler, "a contest": contest}
        sampler.sample([0, 1], 3)
        return selection.Verdict(0, "none", math.inf, met=False, contenders=(0, 1))


def plant(agvs, rng):
    return {"cost": agvs + rng.normal(), "wait": rng.normal()}


def specimens(database):
    """One of each object that a program makes or is handed. Leaves three runs in the database."""
    spy = Spy()
    question = {"direction": "minimize", "objective": "cost"}
    work = {"delta": 2, "seed": 1, "database": database, "progress": False}
    problem = seeker.Problem(plant, {"agvs": seeker.Integer(1, 2)}, **question)
    result = seeker.optimize(problem, generators=[spy], selection=spy, **work)
    seeker.select(seeker.scenario_grid(plant, agvs=[1, 2]), **question, **work)
    limit = selection.LimitStandard(upper=5.5, rate=0.35)
    comparison = seeker.compare(
        WAITS, direction="minimize", delta=1, control="c", limit=limit, database=database
    )

    def build(env, streams, stats):
        spy.seen["a SimPy model's stats"] = stats
        return lambda: streams["arrivals"].normal()

    simpy_model = seeker.SimPyModel(build, run_length=1)
    seeker.repeat(simpy_model, {}, seed=1, phase="search", replication=0)
    return spy.seen | {
        "a problem": problem,
        "a command": seeker.Command([sys.executable, "{seed}"]),
        "a model error": seeker.ModelError("It failed."),
        "a result": result,
        "a guarantee": result.guarantee,
        "a standing": result.standings[0],
        "a loaded run": seeker.load(database, run=1),
        "a comparison": comparison,
        "a comparison's scenario": comparison.scenarios[0],
        "a comparison's pair": comparison.pairs[0],
        "a comparison's row against the control": comparison.against_control[0],
        "a limit check": comparison.limit,
        "a limit check's scenario": comparison.limit.scenarios[0],
    }


def members(thing):
    """Its public attributes, with a dataclass's fields even where they have no default."""
    names = {*dir(thing), *getattr(thing, "__dataclass_fields__", ())}
    return sorted(name for name in names if not name.startswith("_"))


def parameters(function):
    """As in a `def`, but with "name=" for one that has a default, whatever the default is."""
    if isinstance(function, type):  # A model's class keeps `__signature__` for its instances.
        function = types.MethodType(function.__init__, function)
    bare = [
        each.replace(annotation=each.empty, default=each.empty if each.default is each.empty else 0)
        for each in inspect.signature(function).parameters.values()
    ]
    return str(inspect.Signature(bare))[1:-1].replace("=0", "=")


def broken_calls(then, now):
    """How a call that suited the parameters `then` can fail with the parameters `now`."""
    old, new = (
        inspect.signature(eval(f"lambda {text.replace('=', '=0')}: 0")).parameters
        for text in (then, now)
    )
    faults = []
    for position, (name, was) in enumerate(old.items()):
        if was.kind in (was.VAR_POSITIONAL, was.VAR_KEYWORD):
            if all(each.kind != was.kind for each in new.values()):
                faults.append(f"{was} is gone")
        elif name not in new:
            faults.append(f"{name} is gone")
        elif new[name].kind not in (was.kind, was.POSITIONAL_OR_KEYWORD):
            faults.append(f"{name} is now {new[name].kind.description}")
        elif was.kind != was.KEYWORD_ONLY and list(new).index(name) != position:
            faults.append(f"{name} has moved")
    for name, each in new.items():
        gathers = each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD)
        was_required = name in old and old[name].default is each.empty
        if each.default is each.empty and not gathers and not was_required:
            faults.append(f"{name} is now required")
    return faults


def keys(objects, database):
    """The keys of each `to_dict`, at every depth, and the columns of each data frame."""
    run = objects["a loaded run"]
    tables = ("systems", "contenders", "replications", "failures", "history")
    return {
        "result.to_dict()": sorted(set(_paths(objects["a result"].to_dict()))),
        "comparison.to_dict()": sorted(set(_paths(objects["a comparison"].to_dict()))),
        "comparison.table()": list(objects["a comparison"].table().columns),
        "list_runs()": list(seeker.list_runs(database).columns),
        **{f"run.{name}()": list(getattr(run, name)().columns) for name in tables},
    }


def _paths(data, prefix=""):
    if isinstance(data, dict):
        for key, value in data.items():
            yield prefix + key
            yield from _paths(value, f"{prefix}{key}.")
    elif isinstance(data, list | tuple):
        for item in data:
            yield from _paths(item, prefix)


def views(database):
    with contextlib.closing(sqlite3.connect(database)) as connection:
        names = connection.execute("SELECT name FROM sqlite_master WHERE type = 'view'").fetchall()
        return {
            name: [column[0] for column in connection.execute(f"SELECT * FROM {name}").description]
            for (name,) in sorted(names)
        }


class _Parsed(BaseException):
    pass


def parse(words):
    """Have the `seeker` command parse these words and go no further. Returns its parser."""
    real = argparse.ArgumentParser.parse_args

    def parse_and_stop(parser, *arguments):
        real(parser, *arguments)
        raise _Parsed(parser)

    with mock.patch.object(argparse.ArgumentParser, "parse_args", parse_and_stop):
        try:
            cli.main(words)
        except _Parsed as parsed:
            return parsed.args[0]
    raise AssertionError(f"{words} never reached the parser.")


def knows_procedure(name):
    """Whether `select` takes this name, and so gets as far as the model."""
    scenarios = dict.fromkeys("abcd", lambda: 1 / 0)
    question = {"direction": "minimize", "delta": 1, "database": ":memory:", "progress": False}
    try:
        seeker.select(scenarios, procedure=name, **question)
    except (seeker.InputError, seeker.ModelError) as error:
        return isinstance(error, seeker.ModelError)
