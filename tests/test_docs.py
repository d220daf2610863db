import re
import subprocess
import sys
from dataclasses import fields
from pathlib import Path

import pytest

from seeker.search.generator import GeneratorTraits
from seeker.selection.procedure import ProcedureTraits

ROOT = Path(__file__).parents[1]
README, DOCS = ROOT / "README.md", ROOT / "docs"
PAGES = [README, *sorted(DOCS.rglob("*.md"))]


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def examples(page):
    return re.findall(r"^```python\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE)


def section(page, heading):
    return page.read_text("utf-8").split(f"\n## {heading}\n")[1].split("\n## ")[0]


@pytest.mark.parametrize("page", [p for p in PAGES if examples(p)], ids=name_of)
def test_a_pages_examples_run_from_top_to_bottom(page, tmp_path):
    script = tmp_path / "examples.py"
    start = f"import sys; sys.path.insert(0, {str(ROOT)!r})\n"
    script.write_text(start + "\n".join(examples(page)), "utf-8")
    done = subprocess.run(
        [sys.executable, "-X", "utf8", script], cwd=tmp_path, capture_output=True, encoding="utf-8"
    )
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_every_link_leads_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#\s]*)#?([^)\s]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w\- ]", "", h).lower().replace(" ", "-") for h in headings
            ]


def test_the_readme_lists_every_page():
    listed = re.findall(r"\]\((docs/[^)]+)\)", section(README, "Documentation"))
    assert sorted(listed) == sorted(map(name_of, PAGES[1:]))


def test_every_page_that_the_code_names_exists():
    named = {
        page
        for folder in ("seeker", "benchmarks", "models")
        for source in (ROOT / folder).rglob("*.py")
        for page in re.findall(r"\bdocs/[\w/-]+\.md", source.read_text("utf-8"))
    }
    assert named - set(map(name_of, PAGES)) == set()


@pytest.mark.parametrize(
    ("traits", "guide"),
    [(GeneratorTraits, "own-generator.md"), (ProcedureTraits, "own-procedure.md")],
)
def test_the_guides_list_every_optional_attribute_of_a_plug_in(traits, guide):
    table = section(DOCS / "guides" / guide, "Optional attributes")
    assert set(re.findall(r"^\| `(\w+)", table, re.MULTILINE)) == {f.name for f in fields(traits)}
