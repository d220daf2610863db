"""Choose the plan that is most likely to be the cheapest for a project that is done only once.

After the design, civil works and equipment go ahead side by side, and commissioning follows both.
Times are in weeks and costs in thousands of dollars.
"""

import numpy as np

import seeker

# The least, likeliest and greatest duration of each activity.
DESIGN, CIVIL_WORKS, EQUIPMENT, COMMISSIONING = (6, 8, 14), (14, 18, 30), (12, 20, 28), (3, 4, 9)
WEEKLY_COST = 20
DUE, WEEKLY_PENALTY = 34, 45
OVERTIME_COST, EXPEDITING_COST = 45, 30


def project(overtime: bool, expedite: bool, rng: np.random.Generator) -> dict[str, float]:
    civil_works = rng.triangular(*CIVIL_WORKS) * (0.8 if overtime else 1)
    equipment = rng.triangular(*EQUIPMENT) * (0.75 if expedite else 1)
    weeks = rng.triangular(*DESIGN) + max(civil_works, equipment) + rng.triangular(*COMMISSIONING)
    extras = overtime * OVERTIME_COST + expedite * EXPEDITING_COST
    cost = extras + WEEKLY_COST * weeks + WEEKLY_PENALTY * max(0, weeks - DUE)
    return {"cost": cost, "weeks": weeks}


scenarios = seeker.scenario_grid(project, overtime=[False, True], expedite=[False, True])
options = {
    "direction": "minimize",
    "objective": "cost",
    "procedure": seeker.selection.Multinomial(ratio=1.6),
    "confidence": 0.9,
}
