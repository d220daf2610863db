"""What a report is made of. HTML, Word and Excel each lay out the same blocks."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, TypeAlias

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True)
class Number:
    """A figure as it is shown, with its exact value if it has just one."""

    value: float | None
    text: str

    def __str__(self) -> str:
        return self.text


Cell: TypeAlias = str | Number


@dataclass(frozen=True)
class Paragraph:
    text: str
    tone: Literal["plain", "lead", "assured", "caution", "aside", "code"] = "plain"


@dataclass(frozen=True)
class Pairs:
    """Names with their values. The prominent ones are the answer itself."""

    pairs: Sequence[tuple[str, str]]
    prominent: bool = False


@dataclass(frozen=True)
class TableBlock:
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    stress_first: bool = False

    @property
    def numeric(self) -> list[bool]:
        """For each column, whether it holds figures, and so aligns to the right."""
        columns = range(len(self.header))
        return [any(isinstance(row[i], Number) for row in self.rows) for i in columns]


@dataclass(frozen=True)
class Chart:
    """One drawing. The height is in inches, and the width is the document's to choose."""

    description: str
    draw: Callable[["Axes"], object]
    height: float


@dataclass(frozen=True)
class Plot:
    """One chart, or several small ones side by side, with the words that explain them."""

    title: str
    caption: str
    charts: Sequence[Chart]


Block: TypeAlias = Paragraph | Pairs | TableBlock | Plot


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Document:
    title: str
    subtitle: str
    sections: Sequence[Section]
