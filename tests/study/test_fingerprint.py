import functools
import itertools
import runpy

import pytest

from seeker.study.fingerprint import fingerprint

SOURCE = '''
import math, os, time, seeker

BASE = 2
RATES = {"arrive": BASE * 1.5}
STARTED = time.time()
calls = []

class Station:
    speed = 3
    def work(self):
        return self.speed * RATES["arrive"]

def helper(x):
    """Adds one."""
    return math.sqrt(x) + 1

def build(env, x, scale=10):
    calls.append(STARTED)  # A comment.
    return lambda: scale * helper(x) + Station().work()

model = seeker.SimPyModel(build, run_length=100)
unrelated = 5
'''


@pytest.fixture
def digests(tmp_path):
    numbers = itertools.count()

    def of(source, calls=0):
        path = tmp_path / f"model{next(numbers)}.py"
        path.write_text(source)
        model = runpy.run_path(str(path), run_name="__main__")["model"]
        for _ in range(calls):
            model(x=1)
        return fingerprint({"model": model})

    return of


@pytest.mark.parametrize(
    ("old", "new", "part"),
    [
        ("+ 1", "+ 2", "the function helper"),
        ("math.sqrt", "math.exp", "the function helper"),
        ("BASE = 2", "BASE = 3", "the value of BASE"),
        ("* 1.5", "* 1.6", "the value of RATES"),
        ("speed = 3", "speed = 4", "the value of speed"),
        ("scale=10", "scale=11", "the value of scale"),
        ("run_length=100", "run_length=200", "model"),
    ],
)
def test_an_edit_that_the_model_can_reach_is_noticed_and_named(digests, old, new, part):
    before, after = digests(SOURCE), digests(SOURCE.replace(old, new))
    assert before["model"] != after["model"] and before[part] != after[part]


@pytest.mark.parametrize(
    ("old", "new"),
    [("A comment", "Another"), ("Adds one", "Adds 1"), ("\n\n", "\n\n\n"), ("= 5", "= 6")],
)
def test_comments_layout_counters_and_the_time_of_day_are_not_changes(digests, old, new):
    assert digests(SOURCE) == digests(SOURCE.replace(old, new), calls=2)


def test_values_count_where_there_is_no_file_as_in_a_notebook():
    def cell(rates):
        scope = {"RATES": rates, "seen": {}}
        exec("def model(x):\n    seen[x] = 1\n    return RATES[x]", scope)
        before = fingerprint({"model": scope["model"]})
        scope["model"](0)
        assert fingerprint({"model": scope["model"]}) == before
        return before

    assert cell([1, 2]) == cell([1, 2]) != cell([1, 3])


def test_closures_and_partials_count_by_what_they_hold():
    def closure(mean):
        return lambda rng: rng.normal(mean)

    for make in (closure, lambda mean: functools.partial(closure, mean=mean)):
        one, same, other = (fingerprint({"model": make(mean)}) for mean in (1, 1, 2))
        assert one == same != other
