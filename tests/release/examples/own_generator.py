# The examples in docs/own-generator.md of release 0.1.0. Never edit them.
# ruff: noqa
# fmt: off
from dataclasses import dataclass

import seeker
from seeker.search import ExtremePoints, SearchSampler


@dataclass(frozen=True)
class Compass:
    replications: int = 10

    name = "compass"  # stored with each system that it finds
    finite = True  # it ends by itself, so the run needs no budget

    def run(self, sampler: SearchSampler) -> None:
        space = sampler.space
        here = max(sampler.visited, key=lambda point: sampler.visited[point].mean())
        stride = max(space.sizes) // 2
        while stride:
            around = [here]
            for axis, size in enumerate(space.sizes):
                for level in (here[axis] - stride, here[axis] + stride):
                    point = (*here[:axis], level, *here[axis + 1 :])
                    if 0 <= level < size and space.feasible(point):
                        around.append(point)
            means = [values.mean() for values in sampler.sample(around, self.replications)]
            best = around[means.index(max(means))]
            if best == here:
                stride //= 2
            here = best
            sampler.nominate(here)


def cost(staff, stock, rng):
    return (staff - 13) ** 2 + (stock - 70) ** 2 / 25 + rng.normal(0, 0.5)


problem = seeker.Problem(
    cost,
    space={"staff": seeker.Integer(1, 40), "stock": seeker.Integer(0, 200, step=5)},
    direction="minimize",
)
result = seeker.optimize(problem, delta=0.5, generators=[ExtremePoints(), Compass()], seed=1)
assert result.best == {"staff": 13, "stock": 70}
assert result.guarantee.met
