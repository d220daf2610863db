# The examples in README.md of release 0.1.0. Never edit them.
# ruff: noqa
# fmt: off
import seeker

def plant(agvs, tank, rule, rng):  # one replication: usually a SimPy model
    wait = rng.gamma(25, (1.2 if rule == "fifo" else 1.0) / agvs) + 40 / tank
    return {"cost": 2 * agvs + 0.3 * tank + wait, "wait": wait}

space = {
    "agvs": seeker.Integer(1, 20),
    "tank": seeker.Real(5, 50, step=0.5),
    "rule": seeker.Categorical(["fifo", "spt"]),
}
problem = seeker.Problem(plant, space, direction="minimize", objective="cost")
print(seeker.optimize(problem, delta=0.5, confidence=0.95, time_budget="1m"))
