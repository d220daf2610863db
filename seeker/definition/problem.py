"""What a user wants optimized."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Literal, TypeAlias

from seeker.definition.objective import Objective, check_objective
from seeker.definition.requirements import Requirement, checked_requirements
from seeker.definition.signature import Model, check_model
from seeker.definition.space import Constraint, Space, Variable
from seeker.errors import InputError

Direction: TypeAlias = Literal["minimize", "maximize"]


def sign_of(direction: str) -> int:
    """What to multiply an output by so that larger is better."""
    if direction not in ("minimize", "maximize"):
        raise InputError(f"direction is {direction!r}. Use 'minimize' or 'maximize'.")
    return 1 if direction == "maximize" else -1


@dataclass(frozen=True, init=False, eq=False)
class Problem:
    """A model, the designs that it may be given, and what counts as better.

    Args:
        model: Runs one replication. It is called with one keyword per variable, and with `rng`
            (a NumPy generator) or `seed` (an int) if it declares them; otherwise the global
            random generators are seeded for it. It returns a number or a mapping of outputs.
        space: The variables by name.
        direction: "minimize" or "maximize" the objective's mean.
        objective: The output to optimize, when the model returns a mapping. Or a known cost: a
            function of a design, as a dict, which needs no replications.
        constraints: Linear rules as text, such as "a + b <= 10", and functions of a design, as a
            dict, that return True where it is feasible.
        requirements: Limits on the model's outputs, each a `seeker.AtMost` or `seeker.AtLeast`.
        name: Tells this problem from others in the same database. Default: the model's name.
    """

    model: Model
    space: Mapping[str, Variable]
    direction: Direction
    objective: Objective
    constraints: tuple[Constraint, ...]
    requirements: tuple[Requirement, ...]
    name: str | None

    def __init__(
        self,
        model: Model,
        space: Mapping[str, Variable],
        *,
        direction: Direction,
        objective: Objective = None,
        constraints: Iterable[Constraint] | Constraint = (),
        requirements: Iterable[Requirement] | Requirement = (),
        name: str | None = None,
    ) -> None:
        if isinstance(constraints, str) or not isinstance(constraints, Iterable):
            constraints = (constraints,)
        listed = tuple(constraints)
        variables = Space(space, listed).variables
        check_model(model, variables)
        check_objective(objective)
        sign_of(direction)
        vars(self).update(
            model=model,
            space=variables,
            direction=direction,
            objective=objective,
            constraints=listed,
            requirements=checked_requirements(requirements),
            name=name,
        )
