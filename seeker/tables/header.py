"""Where a table begins and ends: titles above it, its header, and remarks below it."""

import itertools
import re
from collections import Counter
from collections.abc import Sequence

from seeker.errors import InputError
from seeker.tables.notation import looks_numeric
from seeker.tables.table import Reading, Row, flag, label, listed
from seeker.tables.vocabulary import names_replications, names_scenarios

# The rows examined to find the header. More are slower; fewer miss it after a long preamble.
_SAMPLE_ROWS = 500


def frame_table(
    rows: Sequence[Row], reading: Reading, header: Row | None = None
) -> tuple[Row, list[Row], list[str]]:
    """The header unless it is known, the rows under it, and notes on whatever was left out."""
    skipped, last = set(reading.skip_rows), reading.last_row
    unwanted = {r.number for r in rows if r.number in skipped or (last and r.number > last)}
    rows = [row for row in rows if row.number not in unwanted and row.filled()]
    if not rows:
        raise InputError("It is empty. It needs a header, and a row for each replication.")
    if header is None and reading.header_row is None:
        header = _find_header(rows[:_SAMPLE_ROWS])
    header = header or next((row for row in rows if row.number == reading.header_row), None)
    if header is None:
        raise InputError(
            f"Row {reading.header_row} is empty or skipped, so it is not the header. The first "
            f"row that holds anything is {rows[0]}."
        )
    body = [row for row in rows if row.number > header.number]
    remarks: list[Row] = []
    while last is None and len(body) > 1 and _is_remark(body[-1], body[:_SAMPLE_ROWS]):
        remarks.insert(0, body.pop())

    titles = [row for row in rows if row.number < header.number]
    left_out = {"above the header": titles, "below the table": remarks}
    notes = [f"Skipped {listed(some)}, {where}." for where, some in left_out.items() if some]
    if unwanted:
        notes.append(f"Skipped as asked: row {listed(sorted(unwanted))}.")
    return header, body, notes


def _find_header(rows: Sequence[Row]) -> Row:
    """The first row that spans the table and has a word above a number."""
    numeric = [row for row in rows if any(map(looks_numeric, row.cells))] or rows
    counts = Counter(column for row in numeric for column in row.filled())
    # The first column may hold replication numbers and have no name.
    usual = {column for column, count in counts.items() if count > len(numeric) / 2} - {min(counts)}
    rival: Row | None = None
    short: Row | None = None
    for row, below in itertools.pairwise(rows):
        filled = row.filled()
        words = [column for column in filled if not looks_numeric(row.at(column))]
        if len(filled) < 2:
            continue
        if not words and short:
            return short  # the column that it leaves unnamed is reported later
        if not words:
            raise InputError(
                f"No header was found above {row}, which holds only numbers. If they name the "
                f"scenarios, give {flag('header_row', row.number)}. Otherwise add a header that "
                "names every column."
            )
        if not usual <= set(filled):
            if len(words) == len(filled) and all(looks_numeric(below.at(c)) for c in counts):
                short = row
            continue
        names = [label(row.at(column)) for column in words]
        telling = any(names_replications(name) or names_scenarios(name) for name in names)
        if telling and len(words) == len(filled):
            return row
        if any(looks_numeric(below.at(column)) for column in words):
            if rival and not telling and rival.number == row.number - 1:
                raise InputError(
                    f"The header could be {rival} or {row}. Give "
                    f"{flag('header_row', row.number)}, or {flag('header_row', rival.number)} "
                    f"with {flag('skip_rows', row.number)}."
                )
            return row
        rival = row
    raise InputError(
        f"No header of two or more columns, with numbers under it, was found from {rows[0]} on. "
        "A comparison needs at least two scenarios with two observations each. If they are there, "
        f"give the header's row, as in {flag('header_row', rows[0].number)}, or the delimiter, as "
        f"in {flag('delimiter', ';')}. Give times such as 0:04:10 as plain numbers."
    )


def _is_remark(row: Row, body: Sequence[Row]) -> bool:
    """Whether a last row is a phrase on its own, and so not a mistyped number or a scenario."""
    column, *others = row.filled()
    text = label(row.at(column))
    return (
        not others
        and column <= body[0].filled()[0]
        and re.match(r"\W*[^\W\d]{2,}\S* \S", text) is not None
        and all(other is row or other.at(column) != text for other in body)
    )
