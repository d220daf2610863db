# The examples in docs/search.md of release 0.1.0. Never edit them.
# ruff: noqa
# fmt: off
import seeker
from seeker.search import Exhaustor, ExtremePoints, Genetic

default = [
    ExtremePoints(limit=16, share=0.1),
    Exhaustor(replications=2, if_affordable=True),
    Genetic(),
]
as_published = [ExtremePoints(), Genetic.paper()]


def cost(staff, stock, rng):
    return (staff - 13) ** 2 + (stock - 70) ** 2 / 25 + rng.normal(0, 2)


space = {"staff": seeker.Integer(1, 40), "stock": seeker.Integer(0, 200)}
problem = seeker.Problem(cost, space, direction="minimize")
result = seeker.optimize(problem, delta=1, search_replications=500, generators=default, seed=1)
assert result.best["staff"] == 13
