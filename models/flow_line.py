"""Share out service rates and buffer space along a line of three stations.

Service is exponential, the first station never runs out of work, and a finished job blocks its
station until the next one has room. There are 21,660 designs, and a Markov chain gives the exact
mean of each, so an answer can be checked.
"""

import functools
import itertools

import numpy as np

import seeker

TOTAL_RATE = 20
TOTAL_BUFFER = 20  # b2 + b3; a buffer counts the job in service
WARM_UP_JOBS = 2000
TIMED_JOBS = 50


def flow_line(r1: int, r2: int, r3: int, b2: int, rng: np.random.Generator) -> float:
    """The time per job. Its inverse would be a biased estimate of the throughput."""
    services = rng.standard_exponential((3, WARM_UP_JOBS + TIMED_JOBS)) / [[r1], [r2], [r3]]
    # Departures, shifted by the buffer's size: entry n is when there is room for job n.
    room2, room3 = [0.0] * b2, [0.0] * (TOTAL_BUFFER - b2)
    t1 = t2 = t3 = 0.0  # when the latest job left each station
    for s1, s2, s3, free2, free3 in zip(*services.tolist(), room2, room3, strict=False):
        t1 += s1
        if t1 < free2:  # several times faster than max()
            t1 = free2
        t2 = (t1 if t1 > t2 else t2) + s2
        if t2 < free3:
            t2 = free3
        t3 = (t2 if t2 > t3 else t3) + s3
        room2.append(t2)
        room3.append(t3)
    return (t3 - room3[-1 - TIMED_JOBS]) / TIMED_JOBS


@functools.cache
def exact_mean(r1: int, r2: int, r3: int, b2: int) -> float:
    """One over the steady-state throughput."""
    b3 = TOTAL_BUFFER - b2
    # A state counts the jobs that await or are in service at stations 2 and 3, a blocked one too.
    shape = (b2 + 2, b3 + 2)
    rates = np.zeros(shape + shape)
    for at2, at3 in itertools.product(*map(range, shape)):
        blocked = at3 > b3
        if at2 + blocked <= b2:
            rates[at2, at3, at2 + 1, at3] = r1
        if at2 and not blocked:
            rates[at2, at3, at2 - 1, at3 + 1] = r2
        if at3:
            rates[at2, at3, at2, at3 - 1] = r3
    moves = rates.reshape(shape[0] * shape[1], -1)
    balance = moves.T - np.diag(moves.sum(axis=1))
    balance[0] = 1  # one balance equation is redundant; in its place, the shares sum to 1
    shares = np.linalg.solve(balance, np.eye(len(balance))[0]).reshape(shape)
    return float(1 / (r3 * shares[:, 1:].sum()))


problem = seeker.Problem(
    flow_line,
    space={
        "r1": seeker.Integer(1, TOTAL_RATE - 2),
        "r2": seeker.Integer(1, TOTAL_RATE - 2),
        "r3": seeker.Integer(1, TOTAL_RATE - 2),
        "b2": seeker.Integer(1, TOTAL_BUFFER - 1),
    },
    direction="minimize",
    constraints=[lambda d: d["r1"] + d["r2"] + d["r3"] <= TOTAL_RATE],
)
options = {"delta": 0.005, "search_replications": 3000}
