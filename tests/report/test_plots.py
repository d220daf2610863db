import io

import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure
from scipy import stats

import seeker


def drawn(ax, *markers):
    """The points that have one of these markers, in the order drawn."""
    return np.vstack([line.get_xydata() for line in ax.lines if line.get_marker() in markers])


def span(ax, label):
    """The left and right edges of a shaded band."""
    (patch,) = (patch for patch in ax.patches if patch.get_label().startswith(label))
    corners = (patch.get_transform() - ax.transData).transform(patch.get_path().vertices)
    return corners[:, 0].min(), corners[:, 0].max()


def test_progress_marks_the_phases_and_follows_the_history(plant):
    result, run = plant
    ax = run.plot_progress()
    assert span(ax, "selection") == pytest.approx((result.search_replications, result.replications))
    assert span(ax, "search")[1] == pytest.approx(result.search_replications)
    assert list(ax.lines[0].get_ydata()[:-1]) == list(run.history()["best_mean"])


def test_contenders_have_t_intervals_and_the_band_lies_on_the_worse_side(bank):
    run = bank["rinott"]
    ax = run.plot_contenders()
    values = run.replications().groupby("system")["value"]
    means, errors, n = (values.agg(f).to_numpy()[::-1] for f in ("mean", "sem", "size"))
    expected = np.transpose(stats.t.interval(1 - 0.05 / 3, n - 1, means, errors))
    np.testing.assert_allclose(drawn(ax, "|")[:, 0].reshape(-1, 2), expected)
    assert span(ax, "within δ") == pytest.approx((means[0], means[0] + 0.5))
    assert [t.get_text() for t in ax.get_yticklabels()] == ["tellers=4", "tellers=3", "tellers=2"]


def test_a_variables_plot_has_a_dot_for_each_design(plant):
    result, run = plant
    expected = run.systems("status != 'excluded'")[["tank", "mean"]].to_numpy()
    ax = run.plot_variable("tank")
    assert sorted(map(tuple, drawn(ax, "o", "D"))) == sorted(map(tuple, expected))
    assert drawn(ax, "D")[0, 0] == result.best["tank"]
    assert [ax.get_xlabel() for ax in run.plot_variables()] == ["agvs", "tank", "rule"]


def test_the_plot_of_effort_accounts_for_every_replication(plant, bank):
    steps = [patch.get_data() for patch in plant[1].plot_effort().patches]
    areas = [((s.values - s.baseline) * np.diff(s.edges)).sum() for s in steps]
    assert areas == pytest.approx([plant[0].search_replications, plant[0].selection_replications])
    bars = bank["rinott"].plot_effort().patches
    assert sum(bar.get_width() for bar in bars) == bank["rinott"].result.replications


@pytest.mark.parametrize(
    "values", [[3.0] * 9, [0, 1] * 20, list(range(7)) * 9 + [50], [1e-200, 3e-200, 4e-200]]
)
def test_a_histogram_holds_every_value(folder, values):
    seeker.compare({"a": values, "b": [-2, -1]}, direction="maximize", database="seeker.db")
    ax = seeker.load().plot_distribution()
    assert sum(bar.get_height() for bar in ax.patches) == len(values)


def test_the_histogram_is_of_the_winners_fresh_values(plant):
    result, run = plant
    fresh = run.replications(system=result.system, phase="selection")["value"]
    labels = run.plot_distribution().get_legend_handles_labels()[1]
    assert {f"{len(fresh)} replications", f"skewness {stats.skew(fresh):.1f}"} < set(labels)


@pytest.mark.parametrize("name", ["rinott", "compare"])
def test_the_mcb_plot_shows_the_stored_intervals(bank, name):
    ax, standings = bank[name].plot_mcb(), bank[name].result.standings
    assert drawn(ax, "|")[:, 0].reshape(-1, 2).tolist() == [list(s.mcb) for s in standings]
    assert drawn(ax, "D")[0, 0] == pytest.approx(standings[0].mean - standings[1].mean)


def test_the_limit_plot_shows_every_replication_against_the_limit(bank):
    ax = bank["limit"].plot_limit()
    assert sorted(drawn(ax, ".")[:, 0]) == sorted(bank["limit"].replications()["value"])
    assert list(ax.lines[-1].get_xdata()) == [7, 7]


@pytest.mark.filterwarnings("ignore:Glyph")
def test_names_are_drawn_as_text_on_the_users_own_axes(awkward):
    figure = Figure(figsize=(12, 4))
    left, right = figure.subplots(1, 2)
    assert awkward.plot_variable("<i>$産線$", left) is left
    awkward.plot_contenders(right)
    figure.savefig(io.BytesIO())  # As a formula, $\nosuch$ would fail here.
    assert left.get_xlabel() == "<i>$産線$"
    ticks = [tick.get_text() for tick in left.get_xticklabels()]
    assert ticks == ["<b>", "=1+1", "it's", "産線", r"$\nosuch$", r"\x1b[2J", "#N/A"]


def test_a_plot_that_does_not_suit_the_run_says_so_and_leaves_no_figure(bank):
    for plot, message in [
        (bank["subset"].plot_mcb, "no MCB intervals"),
        (bank["rinott"].plot_limit, "limit standard"),
        (bank["compare"].plot_progress, "no history"),
        (bank["compare"].plot_variables, "no variables"),
        (bank["hopeless"].plot_distribution, "chosen no system"),
        (lambda: bank["rinott"].plot_variable("teller"), "tellers"),
    ]:
        with pytest.raises(seeker.InputError, match=message):
            plot()
    assert pyplot.get_fignums() == []
