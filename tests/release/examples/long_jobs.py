# The examples in docs/long-jobs.md of release 0.1.0. Never edit them.
# ruff: noqa
# fmt: off
import time
import seeker


def queue(servers, rng):
    time.sleep(0.002)
    return (servers - 30) ** 2 / 500 + rng.normal()


problem = seeker.Problem(queue, {"servers": seeker.Integer(1, 5000)}, direction="minimize")
first = seeker.optimize(problem, delta=0.01, time_budget="2s", resume=True)
later = seeker.optimize(problem, delta=0.01, time_budget="1s", resume=True)
assert later.run == first.run
print(later)

import sys
from pathlib import Path

Path("simulator.py").write_text("""
import json, random, sys
tanks, seed = map(int, sys.argv[1:])
print(json.dumps({"cost": abs(tanks - 3) + random.Random(seed).random()}))
""")

model = seeker.Command([sys.executable, "simulator.py", "{tanks}", "{seed}"])
scenarios = seeker.scenario_grid(model, tanks=[2, 3])
print(seeker.select(scenarios, direction="minimize", objective="cost", delta=0.5, workers=2))
