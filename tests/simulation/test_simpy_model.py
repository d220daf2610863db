import random

import pytest
import simpy

import seeker
from tests.toys import select


def once(model, replication=0, common=False, **design):
    keys = {"seed": 1, "phase": "search", "replication": replication}
    return seeker.repeat(model, design, common_random_numbers=common, **keys)


def ticking(env, stats):
    def clock():
        while True:
            stats.add("tick", env.now)
            stats.level("hour", env.now)
            yield env.timeout(1)

    env.process(clock())
    return lambda: (env.now, stats.count("tick"), stats.mean("tick"), stats.time_average("hour"))


def test_statistics_leave_out_the_warm_up():
    assert once(seeker.SimPyModel(ticking, run_length=4, warm_up=10)) == (14, 4, 11.5, 11.5)


def test_a_named_stream_ignores_what_the_others_draw():
    def build(env, extra, streams):
        streams["service"].random(extra)
        return lambda: (streams["arrivals"].random(), streams["service"].random())

    model = seeker.SimPyModel(build, run_length=None)
    few, many = (once(model, common=True, extra=extra) for extra in (0, 5))
    assert few[0] == many[0] != few[1] != many[1]
    assert once(model, replication=1, common=True, extra=0) != few


def test_a_build_that_asks_for_no_stream_gets_seeded_globals():
    model = seeker.SimPyModel(lambda env: random.random, run_length=1)
    assert once(model) == once(model) != once(model, replication=1)


def test_an_mm1_queue_has_its_textbook_wait():
    def queue(env, streams, stats, service):
        server = simpy.Resource(env)

        def customer(arrived):
            with server.request() as turn:
                yield turn
                stats.add("wait", env.now - arrived)
                yield env.timeout(streams["service"].exponential(service))

        def arrivals():
            while True:
                yield env.timeout(streams["arrivals"].exponential(1))
                env.process(customer(env.now))

        env.process(arrivals())
        return lambda: stats.mean("wait")

    model = seeker.SimPyModel(queue, run_length=500, warm_up=50)
    result = select(seeker.scenario_grid(model, service=[0.5, 0.7]), direction="minimize")
    assert result.best == "service=0.5"
    winner = result.standings[0]
    assert winner.mean == pytest.approx(0.5, abs=4 * winner.stderr)  # ρ / (μ - λ)
    assert winner.stderr < 0.05


def test_mistakes_in_a_build_function_are_explained():
    def process(env):
        yield env.timeout(1)

    with pytest.raises(seeker.InputError, match="is a SimPy process"):
        seeker.SimPyModel(process, run_length=1)
    with pytest.raises(seeker.InputError, match="run_length is 0"):
        seeker.SimPyModel(ticking, run_length=0)
    with pytest.raises(seeker.ModelError, match="must return a function"):
        select({"a": seeker.SimPyModel(lambda env: None, run_length=1)})
