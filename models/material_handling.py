"""Choose how many automated guided vehicles (AGVs) to buy, how fast, and how to dispatch them.

Loads appear at stations along an aisle, and each must be carried to another station. The variables
are an integer, a stepped real and a category. Times are in seconds and distances in metres.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import simpy
from simpy.events import ProcessGenerator

import seeker

STATIONS = [0, 20, 45, 80, 110, 150]
SECONDS_BETWEEN_LOADS = 45
HANDLING_TIME = 25
WAITING_COST = 6  # for each load and hour
HOUR = 3600


class Load(NamedTuple):
    ready: float
    origin: int
    destination: int


RULES: dict[str, Callable[[Load, int], float]] = {  # an AGV takes the load that scores lowest
    "oldest": lambda load, position: load.ready,
    "nearest": lambda load, position: abs(load.origin - position),
    "shortest trip": lambda load, position: abs(load.destination - load.origin),
}


def material_handling(
    env: simpy.Environment, agvs: int, speed: float, rule: str, streams: Any, stats: Any
) -> Callable[[], dict[str, float]]:
    waiting: list[Load] = []
    calls = simpy.Container(env)

    def arrivals() -> ProcessGenerator:
        rng = streams["loads"]
        while True:
            yield env.timeout(rng.exponential(SECONDS_BETWEEN_LOADS))
            waiting.append(Load(env.now, *rng.permutation(STATIONS)[:2].tolist()))
            stats.level("waiting", len(waiting))
            calls.put(1)

    def agv(position: int) -> ProcessGenerator:
        while True:
            yield calls.get(1)
            load = min(waiting, key=lambda load: RULES[rule](load, position))
            waiting.remove(load)
            stats.level("waiting", len(waiting))
            distance = abs(load.origin - position) + abs(load.destination - load.origin)
            yield env.timeout(distance / speed + HANDLING_TIME)
            stats.add("lead time", env.now - load.ready)
            position = load.destination

    def outputs() -> dict[str, float]:
        fleet_cost = agvs * (7 + 2 * speed**2)
        cost = fleet_cost + WAITING_COST * stats.time_average("waiting")
        return {"cost_per_hour": cost, "lead_time": stats.mean("lead time")}

    env.process(arrivals())
    for _ in range(agvs):
        env.process(agv(STATIONS[0]))
    return outputs


problem = seeker.Problem(
    seeker.SimPyModel(material_handling, run_length=8 * HOUR, warm_up=HOUR / 2),
    space={
        "agvs": seeker.Integer(2, 10),
        "speed": seeker.Real(0.8, 3.0, step=0.1),
        "rule": seeker.Categorical(list(RULES)),
    },
    direction="minimize",
    objective="cost_per_hour",
)
options = {"delta": 2, "search_replications": 600, "workers": -1}
