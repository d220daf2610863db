"""An adapter for steady-state models: batch means of one long run stand in for replications."""

import inspect
import itertools
import statistics
from collections.abc import Callable, Iterable, Iterator
from dataclasses import KW_ONLY, dataclass
from typing import Any

from seeker.checks import check_count
from seeker.definition.signature import name_of, parameters
from seeker.errors import InputError
from seeker.simulation.outputs import BadOutput, named


@dataclass(frozen=True)
class LongRun:
    """A model that yields observations for ever. Replication i is the mean of its i-th batch.

    Each system has one long run in each phase. Batch means are only nearly independent, so make
    a batch much longer than the time over which observations are correlated.

    Args:
        observe: A generator function, called like any model, that yields numbers or mappings.
        warm_up: How many observations to delete from the start.
        batch_size: How many observations to average into each value.
    """

    observe: Callable[..., Iterable[Any]]
    _: KW_ONLY
    warm_up: int = 0
    batch_size: int = 1

    def __post_init__(self) -> None:
        if not callable(self.observe):
            raise InputError(f"LongRun needs a generator function, not {self.observe!r}.")
        for field, least in (("warm_up", 0), ("batch_size", 1)):
            value = getattr(self, field)
            # A boolean is accepted, since warm_up=False reads as no warm-up.
            check_count(field, int(value) if isinstance(value, bool) else value, least)

    @property
    def __name__(self) -> str:
        return name_of(self.observe)

    @property
    def __signature__(self) -> inspect.Signature:
        return inspect.Signature(parameters(self.observe))

    def __call__(self, /, **keywords: Any) -> Iterator[Any]:
        """The batch means of one run."""
        observations = itertools.islice(self.observe(**keywords), self.warm_up, None)
        while (
            len(batch := list(itertools.islice(observations, self.batch_size))) == self.batch_size
        ):
            if named(batch[0]) is None:
                yield statistics.fmean(batch)
            else:
                rows = [named(row) or {} for row in batch]
                yield {name: _mean([row[name] for row in rows]) for name in rows[0]}
        raise BadOutput("The long run ended before its batch was full. It must yield for ever.")


def _mean(values: list[Any]) -> Any:
    """Numbers are averaged. Of anything else, such as a label, the last is kept."""
    try:
        return statistics.fmean(values)
    except TypeError:
        return values[-1]
