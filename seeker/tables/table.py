"""Cells as a spreadsheet shows them, and the options that say how to read them."""

import json
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, TypeAlias

from seeker.errors import InputError

Cell: TypeAlias = str | float
"""Trimmed text, which is empty for an empty cell, or what the source stored as a number."""


class Row(NamedTuple):
    number: int
    cells: Sequence[Cell]

    def at(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""

    def filled(self) -> list[int]:
        return [column for column, cell in enumerate(self.cells) if cell != ""]

    def __str__(self) -> str:
        return f"row {self.number} ({quoted(', '.join(label(self.at(c)) for c in self.filled()))})"


@dataclass(frozen=True)
class Table:
    """The rows that are not empty, with what was noticed while reading them."""

    rows: Sequence[Row]
    delimiter: str | None = None
    notes: Sequence[str] = ()


@dataclass(frozen=True, kw_only=True)
class Reading:
    """What the user said about a table. Whatever is None is worked out, or asked for."""

    sheet: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    header_row: int | None = None
    last_row: int | None = None
    skip_rows: Sequence[int] = ()
    layout: Literal["wide", "long"] | None = None
    scenario: Sequence[str] = ()
    objective: str | None = None
    replication: str | Literal[False] | None = None
    ignore: Sequence[str] = ()
    missing: Sequence[str] = ()

    def __post_init__(self) -> None:
        for name in ("skip_rows", "scenario", "ignore", "missing"):
            if isinstance(value := getattr(self, name), str | int):
                object.__setattr__(self, name, (value,))
        for name, choices in (("decimal", (".", ",")), ("layout", ("wide", "long"))):
            if (value := getattr(self, name)) not in (None, *choices):
                raise InputError(f"{name} is {value!r}. Give {choices[0]!r} or {choices[1]!r}.")
        for number in (self.header_row, self.last_row, *self.skip_rows):
            if number is not None and not (isinstance(number, int) and number > 0):
                raise InputError(f"{number!r} is not a row number. Rows count from 1.")
        if self.layout == "wide" and (self.scenario or self.objective):
            raise InputError(
                "A wide table has a column per scenario, so it has no scenario or objective "
                'column. Leave those options out, or give layout "long".'
            )


def flag(name: str, value: Any) -> str:
    """An option as it is typed on the command line and in Python."""
    shown = json.dumps(value, ensure_ascii=False)
    return f"--{name.replace('_', '-')} {shown} ({name}={shown})"


def trimmed(text: str) -> str:
    """Text without stray or invisible spaces, and with one spelling of each accent."""
    return " ".join(unicodedata.normalize("NFC", text).split()).strip("\ufeff\u200b\x1a ")


def label(cell: Cell) -> str:
    """A cell as a name, so that the number 2.0 and the text "2" name the same thing."""
    return cell if isinstance(cell, str) else repr(cell).removesuffix(".0")


def quoted(text: str) -> str:
    return repr(text if len(text) <= 60 else text[:57] + "...")


def listed(items: Sequence[Any]) -> str:
    rest = f" and {len(items) - 8:,} more" if len(items) > 8 else ""
    return ", ".join(map(str, items[:8])) + rest


def letter(column: int) -> str:
    """A spreadsheet's name for a column that is counted from 0."""
    return (letter(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)
