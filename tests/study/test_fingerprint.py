import dataclasses
import functools
import itertools
import runpy
from types import SimpleNamespace

import pandas as pd
import pytest
from scipy import stats

from seeker.study.resuming.fingerprint import fingerprint

SOURCE = '''
import collections, functools, math, os, time, seeker

BASE = 2
RATES = {"arrive": BASE * 1.5}
STARTED = time.time()
calls = []
log = collections.defaultdict(list)
PARAMS = {"due": 6, "runs": 0}
for SHIFT in (7, 8):
    pass

class Station:
    speed = 3
    def work(self, job):
        job.speed = self.done = 1
        return self.speed * RATES["arrive"] * self.size
    @functools.cached_property
    def size(self):
        return 11

station = Station()

def helper(x):
    """Adds one."""
    return math.sqrt(x) + 1

def build(env, x, scale=10):
    calls.append(STARTED)  # A comment.
    log[x].append(SHIFT)
    PARAMS["runs"] += PARAMS["due"]
    return lambda: scale * helper(x) + station.work(Station())

model = seeker.SimPyModel(build, run_length=100)
unrelated = 5
'''


def digest(model):
    return fingerprint({"model": model}).digests


@pytest.fixture
def digests(tmp_path):
    numbers = itertools.count()

    def of(source, calls=0):
        path = tmp_path / f"model{next(numbers)}.py"
        path.write_text(source)
        model = runpy.run_path(str(path), run_name="__main__")["model"]
        for _ in range(calls):
            model(x=1)
        return digest(model)

    return of


@pytest.mark.parametrize(
    ("old", "new", "part"),
    [
        ("+ 1", "+ 2", "the function helper"),
        ("math.sqrt", "math.exp", "the function helper"),
        ("BASE = 2", "BASE = 3", "the value of RATES"),
        ("* 1.5", "* 1.6", "the value of RATES"),
        ("speed = 3", "speed = 4", "the value of speed"),
        ("scale=10", "scale=11", "the value of scale"),
        ("(7, 8)", "(7, 9)", "the value of SHIFT"),
        ('"due": 6', '"due": 7', "the value of PARAMS"),
        ("return 11", "return 12", "the function Station.size"),
        ("run_length=100", "run_length=200", "model"),
    ],
)
def test_an_edit_that_the_model_can_reach_is_noticed_and_named(digests, old, new, part):
    before, after = digests(SOURCE), digests(SOURCE.replace(old, new))
    assert before["model"] != after["model"] and before[part] != after[part]


@pytest.mark.parametrize(
    ("old", "new"),
    [("A comment", "Another"), ('"""Adds one."""', ""), ("\n\n", "\n\n\n"), ("= 5", "= 6")],
)
def test_comments_layout_counters_and_the_time_of_day_are_not_changes(digests, old, new):
    assert digests(SOURCE) == digests(SOURCE.replace(old, new), calls=2)


def test_values_count_where_there_is_no_file_as_in_a_notebook():
    def cell(rates):
        scope = {"RATES": rates, "seen": {}}
        exec("def model(x):\n    seen[x] = 1\n    return RATES[x]", scope)
        before = digest(scope["model"])
        scope["model"](0)
        assert digest(scope["model"]) == before
        return before

    assert cell([1, 2]) == cell([1, 2]) != cell([1, 3])


@dataclasses.dataclass(slots=True)
class Slotted:
    mean: float


@pytest.mark.parametrize(
    "hold", [float, Slotted, stats.norm, lambda x: pd.Series([x]), lambda x: SimpleNamespace(x=x)]
)
def test_closures_and_partials_count_by_what_they_hold(hold):
    def closure(mean):
        return lambda rng: rng.normal(mean)

    for make in (closure, lambda mean: functools.partial(closure, mean=mean)):
        one, same, other = (digest(make(hold(mean))) for mean in (1, 1, 2))
        assert one == same != other
