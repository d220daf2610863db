"""A report as one HTML file, which needs no script and no network."""

import base64
from html import escape
from importlib.resources import files

from seeker.answer.wording import printable
from seeker.report.content import Block, Cell, Chart, Document, Pairs, Paragraph, Plot, TableBlock
from seeker.report.plots.canvas import rendered

# Inches. A phone gets its own drawing, since a wide one would shrink until it could not be read.
_WIDE, _NARROW = 7.4, 3.6
_LONGEST_UNBROKEN = 32
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"


def web_page(document: Document) -> bytes:
    sections = "".join(
        f"<section><h2>{_text(s.title)}</h2>\n{''.join(map(_block, s.blocks))}</section>\n"
        for s in document.sections
    )
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<link rel="icon" href="data:,">
<title>{_text(document.title)}: Scenario Seeker report</title>
<style>
{files(__package__).joinpath("web_page.css").read_text(encoding="utf-8")}</style>
</head>
<body>
<header><h1>{_text(document.title)}</h1><p class="aside">{_text(document.subtitle)}</p></header>
<main>
{sections}</main>
</body>
</html>
""".encode()


def _block(block: Block) -> str:
    match block:
        case Paragraph(text, "code"):
            lines = "\n".join(map(_text, text.split("\n")))
            return f"<pre>{lines}</pre>\n"
        case Paragraph(text, tone):
            return f'<p class="{tone}">{_text(text)}</p>\n'
        case Pairs(pairs, prominent):
            items = "".join(f"<div><dt>{_text(a)}</dt><dd>{_text(b)}</dd></div>" for a, b in pairs)
            return f'<dl class="{"tiles" if prominent else "pairs"}">{items}</dl>\n'
        case TableBlock():
            return _table(block)
        case Plot(title, caption, charts):
            pictures = _picture(charts[0]) if len(charts) == 1 else "".join(map(_panel, charts))
            words = f"<figcaption><h3>{_text(title)}</h3><p>{_text(caption)}</p></figcaption>"
            return f'<figure>{words}<div class="charts">{pictures}</div></figure>\n'


def _table(table: TableBlock) -> str:
    numeric = table.numeric
    head, *rows = (
        "".join(_cell(tag, *pair) for pair in zip(cells, numeric, strict=True))
        for tag, cells in [("th", table.header), *(("td", row) for row in table.rows)]
    )
    body = "".join(f"<tr>{row}</tr>\n" for row in rows)
    stress = ' class="stress-first"' * table.stress_first
    return (
        f'<div class="scroll" tabindex="0"><table{stress}><thead><tr>{head}</tr></thead>\n'
        f"<tbody>{body}</tbody></table></div>\n"
    )


def _cell(tag: str, cell: Cell, numeric: bool) -> str:
    kind = "number" if numeric else "long" if len(str(cell)) > _LONGEST_UNBROKEN else "text"
    return f'<{tag} class="{kind}">{_text(cell)}</{tag}>'


def _picture(chart: Chart) -> str:
    return (
        f'<picture><source media="screen and (max-width: 560px)" srcset="{_uri(chart, _NARROW)}">'
        f'<img alt="{_text(chart.description)}" src="{_uri(chart, _WIDE)}"></picture>'
    )


def _panel(chart: Chart) -> str:
    return f'<img alt="{_text(chart.description)}" src="{_uri(chart, _NARROW)}">'


def _uri(chart: Chart, width: float) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(rendered(chart, width, "svg")).decode()


def _text(text: object) -> str:
    return escape(printable(text))
