"""Making systems comparable under common random numbers.

Replication j of every system uses stream j, so a lucky stream raises all their values, though not
all alike. Systems with more replications have met streams that the others have not, and one of
those may hold a rare event. What those streams did to them shows what they would do to the rest.
"""

import itertools

import numpy as np
from numpy.typing import NDArray

from seeker.sampler import Values
from seeker.search.surrogate.matern import matern

# A stream's effect is learnt from this many of the best systems. Fewer make it noisy; more take
# time, and bring in poor designs whose noise may differ from the leaders'.
_REFERENCE_SYSTEMS = 30
# The streams that are compared one by one. More take time and memory; fewer are less precise.
_MOST_STREAMS = 256
# Noise counts as shared only if the whole variance is over this many times the unshared part.
# Smaller mistakes sampling error for sharing; larger overlooks noise that is really shared.
_CHANCE_FACTOR = 1.3
# Rounds of estimating how a stream's effect divides into parts. More cost time; fewer leave some
# of a shared effect counted as chance.
_ROUNDS = 6
# Streams whose variance is this many times that of others are taken to hold something new. Smaller
# is often sampling error; larger overlooks small events.
_UNUSUAL = 4
# Nothing is learnt from a system that began this many times further from the leader than the
# nearest quarter. Larger lets a huge penalty spread to others; smaller leaves fewer to learn from.
_OUTLYING = 50
_EVEN_SHARES = np.full(5, 0.2)
_TINY = 1e-12  # A variance, in δ², that is taken for rounding error.


def unshared_variances(residuals: list[Values], means: Values, variances: Values) -> Values:
    """Each system's variance, less what it has in common with the best systems.

    This is the residual of a two-way analysis of variance: systems by streams.

    Args:
        residuals: For each system, its values less their mean.
    """
    counts = np.array([len(row) for row in residuals])
    best = np.argsort(-means, kind="stable")[:_REFERENCE_SYSTEMS]
    width = min(np.sort(counts[best])[-2], _MOST_STREAMS)
    present = np.arange(1, width) < counts[:, None]
    table = np.zeros((len(residuals), width))
    for line, row in zip(table, residuals, strict=True):
        line[: len(row)] = row[:width]
    contrasts = present * _contrasts(table)
    references = present[best].sum(axis=0)
    rest = present * (contrasts - contrasts[best].sum(axis=0) / references)
    freedom = present.astype(float)
    freedom[best] *= 1 - 1 / references
    own = (rest**2).sum(axis=1) / np.maximum(freedom.sum(axis=1), 0.5)
    return own if variances[best].mean() > _CHANCE_FACTOR * own[best].mean() else variances


def on_all_streams(
    residuals: list[Values], means: Values, positions: Values, usual_variance: float
) -> tuple[Values, Values]:
    """How far each mean would move on all the streams met so far, and the variance of that guess.

    The streams are taken in stretches, from one count of replications to the next. The effect of a
    stream is a Gaussian process over the systems, which is fitted to those that have the stretch
    and predicts it for the rest. It has five parts: one that is the same for all systems, a slope,
    a local one, one that repeats the pattern of earlier streams, and chance.

    Args:
        residuals: For each system, its values less their mean. The most relevant come first.
        positions: A row for each system, on a scale where the designs are about 1 apart.
        usual_variance: Chance variation that the caller allows for itself.
    """
    counts = np.array([len(row) for row in residuals])
    size, edges = len(counts), np.unique(counts).tolist()
    moves, doubt = np.zeros((2, size))
    table = np.zeros((size, min(edges[-1], _MOST_STREAMS)))
    for line, row in zip(table, residuals, strict=True):
        line[: len(row)] = row[: len(line)]
    earlier = _contrasts(table)
    at_first = means + table[:, : edges[0]].mean(axis=1)
    away = np.abs(at_first - at_first[0])
    ordinary = away <= _OUTLYING * max(float(np.quantile(away, 0.25)), 1)
    shares, variance = _EVEN_SHARES, 0.0
    for fewer, more in itertools.pairwise(edges):
        lacking = counts < more
        if not len(known := np.flatnonzero(ordinary & ~lacking)[:_REFERENCE_SYSTEMS]):
            break
        seen = _contrasts(np.array([residuals[i][:more] for i in known]))[:, fewer - 1 :]
        kept = slice(fewer - 1, min(more, _MOST_STREAMS) - 1)
        earlier[lacking, kept] = 0
        variance, last_variance = float(np.mean(seen**2)), variance
        if variance < _TINY:
            continue
        slope = positions - positions[known].mean(axis=0)
        pattern = _as_pattern(earlier[:, : fewer - 1], known)
        near = matern(positions, positions[known])[0]
        itself = np.arange(size)[:, None] == known
        parts = np.array(
            [np.ones(near.shape), slope @ slope[known].T, near, pattern @ pattern[known].T, itself]
        )
        # One system cannot tell the parts apart. Then they keep their shares from the stretch
        # before, unless something new has happened. A pattern counts for more, the longer it is.
        shares = _EVEN_SHARES if variance > _UNUSUAL * last_variance else shares + 0.001
        shares = shares + np.array([0, 0, 0, max(0, 1 - shares[-1]) * fewer / 16, 0])
        weights = _fitted(parts[:, known], seen, variance * shares / shares.sum())
        shares, unusual = weights / weights.sum(), weights[-1] - _UNUSUAL * usual_variance
        if shares[-1] > 1 / _CHANCE_FACTOR and unusual <= 0:
            continue
        across = np.tensordot(weights, parts, 1)
        gains = across[lacking] @ np.linalg.inv(across[known])
        before = np.arange(fewer, more)
        moves[lacking] += gains @ (seen @ (before * (before + 1.0)) ** -0.5)
        earlier[lacking, kept] = gains @ seen[:, : max(0, kept.stop - kept.start)]
        prior = weights[0] + weights[2] + max(0, unusual)
        prior += weights[1] * (slope**2).sum(axis=1) + weights[3] * (pattern**2).sum(axis=1)
        explained = (gains * across[lacking]).sum(axis=1)
        doubt[lacking] += (1 / fewer - 1 / more) * np.maximum(prior[lacking] - explained, 0)
    return moves, doubt


def _contrasts(table: Values) -> Values:
    """Each value less the mean of those before it, scaled to a value's variance (Helmert's).

    They are uncorrelated, and free of the system's own level whatever its count.
    """
    before = np.arange(1, table.shape[1])
    return (table[:, 1:] - table.cumsum(axis=1)[:, :-1] / before) * np.sqrt(before / (before + 1))


def _as_pattern(contrasts: Values, known: NDArray[np.intp]) -> Values:
    """Rows of about unit length, none so long that a huge penalty could turn into a gain."""
    lengths = np.linalg.norm(contrasts, axis=1) + _TINY**0.5
    limited = np.minimum(lengths, 10 * lengths[known].max())
    return contrasts * (limited / lengths / np.sqrt(np.mean(lengths[known] ** 2)))[:, None]


def _fitted(parts: Values, seen: Values, weights: Values) -> Values:
    """The weights of the parts that make the streams seen likeliest, by fixed-point iteration."""
    scatter, flat = seen @ seen.T / seen.shape[1], parts.reshape(len(parts), -1)
    for _ in range(_ROUNDS):
        inverse = np.linalg.inv((weights @ flat).reshape(scatter.shape))
        found, expected = flat @ (inverse @ scatter @ inverse).ravel(), flat @ inverse.ravel()
        weights = weights * np.abs(found) / (np.abs(expected) + 1e-300)
        weights[-1] = max(weights[-1], 1e-8 * weights.sum())
    return weights
