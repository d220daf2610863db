"""Running replications in the current process."""

import traceback
from collections import OrderedDict
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from time import perf_counter
from typing import Any, NamedTuple, TypeAlias

from seeker.definition.signature import RANDOM_SOURCES, Model, advice_after, declared, unwrap
from seeker.simulation import global_generators, outputs
from seeker.simulation.adapters.long_run import LongRun
from seeker.simulation.streams import Stream, global_state, globals_preserved, set_global_state

# The most long runs kept open. More take memory; with fewer, more runs are closed, and each must
# then be simulated again from its start when it is next needed.
_OPEN_LONG_RUNS = 4096

Outcome: TypeAlias = tuple[int, int, float, dict[str, Any] | None, float, bool]
"""A finished replication: system, index, value, other outputs, seconds, and whether it was its
process's first, whose time may include loading data or compiling."""


class Job(NamedTuple):
    """Replications `start` to `stop - 1` of one system."""

    system: int
    model: int
    design: dict[str, Any]
    stream: Stream
    start: int
    stop: int
    deaths: int | None = None
    """Set once a worker is lost with this job: how many it has taken down when sent alone."""


@dataclass(frozen=True)
class Failure:
    """A replication that gave no value. The traceback is text, as exceptions may not pickle."""

    system: int
    index: int
    message: str
    traceback: str = ""
    missing_objective: bool = False
    cause: BaseException | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        fields = (self.system, self.index, self.message, self.traceback, self.missing_objective)
        return Failure, fields


@dataclass
class ChunkResult:
    """What came of a chunk of jobs."""

    outcomes: list[Outcome] = field(default_factory=list)
    failure: Failure | None = None
    left: list[Job] = field(default_factory=list)
    interrupted: bool = False


Events: TypeAlias = Generator[Outcome | Failure, None, None]


@dataclass
class _OpenRun:
    batches: Iterator[Any]
    state: tuple[Any, Any]
    position: int = 0


class Simulator:
    """Calls models with their random streams. It is pickled once for each worker."""

    def __init__(
        self,
        models: Sequence[Model],
        objective: str | None,
        restore: Callable[[dict[str, Any]], dict[str, Any]] = dict,
        required: Sequence[str] = (),
        known: bool = False,
    ) -> None:
        """`restore` turns a design as it is stored into the one that the model gets.

        `objective`, `required` and `known` are as for `outputs.read`.
        """
        self.objective, self._required, self._known = objective, required, known
        self._restore = restore
        self._cold = True
        self.models = [unwrap(model) for model in models]
        distinct = {id(function): function for function, _ in self.models}
        sources = {key: declared(function, RANDOM_SOURCES) for key, function in distinct.items()}
        self._sources = [sources[id(function)] for function, _ in self.models]
        self._open_runs: OrderedDict[tuple[int, Stream], _OpenRun] = OrderedDict()
        known_to_use = self.uses(LongRun) or not all(self._sources)
        self._globals = global_generators.GlobalGenerators(known_to_use)

    def uses(self, adapter: type) -> bool:
        return any(isinstance(function, adapter) for function, _ in self.models)

    def takes_seed(self) -> bool:
        return all("seed" in sources for sources in self._sources)

    def replicate(self, job: Job) -> Events:
        """Yield each replication's Outcome, or a Failure as the last thing."""
        for index in range(job.start, job.stop):
            started = perf_counter()
            try:
                returned = self.call(job, index)
                value, others = outputs.read(returned, self.objective, self._required, self._known)
            except (Exception, SystemExit) as error:
                yield _failure(job.system, index, error, self.models[job.model][0])
                return
            cold, self._cold = self._cold, False
            yield job.system, index, value, others, perf_counter() - started, cold

    def call(self, job: Job, index: int) -> Any:
        """Whatever the model returns for one replication."""
        function = self.models[job.model][0]
        if isinstance(function, LongRun):
            with global_generators.TURN, globals_preserved():
                return self._batch_mean(job, index)
        return self._globals.call(lambda: self._start(job, index), job.stream, index)

    def _start(self, job: Job, index: int) -> Any:
        function, fixed = self.models[job.model]
        sources = self._sources[job.model]
        keywords = fixed | self._restore(job.design)
        if "rng" in sources:
            keywords["rng"] = job.stream.generator(index)
        if "seed" in sources:
            keywords["seed"] = job.stream.integer(index)
        return function(**keywords)

    def _batch_mean(self, job: Job, index: int) -> Any:
        key = (job.system, job.stream)
        run = self._open_runs.pop(key, None)
        if run is None or run.position > index:
            job.stream.seed_globals(0)
            run = _OpenRun(self._start(job, 0), global_state())
        # Long runs are interleaved, so each keeps its own place in the global generators.
        set_global_state(run.state)
        while run.position <= index:
            mean = next(run.batches)
            run.position += 1
        run.state = global_state()
        self._open_runs[key] = run
        if len(self._open_runs) > _OPEN_LONG_RUNS:
            self._open_runs.popitem(last=False)
        return mean


def run_chunk(
    replicate: Callable[[Job], Events], jobs: Sequence[Job], seconds: float
) -> ChunkResult:
    """Run jobs until one fails or the time is up, so that finished work is never held for long."""
    result, end = ChunkResult(), perf_counter() + seconds
    try:
        for position, job in enumerate(jobs):
            with closing(replicate(job)) as events:
                for event in events:
                    if isinstance(event, Failure):
                        result.failure, result.left = event, list(jobs[position + 1 :])
                        return result
                    result.outcomes.append(event)
                    if perf_counter() >= end:
                        rest = [job._replace(start=event[1] + 1), *jobs[position + 1 :]]
                        result.left = [j for j in rest if j.start < j.stop]
                        return result
    except KeyboardInterrupt:
        result.interrupted = True
    return result


def _failure(system: int, index: int, error: BaseException, model: Model) -> Failure:
    if isinstance(error, outputs.BadOutput):
        missing = isinstance(error, outputs.MissingObjective)
        return Failure(system, index, str(error), missing_objective=missing)
    frames = error.__traceback__
    ours = (__file__, global_generators.__file__)
    while frames and frames.tb_next and frames.tb_frame.f_code.co_filename in ours:
        frames = frames.tb_next
    text = "".join(traceback.format_exception(type(error), error, frames))
    message = f"The model raised {traceback.format_exception_only(error)[0].strip()}"
    if advice := advice_after(model, error):
        message = f"{message}. {advice}"
    return Failure(system, index, message, text, cause=error)
