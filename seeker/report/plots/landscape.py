"""The objective against one variable, with a dot for each system."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from seeker.answer.result import Result
from seeker.errors import InputError
from seeker.report.plots import canvas
from seeker.sampler import Values
from seeker.store.queries import Snapshot

_MOST_VECTOR_DOTS = 300


@dataclass(frozen=True)
class Landscape:
    """Every system's design and mean, read once for all the variables."""

    designs: Sequence[Mapping[str, Any]]
    means: Values
    contender: NDArray[np.bool_]
    chosen: NDArray[np.bool_]
    variables: Mapping[str, Mapping[str, Any]]
    objective: str | None
    limits: tuple[float, float] | None

    @property
    def off_the_scale(self) -> int:
        low, high = self.limits or (-np.inf, np.inf)
        return int(np.count_nonzero((self.means < low) | (self.means > high)))


def landscape_of(run: Snapshot, result: Result) -> Landscape:
    rows = run.rows(
        """SELECT design, mean, status = 'contender', system IS :best FROM stored_systems
           WHERE run = :run AND mean NOT NULL AND status != 'excluded'""",
        best=result.system,
    )
    if not rows:
        raise InputError(f"Run {run.run} has no replications to plot yet.")
    designs, means, contender, chosen = zip(*rows, strict=True)
    return Landscape(
        designs=json.loads(f"[{','.join(designs)}]"),
        means=np.array(means),
        contender=np.array(contender, dtype=bool),
        chosen=np.array(chosen, dtype=bool),
        variables=run.row["variables"],
        objective=result.objective,
        limits=canvas.near_the_best(np.array(means), run.sign, 0.8, 3) if len(rows) > 20 else None,
    )


def against(ax: Axes, landscape: Landscape, variable: str) -> Axes:
    settings = [design.get(variable) for design in landscape.designs]
    choices = landscape.variables[variable].get("choices")
    kinds = set(map(type, settings))
    if choices is None and kinds <= {int, float}:
        x = np.array(settings, dtype=float)
        if kinds == {int}:
            canvas.whole_ticks(ax.xaxis)
    else:
        places = {choice: i for i, choice in enumerate(dict.fromkeys(choices or settings))}
        x = np.array([places[setting] for setting in settings], dtype=float)
        if len(x) > 2 * len(places):  # Evenly spread by the golden ratio.
            x += 0.5 * (np.arange(len(x)) * 0.618034 % 1 - 0.5)
        canvas.name_categories(ax, [str(choice) for choice in places])
    size = 4.0 if len(x) < 3000 else 1.5
    for shown, marker, colour, markersize, alpha in (
        (~landscape.contender & ~landscape.chosen, "o", canvas.OTHER, size, 0.5),
        (landscape.contender & ~landscape.chosen, "o", canvas.CONTENDER, size, 0.85),
        (landscape.chosen, "D", canvas.CHOSEN, 7.0, 1.0),
    ):
        style = {"color": colour, "markersize": markersize, "alpha": alpha, "markeredgewidth": 0}
        many = bool(shown.sum() > _MOST_VECTOR_DOTS)
        ax.plot(x[shown], landscape.means[shown], marker, rasterized=many, **style)  # type: ignore[arg-type]
    if landscape.limits:
        ax.set_ylim(landscape.limits)
    canvas.style_axes(ax, variable, f"mean {landscape.objective or 'output'}")
    return ax
