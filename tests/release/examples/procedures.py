# The examples in docs/procedures.md of release 0.1.0. Never edit them.
# ruff: noqa
# fmt: off
import seeker
from seeker.selection import Rinott


def wait(tellers, rng):
    return rng.normal(12 / tellers + 1.1 * tellers, 1.5)


scenarios = seeker.scenario_grid(wait, tellers=[1, 2, 3, 4])
settings = {"direction": "minimize", "database": ":memory:", "seed": 1, "progress": False}

result = seeker.select(scenarios, procedure="subset", **settings)
print(result.subset)

result = seeker.select(scenarios, procedure=Rinott(first_stage=30), delta=0.5, **settings)
for standing in result.standings:
    print(standing.design, standing.mcb)

from seeker.selection import LimitStandard

standard = LimitStandard(upper=11.5, rate=0.03, allowed=4)
assert standard.sampling_plan(confidence=0.9) == (265, 4)

result = seeker.select(scenarios, procedure=standard, confidence=0.9, **settings)
print(result.subset, result.standings[0].details["exceedances"])

import numpy as np
from seeker.selection import intervals

samples = [np.array([4.1, 3.8, 4.4]), np.array([5.0, 5.3, 4.9, 5.2]), np.array([4.9, 5.1, 4.6])]
for row in intervals.dunnett(samples, 0.95, control=0):
    print(f"{row.system} less {row.other}: {row.low:.2f} to {row.high:.2f}")

import math
from seeker.selection import Verdict


class Halving:
    """Doubles the sample and drops the worse half, until one system is left."""

    name = "halving"
    needs_delta = False

    def select(self, sampler, contest):
        alive, count = list(range(contest.k)), 10
        while len(alive) > 1:
            means = dict(zip(alive, map(np.mean, sampler.sample(alive, count))))
            alive = sorted(alive, key=means.get)[len(alive) // 2 :]
            count *= 2
        return Verdict(best=alive[0], kind="none", delta=math.inf, met=False)


print(seeker.select(scenarios, procedure=Halving(), **settings).best)
