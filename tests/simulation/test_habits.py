"""Ordinary ways of writing a model either work, or get advice that names their fix."""

import dataclasses
import functools
import os
import random
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import seeker
from tests import toys


def library_inside(x, y, rng):
    return toys.bowl(x, y, rng) + stats.norm.rvs()


def library_now_and_then(x, y, seed):
    noise = np.random.default_rng(seed).normal()
    return toys.height(x, y) + noise + (random.gauss() if noise > 1.5 else 0)


@pytest.mark.parametrize("model", [library_inside, library_now_and_then])
def test_the_global_generators_are_seeded_whatever_the_model_declares(model, folder):
    result = toys.optimize(model, delta=3, database="serial.db")
    assert not result.warnings
    with ThreadPoolExecutor(3) as threads:
        assert toys.optimize(model, delta=3, executor=threads, database="threads.db") == result
    rows = toys.stored_values("serial.db")
    assert rows == toys.stored_values("threads.db")
    common = (
        '"search_common": true' in toys.query("serial.db", "SELECT plan FROM stored_runs")[0][0]
    )
    for _, design, phase, replication, value in [row for row in rows if row[2] == "search"]:
        where = {"phase": phase, "replication": replication, "common_random_numbers": common}
        assert seeker.repeat(toys.problem(model), eval(design), seed=1, **where) == value


def test_threads_do_not_take_turns_with_a_model_that_leaves_the_global_generators_alone():
    both, met = threading.Barrier(2), threading.Event()

    def model(rng):
        if not met.is_set():
            both.wait(60)
            met.set()
        return rng.normal()

    with ThreadPoolExecutor(2) as threads:
        assert toys.select({"a": model, "b": model}, executor=threads).guarantee.met


@pytest.mark.parametrize(
    ("wrap", "objective"),
    [
        (lambda v: np.array([v]), None),
        (lambda v: np.array([[v]]), None),
        (lambda v: (v,), None),
        (lambda v: [v], None),
        (lambda v: pd.DataFrame({"cost": [v]}), None),
        (lambda v: pd.DataFrame({"n": [3], "cost": [v]}, index=[7]), "cost"),
        (lambda v: {"cost": np.array([v])}, "cost"),
    ],
)
def test_a_lone_value_is_accepted_in_any_wrapping(wrap, objective):
    result = toys.select({"a": lambda rng: wrap(rng.normal())}, objective=objective)
    assert result.mean == toys.select({"a": lambda rng: rng.normal()}).mean
    assert result.outputs in ({}, {"n": 3})


def test_a_data_frame_of_many_rows_is_refused():
    with pytest.raises(seeker.ModelError, match="data frame of 2 rows"):
        toys.select({"a": lambda: pd.DataFrame({"cost": [1, 2]})}, objective="cost")


async def waiting(x, y, rng):
    return 0.0


class Shop:
    def __init__(self, x, y, rng):
        pass


def takes_a_dict(params, rng):
    return toys.bowl(params["x"], params["y"], rng)


def hiding(*args, **kwargs):
    return toys.bowl(*args, **kwargs)


@pytest.mark.parametrize(
    ("model", "fix"),
    [
        (waiting, "return asyncio.run(waiting(x, y, rng))"),
        (lambda x, y, rng: waiting(x, y, rng), "asyncio.run"),
        (Shop, "return Shop(x, y, rng).run()"),
        (takes_a_dict, "def takes_a_dict(rng, **params)"),
        (hiding, "@functools.wraps"),
        (lambda *args: toys.bowl(*args), "@functools.wraps"),
    ],
)
def test_the_advice_names_the_fix(model, fix):
    with pytest.raises(seeker.SeekerError) as caught:
        toys.optimize(model)
    assert fix in str(caught.value)


def test_the_fixes_work_and_so_does_a_class_that_holds_the_outputs():
    @dataclasses.dataclass
    class Outputs:
        x: int
        y: float
        rng: dataclasses.InitVar
        cost: float = 0.0

        def __post_init__(self, rng):
            self.cost = toys.bowl(self.x, self.y, rng)

    wrapped = functools.wraps(toys.bowl)(lambda **kwargs: toys.bowl(**kwargs))
    problems = [toys.problem(Outputs, objective="cost"), wrapped]
    for problem in (*problems, lambda rng, **params: takes_a_dict(params, rng)):
        assert toys.optimize(problem, selection=None).mean == toys.optimize(selection=None).mean


def test_a_model_may_change_its_working_folder(folder):
    (folder / "inputs").mkdir()

    def model(x, y, rng):
        os.chdir(folder / "inputs")
        return toys.bowl(x, y, rng)

    result = toys.optimize(model, database="run.db")
    assert toys.stored_count("run.db") == result.replications
    assert not os.listdir(folder / "inputs")


POOL = """
import dataclasses, multiprocessing, random
@dataclasses.dataclass
class Day:
    seed: int
def main(day):
    return random.Random(day.seed).gauss()
def days(seed):
    with multiprocessing.get_context({method!r}).Pool(1) as pool:
        return sum(pool.map(main, [Day(seed), Day(seed + 1)]))
scenarios = {{"a": days}}
if __name__ == "__main__":
    import seeker
    result = seeker.select(scenarios, direction="minimize", delta=9, seed=1, timeout=60,
        procedure=seeker.selection.Rinott(first_stage=2))
    print(result.replications > 0)
"""
FORKS = pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot fork")


@pytest.mark.parametrize("method", [pytest.param("fork", marks=FORKS), "spawn"])
def test_a_model_in_a_worker_may_send_its_scripts_functions_to_a_pool(method, tmp_path):
    out, err = toys.start_script(tmp_path / "study.py", POOL.format(method=method)).communicate()
    assert out == "True\n", err


@FORKS
def test_so_may_a_model_that_the_command_line_loaded(folder):
    (folder / "days.py").write_text(POOL.format(method="fork"))
    command = "-m seeker run days.py --direction minimize --delta 9 --timeout 60"
    done = subprocess.run([sys.executable, *command.split()], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
