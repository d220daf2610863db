"""The figures of a comparison. `result.py` joins them with their wording."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from seeker.answer.findings import Gain


@dataclass(frozen=True)
class Difference:
    """Bounds on a scenario's mean less that of `other`, or of the best other if that is None."""

    scenario: str
    other: str | None
    difference: float
    low: float
    high: float


@dataclass(frozen=True, kw_only=True)
class Summary:
    """One scenario's figures, in the data's own units.

    Attributes:
        may_be_best: Whether it is in the subset.
        mcb: Bounds on its mean less the best of the others' means.
        more_replications: How many more it needs for the guarantee; None without a δ in reach.
        outputs: The means of the data's other measures.
    """

    name: str
    n: int
    mean: float
    stderr: float
    may_be_best: bool
    mcb: tuple[float, float]
    more_replications: int | None
    outputs: Mapping[str, float]


@dataclass(frozen=True, kw_only=True)
class LimitRow:
    """How one scenario stands against a limit.

    Attributes:
        exceedances: Its replications beyond the limit.
        allowed: The most that pass with its count; -1 if it has too few for even none to pass.
        rate_bound: The upper confidence bound on its rate of exceedance.
        more_replications: How many more the sampling plan asks for.
    """

    name: str
    passed: bool
    exceedances: int
    allowed: int
    rate_bound: float
    more_replications: int


@dataclass(frozen=True, kw_only=True)
class LimitCheck:
    """The scenarios against a limit standard, best first. `best` is None if none passes."""

    best: str | None
    passed: tuple[str, ...]
    scenarios: tuple[LimitRow, ...]
    statement: str


@dataclass(frozen=True)
class Reachable:
    """A δ that this many more replications in all would reach."""

    delta: float
    more_replications: int


@dataclass(frozen=True, kw_only=True)
class ComparisonFindings:
    """The fields of `Comparison`, which describes them."""

    best: str
    subset: tuple[str, ...]
    scenarios: tuple[Summary, ...]
    pairs: tuple[Difference, ...]
    against_control: tuple[Difference, ...]
    methods: Mapping[str, str]
    limit: LimitCheck | None
    direction: str
    confidence: float
    delta: float | None
    objective: str | None
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    interval: tuple[float, float] | None = None
    gain: Gain | None = None
    finalists: tuple[str, ...] = ()
    reachable: Reachable | None = None
    assumptions: str = ""
    reading: str = field(default="", compare=False)
    database: str | None = field(default=None, compare=False)
    run: int | None = field(default=None, compare=False)

    @property
    def mean(self) -> float:
        return self.scenarios[0].mean

    @property
    def decided(self) -> bool:
        """Whether any scenario is ruled out, or the leader is known to be within δ of the best."""
        more = self.more_replications
        return len(self.subset) < len(self.scenarios) or not (more is None or any(more.values()))

    @property
    def more_replications(self) -> dict[str, int] | None:
        """By scenario, the further replications after which the best mean is within δ."""
        if self.delta is None or self.reachable:
            return None
        return {each.name: each.more_replications or 0 for each in self.scenarios}
