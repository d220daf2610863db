"""Which systems keep within a limit often enough, and which does so best (Creasey et al.)."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import ClassVar, Literal

import numpy as np
from numpy.typing import NDArray
from scipy import special

from seeker.checks import check_count, check_number, check_probability
from seeker.errors import InputError
from seeker.sampler import Sampler, Values
from seeker.selection.moments import moments
from seeker.selection.procedure import Contest, Verdict

_MOST_REPLICATIONS = 10**8


@dataclass(frozen=True)
class Compliance:
    """How one system's replications stand against the limit.

    Attributes:
        system: Its index.
        count: Its replications.
        exceedances: Those beyond the limit. A value on the limit is within it.
        allowed: The most exceedances that pass with this count; -1 if not even none would.
        passed: Whether it meets the standard.
        enough: Whether the count is as large as the plan needs. A pass stands either way, but a
            failure with too few replications says little.
        rate_bound: The exact upper confidence bound on its rate of exceedance.
        headroom: The standard deviations from its mean to the limit (equation 6).
    """

    system: int
    count: int
    exceedances: int
    allowed: int
    passed: bool
    enough: bool
    rate_bound: float
    headroom: float


@dataclass(frozen=True, kw_only=True)
class LimitStandard:
    """Accepts the systems that seldom go beyond a limit, whatever the distributions.

    Give `upper` or `lower`, in the model's units. The run's direction plays no part.

    Attributes:
        upper: The limit that the output should not rise above.
        lower: The limit that the output should not fall below.
        rate: The acceptable share of replications beyond the limit, p1.
        plan: "demonstration" asks for proof: a system at `rate` or worse passes with probability
            at most α (the paper's Table 1). "two-point" passes a system at `rate` or better with
            probability at least 1 - α, and one at `bad_rate` or worse with at most `beta`
            (its equation 8).
        allowed: For a demonstration, the exceedances that still pass, c.
        bad_rate: For a two-point plan, the rate to reject, p2. The default is twice `rate`.
        beta: For a two-point plan, the chance of passing a system at `bad_rate`. Default: 0.1.
        margin: Among systems with equally few exceedances, the share by which one's headroom must
            exceed another's to rule the other out (equation 7).
        simultaneous: Divide the risks among the systems, so that the promise holds for all at
            once. By default it holds for each on its own, as in the paper.
    """

    upper: float | None = None
    lower: float | None = None
    rate: float = 0.01
    plan: Literal["demonstration", "two-point"] = "demonstration"
    allowed: int = 0
    bad_rate: float | None = None
    beta: float | None = None
    margin: float = 0.01
    simultaneous: bool = False

    name: ClassVar[str] = "limit-standard"
    common_random_numbers: ClassVar[bool] = False
    needs_delta: ClassVar[bool] = False
    picks_best_mean: ClassVar[bool] = False
    assumes_normality: ClassVar[bool] = False

    def __post_init__(self) -> None:
        if (self.upper is None) == (self.lower is None):
            raise InputError(
                "A limit standard needs one limit, upper or lower, as in "
                "seeker.selection.LimitStandard(upper=687, rate=0.01)."
            )
        if self.lower is None:
            check_number("upper", self.upper)
        else:
            check_number("lower", self.lower)
        check_probability("rate", self.rate)
        check_count("allowed", self.allowed, 0)
        check_number("margin", self.margin)
        if self.margin < 0:
            raise InputError(f"margin is {self.margin!r}. Give 0 or more, such as 0.01 for 1%.")
        self._check_plan()

    def select(self, sampler: Sampler, contest: Contest) -> Verdict:
        n, c = self.sampling_plan(contest.confidence, contest.k)
        outputs = [contest.sign * x for x in sampler.sample(np.arange(contest.k), n)]
        ranking = self.judge(outputs, contest.confidence)
        passed = [row.system for row in ranking if row.passed]
        leaders = self._leaders(ranking)
        rows = sorted(ranking, key=lambda row: row.system)
        outcome = f"{len(passed)} of {contest.k} systems met" if passed else "No system met"
        return Verdict(
            best=passed[0] if passed else None,
            kind="limit-standard",
            delta=math.inf,
            met=bool(passed),
            contenders=leaders,
            subset=passed,
            statement=f"{outcome} the standard: at most {c} of {n:,} replications "
            f"{self._beyond}. {self.promise(contest.confidence)}",
            warnings=self._warnings(contest, len(passed), len(leaders)),
            details={
                "exceedances": [row.exceedances for row in rows],
                "allowed": [c] * contest.k,
                "limit": [self._limit] * contest.k,
                "rate_bound": [row.rate_bound for row in rows],
                "headroom": [row.headroom for row in rows],
            },
        )

    def forecast(self, contest: Contest, fresh: Sequence[Values] = ()) -> NDArray[np.int64]:
        return np.full(contest.k, self.sampling_plan(contest.confidence, contest.k)[0])

    def sampling_plan(self, confidence: float, k: int = 1) -> tuple[int, int]:
        """The replications of each system, n, and the exceedances that pass, c."""
        alpha, bad_rate, beta = self._risks(confidence, k)
        if self.plan == "demonstration":
            return _least_n(self.allowed, bad_rate, beta), self.allowed
        return _two_point_plan(self.rate, alpha, bad_rate, beta)

    def judge(self, outputs: Sequence[Values], confidence: float) -> list[Compliance]:
        """Judge given replications, in the model's units and of any counts.

        Each system is allowed as many exceedances as its count can bear. The rows come best
        first: those that pass, then by `rate_bound`, which for equal counts is the order of the
        exceedances (equation 5), then by headroom.
        """
        alpha, bad_rate, beta = self._risks(confidence, len(outputs))
        side = 1 if self.lower is None else -1
        rows = []
        for system, x in enumerate(outputs):
            room = side * (self._limit - x)
            n, d = len(x), int(np.count_nonzero(room < 0))
            c = _most_c(n, bad_rate, beta)
            enough = c >= 0 and (
                self.plan == "demonstration" or _passes(c, n, self.rate) >= 1 - alpha
            )
            bound = float(special.betaincinv(d + 1, n - d, 1 - alpha)) if d < n else 1.0
            rows.append(Compliance(system, n, d, c, d <= c, enough, bound, _headroom(room)))
        # Constant outputs all have infinite headroom, so their distance from the limit decides.
        rows.sort(key=lambda row: side * outputs[row.system].mean())
        return sorted(rows, key=lambda row: (not row.passed, row.rate_bound, -row.headroom))

    def _leaders(self, ranking: Sequence[Compliance]) -> list[int]:
        """The best system of `judge`'s ranking, and those that the tie-break cannot rule out."""
        top = ranking[0]
        # Equation (7), written so that it also orders negative and infinite headrooms.
        return [
            row.system
            for row in ranking
            if row.passed
            and row.rate_bound == top.rate_bound
            and (
                row.headroom == top.headroom
                or top.headroom - row.headroom < self.margin * abs(row.headroom)
            )
        ]

    def promise(self, confidence: float) -> str:
        """What passing means, in one sentence."""
        alpha, bad_rate, beta = self._risks(confidence, 1)
        bad = f"goes {self._beyond} in at least {_percent(bad_rate)} of replications"
        good = f"in at most {_percent(self.rate)}"
        risk, assurance = _percent(beta), _percent(1 - alpha)
        if self.simultaneous:
            rejects = f"With probability at least {_percent(1 - beta)}, no system passes that {bad}"
            accepts = f"with at least {assurance}, every system passes that does so {good}"
        else:
            rejects = f"A system that {bad} passes with probability at most {risk}"
            accepts = f"one that does so {good} passes with probability at least {assurance}"
        return f"{rejects}; {accepts}." if self.plan == "two-point" else f"{rejects}."

    @property
    def _limit(self) -> float:
        return float(self.upper or self.lower or 0)

    @property
    def _beyond(self) -> str:
        return f"{'above' if self.lower is None else 'below'} {self._limit:.12g}"

    def _risks(self, confidence: float, k: int) -> tuple[float, float, float]:
        """For one system: α, the rate to reject, and the chance of passing at that rate."""
        check_probability("confidence", confidence)
        ways = k if self.simultaneous else 1
        alpha = (1 - confidence) / ways
        if self.plan == "demonstration":
            return alpha, self.rate, alpha
        return alpha, self.bad_rate or 2 * self.rate, (self.beta or 0.1) / ways

    def _check_plan(self) -> None:
        if self.plan == "demonstration":
            if self.bad_rate is not None or self.beta is not None:
                raise InputError(
                    'bad_rate and beta belong to the other plan. Add plan="two-point".'
                )
        elif self.plan == "two-point":
            if self.allowed:
                raise InputError(
                    f"allowed is {self.allowed}, but a two-point plan works that number out. "
                    'Leave it out, or use plan="demonstration".'
                )
            bad_rate = 2 * self.rate if self.bad_rate is None else self.bad_rate
            check_probability("bad_rate", bad_rate)
            if self.beta is not None:
                check_probability("beta", self.beta)
            if bad_rate <= self.rate:
                raise InputError(f"bad_rate is {bad_rate!r}. Give more than rate, {self.rate!r}.")
        else:
            raise InputError(f'plan is {self.plan!r}. Give "demonstration" or "two-point".')

    def _warnings(self, contest: Contest, passed: int, leaders: int) -> list[str]:
        warnings = []
        if not passed:
            remedy = "relax the limit or the rate, or try other designs"
            if self.plan == "demonstration":
                remedy = f"raise allowed, which takes more replications, {remedy}"
            warnings.append(f"No system is selected. To find one, {remedy}.")
        elif contest.k > 1 and not self.simultaneous:
            warnings.append(
                f"The risk is for each system on its own. Among {contest.k} systems a false pass "
                "is likelier; simultaneous=True covers them all at once."
            )
        if leaders > 1:
            warnings.append(
                f"{leaders} systems tie on exceedances and are within {_percent(self.margin)} of "
                "each other in headroom, so any of them may be the best."
            )
        return warnings


def _passes(c: int, n: int, rate: float) -> float:
    """The chance of at most c exceedances in n replications."""
    return float(special.betainc(n - c, c + 1, 1 - rate)) if c < n else 1.0


def _most_c(n: int, rate: float, risk: float) -> int:
    return bisect_left(range(n), True, key=lambda c: _passes(c, n, rate) > risk) - 1


def _least_n(c: int, rate: float, risk: float) -> int:
    n = bisect_left(range(_MOST_REPLICATIONS), True, key=lambda n: _passes(c, n, rate) <= risk)
    if n == _MOST_REPLICATIONS:
        raise InputError(
            f"This standard needs more than {n:,} replications of each system. Raise rate, or "
            "set bad_rate further from it."
        )
    return n


@lru_cache(maxsize=256)
def _two_point_plan(rate: float, alpha: float, bad_rate: float, beta: float) -> tuple[int, int]:
    """The least n, with its c, that solves equation (8)."""
    c = 0
    while _passes(c, n := _least_n(c, bad_rate, beta), rate) < 1 - alpha:
        # n only grows, so no c that is too strict at this n can serve later.
        c = max(c + 1, _most_c(n, rate, 1 - alpha))
    return n, c


def _headroom(room: Values) -> float:
    """(T - mean) / s for an upper limit T. Without spread it is infinite, or 0 on the limit."""
    sample = moments([room])
    mean, spread = float(sample.mean[0]), math.sqrt(sample.variance[0])
    if spread:
        return mean / spread
    return math.copysign(math.inf, mean) if mean else 0.0


def _percent(share: float) -> str:
    return f"{100 * share:g}%"
