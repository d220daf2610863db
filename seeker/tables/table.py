"""Cells as a spreadsheet shows them, and the options that say how to read them."""

import json
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, TypeAlias

from seeker.errors import InputError

Cell: TypeAlias = str | float
"""Trimmed text, which is empty for an empty cell, or what the source stored as a number."""
Layout: TypeAlias = Literal["wide", "long", "rows"]
"""A column for each scenario, a row for each value, or a row for each scenario."""

_CHOICES = {"decimal": (".", ","), "layout": ("wide", "long", "rows"), "steps": ("last", "mean")}


class Row(NamedTuple):
    number: int
    cells: Sequence[Cell]

    def at(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""

    def filled(self) -> list[int]:
        return [column for column, cell in enumerate(self.cells) if cell != ""]

    def __str__(self) -> str:
        return f"row {self.number} ({quoted(', '.join(label(self.at(c)) for c in self.filled()))})"


@dataclass(frozen=True, kw_only=True)
class Reading:
    """What the user said about a table. Whatever is None is worked out, or asked for."""

    sheet: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    header_row: int | Literal[False] | None = None
    last_row: int | None = None
    skip_rows: Sequence[int] = ()
    layout: Layout | None = None
    scenario: Sequence[str] = ()
    objective: str | None = None
    replication: str | Literal[False] | None = None
    ignore: Sequence[str] = ()
    missing: Sequence[str] = ()
    where: Sequence[str] = ()
    step: str | None = None
    steps: Literal["last", "mean"] | None = None

    def __post_init__(self) -> None:
        for name in ("skip_rows", "scenario", "ignore", "missing", "where"):
            if isinstance(value := getattr(self, name), str | int):
                object.__setattr__(self, name, (value,))
        for condition in self.where:
            if isinstance(self.where, Mapping) or "=" not in str(condition):
                raise InputError(
                    f'where is {self.where!r}. Give "COLUMN=VALUE", or a list of such conditions.'
                )
        for name, choices in _CHOICES.items():
            if (value := getattr(self, name)) not in (None, *choices):
                raise InputError(f"{name} is {value!r}. Give {' or '.join(map(repr, choices))}.")
        for number in (self.header_row, self.last_row, *self.skip_rows):
            given = number is not None and number is not False
            if given and not (isinstance(number, int) and number > 0):
                raise InputError(f"{number!r} is not a row number. Rows count from 1.")
        if self.layout == "rows" and self.replication:
            raise InputError("With a row for each scenario, no column numbers the replications.")
        if self.layout == "wide" and (self.scenario or self.objective):
            raise InputError(
                "A wide table has a column per scenario, so it has no scenario or objective "
                'column. Leave those options out, or give layout "long".'
            )


class Choice(NamedTuple):
    """One way to read a table: when it is the right one, and the options that give it."""

    condition: str
    options: Mapping[str, Any]


class TableError(InputError):
    """A table cannot be compared, or can be read in several ways.

    Attributes:
        finding: What is wrong or unclear. The message goes on with the choices.
        choices: The readings that would settle it.
        shape: As much as was found of the table's shape, as `Shape.to_dict` gives it.
    """

    def __init__(self, finding: str, *choices: tuple[str, Mapping[str, Any]]) -> None:
        self.finding = finding
        self.choices = [Choice(*each) for each in choices]
        self.shape: dict[str, Any] | None = None
        offers = (f"{condition}, give {flags(options)}." for condition, options in choices)
        super().__init__(" ".join([finding, *offers]))


def flag(name: str, value: Any) -> str:
    return flags({name: value})


def flags(options: Mapping[str, Any]) -> str:
    """Options as they are typed on the command line and in Python."""
    words, keywords = [], []
    for name, value in options.items():
        option = name.replace("_", "-")
        if value is False:
            words.append(f"--no-{option.removesuffix('-row')}")
        elif name == "skip_rows" and isinstance(value, list):
            words += [f"--{option}", *map(str, value)]
        else:
            for each in value if isinstance(value, list) else [value]:
                joint = "=" if str(each).startswith("-") else " "  # or it is taken for a flag
                words.append(f"--{option}{joint}{json.dumps(each, ensure_ascii=False)}")
        shown = "False" if value is False else json.dumps(value, ensure_ascii=False)
        keywords.append(f"{name}={shown}")
    return f"{' '.join(words)} ({', '.join(keywords)})"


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
