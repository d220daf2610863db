"""Putting the ledger's data in the form that procedures take: signed, and batched if asked."""

import math
from collections.abc import Sequence

import numpy as np

from seeker.sampler import Values
from seeker.selection.procedure import Contest, Procedure, ProcedureTraits
from seeker.selection.sequential.procedure import Sequential
from seeker.simulation.streams import derived_seed
from seeker.store.ledger import Series, System
from seeker.study.session import Session


def signed(series: Series, sign: int, count: int | None = None) -> Values:
    values = np.frombuffer(series.values, count=len(series) if count is None else count)
    return values * sign


def observations(session: Session, system: System, count: int | None = None) -> Values:
    """A system's fresh values, each the mean of a batch of replications."""
    size = session.settings.batch_size
    if size == 1:
        return signed(system.selection, session.sign, count)
    count = len(system.selection) // size if count is None else count
    return signed(system.selection, session.sign, count * size).reshape(count, size).mean(axis=1)


def contest_among(session: Session, systems: Sequence[System]) -> Contest:
    search = []
    if session.subject.space is not None:
        search = [signed(system.search, session.sign) for system in systems]
    if (size := session.settings.batch_size) > 1:
        # Too few to batch, but shrinking them gives the spread that batch means will have.
        search = [v.mean() + (v - v.mean()) / math.sqrt(size) if len(v) else v for v in search]
    return Contest(
        k=len(systems),
        delta=session.settings.delta or 0.0,
        confidence=session.settings.confidence,
        search=search,
        sign=session.sign,
        seed=derived_seed(session.seed, "ties"),
        nominee=next((i for i, s in enumerate(systems) if s.number == session.plan.nominee), None),
        workers=session.workers() if session.settings.limited_by_time_alone else 1,
    )


def replications_to_go(
    session: Session, procedure: Procedure, contest: Contest, fresh: Sequence[Values] = ()
) -> Values | None:
    """For each system, about how many more the procedure will take; None if nobody can say."""
    forecast = ProcedureTraits.of(procedure).forecast
    if forecast is None:
        if not contest.delta or not ProcedureTraits.of(procedure).picks_best_mean:
            return None
        forecast = Sequential(common_random_numbers=False).forecast
    to_go = np.asarray(forecast(contest, fresh), dtype=float)
    if fresh:
        to_go = np.maximum(to_go - [len(values) for values in fresh], 0)
    return to_go * session.settings.batch_size
