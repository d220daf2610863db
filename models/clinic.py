"""Choose the nurses and examination rooms of a clinic with two physicians.

Patients who are not seen by closing time come back the next morning, so days are correlated. The
model is one long run, and means of ten days stand in for replications. Effectiveness is the daily
profit less a penalty for waiting. Times are in minutes.
"""

import heapq
from collections.abc import Iterator

import numpy as np

import seeker

PHYSICIANS = 2
PATIENTS_PER_DAY = 46
LAST_ARRIVAL, CLOSING = 450, 510
NURSE_TIME, PHYSICIAN_TIME = 14, 17
FEE, NURSE_WAGE, ROOM_RENT, OVERHEAD = 85, 230, 35, 1800
WAITING_PENALTY, POSTPONING_PENALTY = 0.3, 40


def clinic(nurses: int, rooms: int, rng: np.random.Generator) -> Iterator[dict[str, float]]:
    # Each day's patients are drawn whatever the design, which keeps common random numbers in step.
    postponed: list[list[float]] = []
    while True:
        count = rng.poisson(PATIENTS_PER_DAY)
        arrivals = np.sort(rng.uniform(0, LAST_ARRIVAL, count))
        care = rng.gamma(4, [NURSE_TIME / 4, PHYSICIAN_TIME / 4], (count, 2))
        patients, postponed = postponed + np.c_[arrivals, care].tolist(), []
        # Heaps of the times at which each is next free. Patients go through in order.
        room, nurse, physician = [0.0] * rooms, [0.0] * nurses, [0.0] * PHYSICIANS
        waited = 0.0
        for arrival, with_nurse, with_physician in patients:
            start = max(arrival, room[0], nurse[0])
            if start > CLOSING:
                postponed.append([0.0, with_nurse, with_physician])
                continue
            end = max(start + with_nurse, physician[0]) + with_physician
            heapq.heapreplace(nurse, start + with_nurse)
            heapq.heapreplace(physician, end)
            heapq.heapreplace(room, end)
            waited += end - arrival - with_nurse - with_physician
        seen = len(patients) - len(postponed)
        profit = FEE * seen - NURSE_WAGE * nurses - ROOM_RENT * rooms - OVERHEAD
        penalty = WAITING_PENALTY * waited + POSTPONING_PENALTY * len(postponed)
        yield {"effectiveness": profit - penalty, "profit": profit, "wait": waited / seen}


scenarios = seeker.scenario_grid(
    seeker.LongRun(clinic, warm_up=27, batch_size=10), nurses=[2, 3], rooms=[4, 5, 6, 7]
)
options = {
    "direction": "maximize",
    "objective": "effectiveness",
    "procedure": "nelson-matejcik",
    "delta": 10,
}
