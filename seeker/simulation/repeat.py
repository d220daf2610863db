"""Running one replication again, as a run did."""

import contextlib
from collections.abc import Mapping
from typing import Any

from seeker.definition.labels import labelled
from seeker.definition.problem import Problem
from seeker.definition.signature import Model
from seeker.definition.space import Space
from seeker.errors import InputError
from seeker.simulation.simulator import Job, Simulator
from seeker.simulation.streams import MOST_REPLICATIONS, PHASES, globals_preserved, stream


def repeat(
    model: Problem | Model | Mapping[str, Model],
    design: Mapping[str, Any] | str,
    *,
    seed: int,
    phase: str,
    replication: int,
    common_random_numbers: bool = False,
) -> Any:
    """Run one replication again in this process, and return or raise what the model does.

    Args:
        model: The problem or its model; after `select`, the scenarios or that scenario's model.
        design: The design as the run shows it, or the scenario's name.
        seed: The run's seed.
        phase: "search" or "selection".
        replication: Its index within the system and the phase, from 0.
        common_random_numbers: Whether that phase used them.
    """
    if phase not in PHASES:
        raise InputError(f"phase is {phase!r}. Use 'search' or 'selection'.")
    if not 0 <= replication < MOST_REPLICATIONS:
        raise InputError(f"replication is {replication!r}. Give its index, counted from 0.")
    if isinstance(model, Problem):
        design = _as_the_model_gets_it(model, design)
        model = model.model
    elif isinstance(model, Mapping):
        if not isinstance(design, str) or design not in model:
            raise InputError(f"There is no scenario {design!r}. The names are {list(model)}.")
        model = model[design]
    keywords = {} if isinstance(design, str) else dict(design)
    system = design if isinstance(design, str) else labelled(keywords)
    numbers = stream(int(seed), phase, None if common_random_numbers else system)
    index = int(replication)
    with globals_preserved():
        return Simulator([model], None).call(Job(0, 0, keywords, numbers, index, index + 1), index)


def _as_the_model_gets_it(problem: Problem, design: Any) -> dict[str, Any]:
    """Objects for labels, and exact values: the stream depends on them, and 5 is not 5.0."""
    space = Space(problem.space)
    with contextlib.suppress(InputError):
        return space.design(space.point(design))
    if not isinstance(design, Mapping) or design.keys() != problem.space.keys():
        raise InputError(f"The design {design!r} must give the variables {list(problem.space)}.")
    # A value outside the space is passed on as it is.
    levels = {name: variable.levels_of(design[name]) for name, variable in problem.space.items()}
    return {
        name: design[name] if own is None else problem.space[name].value_at(own)
        for name, own in levels.items()
    }
