"""What the plots share: colours, axes, and labels that show any name as it is written."""

import contextlib
import io
import textwrap
import unicodedata
import warnings
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any, Literal

import numpy as np
from matplotlib import font_manager, rcParams, style
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter

from seeker.answer.findings import Standing
from seeker.answer.wording import label, printable
from seeker.errors import InputError
from seeker.report.content import Chart
from seeker.sampler import Values

CHOSEN, CONTENDER, OTHER = "#c2410c", "#1d5fa8", "#8792a0"
BAND, SEARCH, INK = "#dfeaf7", "#a9c4e4", "#1f2937"

_STEPS = [1, 2, 5, 10]
_STYLE = {"font.size": 9.5, "svg.fonttype": "none", "svg.hashsalt": "seeker"}
_CHARACTERS_PER_INCH = 5.2  # For a row's name, which may take about a third of the width.


def new_axes(height: float, panels: int = 1) -> list[Axes]:
    """Axes on a pyplot figure, so that a notebook or plt.show() displays them."""
    from matplotlib import pyplot

    across = min(panels, 2 if panels == 4 else 3)
    down = -(-panels // across)
    size = (max(7.0, 3.4 * across), height * down)
    figure = pyplot.figure(figsize=size, layout="constrained")
    return [figure.add_subplot(down, across, i + 1) for i in range(panels)]


@contextlib.contextmanager
def axes_for(given: Axes | None, rows: int | None) -> Iterator[Axes]:
    """The user's axes, or new ones that leave no empty figure behind if the plot is refused."""
    if given is not None:
        if not isinstance(given, Axes):
            raise InputError(f"ax is {given!r}. Give Matplotlib axes, or leave it out.")
        yield given
        return
    from matplotlib import pyplot

    (ax,) = new_axes(height_for(rows))
    try:
        yield ax
    except BaseException:
        pyplot.close()
        raise


def rendered(chart: Chart, width: float, kind: Literal["svg", "png"]) -> bytes:
    """A chart as an image, whatever the user's own Matplotlib settings are."""
    image = io.BytesIO()
    with style.context(["default", _STYLE]), _glyphs_left_to_the_browser(kind):
        figure = Figure(figsize=(width, chart.height), layout="constrained")
        chart.draw(figure.add_subplot())
        dated = {"Date": None} if kind == "svg" else {}
        figure.savefig(image, format=kind, dpi=180, metadata=dated)
    # A reader without Matplotlib's own font would otherwise get a serif one.
    fonts = b"'DejaVu Sans'", b"'DejaVu Sans', Verdana, sans-serif"
    return image.getvalue().replace(*fonts) if kind == "svg" else image.getvalue()


def style_axes(ax: Axes, x: str, y: str = "", grid: Literal["x", "y"] = "y") -> None:
    ax.set_xlabel(_fitted(printable(x), int(10.5 * inches(ax)), 2), **verbatim(x))
    if y:
        ax.set_ylabel(_fitted(printable(y), int(10.5 * inches(ax, "height")), 2), **verbatim(y))
    ax.spines[["top", "right"]].set_visible(False)
    ax.spines[["left", "bottom"]].set_color(OTHER)
    ax.tick_params(color=OTHER)
    ax.grid(axis=grid, color="#e8ebef")
    ax.set_axisbelow(True)
    # Whole figures, since a multiplier in the corner is easily missed and runs into the label.
    long = max(map(abs, ax.get_xlim())) >= 1e5 or abs(np.ptp(ax.get_xlim())) < 1e-2
    across = inches(ax) * (0.7 if long else 1.0)
    for axis, ticks in ((ax.xaxis, across), (ax.yaxis, 2.4 * inches(ax, "height"))):
        if isinstance(locator := axis.get_major_locator(), MaxNLocator):
            locator.set_params(nbins=max(2, round(ticks)), steps=_STEPS)
            axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value + 0.0:,.12g}"))


def whole_ticks(axis: Axis) -> None:
    axis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))


def legend(ax: Axes) -> None:
    """Above the axes, where it can hide no data."""
    ax.legend(
        loc="lower right",
        bbox_to_anchor=(1, 1),
        ncols=4 if inches(ax) > 5 else 2,
        frameon=False,
        fontsize="small",
        borderaxespad=0.1,
        handletextpad=0.4,
        columnspacing=1.2,
    )


def name_rows(ax: Axes, standings: Sequence[Standing], notes: Sequence[str] = ()) -> None:
    """A row for each system, from the top. Names that cannot be shown whole give way to numbers."""
    room, lines = int(_CHARACTERS_PER_INCH * inches(ax)), 1 if notes else 2
    names = [_fitted(label(standing.design), room, lines) for standing in standings]
    designs = [s.design for s in standings if not isinstance(s.design, str)]
    if designs and any(name.endswith("…") for name in names):
        names = [_fitted(printable(", ".join(map(str, d.values()))), room, lines) for d in designs]
        variables = _fitted(printable(", ".join(designs[0])), int(9 * inches(ax, "height")), 1)
        if any(name.endswith("…") for name in (variables, *names)):
            names, variables = [f"No. {standing.system}" for standing in standings], "design"
        ax.set_ylabel(variables, **verbatim(variables))
    elif len(set(names)) < len(names):  # Shortened names collide, so show their ends instead.
        names = [_fitted(label(s.design)[::-1], room, 1)[::-1] for s in standings]
    if notes:
        names = [f"{name}\n{note}" for name, note in zip(names, notes, strict=True)]
    ax.set_yticks(range(len(names)), names, fontsize="small", **verbatim("".join(names)))
    ax.set_ylim(len(names) - 0.4, -0.6)
    ax.tick_params(axis="y", length=0)


def name_categories(ax: Axes, choices: Sequence[str]) -> None:
    most = int(4 * inches(ax))
    shown = range(0, len(choices), -(-len(choices) // most))
    names = [_fitted(printable(choices[i]), 16, 1) for i in shown]
    crowded = max(map(len, names)) * len(names) > 8 * inches(ax)
    slant: dict[str, Any] = {"rotation": 40, "ha": "right", "fontsize": "small"} if crowded else {}
    ax.set_xticks(shown, names, **slant, **verbatim("".join(names)))
    ax.set_xlim(-0.6, len(choices) - 0.4)


def log_counts(ax: Axes) -> None:
    ax.set_xscale("log")
    ax.xaxis.set_major_formatter("{x:,.0f}")
    ax.xaxis.set_minor_formatter(NullFormatter())


def height_for(rows: int | None) -> float:
    """In inches, for a plot with a row for each system, or for any other."""
    return 3.0 if rows is None else 1.2 + 0.32 * max(rows, 2)


def near_the_best(
    means: Values, sign: int, share: float, times: float
) -> tuple[float, float] | None:
    """Limits that hold this share of the means, if the rest need `times` as much room."""
    signed = sign * means
    best, edge = signed.max(), np.quantile(signed, 1 - share)
    if not 0 < times * (best - edge) < best - signed.min():
        return None
    room = best - edge
    low, high = sorted([sign * (best + 0.08 * room), sign * (edge - 0.3 * room)])
    return float(low), float(high)


def inches(ax: Axes, side: str = "width") -> float:
    """The size of the part of the figure that the axes and their labels have."""
    spec = ax.get_subplotspec()
    down, across = spec.get_geometry()[:2] if spec else (1, 1)
    whole = getattr(ax.figure.bbox, side) / ax.figure.dpi
    return whole / (across if side == "width" else down)


def verbatim(text: str) -> dict[str, Any]:
    """Text properties under which $x$ is not a formula, and 産線 finds a font if there is one."""
    own = font_manager.get_font(font_manager.findfont(font_manager.FontProperties()))
    missing = frozenset(c for c in text if c.isprintable() and not own.get_char_index(ord(c)))
    fonts = [*rcParams["font.family"], *(_fonts_with(missing) if missing else ())]
    return {"parse_math": False, "usetex": False, "fontfamily": fonts}


@cache
def _fonts_with(characters: frozenset[str]) -> tuple[str, ...]:
    def plainest(path: str) -> tuple[bool, bool, int, str]:
        return "Sans" not in path, "Bold" in path, len(path), path

    found = []
    for path in sorted(font_manager.findSystemFonts(), key=plainest):
        # Matplotlib cannot read some kinds of font, such as colour bitmaps.
        with contextlib.suppress(OSError, RuntimeError, ValueError):
            font = font_manager.get_font(path)
            covered = {c for c in characters if font.get_char_index(ord(c))}
            if covered and "lastresort" not in font.family_name.lower().replace(" ", ""):
                font_manager.fontManager.addfont(path)
                found.append(font.family_name)
                characters -= covered
        if not characters:
            break
    return tuple(found)


def _fitted(text: str, room: int, lines: int) -> str:
    wide = sum(unicodedata.east_asian_width(character) in "WF" for character in text)
    room = max(8, room * len(text) // max(1, len(text) + wide))
    if len(text) <= room:
        return text
    wrapped = textwrap.wrap(text, room) if lines > 1 else [text[: room - 1], ""]
    return "\n".join(wrapped[:lines]) + "…" * (len(wrapped) > lines)


@contextlib.contextmanager
def _glyphs_left_to_the_browser(kind: str) -> Iterator[None]:
    with warnings.catch_warnings():
        if kind == "svg":
            warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not")
        yield
