import itertools
import random

import pytest

import seeker
from tests.toys import select, stored_values


def test_values_are_batch_means_after_the_warm_up():
    def counting():
        return ({"n": n, "double": 2 * n} for n in itertools.count())

    run = seeker.LongRun(counting, warm_up=10, batch_size=4)
    third = seeker.repeat(run, "a", seed=1, phase="selection", replication=2)
    assert third == {"n": 19.5, "double": 39}


def wandering(level):
    state = 0.0
    while True:
        state = 0.5 * state + random.gauss()
        yield level + state


def test_interleaved_long_runs_are_the_same_on_any_number_of_workers(folder):
    scenarios = seeker.scenario_grid(seeker.LongRun(wandering, warm_up=5), level=[0, 1, 3])
    for n in (1, 2):
        result = select(scenarios, procedure="dudewicz-zaino", workers=n, database=f"{n}.db")
    assert stored_values("1.db") == stored_values("2.db")
    assert result.best == "level=3"
    assert result.interval is None  # A t interval would take the values for independent.
    assert any("one long run" in warning for warning in result.warnings)
    *_, index, value = stored_values("1.db")[25]
    assert (
        seeker.repeat(scenarios, "level=0", seed=1, phase="selection", replication=index) == value
    )


@pytest.mark.usefixtures("no_repeats")
def test_a_long_run_is_started_once():
    starts = []

    def observed(rng):
        starts.append(1)
        while True:
            yield rng.normal()

    select({name: seeker.LongRun(observed) for name in "ab"}, procedure="kim-nelson", delta=0.3)
    assert len(starts) == 2


def test_a_run_that_ends_or_is_not_wrapped_is_explained():
    with pytest.raises(seeker.ModelError, match="must yield for ever"):
        select({"a": seeker.LongRun(lambda: iter([1.0, 2.0]))})
    with pytest.raises(seeker.ModelError, match=r"seeker\.LongRun"):
        select(seeker.scenario_grid(wandering, level=[0]))
