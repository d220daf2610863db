"""Find the permit policies under which a campus car park overflows on few enough days.

The mean is no guide here: what counts is how often the day's peak passes the number of spaces.
Times are hours of the day.
"""

import numpy as np

import seeker

SPACES = 687
STAFF = 320


def parking_lot(permits: int, longest_stay: float, rng: np.random.Generator) -> int:
    """The most cars that want a space at one time in a day."""
    staff = rng.binomial(STAFF, 0.9)
    students = rng.binomial(permits, rng.beta(120, 80))  # turnout varies from day to day
    arrivals = np.r_[rng.normal(8.5, 0.7, staff), rng.triangular(7.5, 9.5, 15, students)]
    student_stays = np.minimum(rng.gamma(4, 1, students), longest_stay)
    departures = arrivals + np.r_[rng.normal(8, 1, staff), student_stays]
    changes = np.repeat([1, -1], len(arrivals))
    return int(changes[np.argsort(np.r_[arrivals, departures])].cumsum().max())


scenarios = seeker.scenario_grid(parking_lot, permits=[850, 925, 1000], longest_stay=[3, 4, 8])
options = {
    "direction": "minimize",
    "procedure": seeker.selection.LimitStandard(upper=SPACES, rate=0.03, allowed=4),
    "confidence": 0.9,
}
