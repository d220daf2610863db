"""CSV and TSV: the encoding, the delimiter and the rows."""

import codecs
import csv
import io
import re
from collections.abc import Iterator

from seeker.errors import InputError
from seeker.tables.notation import looks_numeric
from seeker.tables.table import Reading, Row, Table, flag, letter, trimmed
from seeker.tables.vocabulary import names_replications

# UTF-32's mark begins with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_DELIMITERS = "\t;|,"  # the comma loses ties, as it also occurs inside numbers
# How much of a file is read to guess its encoding and delimiter. More is slower but surer.
_SAMPLE_LENGTH = 100_000


def read_delimited(content: bytes, reading: Reading) -> Table:
    if reading.sheet is not None:
        raise InputError(f"It is text, and has no sheet {reading.sheet!r}. Leave that option out.")
    text, notes = _decode(content, reading.encoding)
    delimiter = "\t" if reading.delimiter in ("tab", r"\t") else reading.delimiter
    if declared := re.match(r'"?sep=(.)"?(?=[\r\n])', text, re.IGNORECASE):
        text, delimiter = text[declared.end() :], delimiter or declared[1]
    if delimiter is None:
        delimiter = max(_DELIMITERS, key=lambda candidate: _fit(text[:_SAMPLE_LENGTH], candidate))
    if len(delimiter) != 1 or delimiter in '"\r\n':
        raise InputError(f'The delimiter is {delimiter!r}. Give one character, or "tab".')

    rows, number = [], 0
    swallowed_row = re.compile(rf"[\r\n][^\r\n]*{re.escape(delimiter)} *[-+]?\d")
    try:
        for number, fields in enumerate(_records(text, delimiter), start=1):
            for column, field in enumerate(fields):
                if ("\n" in field or "\r" in field) and swallowed_row.search(field):
                    raise InputError(
                        f"Row {number}, column {letter(column)} opens a quotation mark that runs "
                        "on over the rows below. Close or remove it."
                    )
            if any(cells := [trimmed(field) for field in fields]):
                rows.append(Row(number, cells))
    except csv.Error as error:
        raise InputError(
            f"Row {number + 1} is not CSV: {error}. Look for an unclosed quotation mark."
        ) from error
    if _has_row_names(rows):
        rows[0] = Row(rows[0].number, ["", *rows[0].cells])
        notes.append("The header is one name short, so it was taken to begin at column B, as in R.")
    return Table(rows, delimiter, notes)


def _has_row_names(rows: list[Row]) -> bool:
    """R's write.table numbers the rows, and leaves no place for those numbers in the header."""
    if len(rows) < 3 or not all(names := rows[0].cells) or names_replications(str(names[0])):
        return False
    return len(names) > 1 and all(
        len(row.cells) == len(names) + 1 and row.cells[0] == str(number) and row.cells[-1] != ""
        for number, row in enumerate(rows[1:], start=1)
    )


def _decode(content: bytes, encoding: str | None) -> tuple[str, list[str]]:
    encoding = encoding or _evident_encoding(content)
    notes = []
    try:
        try:
            text = content.decode(encoding or "utf-8")
        except UnicodeDecodeError:
            if encoding:
                raise
            text = "".join(map(_legacy_line, content.splitlines(keepends=True)))
            notes.append(
                "The text is not UTF-8, and was read as Windows-1252. If a name looks wrong, "
                f"give another encoding, such as {flag('encoding', 'cp1250')}."
            )
    except LookupError as error:
        raise InputError(f"The encoding {encoding!r} is unknown. Try 'utf-8'.") from error
    except UnicodeError as error:
        raise InputError(
            f"It is not {encoding or 'UTF-8 or Windows-1252'} text ({error}). Save it as CSV or "
            f"xlsx, or give its encoding, such as {flag('encoding', 'shift_jis')}."
        ) from error
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"It is not text: line {line} holds a NUL byte. Save it as CSV or xlsx.")
    return text.lstrip("\ufeff"), notes


def _legacy_line(line: bytes) -> str:
    """A file that two programs have edited may be in UTF-8 on some lines only."""
    try:
        return line.decode("utf-8")
    except UnicodeDecodeError:
        return line.decode("cp1252")


def _evident_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    # In UTF-16 every other byte of a digit is zero.
    even, odd = content[:_SAMPLE_LENGTH:2].count(0), content[1:_SAMPLE_LENGTH:2].count(0)
    if max(even, odd) > min(len(content), _SAMPLE_LENGTH) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _records(text: str, delimiter: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)


def _fit(text: str, delimiter: str) -> tuple[bool, float, int]:
    """Whether a delimiter splits anything, how cleanly it leaves numbers, and on how many rows."""
    numeric, split = 0.0, 0
    for fields in _records(text, delimiter):
        if cells := [cell for field in fields if (cell := trimmed(field))]:
            dangling = sum(cell[-1] in _DELIMITERS for cell in cells)
            numeric += (sum(map(looks_numeric, cells)) - dangling) / len(cells)
            split += len(cells) > 1
    return split > 0, round(numeric, 6), split
