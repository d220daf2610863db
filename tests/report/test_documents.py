import html
import re
import sys
from pathlib import Path

import docx
import openpyxl
import pytest

import seeker
from seeker.report.content import Paragraph, Plot
from seeker.report.documents.outline import outline
from seeker.report.plots import canvas
from seeker.store.queries import snapshot
from tests.report.studies import BANK, PLANT

QUIET = {"seed": 1, "progress": False, "on_error": "exclude"}
SECTIONS = ["Answer", "Warnings", "Plots", "Contenders", "Settings", "How to reproduce it"]


def sections(run):
    with snapshot(run.database, run.id, run.database) as stored:
        return {section.title: section.blocks for section in outline(stored).sections}


def words(blocks):
    return " ".join(block.text for block in blocks if isinstance(block, Paragraph))


@pytest.fixture
def one_picture(monkeypatch):
    """Drawing is most of a report's cost, so only the first chart is drawn."""
    pictures = []

    def rendered(chart, width, kind, real=canvas.rendered):
        pictures[:] = pictures or [real(chart, width, kind)]
        return pictures[0]

    for module in ("plots.canvas", "documents.word", "documents.web_page"):
        monkeypatch.setattr(f"seeker.report.{module}.rendered", rendered)


def test_the_answer_and_its_guarantee_come_first(plant):
    result, run = plant
    found = sections(run)
    assert list(found) == SECTIONS
    assert dict(found["Answer"][1].pairs) == {name: str(v) for name, v in result.best.items()}
    assert result.guarantee.statement in words(found["Answer"])
    assert all(warning in words(found["Warnings"]) for warning in result.warnings)
    near = sum(s.mean - result.mean < 3 for s in result.standings[1:])
    assert f"{near} of the contenders are nearly as good" in words(found["Contenders"])


@pytest.mark.parametrize(
    ("name", "headline", "plot"),
    [
        ("rinott", "“tellers=4” is the choice for the lowest mean wait.", "(MCB)"),
        ("multinomial", "“tellers=4” most often gives the lowest wait.", "Wins"),
        ("limit", "“tellers=4” keeps within the limit best.", "Against the limit"),
        ("hopeless", "No scenario was chosen.", "Against the limit"),
        ("compare", "“=1+1” is the choice for the highest mean output.", "(MCB)"),
    ],
)
def test_each_kind_of_run_gets_its_own_words_and_plot(bank, name, headline, plot):
    run = bank[name]
    with snapshot(run.database, run.id, run.database) as stored:
        blocks = [block for section in outline(stored).sections for block in section.blocks]
        (suited,) = (b for b in blocks if isinstance(b, Plot) and plot in b.title)
        assert b"<svg" in canvas.rendered(suited.charts[0], 3.6, "svg")
    assert blocks[0].text == headline
    assured = [b for b in blocks if isinstance(b, Paragraph) and b.tone == "assured"]
    assert len(assured) == (name != "hopeless")


def test_a_best_mean_that_breaks_the_limit_is_a_warning(bank):
    assert "“=1+1” does not meet the limit" in words(sections(bank["compare"])["Warnings"])


def test_the_code_to_reproduce_a_run_does_so(plant, bank, folder):
    for run in (plant[1], bank["limit"]):
        code = sections(run)["How to reproduce it"][1].text
        assert eval(code, {"seeker": seeker, "problem": PLANT, "scenarios": BANK}) == run.result


def test_names_stay_text_in_html(awkward, tmp_path):
    page = awkward.report(tmp_path / "report.html").read_text("utf-8")
    assert not re.search("<script|<b>|<i>|\x1b", page)
    assert page.count("</table>") == page.count("<table")
    for name in ("<script>alert(1)</script>", "<b>", "it's", "<i>$産線$", "</table>"):
        assert html.escape(name) in page


def test_word_and_excel_say_what_the_outline_says(awkward, tmp_path, one_picture):
    blocks = [block for section in sections(awkward).values() for block in section]
    texts = {block.text for block in blocks if isinstance(block, Paragraph)}
    charts = sum(len(block.charts) for block in blocks if isinstance(block, Plot))

    word = docx.Document(awkward.report(tmp_path / "report.docx"))
    assert texts <= {paragraph.text for paragraph in word.paragraphs}
    assert len(word.inline_shapes) == charts
    cells = {cell.text for table in word.tables for row in table.rows for cell in row.cells}
    assert {"<b>", "=1+1", "産線"} <= cells

    book = openpyxl.load_workbook(awkward.report(tmp_path / "report.xlsx"))
    assert texts <= {cell.value for cell in book["Summary"]["B"]}
    assert len(book["Plots"]._images) == charts
    assert book["Contenders"]["D2"].value == pytest.approx(awkward.result.mean)
    assert book["Replications"].max_row == awkward.result.replications + 1
    kinds = {cell.data_type for sheet in book for row in sheet.iter_rows() for cell in row}
    assert kinds == {"s", "n"}  # No formula, and no error code.


def test_designs_with_many_variables_are_listed_by_how_they_differ(folder):
    first = {f"x{i}": 0 for i in range(30)}
    space = dict.fromkeys(first, seeker.Integer(0, 1))
    problem = seeker.Problem(
        lambda rng, **x: sum(x.values()) + rng.random() / 9, space, direction="minimize"
    )
    designs = [first, first | {"x7": 1}, dict.fromkeys(first, 1)]
    seeker.optimize(problem, delta=1, initial=designs, generators=[], seed=1, progress=False)
    rows = sections(seeker.load())["Contenders"][1].rows
    assert [row[1] for row in rows] == ["", "x7=1", "x0=1, x1=1, x2=1, and 27 more"]


def test_a_run_that_failed_at_once_has_a_report(folder):
    with pytest.raises(seeker.ModelError):
        seeker.select({"a": lambda: 1 / 0, "b": lambda: 2 / 0}, direction="minimize", delta=1)
    page = seeker.load().report("report.html").read_text("utf-8")
    assert "No scenario was chosen yet" in page and "ZeroDivisionError" in page


@pytest.mark.parametrize(("name", "library"), [("a.docx", "docx"), ("a.xlsx", "openpyxl")])
def test_without_the_office_extra_the_error_gives_the_command(
    plant, folder, monkeypatch, name, library
):
    monkeypatch.setitem(sys.modules, library, None)
    with pytest.raises(seeker.InputError, match=re.escape('pip install ".[office]"')):
        plant[1].report(name)
    assert list(folder.iterdir()) == []


def test_a_database_is_never_overwritten(plant, folder):
    for name in ("study.html", "other.csv"):
        Path(name).write_bytes(before := Path(plant[1].database).read_bytes())
    run = seeker.load("study.html")
    for write, name in ((run.report, "./study.html"), (run.export, "other.csv")):
        with pytest.raises(seeker.InputError, match="is a database"):
            write(name)
        assert Path(name).read_bytes() == before


@pytest.mark.parametrize(("name", "message"), [("a.pdf", r"\.html"), ("no/a.html", "no folder")])
def test_a_wrong_name_is_refused(plant, folder, name, message):
    with pytest.raises(seeker.InputError, match=message):
        plant[1].report(name)


def test_two_phase_names_a_choice_and_states_its_proviso(folder):
    scenarios = seeker.scenario_grid(lambda mu, rng: rng.normal(mu), mu=[0, 0.01, 0.02])
    options = {"delta": 0.3, "seed": 1, "progress": False}
    result = seeker.select(scenarios, direction="minimize", procedure="two-phase", **options)
    found = sections(seeker.load())
    assert len(result.subset) > 1 and "is the choice" in found["Answer"][0].text
    (plot,) = (block for block in found["Plots"] if "MCB" in block.title)
    assert "if the best leads by δ" in plot.caption


def test_a_run_that_failed_early_is_given_no_guarantee_heading(folder):
    scenarios = {"a": lambda rng: rng.normal(), "b": lambda rng: 1 / 0}
    with pytest.raises(seeker.ModelError):
        seeker.select(scenarios, direction="minimize", delta=1, seed=1, progress=False)
    answer = words(sections(seeker.load())["Answer"])
    assert "There is no guarantee" in answer
    assert "Guarantee:" not in answer and "would be right" not in answer


def test_a_report_opens_with_the_gain(folder):
    start = {"agvs": 9, "tank": 15, "rule": "fifo"}
    result = seeker.optimize(
        PLANT, delta=3, generators=[seeker.search.ExtremePoints()], initial=[start], **QUIET
    )
    opening = sections(seeker.load("seeker.db"))["Answer"][0].text
    assert result.gain.over == start
    assert "95% interval" in opening and "than your design, agvs=9" in opening


def test_a_comparison_that_rules_nothing_out_is_not_shown_as_decided(folder):
    seeker.compare({"a": [3, 9, 5], "b": [8, 2, 6]}, direction="minimize", database="seeker.db")
    found = sections(seeker.load("seeker.db"))
    assert "No decision yet" in words(found["Answer"])
    assert not any(getattr(block, "tone", "") == "assured" for block in found["Answer"])
    assert "leader" in found["Contenders"][1].rows[0]


def test_a_report_gives_a_rival_that_is_all_zeros_an_interval_and_does_not_call_it_worse(folder):
    scenarios = {"often": lambda rng: float(rng.random() < 0.9), "never": lambda: 0.0}
    seeker.select(scenarios, direction="maximize", delta=0.2, procedure="sequential", **QUIET)
    field, table, *_ = sections(seeker.load("seeker.db"))["Contenders"]
    row = dict(zip(table.header, map(str, table.rows[1]), strict=True))
    low, high = map(float, row["95% interval"].split(" to "))
    assert (low, high) == pytest.approx((0, 1 - 0.0125 ** (1 / int(row["Replications"]))), abs=0.01)
    assert row["Verdict"] == "set aside" and "at most 0.2 better" in field.text
