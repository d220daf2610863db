"""A comparison's intervals on pairs of scenarios, as it prints them and as they are read back."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from seeker.answer.wording import number, printable
from seeker.report.content import Number, Paragraph, TableBlock

FAMILIES = {"against_control": "Against the control", "pairs": "Every pair"}
"""The keys under which a stored comparison's settings hold a method and its rows."""
_MOST_ROWS = 50


def difference_heading(family: str, method: str) -> str:
    return f"{FAMILIES[family]} ({method}):"


def interval_text(low: float, high: float, show: Callable[[float], str]) -> str:
    """Bounds that meet come only from values that never varied, and are no interval."""
    return f"{show(low)} to {show(high)}" if low < high else "no variation"


def difference_grid(
    rows: Sequence[Mapping[str, Any]], show: Callable[[float], str]
) -> list[list[str]]:
    """A header, then a row for each interval."""
    return [["scenario", "less", "difference", "interval", "differs"]] + [
        [
            printable(row["scenario"]),
            printable(row["other"]),
            show(row["difference"]),
            interval_text(row["low"], row["high"], show),
            "yes" if row["low"] > 0 or row["high"] < 0 else "not shown",
        ]
        for row in rows
    ]


def stored_differences(
    settings: Mapping[str, Any], precision: float | None
) -> Iterator[Paragraph | TableBlock]:
    """The intervals that a stored comparison holds. Other runs have none."""
    for family in filter(settings.get, FAMILIES):
        rows = settings[family]["rows"]
        header, *grid = difference_grid(rows[:_MOST_ROWS], lambda x: number(x, precision))
        yield Paragraph(difference_heading(family, settings[family]["method"]))
        yield TableBlock(
            header,
            [
                [name, other, Number(row["difference"], gap), Number(None, bounds), differs]
                for row, (name, other, gap, bounds, differs) in zip(rows, grid, strict=False)
            ],
        )
        if (rest := len(rows) - _MOST_ROWS) > 0:
            yield Paragraph(f"{rest:,} more are in the settings of the view runs.", "aside")
