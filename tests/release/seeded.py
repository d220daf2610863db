"""Seeded programs written against 0.1.0, whose numbers and choices never change."""

import math
from dataclasses import dataclass

import numpy as np

import seeker
from seeker.search import Genetic
from seeker.selection import Verdict

QUIET = {"database": ":memory:", "progress": False}


def depot(docks, stock, rule, rng):
    wait = rng.gamma(16, (0.6 if rule == "fifo" else 0.5) / docks)
    return {"cost": docks + wait + (stock - 4) ** 2 / 2 + rng.normal(), "wait": wait}


PROBLEM = seeker.Problem(
    depot,
    space={
        "docks": seeker.Integer(1, 12),
        "stock": seeker.Real(0, 10, step=0.25),
        "rule": seeker.Categorical(["fifo", "spt"]),
    },
    direction="minimize",
    objective="cost",
    constraints=[lambda design: design["docks"] + design["stock"] <= 18],
)


def select_by_sort_screen_select():
    return seeker.select(
        seeker.scenario_grid(depot, docks=[2, 3, 4, 9], stock=[4.0], rule=["fifo", "spt"]),
        direction="minimize",
        objective="cost",
        procedure="sort-screen-select",
        delta=0.5,
        seed=11,
        **QUIET,
    )


def optimize_as_published():
    return seeker.optimize(
        PROBLEM,
        delta=1,
        search_replications=450,
        generators=[Genetic.paper()],
        selection="sort-screen-select",
        seed=12,
        **QUIET,
    )


def compare_with_equal_variances():
    waits = {
        "north": [12.4, 11.1, 13.0, 12.2, 11.7, 12.9, 11.5],
        "south": [12.8, 13.5, 11.9, 12.6, 13.9, 12.1],
        "east": [15.2, 14.1, 14.8, 16.0, 14.4, 15.5, 15.1, 14.0],
        "west": [13.1, 14.2, 13.8, 12.7, 14.6],
    }
    return seeker.compare(
        waits, direction="minimize", delta=0.5, control="east", equal_variances=True
    )


@dataclass(frozen=True)
class Wander:
    """Tries the neighbours of the best design so far, until the budget ends."""

    name = "wander"

    def run(self, sampler):
        space = sampler.space
        here = space.point({"docks": 8, "stock": 7.0, "rule": "fifo"})
        while True:
            steps = sampler.rng.integers(-3, 4, size=(4, len(space.sizes)))
            around = np.clip(here + steps, 0, np.array(space.sizes) - 1).tolist()
            points = [here, *filter(space.feasible, map(tuple, around))]
            sampler.sample(points, 3 if sampler.progress() < 0.5 else 5)
            here = max(sampler.visited, key=lambda point: sampler.visited[point].mean())
            sampler.nominate(here)


class Halving:
    """Doubles the sample and drops the worse half, starting with the search's favourites."""

    name = "halving"

    def select(self, sampler, contest):
        searched = [i for i in range(contest.k) if len(contest.search[i])]
        ranked = sorted(searched, key=lambda i: -contest.search[i].mean())
        alive, count = ranked[:8], int(contest.rng().integers(4, 12))
        while len(alive) > 1:
            means = dict(zip(alive, map(np.mean, sampler.sample(alive, count)), strict=True))
            alive = sorted(alive, key=means.get)[len(alive) // 2 :]
            count *= 2
        return Verdict(alive[0], "none", math.inf, met=False, contenders=ranked[:8])


def optimize_with_own_generator_and_procedure():
    return seeker.optimize(
        PROBLEM,
        delta=1,
        search_replications=150,
        generators=[Wander()],
        selection=Halving(),
        seed=13,
        **QUIET,
    )


PROGRAMS = {
    program.__name__: program
    for program in (
        select_by_sort_screen_select,
        optimize_as_published,
        compare_with_equal_variances,
        optimize_with_own_generator_and_procedure,
    )
}
