"""The models behind the stored runs that the tests read."""

import numpy as np

import seeker


def plant(agvs, tank, rule, rng):
    if agvs == 12 and tank == 0:
        raise ValueError("the tank ran <dry>")
    wait = rng.gamma(25, (1.2 if rule == "fifo" else 1.0) / agvs)
    return {"cost": 2 * agvs + wait + abs(tank - 4), "wait": wait}


PLANT = seeker.Problem(
    plant,
    space={
        "agvs": seeker.Integer(1, 12),
        "tank": seeker.Real(0, 20, step=0.5),
        "rule": seeker.Categorical(["fifo", "spt"]),
    },
    direction="minimize",
    objective="cost",
)


def bank(tellers, rng):
    return {"wait": rng.normal(12 / tellers, 1), "busy": rng.random()}


BANK = seeker.scenario_grid(bank, tellers=[2, 3, 4])
SAMPLES = {
    name: np.random.default_rng(mean).normal(mean, 1, 12)
    for name, mean in (("<b>", 2), ("=1+1", 7), ("it's 産線", 4))
}
NAMES = ["<b>", "=1+1", "it's", "産線", r"$\nosuch$", "\x1b[2J", "#N/A"]


def awkward(rng, **design):
    cost = design["mean"] + 5 * NAMES.index(design["<i>$産線$"]) + rng.normal()
    return {"=cost": cost, "n": 7, "</table>": 1, "note": "@text"}


AWKWARD = seeker.Problem(
    awkward,
    space={"mean": seeker.Integer(1, 2), "<i>$産線$": seeker.Categorical(NAMES)},
    direction="minimize",
    objective="=cost",
    name="<script>alert(1)</script>",
)
