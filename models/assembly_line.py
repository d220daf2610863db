"""Size the four buffers of an engine assembly line whose five stations break down.

The ranges (4,264,225 designs) and the form of the cost are those of Boesel, Nelson and Ishii
(2003). They give no data on the stations, so those are ours. Times are in minutes.
"""

from collections.abc import Callable
from typing import Any

import simpy
from simpy.events import ProcessGenerator

import seeker

STATIONS = [  # cycle time, mean working time between breakdowns, mean time to repair
    (13.0, 110, 30),
    (14.0, 120, 35),
    (13.5, 90, 30),
    (14.0, 120, 35),
    (12.5, 100, 30),
]
TWO_WEEKS = 10 * 8 * 60
FIXED_COST, COST_PER_SPACE = 250_000, 1000


def assembly_line(
    env: simpy.Environment, b1: int, b2: int, b3: int, b4: int, streams: Any, stats: Any
) -> Callable[[], dict[str, float]]:
    buffers = [None, *(simpy.Container(env, size) for size in (b1, b2, b3, b4)), None]

    def station(number: int) -> ProcessGenerator:
        cycle, uptime, repair = STATIONS[number]
        before, after = buffers[number : number + 2]
        rng = streams[f"station {number}"]
        until_breakdown = rng.exponential(uptime)
        while True:
            if before:
                yield before.get(1)
            until_breakdown -= cycle
            while until_breakdown < 0:
                yield env.timeout(rng.uniform(0.5, 1.5) * repair)
                until_breakdown += rng.exponential(uptime)
            yield env.timeout(cycle)
            if after:
                yield after.put(1)
            else:
                stats.add("engines")

    def outputs() -> dict[str, float]:
        engines = stats.count("engines")
        cost = FIXED_COST + COST_PER_SPACE * (b1 + b2 + b3 + b4)
        return {"cost_per_engine": cost / engines, "engines": engines}

    for number in range(len(STATIONS)):
        env.process(station(number))
    return outputs


problem = seeker.Problem(
    seeker.SimPyModel(assembly_line, run_length=TWO_WEEKS, warm_up=8 * 60),
    space={
        "b1": seeker.Integer(2, 36),
        "b2": seeker.Integer(2, 60),
        "b3": seeker.Integer(2, 36),
        "b4": seeker.Integer(2, 60),
    },
    direction="minimize",
    objective="cost_per_engine",
)
options = {"delta": 20, "search_replications": 1000, "workers": -1}
