"""The model of the stopped searches. Its code is in their fingerprints, so never edit it."""

import seeker


def plant(agvs, tank, rule, rng):
    wait = rng.normal((24 if rule == "fifo" else 20) / agvs, 1)
    return {"cost": agvs + abs(tank - 12) / 4 + wait + rng.normal(0, agvs / 10), "wait": wait}


problem = seeker.Problem(
    plant,
    space={
        "agvs": seeker.Integer(1, 12),
        "tank": seeker.Real(5, 25, step=0.5),
        "rule": seeker.Categorical(["fifo", "spt"]),
    },
    direction="minimize",
    objective="cost",
    constraints=[lambda design: design["agvs"] <= design["tank"]],
)
