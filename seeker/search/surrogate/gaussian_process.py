"""A Gaussian process that predicts a design's mean from the systems around it.

The formulas are those of Rasmussen and Williams (2006), chapters 2 and 5. It is fitted to
squeezed means: those far below the best are pulled in, as `_squeezed` describes.
"""

from contextlib import AbstractContextManager
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from threadpoolctl import ThreadpoolController

from seeker.sampler import SearchSampler, Values
from seeker.search.estimates import Estimates, pooled_variances
from seeker.search.geometry import Geometry, Levels
from seeker.search.surrogate.kernel import Encoder, Features, matern, trend_parts

# Positions in the vector of hyperparameters. It starts with four variances: of the Matérn part,
# of what no neighbour explains (the nugget), and factors for unshared noise and for the noise of
# common streams. Then come the trends' weights, and a length for each variable.
_LOCAL, _NUGGET, _NOISE, _STREAMS = range(4)


# The squeeze leaves alone this share of the systems, and any mean within this many standard errors
# of the best. Larger values let bad designs dominate the fit; smaller ones distort the surface
# among the good designs.
_UNSQUEEZED_SHARE = 0.6
_UNSQUEEZED_ERRORS = 8
# Squeezed means no longer lie on a smooth surface, so each is allowed an error of this share of its
# distance beyond the threshold. Larger ignores bad designs; smaller bends the fit to them.
_MISFIT = 0.1


def _trends(geometry: Geometry) -> slice:
    return slice(4, 4 + trend_parts(geometry))


def _lengths(geometry: Geometry) -> slice:
    return slice(_trends(geometry).stop, None)


def one_thread() -> AbstractContextManager[Any]:
    """Limits BLAS, whose sums would otherwise depend on the number of cores."""
    return _controller().limit(limits=1, user_api="blas")


@cache
def _controller() -> ThreadpoolController:
    import scipy.linalg  # noqa: F401  # its BLAS must be loaded to be found

    return ThreadpoolController()


@dataclass(frozen=True)
class Posterior:
    """The fitted surrogate. Its means are in units of δ near the best, and squeezed far below it.

    Attributes:
        means: Of the systems that it was fitted to.
        deviations: The uncertainty that their noise leaves.
        noise: The variance of one replication of a good design.
        roughness: The variance that neighbours cannot explain, however many replications.
    """

    means: Values
    deviations: Values
    noise: float
    roughness: float
    _unit: float
    _weights: Values
    _encode: Encoder
    _features: Features
    _inverse_root: Values
    _alpha: Values

    def predict(self, levels: Levels) -> tuple[Values, Values]:
        """The mean and standard deviation at new designs."""
        features, w = self._encode(levels), self._weights
        across = self._covariance(features, self._features)
        explained = ((across @ self._inverse_root.T) ** 2).sum(axis=1)
        prior = (
            1 + w[_LOCAL] + w[_NUGGET] + features.trend_variances(w[_trends(self._encode.geometry)])
        )
        return self._unit * across @ self._alpha, self._unit * np.sqrt(np.abs(prior - explained))

    def predict_jointly(self, levels: Levels) -> tuple[Values, Values]:
        """The means and their covariance matrix."""
        features = self._encode(levels)
        across = self._covariance(features, self._features)
        half = across @ self._inverse_root.T
        covariance = self._unit**2 * (self._covariance(features, features) - half @ half.T)
        return self._unit * across @ self._alpha, covariance + self.roughness * np.eye(len(half))

    def expect(self, levels: Levels) -> Values:
        """The means alone, which is cheaper."""
        return self._unit * self._covariance(self._encode(levels), self._features) @ self._alpha

    def _covariance(self, a: Features, b: Features) -> Values:
        lengths = self._weights[_lengths(self._encode.geometry)][self._encode.variable_of_column]
        local, _ = matern(a.blocks[0] / lengths, b.blocks[0] / lengths)
        return (
            self._weights[_LOCAL] * local
            + a.trend(b, self._weights[_trends(self._encode.geometry)])
            + 1
        )


class Surrogate:
    """Carries the hyperparameters from one fit to the next, so that each needs few steps."""

    def __init__(self, sampler: SearchSampler) -> None:
        self._geometry, self._common = Geometry(sampler.space), sampler.common_random_numbers
        self._trends, self._lengths = _trends(self._geometry), _lengths(self._geometry)
        width, parts = len(sampler.space.sizes), trend_parts(self._geometry)
        # The means and standard deviations of normal priors on the hyperparameters' logarithms.
        # Tighter priors steady a fit to few systems, but adapt less to the problem.
        self._prior = np.array([0, -5, 0, 0, *[-2] * parts, *[0.5] * width])
        self._prior_deviations = np.array([3, 3, 1, 1, *[3] * parts, *[1.5] * width])
        self._logs = self._prior.copy()
        self._step_sizes = np.full(len(self._logs), 0.3)
        self._signs = np.zeros(len(self._logs))
        self._latest: Posterior | None = None

    @property
    def unshared_share(self) -> float:
        """The share of the noise that averages out between neighbouring designs, roughly."""
        return min(1.0, float(np.exp(self._logs[_NOISE])))

    def fit(self, levels: Levels, estimates: Estimates, steps: int) -> Posterior:
        """Take some steps up the marginal likelihood, and then condition on the estimates."""
        expected = self._latest.expect(levels) if self._latest else estimates.means
        y, noise, misfit, unit = _squeezed(estimates, expected)
        encode = Encoder(levels, self._geometry)
        features = encode(levels)
        trends, counts = features.trends(), estimates.counts
        # Common streams give neighbouring designs similar errors, so their noise enters the
        # covariance. Between two systems it falls with the larger of their counts.
        shared = self._common * (1 - self.unshared_share) * noise.mean()
        stream_noise = shared / np.maximum.outer(counts, counts)
        broad = trends[:-1].mean(axis=0)
        for steps_left in range(steps, -1, -1):
            w = np.exp(self._logs)
            x = features.blocks[0] / w[self._lengths][encode.variable_of_column]
            local, slope = matern(x, x)
            height = w[_LOCAL] + w[_STREAMS] * stream_noise
            trend = np.tensordot(w[self._trends], trends, 1) + 1
            white = w[_NOISE] * noise / counts + misfit
            root = _inverse_root(
                height * local + trend + w[_STREAMS] * stream_noise * broad, white + w[_NUGGET]
            )
            alpha = root.T @ (root @ y)
            if steps_left:
                # Equation (5.9), for the logarithm of each hyperparameter.
                g = np.outer(alpha, alpha) - root.T @ root
                variances = [
                    local,
                    np.eye(len(y)),
                    np.diag(noise / counts),
                    (local + broad) * stream_noise,
                    *trends,
                ]
                length_terms = g * slope * height
                squares = length_terms.sum(axis=1) @ x**2 - (x * (length_terms @ x)).sum(axis=0)
                by_column = 10 / 3 * squares
                by_variance = w[: self._trends.stop] * [np.vdot(g, part) for part in variances]
                by_length = np.bincount(encode.variable_of_column, by_column, levels.shape[1])
                self._rprop_step(np.concatenate((by_variance, by_length)) / 2)
        means = unit * ((w[_LOCAL] * local + trend) @ alpha + w[_NUGGET] * alpha)
        deviations = unit * np.sqrt(np.abs(white - white**2 * (root**2).sum(axis=0)))
        typical = unit**2 * w[_NOISE] * float(np.median(noise[np.argsort(-means)[:30]]))
        self._latest = Posterior(
            means, deviations, typical, unit**2 * w[_NUGGET], unit, w, encode, features, root, alpha
        )
        return self._latest

    def _rprop_step(self, gradient: Values) -> None:
        """One step of Rprop, which needs only the gradient's signs and no line search."""
        signs = np.sign(gradient - (self._logs - self._prior) / self._prior_deviations**2)
        # A step grows while its sign holds, and shrinks when it flips. Larger steps follow the data
        # sooner but overshoot; the lower bound keeps them able to follow new data.
        factors = np.where(signs == self._signs, 1.3, 0.6)
        self._step_sizes = np.clip(self._step_sizes * factors, 0.05, 0.7)
        moved = self._logs + signs * self._step_sizes
        self._logs = np.clip(moved, self._prior - 14, self._prior + 9)
        self._signs = signs


def _inverse_root(covariance: Values, diagonal: Values) -> Values:
    """The inverse of the Cholesky factor, with the diagonal raised as far as rounding needs."""
    from scipy.linalg import lapack

    exact = covariance.diagonal() + diagonal
    for jitter in (1e-10, 1e-7, 1e-4, 1e-1):
        np.fill_diagonal(covariance, exact * (1 + jitter))
        factor, failed = lapack.dpotrf(covariance.T, lower=True)
        if not failed:
            break
    return lapack.dtrtri(factor, lower=True, overwrite_c=True)[0]


def _squeezed(estimates: Estimates, expected: Values) -> tuple[Values, Values, Values, float]:
    """The means on a scale where a huge penalty cannot drown the differences that matter.

    The scale is linear from the best mean down to a threshold, and doubly logarithmic below it.
    Returns the values, a replication's variance, the variance allowed for the squeeze, and how
    many δ make one unit. Variances are pooled in the order of the means `expected` before these
    data, since skewed noise ties a sample's variance to its mean.
    """
    gaps, counts = estimates.means.max() - estimates.means, estimates.counts
    threshold = max(float(np.quantile(gaps, _UNSQUEEZED_SHARE)), 1.0)
    better_half = expected >= np.median(expected)
    errors = np.minimum(estimates.variances / counts, 9 * threshold**2)[better_half]
    threshold = max(threshold, _UNSQUEEZED_ERRORS * float(np.sqrt(errors.mean())))
    ratio = np.maximum(gaps / threshold, 1)
    beyond = np.log1p(np.log(ratio))
    y = -2 * (np.minimum(gaps / threshold, 1) + beyond)
    slope = 2 / (threshold * ratio * (1 + np.log(ratio)))
    own = np.minimum(estimates.variances * slope**2, 4 * counts)
    # The floor keeps a very noisy system from passing as precise because its neighbours are.
    noise = np.maximum(pooled_variances(own, counts, expected, reach=25), own / 10)
    return y - y.mean(), noise, (2 * _MISFIT * beyond) ** 2, threshold / 2
