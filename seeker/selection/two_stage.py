"""The steps that the procedures with a common first stage share."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from seeker.sampler import Indices, Sampler, Values
from seeker.selection.estimates import rough_estimates
from seeker.selection.moments import lengths, moments
from seeker.selection.procedure import Contest, Verdict

_MOST = 1e15  # More than any run can take, and safe to hold as an integer.


def first_stage(sampler: Sampler, contest: Contest, n0: int) -> Values:
    """n0 replications of every system, as a table with a row per system."""
    return np.array(sampler.sample(np.arange(contest.k), n0))


def first_stage_in(fresh: Sequence[Values], n0: int) -> Values | None:
    """The same table from the values so far, or None if it is not complete."""
    if len(fresh) and lengths(fresh).min() >= n0:
        return np.array([x[:n0] for x in fresh])
    return None


def sample_means(samples: Sequence[Values] | Values) -> Values:
    return moments(list(samples)).mean


def sample_variances(samples: Sequence[Values] | Values) -> Values:
    return moments(list(samples)).variance


def centred(table: Values) -> Values:
    """Each row less its mean."""
    shifted = table - table[:, :1]
    return shifted - shifted.mean(axis=1, keepdims=True)


def difference_variances(rows: Values, others: Values) -> Values:
    """S²[i, l], the variance of the paired differences between two sets of centred rows."""
    squares = (rows**2).sum(axis=1)[:, None] + (others**2).sum(axis=1) - 2 * rows @ others.T
    return np.maximum(squares, 0) / (rows.shape[1] - 1)


def sample_sizes(
    h: float, variances: Values, delta: float, least: int | Indices
) -> NDArray[np.int64]:
    """N = max(least, ⌈(h S / δ)²⌉)."""
    wanted = np.ceil((h * np.sqrt(variances) / delta) ** 2)
    return np.clip(wanted, least, _MOST).astype(np.int64)


def likely_variances(contest: Contest, fresh: Sequence[Values], n0: int) -> Values:
    """For a forecast: those of the first stage, or a guess until it is in."""
    first = first_stage_in(fresh, n0)
    return rough_estimates(contest, fresh).variance if first is None else sample_variances(first)


def likely_difference_variance(contest: Contest, fresh: Sequence[Values]) -> Values:
    """For a forecast: a guess for a typical pair under common random numbers."""
    return np.array(2 * rough_estimates(contest, fresh).residual_variance.mean())


def leads(means: Values) -> Values:
    """Each of two or more means less the largest of the others."""
    second, first = np.partition(means, -2)[-2:]
    return means - np.where(means == first, second, first)


def whiskers(means: Values, delta: float) -> dict[int, tuple[float, float]]:
    """MCB intervals of half-width δ, stretched to reach 0 (Nelson and Matejcik 1995)."""
    if len(means) < 2:
        return {}
    return {
        system: (min(0.0, lead - delta), max(0.0, lead + delta))
        for system, lead in enumerate(leads(means).tolist())
    }


def largest_mean(
    means: Values,
    delta: float,
    warnings: Sequence[str] = (),
    details: Mapping[str, Sequence[float]] | None = None,
) -> Verdict:
    """Select the largest mean, with MCB intervals.

    This is for procedures under which, with the stated confidence, no system's estimation error
    exceeds the true best's by δ. That one event gives good selection and covers every interval.
    """
    return Verdict(
        best=int(means.argmax()),
        kind="good-selection",
        delta=delta,
        contenders=np.flatnonzero(means.max() - means < delta).tolist(),
        mcb=whiskers(means, delta),
        warnings=warnings,
        details=details or {},
    )


def no_guarantee(
    means: Values, warning: str, details: Mapping[str, Sequence[float]] | None = None
) -> Verdict:
    """Select the largest mean, and rule nothing out."""
    return Verdict(
        best=int(means.argmax()),
        kind="none",
        delta=np.inf,
        met=False,
        contenders=list(range(len(means))),
        warnings=[warning],
        details=details or {},
    )
