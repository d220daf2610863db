"""Putting the ledger's data in the form that procedures take: signed, and batched if asked."""

import math
from collections.abc import Sequence

import numpy as np

from seeker.definition.requirements import Requirement
from seeker.sampler import Required, Values
from seeker.selection.procedure import Contest, Procedure, ProcedureTraits
from seeker.selection.sequential.procedure import Sequential
from seeker.simulation.streams import derived_seed
from seeker.store.ledger import Series, System
from seeker.study.session import Session


def signed(series: Series, sign: int, count: int | None = None) -> Values:
    values = np.frombuffer(series.values, count=len(series) if count is None else count)
    return values * sign


def scores(series: Series, requirement: Requirement, count: int | None = None) -> Values:
    return requirement.scores(series.of(requirement.output)[:count])


def behind_the_seam(requirement: Requirement) -> Required:
    # Rounding must not put a probability with its margin above 1.
    room = math.inf if requirement.probability is None else 1 - requirement.probability
    return Required(requirement.least, min(requirement.margin, room))


def observations(
    session: Session, system: System, count: int | None = None, of: Requirement | None = None
) -> Values:
    """A system's fresh values, or a requirement's, each the mean of a batch of replications."""
    size, series = session.settings.batch_size, system.selection
    count = len(series) // size if count is None else count
    values = scores(series, of, count * size) if of else signed(series, session.sign, count * size)
    return values if size == 1 else values.reshape(count, size).mean(axis=1)


def contest_among(session: Session, systems: Sequence[System]) -> Contest:
    subject, size = session.subject, session.settings.batch_size

    def as_if_batched(values: Values) -> Values:
        """Too few to batch, but shrinking them gives the spread that batch means will have."""
        if size == 1 or not len(values):
            return values
        return values.mean() + (values - values.mean()) / math.sqrt(size)

    search, required_search = [], []
    if subject.space is not None:
        search = [as_if_batched(signed(system.search, session.sign)) for system in systems]
        required_search = [
            [as_if_batched(scores(system.search, each)) for system in systems]
            for each in subject.requirements
        ]
    known = session.sign * np.array([s.known for s in systems], float) if subject.known else None
    return Contest(
        k=len(systems),
        delta=session.settings.delta or 0.0,
        confidence=session.settings.confidence,
        search=search,
        sign=session.sign,
        seed=derived_seed(session.seed, "ties"),
        nominee=next((i for i, s in enumerate(systems) if s.number == session.plan.nominee), None),
        workers=session.workers() if session.settings.limited_by_time_alone else 1,
        requirements=tuple(map(behind_the_seam, subject.requirements)),
        required_search=required_search,
        known=known,
        batch_size=size,
        hurried=session.settings.limited_by_time_alone,
    )


def replications_to_go(
    session: Session,
    procedure: Procedure,
    contest: Contest,
    fresh: Sequence[Values] = (),
    required: Sequence[Sequence[Values]] = (),
) -> Values | None:
    """For each system, about how many more the procedure will take; None if nobody can say."""
    forecast = ProcedureTraits.of(procedure).forecast
    if forecast is None:
        if not contest.delta or not ProcedureTraits.of(procedure).picks_best_mean:
            return None
        forecast = Sequential(common_random_numbers=False).forecast
    data = (fresh, required) if contest.requirements else (fresh,)
    to_go = np.asarray(forecast(contest, *data), dtype=float)
    if fresh:
        to_go = np.maximum(to_go - [len(values) for values in fresh], 0)
    return to_go * session.settings.batch_size
