"""Staff a bank in which each teller has a line, and customers may jockey between lines.

A customer joins the shortest line, or leaves if the bank is full. With jockeying, the last customer
of a line that is two longer than another moves over. Times are in minutes.
"""

from collections.abc import Callable
from typing import Any

import simpy
from simpy.events import ProcessGenerator

import seeker

MINUTES_BETWEEN_ARRIVALS, SERVICE_TIME = 1.0, 2.6
ROOM = 20
WAGE, WAITING_COST, LOST_CUSTOMER_COST = 24, 15, 8  # the first two for each hour
OPENING_HOURS = 8


def bank(
    env: simpy.Environment, tellers: int, jockeying: bool, streams: Any, stats: Any
) -> Callable[[], dict[str, float]]:
    lines: list[list[float]] = [[] for _ in range(tellers)]  # arrival times; the first is served

    def join(line: list[float], arrival: float) -> None:
        line.append(arrival)
        if len(line) == 1:
            env.process(serve(line))

    def serve(line: list[float]) -> ProcessGenerator:
        while line:
            stats.add("wait", env.now - line[0])
            yield env.timeout(streams["service"].exponential(SERVICE_TIME))
            del line[0]
            longest = max(lines, key=len)
            if jockeying and len(longest) >= len(line) + 2:
                line.append(longest.pop())

    def arrivals() -> ProcessGenerator:
        while True:
            yield env.timeout(streams["arrivals"].exponential(MINUTES_BETWEEN_ARRIVALS))
            if sum(map(len, lines)) < ROOM:
                join(min(lines, key=len), env.now)
            else:
                stats.add("lost")

    def outputs() -> dict[str, float]:
        bother = WAITING_COST * stats.total("wait") / 60 + LOST_CUSTOMER_COST * stats.count("lost")
        cost = WAGE * tellers + bother / OPENING_HOURS
        return {"cost_per_hour": cost, "wait": stats.mean("wait"), "lost": stats.count("lost")}

    env.process(arrivals())
    return outputs


scenarios = seeker.scenario_grid(
    seeker.SimPyModel(bank, run_length=OPENING_HOURS * 60),
    tellers=[3, 4, 5, 6],
    jockeying=[False, True],
)
options = {
    "direction": "minimize",
    "objective": "cost_per_hour",
    "procedure": "two-phase",
    "delta": 1,
    "confidence": 0.9,
}
