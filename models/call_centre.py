"""Staff the three overlapping shifts of a call centre as cheaply as its promises allow.

Calls peak in the late morning. A caller who waits too long hangs up. Agents finish their call at
the end of a shift, and the late shift stays until the line is empty. Times are in minutes.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import simpy
from simpy.events import ProcessGenerator

import seeker

CALLS_BY_HOUR = (14, 24, 32, 38, 34, 26, 24, 24, 20, 16, 12, 8)
SHIFTS = {"early": (0, 360), "middle": (120, 480), "late": (360, math.inf)}
WAGES = {"early": 130, "middle": 120, "late": 150}
CALL_LENGTH, PATIENCE = 12, 15


def call_centre(
    env: simpy.Environment, early: int, middle: int, late: int, streams: Any, stats: Any
) -> Callable[[], dict[str, float]]:
    line = simpy.Store(env)

    def callers() -> ProcessGenerator:
        # Each caller's needs are drawn on arrival, which keeps common random numbers in step.
        rng = streams["callers"]
        hours = np.repeat(np.arange(len(CALLS_BY_HOUR)), rng.poisson(CALLS_BY_HOUR))
        for arrival in np.sort(60 * (hours + rng.random(len(hours)))).tolist():
            yield env.timeout(max(0.0, arrival - env.now))
            line.put((arrival, rng.exponential(PATIENCE), rng.gamma(3, CALL_LENGTH / 3)))

    def agent(start: float, end: float) -> ProcessGenerator:
        yield env.timeout(start)
        going_home = env.timeout(end - start) if end < math.inf else env.event()
        while env.now < end:
            with line.get() as call:
                if not call.triggered:
                    yield call | going_home
            if not call.triggered:
                return
            arrival, patience, length = yield call
            stats.add("wait", min(env.now - arrival, patience))
            if env.now - arrival > patience:
                stats.add("hung up")
            else:
                yield env.timeout(length)

    env.process(callers())
    for (start, end), agents in zip(SHIFTS.values(), (early, middle, late), strict=True):
        for _ in range(agents):
            env.process(agent(start, end))
    return lambda: {"wait": stats.mean("wait"), "hung_up": stats.count("hung up")}


def wages(design: dict[str, int]) -> float:
    return sum(wage * design[shift] for shift, wage in WAGES.items())


problem = seeker.Problem(
    seeker.SimPyModel(call_centre, run_length=None),
    {
        "early": seeker.Integer(1, 12),
        "middle": seeker.Integer(0, 12),
        "late": seeker.Integer(1, 12),
    },
    direction="minimize",
    objective=wages,
    requirements=[
        seeker.AtMost("wait", 1, margin=0.1),
        seeker.AtMost("hung_up", 25, probability=0.9, margin=0.04),
    ],
)
options = {"delta": 20, "search_replications": 1000}
