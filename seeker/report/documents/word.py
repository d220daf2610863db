"""A report as a Word document."""

import io
from typing import Any

import docx
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Inches, Pt, RGBColor

from seeker.answer.wording import printable
from seeker.report.content import Block, Chart, Document, Pairs, Paragraph, Plot, TableBlock
from seeker.report.plots.canvas import rendered

_WIDTH = 6.5  # Inches, which fit both A4 and Letter.
_CHARACTERS_ACROSS = 108
_SOFT, _INK, _CHOSEN = (RGBColor.from_string(colour) for colour in ("566170", "1F2937", "C2410C"))
_FILLS = {"assured": "ECF8F0", "caution": "FDF5E3", "code": "F4F6F9"}
_TILES_ACROSS = 4


def word_document(document: Document) -> bytes:
    file = docx.Document()
    page = file.sections[0]
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Inches(1)
    file.styles["Normal"].font.name = "Calibri"
    file.styles["Normal"].paragraph_format.space_after = Pt(7)
    about = file.core_properties
    about.title, about.author, about.comments = printable(document.title)[:255], "", ""
    file.add_heading(printable(document.title), 0)
    _paragraph(file, Paragraph(document.subtitle, "aside"))
    for section in document.sections:
        file.add_heading(section.title, 1).paragraph_format.space_after = Pt(6)
        for block in section.blocks:
            _add(file, block)
    saved = io.BytesIO()
    file.save(saved)
    return saved.getvalue()


def _add(file: Any, block: Block) -> None:
    match block:
        case Paragraph():
            _paragraph(file, block)
        case Pairs(pairs, prominent=True):
            across = min(len(pairs), _TILES_ACROSS)
            grid = _grid(file, -(-len(pairs) // across), [_WIDTH / _TILES_ACROSS] * across)
            for i, (name, value) in enumerate(pairs):
                cell = grid[i // across][i % across]
                _write(cell.paragraphs[0], name, 9.5, _SOFT)
                _write(cell.add_paragraph(), value, 16, _CHOSEN, bold=True)
        case Pairs(pairs):
            grid = _grid(file, len(pairs), [1.5, _WIDTH - 1.5])
            for (left, right), (name, value) in zip(grid, pairs, strict=True):
                _write(left.paragraphs[0], name, 10, _SOFT)
                _write(right.paragraphs[0], value, 10, _INK)
        case TableBlock():
            for columns in _parts(block):
                _table(file, block, columns)
        case Plot(title, caption, charts):
            file.add_heading(title, 2)
            _paragraph(file, Paragraph(caption, "aside")).paragraph_format.keep_with_next = True
            width = _WIDTH if len(charts) == 1 else _WIDTH / 2 - 0.05
            for first in range(0, len(charts), 2):
                line = file.add_paragraph()
                for chart in charts[first : first + 2]:
                    _picture(line, chart, width)


def _picture(paragraph: Any, chart: Chart, width: float) -> None:
    image = io.BytesIO(rendered(chart, 1.1 * width, "png"))
    inline = paragraph.add_run().add_picture(image, width=Inches(width))._inline
    inline.docPr.set("descr", printable(chart.description))
    for side in ("distL", "distR"):  # LibreOffice would add margins of its own.
        inline.set(side, "0")


def _paragraph(file: Any, block: Paragraph) -> Any:
    paragraph = file.add_paragraph()
    if block.tone in _FILLS:
        _shade(paragraph._p.get_or_add_pPr(), _FILLS[block.tone])
    lines = block.text.split("\n") if block.tone == "code" else [block.text]
    run = paragraph.add_run("\n".join(map(printable, lines)))
    run.font.size = Pt({"lead": 14, "aside": 9.5, "code": 9}.get(block.tone, 11))
    run.font.color.rgb = _SOFT if block.tone == "aside" else _INK
    run.bold = block.tone in ("lead", "assured")
    if block.tone == "code":
        run.font.name = "Courier New"
    return paragraph


def _needs(table: TableBlock, column: int) -> int:
    """A column's width in characters. Its heading may break between words."""
    words = [*table.header[column].split(), *(str(row[column]) for row in table.rows)]
    return min(30, max(map(len, words), default=0)) + 3


def _parts(table: TableBlock) -> list[list[int]]:
    """The columns in groups that fit the page, each led by the first column."""
    parts = [[0]]
    for column in range(1, len(table.header)):
        if sum(_needs(table, i) for i in (*parts[-1], column)) > _CHARACTERS_ACROSS:
            parts.append([0])
        parts[-1].append(column)
    return parts


def _table(file: Any, table: TableBlock, columns: list[int]) -> None:
    needs, numeric = [_needs(table, column) for column in columns], table.numeric
    across = max(sum(needs), _CHARACTERS_ACROSS / 2)  # A narrow table is not stretched far.
    grid = _grid(file, len(table.rows) + 1, [_WIDTH * need / across for need in needs])
    grid[0][0]._tc.getparent().get_or_add_trPr().append(OxmlElement("w:tblHeader"))
    for row, (cells, values) in enumerate(zip(grid, [table.header, *table.rows], strict=True)):
        stressed = row == 0 or (row == 1 and table.stress_first)
        for cell, column in zip(cells, columns, strict=True):
            if stressed or row % 2:
                fill = "DDE2E8" if row == 0 else "FBEEE4" if stressed else "F4F6F9"
                _shade(cell._tc.get_or_add_tcPr(), fill)
            paragraph = cell.paragraphs[0]
            _write(paragraph, values[column], 8.5, _INK, bold=stressed)
            paragraph.paragraph_format.keep_with_next = row < min(3, len(table.rows))
            if numeric[column]:
                paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT


def _grid(file: Any, rows: int, widths: list[float]) -> list[Any]:
    """The cells of a new table, by row."""
    table = file.add_table(rows, len(widths))
    table.autofit = False
    grid = [row.cells for row in table.rows]
    for row in table.rows:
        row._tr.get_or_add_trPr().append(OxmlElement("w:cantSplit"))
    # Word reads the cells' widths, and LibreOffice the columns'.
    for parts in (table.columns, *grid):
        for part, width in zip(parts, widths, strict=True):
            part.width = Inches(width)
    gap = file.add_paragraph().paragraph_format
    gap.space_after, gap.line_spacing = Pt(0), Pt(8)
    return grid


def _write(paragraph: Any, text: object, size: float, colour: RGBColor, bold: bool = False) -> None:
    run = paragraph.add_run(printable(text))
    run.font.size, run.font.color.rgb, run.bold = Pt(size), colour, bold
    paragraph.paragraph_format.space_before = paragraph.paragraph_format.space_after = Pt(1.5)


def _shade(properties: Any, fill: str) -> None:
    attributes = {qn("w:val"): "clear", qn("w:color"): "auto", qn("w:fill"): fill}
    properties.append(OxmlElement("w:shd", attributes))
