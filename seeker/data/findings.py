"""What a comparison of existing data answers."""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd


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
        more_replications: How many more it needs for the guarantee; None without δ.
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


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """The answer of `compare`. Printing it gives a summary in plain words.

    Each family of intervals holds at the confidence on its own.

    Attributes:
        best: The scenario with the best sample mean.
        subset: The scenarios, best mean first, among which is the true best.
        scenarios: Every scenario, best mean first.
        pairs: Every pair, the better mean first. Empty if there are over 100 scenarios.
        against_control: Every other scenario less the control, if one was named.
        methods: The name of the method behind "mcb", "pairs" and "against_control".
        notes: What was skipped or assumed in reading the data.
        warnings: Whatever weakens the answer.
        run: Its number in the database, if it was stored.
    """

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
    database: str | None = field(default=None, compare=False)
    run: int | None = field(default=None, compare=False)

    @property
    def mean(self) -> float:
        return self.scenarios[0].mean

    @property
    def more_replications(self) -> dict[str, int] | None:
        """By scenario, the further replications after which the best mean is within δ."""
        if self.delta is None:
            return None
        return {each.name: each.more_replications or 0 for each in self.scenarios}

    def table(self) -> "pd.DataFrame":
        """A row for each scenario, best mean first."""
        import pandas as pd

        rows = []
        for each in self.scenarios:
            row = asdict(each)
            row["mcb_low"], row["mcb_high"] = row.pop("mcb")
            outputs = row.pop("outputs")
            rows.append(row | {name: mean for name, mean in outputs.items() if name not in row})
        return pd.DataFrame(rows).set_index("name").rename_axis("scenario")

    def to_dict(self) -> dict[str, Any]:
        """Plain data that strict JSON can hold."""
        data = {**asdict(self), "mean": self.mean, "more_replications": self.more_replications}
        return json.loads(json.dumps(data), parse_constant=lambda _: None)

    def __str__(self) -> str:
        from seeker.data.wording import as_text

        return as_text(self)

    def __repr__(self) -> str:
        return f"Comparison(best={self.best!r}, subset={self.subset!r})"

    def _repr_html_(self) -> str:
        from seeker.data.wording import as_html

        return as_html(self)
