"""Choose an (s, S) inventory policy: when the stock falls below s, order up to S.

Demand is Poisson, orders arrive at once, and unmet demand is backlogged. There are 2,901 designs,
and a Markov chain gives the exact mean of each, so an answer can be checked.
"""

import functools

import numpy as np

import seeker

DEMAND = 25
SET_UP_COST, UNIT_COST, HOLDING_COST, BACKLOG_COST = 32, 3, 1, 5
WARM_UP_PERIODS = 200  # good policies order every second period, and that rhythm fades slowly
PERIODS = 30


def inventory(s: int, S: int, rng: np.random.Generator) -> float:
    """The average cost per period."""
    stock, costs = S, []
    for demand in rng.poisson(DEMAND, WARM_UP_PERIODS + PERIODS).tolist():
        stock -= demand
        cost = HOLDING_COST * stock if stock > 0 else -BACKLOG_COST * stock
        if stock < s:
            cost += SET_UP_COST + UNIT_COST * (S - stock)
            stock = S
        costs.append(cost)
    return sum(costs[WARM_UP_PERIODS:]) / PERIODS


@functools.cache
def exact_mean(s: int, S: int) -> float:
    """The expected cost, found by carrying the stock's distribution from period to period."""
    demands = np.arange(6 * DEMAND)  # more has a probability below 1e-60
    chances = np.exp(-DEMAND) * np.cumprod(np.r_[1, DEMAND / demands[1:]])
    opening = np.arange(s, S + 1)[:, None]
    closing = opening - demands
    costs = np.maximum(HOLDING_COST * closing, -BACKLOG_COST * closing)
    costs += (closing < s) * (SET_UP_COST + UNIT_COST * (S - closing))
    moves = np.zeros((len(opening), len(opening)))
    np.add.at(moves, (opening - s, np.where(closing < s, S, closing) - s), chances)

    shares = [np.eye(len(opening))[-1]]
    while len(shares) < WARM_UP_PERIODS + PERIODS:
        shares.append(shares[-1] @ moves)
    return float(np.mean(shares[WARM_UP_PERIODS:], axis=0) @ costs @ chances)


problem = seeker.Problem(
    inventory,
    space={"s": seeker.Integer(20, 80), "S": seeker.Integer(40, 100)},
    direction="minimize",
    constraints=[lambda d: d["s"] <= d["S"]],
)
options = {"delta": 0.5, "search_replications": 3000}
