"""A run's tables as an Excel workbook, after the report's own sheets if there is one."""

import io
import json
import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import IO, Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.drawing.image import Image
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.pagebreak import Break

from seeker.answer.wording import printable
from seeker.errors import InputError
from seeker.report.content import Cell, Document, Number, Pairs, Paragraph, Plot, TableBlock
from seeker.store.queries import Block

MOST_ROWS = 1_048_576
MOST_COLUMNS = 16_384
_SHEET_NAMES = {"history": "Run history"}  # Excel keeps the name "History" for itself.
_LONGEST_TEXT = 32_767
_CUT = " [cut: a cell holds no more. Export CSV for the rest]"
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_BOLD, _HEADING = Font(name="Calibri", size=11, bold=True), Font(name="Calibri", size=14, bold=True)
_FILLS = {"assured": "ECF8F0", "caution": "FDF5E3", "code": "F4F6F9", "header": "DDE2E8"}
_WRAPPED = Alignment(wrap_text=True, vertical="top")
_SUMMARY_WIDTHS = (24, 90)  # Characters.
_ROWS_PER_INCH = 4.8


def write_workbook(
    file: IO[bytes], tables: Mapping[str, Iterable[Block]], document: Document | None = None
) -> None:
    book = Workbook(write_only=True)
    try:
        if document:
            _report_sheets(book, document)
        for name, blocks in tables.items():
            _data_sheets(book, _SHEET_NAMES.get(name, name.capitalize()), blocks)
    except BaseException:
        for sheet in book.worksheets:  # Or else each complains when it is collected.
            sheet.close()
        raise
    book.save(file)


def _data_sheets(book: Workbook, title: str, blocks: Iterable[Block]) -> None:
    """Rows beyond a sheet's last go on in "Title 2", "Title 3" and so on."""
    sheet, sheets, room = None, 0, 0
    for block in blocks:
        if len(block) > MOST_COLUMNS:
            raise InputError(
                f"The {title.lower()} have {len(block):,} columns, and Excel holds "
                f"{MOST_COLUMNS:,}. Export them as CSV instead."
            )
        if sheet is None:
            sheet, sheets, room = _data_sheet(book, title, block), 1, MOST_ROWS - 1
        for row in zip(*block.values(), strict=True):
            if not room:
                sheets, room = sheets + 1, MOST_ROWS - 1
                sheet = _data_sheet(book, f"{title} {sheets}", block)
            sheet.append([_datum(sheet, value) for value in row])
            room -= 1


def _data_sheet(book: Workbook, title: str, block: Block) -> Any:
    texts = [[name, *(v for v in block[name][:200] if isinstance(v, str))] for name in block]
    figures = [any(isinstance(v, float) for v in column[:200]) for column in block.values()]
    widths = [max(_width(t), 13 if f else 9) for t, f in zip(texts, figures, strict=True)]
    sheet = _sheet(book, title, widths)
    sheet.freeze_panes = "B2"
    sheet.append([_text(sheet, name, _BOLD, "header") for name in block])
    return sheet


def _report_sheets(book: Workbook, document: Document) -> None:
    summary = _sheet(book, "Summary", _SUMMARY_WIDTHS)
    summary.sheet_view.showGridLines = False
    for row, (left, right, tone) in enumerate(_summary_rows(document), start=1):
        cells = zip((left, right), _SUMMARY_WIDTHS, strict=True)
        lines = max(sum(1 + len(x) // width for x in text.split("\n")) for text, width in cells)
        summary.row_dimensions[row].height = min(409, 24 if tone == "heading" else 15 * lines + 3)
        if tone == "heading":
            summary.append([_text(summary, left, _HEADING)])
            continue
        stressed = _BOLD if tone in ("lead", "assured") else None
        both = [_text(summary, left, _BOLD), _text(summary, right, stressed, tone)]
        for cell in both:
            cell.alignment = _WRAPPED
        summary.append(both)
    for section in document.sections:
        if tables := [block for block in section.blocks if isinstance(block, TableBlock)]:
            _table_sheet(book, section.title, tables)
        if plots := [block for block in section.blocks if isinstance(block, Plot)]:
            _plot_sheet(book, section.title, plots)


def _summary_rows(document: Document) -> Iterator[tuple[str, str, str]]:
    yield printable(document.title), "", "heading"
    yield "", document.subtitle, "aside"
    for section in document.sections:
        yield section.title, "", "heading"
        for block in section.blocks:
            if isinstance(block, Paragraph):
                yield "", block.text, block.tone
            elif isinstance(block, Pairs):
                tone = "lead" if block.prominent else "plain"
                yield from ((name, value, tone) for name, value in block.pairs)
            elif isinstance(block, TableBlock):
                yield "", f"See the sheet “{section.title}”.", "plain"
        if any(isinstance(block, Plot) for block in section.blocks):
            yield "", f"See the sheet “{section.title}”.", "plain"


def _table_sheet(book: Workbook, title: str, tables: Sequence[TableBlock]) -> None:
    rows = [row for table in tables for row in (table.header, *table.rows)]
    columns = range(max(map(len, rows)))
    sheet = _sheet(book, title, [_width(str(r[i]) for r in rows if i < len(r)) for i in columns])
    for table in tables:
        for row in (table.header, *table.rows):
            cells = [
                _text(sheet, str(c), _BOLD, "header") if row is table.header else _figure(sheet, c)
                for c in row
            ]
            for cell, numeric in zip(cells, table.numeric, strict=True):
                cell.alignment = Alignment(horizontal="right" if numeric else "left", indent=1)
            sheet.append(cells)
        sheet.append([])


def _plot_sheet(book: Workbook, title: str, plots: Sequence[Plot]) -> None:
    from seeker.report.plots.canvas import rendered

    sheet = _sheet(book, title, [50, 50])
    sheet.sheet_view.showGridLines = False
    row = 1
    for plot in plots:
        if row > 1:
            sheet.row_breaks.append(Break(row - 1))
        caption = _text(sheet, plot.caption)
        caption.alignment = _WRAPPED
        sheet.merged_cells.add(f"A{row + 1}:B{row + 1}")
        sheet.row_dimensions[row + 1].height = 15 * (1 + len(plot.caption) // 100) + 3
        sheet.append([_text(sheet, plot.title, _HEADING)])
        sheet.append([caption])
        row += 2
        width = 7.0 if len(plot.charts) == 1 else 3.5
        for first in range(0, len(plot.charts), 2):
            for column, chart in zip("AB", plot.charts[first : first + 2], strict=False):
                image = Image(io.BytesIO(rendered(chart, width, "png")))
                image.width, image.height = 96 * width, 96 * chart.height
                sheet.add_image(image, f"{column}{row}")
            for _ in range(math.ceil(_ROWS_PER_INCH * plot.charts[first].height) + 1):
                sheet.row_dimensions[row].height = 72 / _ROWS_PER_INCH
                sheet.append([])
                row += 1


def _sheet(book: Workbook, title: str, widths: Sequence[float]) -> Any:
    sheet = book.create_sheet(title)
    for column, width in enumerate(widths, start=1):
        sheet.column_dimensions[get_column_letter(column)].width = width
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.fitToHeight = 0
    return sheet


def _width(texts: Iterable[str]) -> int:
    return min(60, max(len(text) + sum(c > "\u2e7f" for c in text[:60]) for text in texts) + 4)


def _figure(sheet: Any, cell: Cell) -> Any:
    """A number that Excel can add up, shown to the same places as in the other reports."""
    if not isinstance(cell, Number) or cell.value is None or not _fits(cell.value):
        return _text(sheet, str(cell))
    figure = WriteOnlyCell(sheet, cell.value)
    if "e" not in cell.text:
        _, point, decimals = cell.text.partition(".")
        figure.number_format = ("#,##0" if "," in cell.text else "0") + point + "0" * len(decimals)
    return figure


def _datum(sheet: Any, value: Any) -> Any:
    if value is None or (isinstance(value, int | float) and _fits(value)):
        return value
    text = json.dumps(value, ensure_ascii=False) if isinstance(value, list | dict) else str(value)
    return text if len(text) < 100 and text.isalpha() else _text(sheet, text)


def _fits(value: float) -> bool:
    return math.isfinite(value) if isinstance(value, float) else abs(value) < 10**15


def _text(sheet: Any, text: str, font: Font | None = None, tone: str = "plain") -> Any:
    """A cell that stays text, even if it looks like a formula or an error code."""
    text = _NOT_IN_XML.sub(lambda match: printable(match[0]), text)
    if len(text) > _LONGEST_TEXT:
        text = text[: _LONGEST_TEXT - len(_CUT)] + _CUT
    cell = WriteOnlyCell(sheet, text or None)
    if text:
        cell.data_type = "s"
    if text.startswith(("=", "+", "-", "@")):
        cell.quotePrefix = True  # So that editing the cell does not make a formula of it.
    if font:
        cell.font = font
    if tone in _FILLS:
        cell.fill = PatternFill("solid", fgColor=_FILLS[tone])
    return cell
