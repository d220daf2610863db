"""A search with no database and no workers, for testing generators."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from seeker.definition.requirements import Requirement
from seeker.definition.space import Point, Space
from seeker.sampler import Counts, OutOfBudget, Required, Values
from seeker.search import Generator

Model = Callable[..., Any]
"""Takes the variables and `rng`. Larger is better, and None excludes the design. With
requirements it returns a dict of outputs, whose "value" is the objective unless that is known."""


class MemorySampler:
    """A `SearchSampler` that also keeps a list of its requests' sizes and of the generations."""

    def __init__(
        self,
        space: Space,
        model: Model,
        *,
        delta: float,
        budget: float,
        seed: int,
        common_random_numbers: bool = False,
        requirements: Sequence[Requirement] = (),
        known: Callable[[dict[str, Any]], float] | None = None,
        workers: int = 1,
    ) -> None:
        """`known` gives a design's objective, signed so that larger is better."""
        self.requirements = [Required(each.least, each.margin) for each in requirements]
        self.required: list[dict[Point, Values]] = [{} for _ in requirements]
        self.known_objective = (lambda point: known(space.design(point))) if known else None
        self.workers = workers
        self._requirements = requirements
        self._outputs: dict[Point, dict[str, Values]] = {}
        self.space, self.delta, self.common_random_numbers = space, delta, common_random_numbers
        self.rng = np.random.default_rng([seed, 0])
        self.visited: dict[Point, Values] = {}
        self.selection_follows = False
        self.spent = 0
        self.requests: list[int] = []
        self.generations: list[tuple[int, int, float]] = []
        self.nominee: Point | None = None
        self._model, self._budget, self._seed = model, budget, seed
        self._stream = np.random.default_rng([seed, 1])
        self._starts: list[Any] = []

    def search(self, generators: Iterable[Generator]) -> Point:
        """Run the generators as a study does, and give the answer of a run with no selection."""
        with suppress(OutOfBudget):
            for generator in generators:
                if not self.space.is_covered_by(self.visited):
                    generator.run(self)
        if self.nominee is not None:
            return self.nominee
        return max((p for p, v in self.visited.items() if len(v)), key=self._merit)

    def sample(
        self, designs: Sequence[Point] | Sequence[Mapping[str, Any]], counts: Counts
    ) -> list[Values]:
        points = [d if isinstance(d, tuple) else self.space.point(d) for d in designs]
        before = self.spent
        for point, count in zip(points, np.broadcast_to(counts, len(points)).tolist(), strict=True):
            on_grid = zip(point, self.space.sizes, strict=True)
            if not all(type(level) is int and 0 <= level < size for level, size in on_grid):
                raise ValueError(f"{point} is not a point of the space")
            if not self.space.feasible(point):
                raise ValueError(f"{point} is infeasible")
            self._extend(point, count)
        if self.spent > before:
            self.requests.append(self.spent - before)
        return [self.visited[point] for point in points]

    def outputs(self, design: Point | Mapping[str, Any]) -> Mapping[str, Values]:
        return self._outputs.get(
            design if isinstance(design, tuple) else self.space.point(design), {}
        )

    def progress(self) -> float:
        return self.spent / self._budget

    def remaining(self) -> float:
        return self._budget - self.spent

    def affords(self, designs: int, count: int) -> bool:
        return designs * count <= self.remaining()

    def nominate(self, point: Point) -> None:
        if not len(self.visited[point]):
            raise ValueError(f"{point} was excluded")
        self.nominee = point

    def record_generation(self, groups: int, best_group: int, pressure: float) -> None:
        self.generations.append((groups, best_group, pressure))

    def _merit(self, point: Point) -> tuple[float, float]:
        """Least short of the requirements, and then the best mean."""
        pairs = zip(self.requirements, self.required, strict=True)
        room = [(values[point].mean() - each.least) / each.margin for each, values in pairs]
        return min([0.0, *room]), float(self.visited[point].mean())

    def _extend(self, point: Point, count: int) -> None:
        values = self.visited.get(point, np.empty(0))
        if len(values) >= count or (point in self.visited and not len(values)):
            return
        design = self.space.design(point)
        reach = int(min(count, len(values) + self.remaining()))
        new = [self._model(**design, rng=self._rng(j)) for j in range(len(values), reach)]
        self.spent += len(new)
        if None in new:
            self._outputs.pop(point, None)
            for view in (self.visited, *self.required):
                view[point] = np.empty(0)
        elif new:
            self.visited[point] = np.append(values, self._objective(point, new))
            if isinstance(new[0], Mapping):
                self._keep_outputs(point, new)
        if reach < count:
            raise OutOfBudget

    def _objective(self, point: Point, new: Sequence[Any]) -> list[float]:
        if self.known_objective:
            return [self.known_objective(point)] * len(new)
        return [each["value"] if isinstance(each, Mapping) else each for each in new]

    def _keep_outputs(self, point: Point, new: Sequence[Mapping[str, float]]) -> None:
        kept = self._outputs.setdefault(point, {})
        for name in new[0]:
            kept[name] = np.append(kept.get(name, ()), [each[name] for each in new])
        for each, view in zip(self._requirements, self.required, strict=True):
            view[point] = each.scores(kept[each.output])

    def _rng(self, replication: int) -> np.random.Generator:
        if self.common_random_numbers:
            while len(self._starts) <= replication:
                self._starts.append(np.random.PCG64([self._seed, 2, len(self._starts)]).state)
            self._stream.bit_generator.state = self._starts[replication]
        return self._stream
