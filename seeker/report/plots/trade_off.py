"""The objective against one required output: what a looser limit would save."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from seeker.answer.result import Result
from seeker.definition.requirements import Requirement
from seeker.errors import InputError
from seeker.report.plots import canvas
from seeker.sampler import Values
from seeker.store.columns import FEASIBILITY
from seeker.store.queries import Snapshot, required_estimates

_MOST_VECTOR_DOTS = 300
# The view holds this many steps of the trade-off on each side of the limit. More show a wider
# range of limits, and crowd the designs near the answer.
_STEPS_SHOWN = 5
_LEAST_MARGINS_SHOWN = 3
_DOTS = {
    "undecided": ("o", canvas.OTHER, 3.5, 0.5),
    "failed": ("x", canvas.OTHER, 3.5, 0.7),
    "passed": ("o", canvas.CONTENDER, 4.0, 0.85),
    "answer": ("D", canvas.CHOSEN, 7.0, 1.0),
    "nearest": ("s", canvas.CHOSEN, 6.0, 1.0),
}


@dataclass(frozen=True)
class TradeOffs:
    """Every system's estimates over all its replications, read once for all the requirements.

    Attributes:
        required: A row for each requirement, of means or of shares within the limit.
        marks: Which kind of dot each system gets.
    """

    requirements: Sequence[Requirement]
    means: Values
    required: Values
    marks: NDArray[np.str_]
    aim: str
    sign: int

    def room(self, j: int) -> Values:
        """How far inside this requirement each system's estimate is."""
        each = self.requirements[j]
        return each.unsigned(1) * self.required[j] - each.least

    def frontier(self, j: int, *, alone: bool = False) -> list[int]:
        """From the most room to the least, each system that is better than all those before it.

        Only those count whose estimates meet the other requirements, unless it is taken `alone`.
        """
        others = [self.room(other) >= 0 for other in range(len(self.requirements)) if other != j]
        allowed = np.all([np.ones(len(self.means), bool), *others], axis=0)
        signed = self.sign * self.means
        steps: list[int] = []
        for i in np.lexsort((-signed, -self.room(j))).tolist():
            if (alone or allowed[i]) and (not steps or signed[i] > signed[steps[-1]]):
                steps.append(i)
        return steps


def trade_offs_of(run: Snapshot, result: Result) -> TradeOffs:
    if not run.requirements:
        raise InputError(f"Run {run.run} has no requirements. Use plot_contenders instead.")
    rows = run.rows(
        f"""SELECT system, mean, coalesce(json_extract(details, '$.{FEASIBILITY}'), 'undecided')
            FROM stored_systems WHERE run = :run AND n > 0 AND status != 'excluded'"""
    )
    if not rows:
        raise InputError(f"Run {run.run} has no replications to plot yet.")
    named = {result.system: "answer"}
    if result.nearest is not None:
        named[result.standings[0].system] = "nearest"
    estimates = [required_estimates(run, each) for each in run.requirements]
    return TradeOffs(
        requirements=run.requirements,
        means=np.array([mean for _, mean, _ in rows]),
        required=np.array([[each[system] for system, _, _ in rows] for each in estimates]),
        marks=np.array([named.get(system, status) for system, _, status in rows]),
        aim=f"{'mean ' * (not result.known_objective)}{result.objective or 'output'}",
        sign=run.sign,
    )


def trade_off(ax: Axes, found: TradeOffs, j: int) -> Axes:
    each, x, y = found.requirements[j], found.required[j], found.means
    limit, spared = each.unsigned(each.least), each.unsigned(each.least + each.margin)
    for mark, (marker, colour, size, alpha) in _DOTS.items():
        if (shown := found.marks == mark).any():
            many, edge = bool(shown.sum() > _MOST_VECTOR_DOTS), float(marker == "x")
            style = {"color": colour, "markersize": size, "alpha": alpha, "markeredgewidth": edge}
            ax.plot(x[shown], y[shown], marker, label=mark, rasterized=many, zorder=3, **style)  # type: ignore[arg-type]
    steps = found.frontier(j)
    if steps:
        # The last step runs on: beyond it, a looser limit saves nothing.
        across, down = x[[*steps, int(found.room(j).argmin())]], y[[*steps, steps[-1]]]
        ax.step(
            across,
            down,
            where="post",
            color=canvas.CONTENDER,
            linewidth=1.2,
            label="estimated trade-off",
        )
    ax.axvline(limit, color=canvas.INK, linewidth=1, label="limit")
    ax.axvspan(limit, spared, color=canvas.BAND, linewidth=0, label="margin", zorder=0)
    _zoom(ax, found, j, steps)
    name = each.measure
    if each.probability is not None:
        name = (
            f"share of replications with {each.output} {each.key.replace('_', ' ')} {each.limit:g}"
        )
    canvas.style_axes(ax, name, found.aim)
    canvas.legend(ax)
    return ax


def _zoom(ax: Axes, found: TradeOffs, j: int, steps: Sequence[int]) -> None:
    """Designs far beyond the limit, as with an unstable queue, must not squeeze the rest."""
    each, room = found.requirements[j], found.room(j)
    inside = [i for i in steps if room[i] >= 0]
    # If another requirement ends the steps, the view still shows what lies beyond this limit.
    beyond = [i for i in steps if room[i] < 0][:_STEPS_SHOWN]
    beyond += [i for i in found.frontier(j, alone=True) if room[i] < 0 and i not in beyond]
    named = np.flatnonzero(np.isin(found.marks, ("answer", "nearest"))).tolist()
    if not (shown := [*inside[-_STEPS_SHOWN:], *beyond[:_STEPS_SHOWN], *named]):
        return
    least = _LEAST_MARGINS_SHOWN * each.margin
    rooms = np.abs(room[shown])
    reach = max(least, 4 * float(np.median(rooms)), *np.abs(room[named + beyond[:1]]))
    shown = [i for i, size in zip(shown, rooms, strict=True) if size <= reach]
    ends = [each.unsigned(each.least + r) for r in (-least, least, *room[shown])]
    if each.probability is not None:
        ends = np.clip(ends, 0, 1).tolist()
    for values, set_limits in ((ends, ax.set_xlim), (found.means[shown], ax.set_ylim)):
        if pad := 0.1 * float(np.ptp(values)):
            set_limits(min(values) - pad, max(values) + pad)
