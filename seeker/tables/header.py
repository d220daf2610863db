"""Where a table begins and ends: titles above it, its header, and remarks below it."""

import itertools
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from seeker.errors import InputError
from seeker.tables.grid import Table
from seeker.tables.notation import looks_numeric, rough_numbers
from seeker.tables.shape import Shape
from seeker.tables.table import Reading, Row, TableError, flag, label, letter, listed
from seeker.tables.vocabulary import names_replications, names_scenarios, names_spread

# The rows examined to find the header. More are slower; fewer miss it after a long preamble.
_SAMPLE_ROWS = 500
# A first row of numbers is data if none is further from its column than this many times the
# column's range. Larger reads numeric names as a replication; smaller asks more often.
_USUAL_DISTANCE = 5


def frame_table(table: Table, header: Row | None, reading: Reading, shape: Shape) -> Table:
    """The rows under the header, in named columns. The header is found unless it is known."""
    unwanted = np.isin(table.numbers, reading.skip_rows)
    unwanted |= table.numbers > (reading.last_row or np.inf)
    skipped, table = np.unique(table.numbers[unwanted]).tolist(), table.take(~unwanted)
    if not len(table):
        raise InputError("It is empty. It needs a header, and a row for each replication.")
    shape.columns = table.columns
    header = header or _header(table, reading)
    shape.header_row = header.number if header.cells else False
    if not header.cells and reading.header_row is None:
        shape.notes.append(
            f"Row {header.number + 1} holds numbers like the rest, and was read as data. If they "
            f"name the columns, give {flag('header_row', header.number + 1)}."
        )
    titles = list(table.take(table.numbers < header.number).rows())
    table = table.take(table.numbers > header.number)
    remarks: list[Row] = []
    while reading.last_row is None and len(table) > 1 and _ends_in_remark(table):
        remarks.insert(0, table.row(-1))
        table = table.take(slice(-1))

    left_out = {"above the header": titles, "below the table": remarks}
    shape.notes += [f"Skipped {listed(some)}, {where}." for where, some in left_out.items() if some]
    if skipped:
        shape.notes.append(f"Skipped as asked: row {listed(skipped)}.")
    columns = []
    for column in table.columns:
        name, used = label(header.at(column.index)), column.filled().any()
        if name or used:
            columns.append(replace(column, name=name if header.cells else letter(column.index)))
    shape.columns = columns
    return replace(table, columns=columns)


def _header(table: Table, reading: Reading) -> Row:
    """The header. Where there is none, a row of no cells stands just above the data."""
    first = table.row(0)
    if table.header_shift and reading.header_row in (None, first.number):
        return Row(first.number, [""] * table.header_shift + list(first.cells))
    if reading.header_row:
        if reading.header_row in table.numbers:
            return table.row(int(np.searchsorted(table.numbers, reading.header_row)))
        raise InputError(
            f"Row {reading.header_row} is empty or skipped, so it is not the header. The first "
            f"row that holds anything is {first}."
        )
    rows = list(table.take(slice(_SAMPLE_ROWS)).rows())
    if reading.header_row is False:
        return _above(next((row for row in rows if any(map(looks_numeric, row.cells))), first))
    return _find_header(rows)


def _above(row: Row) -> Row:
    return Row(row.number - 1, ())


def _find_header(rows: Sequence[Row]) -> Row:
    """The first row that spans the table and has a word above a number."""
    numeric = [row for row in rows if any(map(looks_numeric, row.cells))] or rows
    counts = Counter(column for row in numeric for column in row.filled())
    # The first column may hold replication numbers and have no name.
    usual = {column for column, count in counts.items() if count > len(numeric) / 2} - {min(counts)}
    rival: Row | None = None
    short: Row | None = None
    for position, (row, below) in enumerate(itertools.pairwise(rows)):
        filled = row.filled()
        words = [column for column in filled if not looks_numeric(row.at(column))]
        if len(filled) < 2:
            continue
        if not words and short:
            return short  # the column that it leaves unnamed is reported later
        if not words:
            return _header_of_numbers(row, rows[position + 1 :])
        if not usual <= set(filled):
            if len(words) == len(filled) and all(looks_numeric(below.at(c)) for c in counts):
                short = row
            continue
        names = [label(row.at(column)) for column in words]
        telling = any(names_replications(name) or names_scenarios(name) for name in names)
        if telling and len(words) == len(filled):
            return row
        if _numbers_the_columns(row, filled[len(words) :]):
            return row
        if any(looks_numeric(below.at(column)) for column in words):
            numbers = sorted(set(filled) - set(words))
            if numbers and not telling and _is_data(row, rows[position + 1 :], numbers):
                raise _header_or_data(f"The first row, {row}, may be data with a gap.", row)
            if rival and not telling and rival.number == row.number - 1:
                raise TableError(
                    f"The header could be {rival} or {row}.",
                    ("If it is the second", {"header_row": row.number}),
                    ("If it is the first", {"header_row": rival.number, "skip_rows": row.number}),
                )
            return row
        rival = row
    finding = (
        f"No header of two or more columns, with numbers under it, was found from {rows[0]} on."
    )
    if any(names_spread(label(cell)) for row in rows[:3] for cell in row.cells):
        raise InputError(f"{finding} If it is a summary, export a value for each replication.")
    if len(rows) > 1 and len(counts) > 1 and any(map(looks_numeric, numeric[0].cells)):
        raise _header_or_data(finding, numeric[0])
    raise InputError(
        f"{finding} A comparison needs at least two scenarios with two observations each. Give "
        "times such as 0:04:10 as plain numbers, and an unusual delimiter with --delimiter."
    )


def _header_or_data(finding: str, row: Row) -> TableError:
    return TableError(
        finding,
        (f"If row {row.number} is data", {"header_row": False}),
        ("If it names the columns", {"header_row": row.number}),
    )


def _numbers_the_columns(row: Row, columns: Sequence[int]) -> bool:
    """Whether these cells run 0, 1, 2 or 1, 2, 3, as pandas heads columns that have no names."""
    cells = [label(row.at(column)) for column in columns]
    counts = ([str(start + n) for n in range(len(cells))] for start in (0, 1))
    return len(cells) > 2 and cells in counts


def _header_of_numbers(row: Row, below: Sequence[Row]) -> Row:
    """A first row of numbers names the columns, or is the first replication."""
    filled = row.filled()
    if filled[0] and all(other.at(0) != "" and not looks_numeric(other.at(0)) for other in below):
        return row  # the corner above the rows' names is empty
    if _is_data(row, below, filled):
        return _above(row)
    raise _header_or_data(f"No header was found above {row}, which holds only numbers.", row)


def _is_data(row: Row, below: Sequence[Row], columns: Sequence[int]) -> bool:
    """Whether these numbers are like those under them. Names would be rounder, or stand apart."""
    if len(below) < 2 or not all(_is_like_the_rest(row, below, column) for column in columns):
        return False
    digits = [_decimals(each, columns) for each in (row, *below[:9])]
    if digits[0] < max(1, np.median(digits[1:])):
        return False
    # Settings such as 0.85, 0.90, 0.95 end in a 5 or a 0, or are evenly spaced.
    own = np.rint(rough_numbers([row.at(column) for column in columns]) * 10 ** digits[0])
    return bool((own % 5).any() and (len(own) < 3 or np.diff(own, 2).any()))


def _decimals(row: Row, columns: Sequence[int]) -> int:
    fractions = (re.search(r"[.,](\d*[1-9])", label(row.at(column))) for column in columns)
    return min(6, max((len(found[1]) for found in fractions if found), default=0))


def _is_like_the_rest(row: Row, below: Sequence[Row], column: int) -> bool:
    values = rough_numbers([cell for each in (row, *below) if (cell := each.at(column)) != ""])
    if len(values) < 3:
        return False
    return bool(abs(values[0] - values[1:].mean()) <= _USUAL_DISTANCE * np.ptp(values[1:]))


def _ends_in_remark(table: Table) -> bool:
    """Whether the last row is a phrase on its own, and so not a mistyped number or a scenario."""
    row = table.row(-1)
    column, *others = row.filled() or [0]
    text = label(row.at(column))
    return (
        not others
        and column <= min(table.row(0).filled(), default=0)
        and re.match(r"\W*[^\W\d]{2,}\S* \S", text) is not None
        and table.columns[column].words(text.__eq__).sum() == 1
    )
