"""Size the fleet, the jetties and the tank that supply a liquefied natural gas (LNG) terminal.

The simulator is a separate program, which is this same file:

    python models/lng_terminal.py --tankers 6 --jetties 2 --tank 400 --seed 1

Times are in days, volumes in thousands of cubic metres and costs in millions of dollars a year.
"""

import argparse
import json
import math
import random
import sys

import simpy
from simpy.events import ProcessGenerator

CARGO = 140
DAILY_DEMAND = 45  # a fifth more in winter, and a fifth less in summer
ROUND_TRIP, UNLOADING = 20, 1.5
YEARS = 25
TANKER_COST, JETTY_COST, TANK_COST, SHORTFALL_COST = 25, 9, 0.08, 0.25


def simulate(tankers: int, jetties: int, tank: int, seed: int) -> dict[str, float]:
    env, rng = simpy.Environment(), random.Random(seed)
    berths = simpy.Resource(env, jetties)
    stock = simpy.Container(env, tank, init=tank)
    shortfalls: list[float] = []
    waits: list[float] = []

    def tanker() -> ProcessGenerator:
        yield env.timeout(rng.uniform(0, ROUND_TRIP))
        while True:
            arrival = env.now
            with berths.request() as berth:
                yield berth
                if rng.random() < 0.15:  # a storm holds the tanker at the jetty
                    yield env.timeout(rng.expovariate(1 / 4))
                yield stock.put(CARGO)
                waits.append(env.now - arrival)
                yield env.timeout(UNLOADING)
            yield env.timeout(ROUND_TRIP * rng.lognormvariate(0, 0.15))

    def customers() -> ProcessGenerator:
        while True:
            season = 1 + 0.2 * math.cos(2 * math.pi * env.now / 365)
            demand = DAILY_DEMAND * season * rng.uniform(0.7, 1.3)
            if sent := min(demand, stock.level):
                stock.get(sent)
            shortfalls.append(demand - sent)
            yield env.timeout(1)

    for _ in range(tankers):
        env.process(tanker())
    env.process(customers())
    env.run(until=365 * YEARS)
    shortfall = sum(shortfalls) / YEARS
    plant = TANKER_COST * tankers + JETTY_COST * jetties + TANK_COST * tank
    cost = plant + SHORTFALL_COST * shortfall
    return {"cost": cost, "shortfall": shortfall, "tanker_wait": sum(waits) / len(waits)}


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Simulate an LNG terminal once.")
    for name in ("tankers", "jetties", "tank", "seed"):
        parser.add_argument(f"--{name}", type=int, required=True)
    print(json.dumps(simulate(**vars(parser.parse_args()))))
else:
    import seeker  # only here, so that the simulator starts quickly

    flags = ["--tankers={tankers}", "--jetties={jetties}", "--tank={tank}", "--seed={seed}"]
    problem = seeker.Problem(
        seeker.Command([sys.executable, __file__, *flags]),
        space={
            "tankers": seeker.Integer(4, 16),
            "jetties": seeker.Integer(1, 4),
            "tank": seeker.Integer(200, 1200, step=20),
        },
        direction="minimize",
        objective="cost",
    )
    options = {"delta": 4, "time_budget": "10m", "workers": -1, "timeout": "1m"}
