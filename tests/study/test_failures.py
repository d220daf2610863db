import re
import sys

import numpy as np
import pytest

import seeker
from tests import toys


def fragile(x, y, rng):
    value = toys.bowl(x, y, rng)
    if x > 5 and rng.random() < 0.02:
        raise ZeroDivisionError(f"jammed at {value}")
    return value


@pytest.mark.parametrize("workers", [1, 2])
def test_an_error_gives_the_design_the_traceback_and_a_call_that_repeats_it(workers, folder):
    problem = toys.problem(fragile)
    with pytest.raises(seeker.ModelError) as caught:
        toys.optimize(problem, database="run.db", workers=workers)
    text = str(caught.value)
    assert repr(caught.value.design) in text and "in fragile" in text
    with pytest.raises(ZeroDivisionError) as again:
        eval(re.search(r"seeker\.repeat\(.*", text)[0], {"seeker": seeker, "problem": problem})
    assert str(again.value) in text
    assert toys.query("run.db", "SELECT state FROM stored_runs") == [("failed",)]


@pytest.mark.parametrize("bad", [np.nan, np.inf, 1e200, "12", None, [1, 2], 1j, sys.exit], ids=str)
def test_a_value_that_is_no_finite_number_stops_the_run_with_all_before_it_stored(bad, folder):
    calls = []

    def model(x, y, rng):
        calls.append(1)
        return rng.normal() if len(calls) <= 30 else bad() if callable(bad) else bad

    with pytest.raises(seeker.ModelError, match=r"not a finite number|too large|SystemExit"):
        toys.optimize(model, database="run.db")
    assert toys.stored_count("run.db") == 30


def test_failing_systems_are_excluded_in_both_phases_alike_on_any_number_of_workers(folder):
    def model(x, y, rng):
        if x == 40 or (x % 2 == 0 and rng.random(41)[x] < 0.04):
            raise RuntimeError("jammed")
        return toys.bowl(x, y, rng)

    keywords = {"on_error": "exclude", "search_replications": 300}
    result = toys.optimize(model, database="run.db", **keywords)
    assert toys.optimize(model, workers=2, **keywords) == result
    failures = toys.query("run.db", "SELECT phase, error, system FROM stored_failures")
    assert {row[0] for row in failures} == {"search", "selection"}
    assert all("jammed" in row[1] for row in failures)
    systems = toys.query("run.db", "SELECT system, status = 'excluded' FROM stored_systems")
    assert {system for system, excluded in systems if excluded} == {row[2] for row in failures}
    assert result.guarantee.met and result.guarantee.systems == len(systems) - len(failures)
    assert f"{len(failures)} systems failed" in " ".join(result.warnings)


def test_resuming_does_not_try_an_excluded_system_again(folder):
    calls = []

    def model(name, rng):
        calls.append(name)
        if len(calls) == 10:
            raise KeyboardInterrupt
        return 1 / 0 if name == "bad" else rng.normal()

    scenarios = seeker.scenario_grid(model, name=["bad", "good", "fine"])
    keywords = {"on_error": "exclude", "database": "run.db", "resume": True}
    with pytest.raises(KeyboardInterrupt):
        toys.select(scenarios, **keywords)
    result = toys.select(scenarios, **keywords)
    assert calls.count("bad") == 1
    assert (result.guarantee.systems, result.guarantee.exhaustive) == (2, False)


@pytest.mark.parametrize("limit", [{"search_replications": 20}, {"search_replications": 10**9}])
def test_a_model_that_never_works_is_an_error_even_when_failures_are_excluded(limit):
    with pytest.raises(seeker.ModelError, match=r"(?s)ZeroDivisionError.*Every system failed"):
        toys.optimize(lambda x, y: 1 / 0, on_error="exclude", **limit)
