"""A comparison in plain words and tables, as text or as HTML."""

import html
import textwrap
from collections.abc import Callable, Iterator
from dataclasses import asdict
from typing import TypeAlias

from seeker.answer.text import table
from seeker.answer.wording import counted, margin, number, percent, printable
from seeker.comparison.findings import ComparisonFindings, LimitCheck
from seeker.report.differences import difference_grid, difference_heading
from seeker.tables.table import listed

Grid: TypeAlias = list[list[str]]
Block: TypeAlias = str | Grid
"""A paragraph, or a table whose first row is its header."""
Show: TypeAlias = Callable[[float], str]

_WIDTH = 96
_MOST_ROWS = 50


def as_text(comparison: ComparisonFindings) -> str:
    wrapper = textwrap.TextWrapper(_WIDTH, break_on_hyphens=False, break_long_words=False)

    def text(block: Block) -> str:
        if isinstance(block, str):
            return wrapper.fill(printable(block))
        header, *rows = ([printable(cell) for cell in row] for row in block)
        return table(header, rows, text_columns=1)

    return "\n\n".join(map(text, _blocks(comparison)))


def as_html(comparison: ComparisonFindings) -> str:
    def row(cells: list[str], tag: str) -> str:
        return f"<tr>{''.join(f'<{tag}>{html.escape(cell)}</{tag}>' for cell in cells)}</tr>"

    return "\n".join(
        f"<p>{html.escape(block)}</p>"
        if isinstance(block, str)
        else f"<table>{row(block[0], 'th')}{''.join(row(r, 'td') for r in block[1:])}</table>"
        for block in _blocks(comparison)
    )


def statement(comparison: ComparisonFindings) -> str:
    """What the subset shows, in one sentence."""
    subset, k = comparison.subset, len(comparison.scenarios)
    opening = f"With {percent(comparison.confidence)} confidence"
    if len(subset) == k:
        return f"{opening}, none of the {k:,} scenarios can be ruled out yet."
    if len(subset) == 1:
        return f"{opening}, {subset[0]!r} is the best of the {k:,} scenarios."
    return f"{opening}, the best of the {k:,} scenarios is among {listed(list(map(repr, subset)))}."


def _blocks(c: ComparisonFindings) -> Iterator[Block]:
    show = _format(c)
    extreme = "lowest" if c.direction == "minimize" else "highest"
    measure = f" {c.objective}" if c.objective else ""
    yield f"{c.best!r} has the {extreme} mean{measure}, {show(c.mean)}. {statement(c)}"
    yield from (f"Warning: {warning}" for warning in c.warnings)
    yield from _shortened(_scenario_table(c, show), "scenarios")
    yield (
        f"MCB bounds a scenario's mean less the best of the others' ({c.methods['mcb']}). "
        + replications_needed(c)
    )
    yield from disagreement(c)
    family = "against_control" if c.against_control else "pairs"
    if rows := [asdict(row) for row in getattr(c, family)]:
        yield difference_heading(family, c.methods[family])
        yield from _shortened(difference_grid(rows, show), family)
    if c.limit:
        yield from _limit_blocks(c.limit)
    yield from (f"Note: {note}" for note in c.notes)
    if c.run is not None:
        yield f"Stored as run {c.run} in {c.database}."


def _format(c: ComparisonFindings) -> Show:
    """Enough decimals to show two digits of the smallest standard error."""
    error = min((each.stderr for each in c.scenarios if each.stderr), default=0.0)
    return lambda value: number(value, error)


def _scenario_table(c: ComparisonFindings, show: Show) -> Grid:
    outputs = list(c.scenarios[0].outputs)
    more = ["more needed"] if c.delta else []
    return [["scenario", "n", "mean", "std. error", "may be best", "MCB", *more, *outputs]] + [
        [
            each.name,
            f"{each.n:,}",
            show(each.mean),
            show(each.stderr),
            "yes" if each.may_be_best else "no",
            " to ".join(map(show, each.mcb)),
            *(f"{each.more_replications:,}" for _ in more),
            *(number(each.outputs[name]) for name in outputs),
        ]
        for each in c.scenarios
    ]


def disagreement(c: ComparisonFindings) -> list[str]:
    """A sentence if MCB and the subset keep different scenarios, as Hsu's pooling lets them."""
    kept_by_mcb = [s.mcb[0] < 0 if c.direction == "minimize" else s.mcb[1] > 0 for s in c.scenarios]
    differing = [
        repr(each.name)
        for each, kept in zip(c.scenarios, kept_by_mcb, strict=True)
        if kept != each.may_be_best and each.stderr
    ]
    if not differing or c.methods["mcb"] != "Hsu":
        return []
    return [
        f"MCB and the subset disagree on {listed(differing)}, as MCB pools the variances. The "
        "subset assumes less, so go by it."
    ]


def replications_needed(c: ComparisonFindings) -> str:
    """A sentence on how many more replications the guarantee needs."""
    if c.delta is None:
        return "Give --delta (delta=) to see how many more replications a guarantee needs."
    promise = (
        f"within δ = {margin(c.delta)} of the true best, with {percent(c.confidence)} confidence"
    )
    if total := sum(each.more_replications or 0 for each in c.scenarios):
        return f"After {counted(total, 'more replication')}, whichever then leads is {promise}."
    return f"No more replications are needed: {c.best!r} is {promise}."


def _limit_blocks(limit: LimitCheck) -> Iterator[Block]:
    outcome = f"{len(limit.passed):,} passed, and {limit.best!r} leads them"
    yield f"Limit standard: {outcome if limit.passed else 'no scenario passed'}. {limit.statement}"
    header = ["scenario", "beyond the limit", "allowed", "rate at most", "passed", "more needed"]
    rows = [
        [
            row.name,
            f"{row.exceedances:,}",
            f"{row.allowed:,}" if row.allowed >= 0 else "too few to pass",
            f"{row.rate_bound:.2%}",
            "yes" if row.passed else "no",
            f"{row.more_replications:,}",
        ]
        for row in limit.scenarios
    ]
    yield from _shortened([header, *rows], "limit.scenarios")


def _shortened(grid: Grid, field: str) -> Iterator[Block]:
    yield grid[: _MOST_ROWS + 1]
    if (rest := len(grid) - 1 - _MOST_ROWS) > 0:
        yield f"{rest:,} more rows are in the result's {field}, and in --json."
