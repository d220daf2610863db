"""`optimize` and `select`.

The machinery is imported inside them, after the clock has started: a time budget covers that too,
and `import seeker` stays quick for workers.
"""

import os
import time
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal

from seeker.answer.result import Result
from seeker.definition.objective import Objective
from seeker.definition.problem import Direction, Problem
from seeker.definition.requirements import Requirement
from seeker.definition.scenarios import DEFAULT_PROCEDURE
from seeker.definition.signature import Model
from seeker.durations import Duration

if TYPE_CHECKING:
    from seeker.report.run import Run
    from seeker.search import Generator
    from seeker.selection import Procedure


def optimize(
    problem: Problem,
    *,
    delta: float,
    confidence: float = 0.95,
    requirements: Iterable[Requirement] | Requirement | None = None,
    search_time: Duration | None = None,
    search_replications: int | None = None,
    time_budget: Duration | None = None,
    initial: Iterable[Mapping[str, Any]] = (),
    learn_from: "Run | Result | str | os.PathLike[str] | None" = None,
    generators: "Sequence[Generator] | None" = None,
    selection: "str | Procedure | None" = "auto",
    batch_size: int = 1,
    database: str | os.PathLike[str] = "seeker.db",
    seed: int | None = None,
    resume: bool = False,
    accept_changes: bool = False,
    workers: int = 1,
    executor: Any = None,
    timeout: Duration | None = None,
    on_error: Literal["raise", "exclude"] = "raise",
    progress: bool | None = None,
) -> Result:
    """Search for the best design, then select among those visited with a guarantee.

    With probability `confidence`, the answer's true mean is within `delta` of the best design that
    the search visited. This assumes independent replications with roughly normal output. At least
    one of the three limits is needed, unless every generator ends by itself. A duration is
    seconds, a timedelta, or text such as "90s" or "1h30m".

    Args:
        problem: The model, its variables and the direction.
        delta: The smallest difference in the objective that matters.
        confidence: The probability of being right.
        requirements: In place of the problem's own, to try other limits. The answer then truly
            meets them, and is compared with the designs that do so with the margin to spare.
        search_time: Limits the search alone; the selection then runs to its end.
        search_replications: Likewise, by count. The result then depends only on the seed.
        time_budget: Limits the whole call. At the deadline the result states the δ achieved.
        initial: Your own designs, simulated first.
        learn_from: An earlier run with the same variables and objective, or the path of a
            database for its latest. The search starts from what that run learnt about designs in
            this space. The guarantee rests on fresh data alone.
        generators: What proposes designs, from `seeker.search` or your own. None takes extreme
            points, then every design if that fits the budget, or else the genetic algorithm.
        selection: "auto", a procedure's name or object, or None for no guarantee. "auto" is
            "sequential". The procedure as published is "sort-screen-select".
        batch_size: Replications averaged into each of the selection's observations. The remedy
            for skewed output.
        database: The SQLite file that the run is added to, or ":memory:".
        seed: None draws one and stores it.
        resume: Continue this problem's latest run in the database, or start one if there is none.
            With a smaller `delta`, a run that selects by "sequential" goes on even if it had
            finished, and simulates only what it lacks.
        accept_changes: Resume, or take an earlier run's values, although the model's source has
            changed.
        workers: Local processes, or -1 for every usable core.
        executor: A Dask Client or a concurrent.futures.Executor, in place of local processes.
        timeout: Kill a replication that takes longer, and count it as failed.
        on_error: "raise" stops at a failed replication; "exclude" leaves its system out.
        progress: False is silent. Otherwise a live display, or log lines, on standard error.

    Raises:
        InputError: An argument is wrong.
        ModelError: A replication failed. Everything before it is stored.
        DatabaseError: The database cannot be used.
    """
    started = time.monotonic()
    from seeker.study import start
    from seeker.study.settings import checked_settings

    settings = checked_settings(
        delta=delta,
        confidence=confidence,
        search_time=search_time,
        search_replications=search_replications,
        time_budget=time_budget,
        batch_size=batch_size,
        database=database,
        seed=seed,
        resume=resume,
        accept_changes=accept_changes,
        workers=workers,
        executor=executor,
        timeout=timeout,
        on_error=on_error,
        progress=progress,
        started=started,
    )
    return start.optimize(
        problem,
        settings,
        initial=initial,
        learn_from=learn_from,
        generators=generators,
        selection=selection,
        requirements=requirements,
    )


def select(
    scenarios: Mapping[str, Model],
    *,
    direction: Direction,
    procedure: "str | Procedure" = DEFAULT_PROCEDURE,
    delta: float | None = None,
    confidence: float = 0.95,
    objective: Objective = None,
    requirements: Iterable[Requirement] | Requirement = (),
    time_budget: Duration | None = None,
    batch_size: int = 1,
    database: str | os.PathLike[str] = "seeker.db",
    seed: int | None = None,
    resume: bool = False,
    accept_changes: bool = False,
    workers: int = 1,
    executor: Any = None,
    timeout: Duration | None = None,
    on_error: Literal["raise", "exclude"] = "raise",
    progress: bool | None = None,
) -> Result:
    """Compare a fixed list of scenarios by a ranking-and-selection procedure.

    The keywords not listed here, and the errors, are those of `optimize`.

    Args:
        scenarios: Models by name. Each takes no arguments but `rng` or `seed`; see
            `scenario_list` and `scenario_grid` for settings of one model.
        direction: "minimize" or "maximize".
        procedure: A name, or an object from `seeker.selection`. "auto" is "sequential", which is
            also the default with requirements or a known objective.
        delta: The smallest difference that matters, for the procedures that use one.
        objective: The output to compare, when the models return mappings. Or a known cost: a
            function of a scenario's settings, as a dict.
        requirements: Limits on the outputs, each a `seeker.AtMost` or `seeker.AtLeast`.
    """
    started = time.monotonic()
    from seeker.study import start
    from seeker.study.settings import checked_settings

    settings = checked_settings(
        delta=delta,
        confidence=confidence,
        time_budget=time_budget,
        batch_size=batch_size,
        database=database,
        seed=seed,
        resume=resume,
        accept_changes=accept_changes,
        workers=workers,
        executor=executor,
        timeout=timeout,
        on_error=on_error,
        progress=progress,
        started=started,
    )
    return start.select(
        scenarios,
        settings,
        direction=direction,
        objective=objective,
        procedure=procedure,
        requirements=requirements,
    )
