"""A result as tables in a notebook."""

from collections.abc import Sequence
from html import escape

from seeker.answer.findings import Findings
from seeker.answer.text import facts, standings
from seeker.answer.wording import printable

_MOST_ROWS = 60
# Notebooks align cells to the right, and their MathJax would typeset a name such as $x$.
_LEFT = 'style="text-align:left"'
_PLAIN = 'class="tex2jax_ignore mathjax_ignore"'


def result_html(result: Findings) -> str:
    lines = "".join(
        f"<tr><th {_LEFT}>{escape(heading)}</th><td {_LEFT}>{escape(printable(text))}</td></tr>"
        for heading, text in facts(result)
    )
    header, rows = standings(result)
    scenarios = ""
    if rows:
        body = "".join(_row("td", row) for row in rows[:_MOST_ROWS])
        scenarios = f"<table><thead>{_row('th', header)}</thead><tbody>{body}</tbody></table>"
    if len(rows) > _MOST_ROWS:
        scenarios += "<p>And more: see <code>seeker.load(...).systems()</code>.</p>"
    return f"<div {_PLAIN}><table>{lines}</table>{scenarios}</div>"


def _row(tag: str, cells: Sequence[str]) -> str:
    tags = (f"<{tag} {_LEFT * (i < 2)}>{escape(cell)}</{tag}>" for i, cell in enumerate(cells))
    return f"<tr>{''.join(tags)}</tr>"
