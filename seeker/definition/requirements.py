"""Requirements on a model's outputs: `AtMost` and `AtLeast`."""

import itertools
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from seeker.checks import check_number, check_probability, is_finite
from seeker.definition.labels import shortened
from seeker.errors import InputError

# Each one more takes a share of the error probability, and makes the selection dearer.
_MOST_REQUIREMENTS = 200
_ROUNDING = 1e-12


@dataclass(frozen=True, init=False, repr=False)
class Requirement:
    """What `AtMost` and `AtLeast` share.

    Attributes:
        sign: 1 if a larger output is safer, and -1 if a smaller one is.
        key: What the limit is called in a description.
    """

    sign: ClassVar[int]
    key: ClassVar[str]

    output: str
    limit: float
    margin: float
    probability: float | None

    def __init__(
        self,
        output: str,
        limit: float,
        *,
        margin: float | None = None,
        probability: float | None = None,
    ) -> None:
        if not isinstance(output, str) or not output:
            raise InputError(
                f"The required output is {shortened(repr(output))}. Give the name of one of the "
                f"model's outputs, as in {type(self).__name__}('wait', 5, margin=0.2)."
            )
        check_number(f"The limit on {output!r}", limit)
        if is_finite(probability) and probability == 1:
            raise InputError(
                f"The probability for {output!r} is {probability!r}, and no sample can show that a "
                "limit is never broken. Give a probability between 0 and 1, such as 0.99."
            )
        if probability is not None:
            check_probability(f"The probability for {output!r}", probability)
            probability = float(probability)
        if margin is None or not is_finite(margin) or margin <= 0:
            units = "the output's units" if probability is None else "units of probability"
            raise InputError(
                f"The margin for {output!r} is {'missing' if margin is None else repr(margin)}. "
                f"Give margin= a positive number, in {units}: a design that is closer than this "
                "to the limit may be passed over. No sample can judge one exactly on the limit."
            )
        if probability is not None and probability + margin > 1 + _ROUNDING:
            raise InputError(
                f"The margin for {output!r} is {margin!r}, and no probability is that far above "
                f"{probability:g}. With probability=, the margin is in units of probability: "
                f"give at most {1 - probability:.6g}."
            )
        vars(self).update(
            output=output, limit=float(limit), margin=float(margin), probability=probability
        )

    def __repr__(self) -> str:
        often = "" if self.probability is None else f", probability={self.probability!r}"
        figures = f"{self.limit:.15g}, margin={self.margin:.15g}{often}"
        return f"{type(self).__name__}({self.output!r}, {figures})"

    def __str__(self) -> str:
        limit = f"{self.output} {self.key.replace('_', ' ')} {self.limit:,.12g}"
        if self.probability is None:
            return f"mean {limit}"
        return f"{limit} in {100 * self.probability:.6g}% of replications"

    @property
    def measure(self) -> str:
        """What is estimated, as the heading of a column."""
        if self.probability is None:
            return f"mean {self.output}"
        return f"P({self.output} {'>=' if self.sign > 0 else '<='} {self.limit:.12g})"

    def scores(self, outputs: ArrayLike) -> NDArray[np.float64]:
        """A figure for each replication, whose mean must be at least `least`."""
        signed = self.sign * np.asarray(outputs, dtype=float)
        if self.probability is None:
            return signed
        return (signed >= self.sign * self.limit).astype(float)

    @property
    def least(self) -> float:
        return self.sign * self.limit if self.probability is None else self.probability

    def unsigned(self, score: float) -> float:
        """A mean score as the user knows it: the output's mean, or a probability."""
        return float(score * self.sign if self.probability is None else score) + 0.0

    def description(self) -> dict[str, Any]:
        """As it is stored. `requirement_from` is the inverse."""
        often = {} if self.probability is None else {"probability": self.probability}
        return {"output": self.output, self.key: self.limit, "margin": self.margin, **often}


class AtMost(Requirement):
    """The mean of an output must not exceed a limit.

    Args:
        output: The name of one of the model's outputs.
        limit: In that output's units.
        margin: The answer is compared with the designs that meet the limit with this much to
            spare. A smaller margin takes more replications.
        probability: Require instead that a replication keeps within the limit at least this
            often. The margin is then in units of probability.
    """

    sign, key = -1, "at_most"


class AtLeast(Requirement):
    """The mean of an output must not fall below a limit. The arguments are those of `AtMost`."""

    sign, key = 1, "at_least"


def requirement_from(description: Mapping[str, Any]) -> Requirement:
    kind = AtMost if AtMost.key in description else AtLeast
    return kind(
        description["output"],
        description[kind.key],
        margin=description.get("margin"),
        probability=description.get("probability"),
    )


def if_an_output(name: str) -> str:
    """The advice for a constraint that uses a name which is no variable's."""
    return (
        f"If {shortened(name)!r} is an output of the model, limit it with requirements=, as in "
        f"requirements=[seeker.AtMost({shortened(name)!r}, 5, margin=0.2)]."
    )


def checked_requirements(given: Any) -> tuple[Requirement, ...]:
    """One requirement or several, as a tuple. Raises InputError if they cannot all be met."""
    if isinstance(given, str | Mapping) or not isinstance(given, Iterable):
        given = () if given is None else (given,)
    requirements = tuple(itertools.islice(given, _MOST_REQUIREMENTS + 1))
    if len(requirements) > _MOST_REQUIREMENTS:
        raise InputError(
            f"There are more than {_MOST_REQUIREMENTS} requirements, which is the limit. Let the "
            "model return the worst of a group of outputs, and put one requirement on that."
        )
    for each in requirements:
        if not isinstance(each, Requirement):
            raise InputError(
                f"The requirement {shortened(repr(each))} is not a seeker.AtMost or a "
                "seeker.AtLeast. Write it as seeker.AtMost('wait', 5, margin=0.2). A rule on the "
                "variables belongs in constraints=."
            )
    for floor, ceiling in itertools.permutations(requirements, 2):
        if floor.output == ceiling.output and floor.sign > ceiling.sign:
            _check_compatible(floor, ceiling)
    return requirements


def _check_compatible(floor: Requirement, ceiling: Requirement) -> None:
    if floor.probability is None and ceiling.probability is None:
        room = ceiling.limit - floor.limit
    elif floor.probability and ceiling.probability and floor.limit > ceiling.limit:
        room = 1 - floor.probability - ceiling.probability  # No replication is within both.
    else:
        return
    both = f"{floor!r} and {ceiling!r}"
    if room < 0:
        raise InputError(f"{both} contradict each other: no design can meet both. Change a limit.")
    if room < (floor.margin + ceiling.margin) * (1 - _ROUNDING):
        raise InputError(
            f"{both} leave a range of {room:.6g}, so no design can meet both with the margins to "
            "spare. Move the limits apart, or use smaller margins."
        )
