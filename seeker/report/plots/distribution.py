"""One system's output, beside the normal curve that most guarantees assume."""

import math

import numpy as np
from matplotlib.axes import Axes

from seeker.errors import InputError
from seeker.report.plots import canvas
from seeker.sampler import Values
from seeker.store.queries import Snapshot, values_of

_MOST_BINS = 40


def distribution(ax: Axes, run: Snapshot, system: int) -> Axes:
    values = np.array(values_of(run, system))
    if not (n := len(values)):
        raise InputError(f"System {system} of run {run.run} has no replications to plot.")
    edges = _edges(values)
    words = f"{n:,} replication{'s' * (n > 1)}"
    ax.hist(values, edges.tolist(), color=canvas.SEARCH, edgecolor="white", label=words)
    if span := np.ptp(values):
        # In units of the range, so that no power of a huge or a tiny value overflows.
        scaled = (values - values.mean()) / span
        spread = scaled.std(ddof=1)
        skewness = float(np.mean(scaled**3) / scaled.std() ** 3)
        z = np.linspace(-3.5, 3.5, 141)
        peak = n * (edges[1] - edges[0]) / (spread * span * math.sqrt(2 * math.pi))
        curve = values.mean() + z * spread * span, peak * np.exp(-z * z / 2)
        ax.plot(*curve, color=canvas.CHOSEN, label="normal curve")
        ax.plot([], [], " ", label=f"skewness {round(skewness, 1) + 0.0}")
    canvas.whole_ticks(ax.yaxis)
    canvas.style_axes(ax, f"{run.row['objective'] or 'output'} in one replication", "replications")
    canvas.legend(ax)
    return ax


def _edges(values: Values) -> Values:
    """Bins that each hold equally many of the possible values, if the values lie on a grid."""
    low, high = values.min(), values.max()
    bins = min(_MOST_BINS, max(5, round(math.sqrt(len(values)))))
    if high - low <= 1e-12 * abs(high):
        return low + max(0.5, 1e-3 * abs(low)) * np.array([-5.0, -1.0, 1.0, 5.0])
    distinct = np.unique(values)
    step = np.median(np.diff(distinct))
    if 2 * len(distinct) > len(values) or high - low > 20 * bins * step:
        return np.linspace(low, high, bins + 1)
    width = step * max(1, round((high - low) / (bins * step)))
    return low - step / 2 + width * np.arange(int((high - low + step / 2) / width) + 2)
