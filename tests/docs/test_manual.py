"""The manual's links lead somewhere, and its examples work."""

import ast
import doctest
import re
import textwrap
from pathlib import Path

import pytest

from schemas.reading.case import read_case
from schemas.tables import columns
from schemas.tables.results.aggregation import RiskRow
from schemas.tables.results.reporting import SstInputRow
from schemas.tables.row import Row
from tasks.pipeline.step import Inputs, Outputs, step

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("data/*/README.md")]


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def block(page, language):
    return re.search(rf"( *)```{language}\n(.*?)```", text_of(page), re.DOTALL)


@pytest.mark.parametrize("page", sorted(PAGES), ids=lambda page: str(page.relative_to(ROOT)))
def test_every_link_leads_to_a_file_and_a_heading(page):
    broken = []
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text_of(page)):
        target = page.parent / path if path else page
        if not target.exists():
            broken.append(path)
        elif anchor:
            headings = re.findall(r"^#+ (.*)", text_of(target), re.MULTILINE)
            anchors = {re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings}
            broken += [f"{path}#{anchor}"] * (anchor not in anchors)
    assert broken == []


def test_the_readme_lists_every_page():
    readme = text_of("README.md")
    assert [p.name for p in ROOT.glob("docs/*.md") if f"(docs/{p.name})" not in readme] == []


def test_the_map_names_functions_and_tests_that_exist():
    links = re.findall(r"\[([^]]+)\]\(\.\./(\S+\.py)\)", text_of("docs/standard-map.md"))
    missing = []
    for label, path in links:
        name = label.strip("`") if label.startswith("`") else f"test_{label.replace(' ', '_')}"
        defined = {getattr(node, "name", "") for node in ast.walk(ast.parse(text_of(path)))}
        missing += [f"{path}: {name}"] * (name not in defined)
    assert (bool(links), missing) == (True, [])


def test_the_python_example_gives_what_it_shows():
    outcome = doctest.testfile(str(ROOT / "docs/python.md"), False, encoding="utf-8")
    assert (outcome.failed, outcome.attempted > 0) == (0, True)


def test_the_contributors_step_computes_its_table(first_run):
    names = {"step": step, "Inputs": Inputs, "Outputs": Outputs, "Row": Row, "columns": columns}
    names |= {"RiskRow": RiskRow, "SstInputRow": SstInputRow}
    for source in re.findall(r"```python\n(.*?)```", text_of("docs/contributing.md"), re.DOTALL):
        exec(textwrap.dedent(source), names)
    tables = {name: first_run.table(name) for name in names["margins"].reads}
    inputs = Inputs(tables, first_run.case.settings)
    table = names["MarginRow"].TABLE.frame(names["margins"].function(inputs)["margins"])
    total = names["MarginRow"].all_in(table)[0]
    assert total.margin * inputs.rows(RiskRow, scope=total.scope)[0].es == pytest.approx(20)


def test_the_challengers_example_is_a_valid_setting(space):
    with (space.case / "case.yaml").open("a", encoding="utf-8") as file:
        file.write(block("docs/challengers.md", "yaml")[2])
    assert "credibility_alpha" in read_case(space.case).settings.challengers.selected
