"""What a comparison of existing data answers."""

import json
from dataclasses import asdict, dataclass, replace
from typing import TYPE_CHECKING, Any

from seeker.answer.terminal import for_stdout
from seeker.comparison.findings import ComparisonFindings
from seeker.comparison.wording import as_html, as_text
from seeker.store.files import MEMORY

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, kw_only=True)
class Comparison(ComparisonFindings):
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
        interval: Bounds on the true mean of `best`. None if no scenario varies.
        gain: By how much `best` is better than the control, unless it is the control.
        finalists: The scenarios to choose among after the further replications for δ.
        reachable: Only if δ is out of reach, a δ that is not.
        assumptions: What the answer rests on, and how rare an event it could have missed.
        reading: How a table was read, in one sentence.
        run: Its number in the database, if it was stored.
    """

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
        data["decided"] = self.decided
        return json.loads(json.dumps(data), parse_constant=lambda _: None)

    def __str__(self) -> str:
        return for_stdout(as_text(self._as_shown()))

    def __repr__(self) -> str:
        return f"Comparison(best={self.best!r}, subset={self.subset!r})"

    def _repr_html_(self) -> str:
        return as_html(self._as_shown())

    def _as_shown(self) -> "Comparison":
        """A run in memory is gone by now, so it is not said to be stored."""
        return replace(self, run=None) if self.database == MEMORY else self
