"""Sizes and checks shared by sort-screen-and-select, `sequential` and Kim–Nelson."""

import math

from seeker.errors import InputError
from seeker.sampler import Sampler
from seeker.selection.procedure import Contest, Kind, Verdict

# Workers wait for each other at the end of a request, so small ones are filled up to this size.
SMALLEST_REQUEST = 40

# A system alone needs no comparison, only enough replications for an interval on its mean.
LONE_SAMPLE = 10


def default_first_stage(k: int) -> int:
    """A first stage for unknown systems: 13 for k = 2, 21 for 10, 33 for 100, 44 for 1,000.

    The constants are t quantiles at a level near α/k, which stay close to normal quantiles only
    if the degrees of freedom grow like log k.
    """
    return int(10 + 5 * math.log(k))


def require_delta(contest: Contest, name: str) -> None:
    if not contest.delta > 0:
        raise InputError(
            f"delta is {contest.delta!r}, but {name} needs a positive one to end. "
            "Give the smallest difference that matters."
        )


def select_alone(sampler: Sampler, contest: Contest, kind: Kind) -> Verdict:
    sampler.sample([0], LONE_SAMPLE)
    return Verdict(0, kind, contest.delta, contenders=(0,))
