"""A problem with requirements and a plain answer: five staff, at a cost of 150 and a wait of 4."""

import seeker

WAIT = seeker.AtMost("wait", 4.5, margin=0.2)
QUEUE = seeker.AtMost("queue", 12, probability=0.8, margin=0.05)


def desk(staff, rng):
    wait = 20 / staff + rng.normal()
    return {"cost": 30 * staff + 5 * rng.normal(), "wait": wait, "queue": 2 * wait}


def wages(design):
    return 30 * design["staff"]


def problem(model=desk, **keywords):
    usual = {"direction": "minimize", "objective": wages, "requirements": [WAIT, QUEUE]}
    return seeker.Problem(model, {"staff": seeker.Integer(1, 12)}, **usual | keywords)


def select(model=desk, staff=range(2, 9), **keywords):
    usual = {"direction": "minimize", "objective": wages, "requirements": [WAIT], "delta": 5}
    quiet = {"database": ":memory:", "progress": False, "seed": 1}
    return seeker.select(seeker.scenario_grid(model, staff=staff), **usual | quiet | keywords)
