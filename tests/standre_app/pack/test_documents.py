import re
import subprocess
from datetime import datetime

import docx
import openpyxl
import pytest

from standre.prescribed.load import DEFAULT_EDITION, prescribed
from standre_app.analyses.attribution import Attribution, Figures
from standre_app.pack.adjustments import AdjustmentEffect
from standre_app.pack.analysis import Analysis, LastYear
from standre_app.pack.board import board_page
from standre_app.pack.filing import Filing
from standre_app.pack.judgement_effects import Evidence, JudgementEffect
from standre_app.pack.registers import adjustment_register
from standre_app.pack.word.document import QUESTION_MARK, Chapter, WordDocument
from standre_app.pack.word.pictures import figure_picture
from tasks.report.charts import axes
from tasks.report.charts.plots import Plot
from tasks.report.contents import Contents
from tasks.report.page import Paragraph
from tests.conftest import CHROMIUM, OFFLINE
from tests.tasks.report.conftest import AWKWARD_NAMES, Reading

pytestmark = pytest.mark.xdist_group("pack")


def texts(folder):
    """The document, and the text of each of its paragraphs, those in tables too."""
    document = docx.Document(folder / "documentation.docx")
    return document, [paragraph.text for paragraph in document.element.body.xpath(".//w:p")]


def test_the_documentation_has_the_standard_s_order_and_every_reason(packed):
    run, folder = packed("example")
    document, lines = texts(folder)
    chapters = " ".join(p.text for p in document.paragraphs if p.style.name == "Heading 1")
    order = (
        "Data Segmentation AEP IE1 NE scenario Retrocession Results last Waivers judgements adjust"
    )
    assert re.search(".*".join(order.split()), chapters)
    text = "\n".join(lines)
    reasons = {*run.case.rationales.values(), *run.case.tables["waivers"]["reason"]}
    reasons |= {reason for table in run.case.tables.values() for reason in table["rationale"]}
    assert not [reason for reason in reasons if reason not in text]
    for code in prescribed(DEFAULT_EDITION).scenarios:
        assert re.search(rf"Table \d+\. {code}: .*\nObligation\n.*\nTreatment\n", text), code
    questions = [p.text for p in document.paragraphs if p.style.name == "Question"]
    assert len(questions) > 15
    assert all(re.match(rf"{re.escape(QUESTION_MARK)} (§\d|Art\. 24)", each) for each in questions)
    assert not re.search(r"\b(nan|None)\b", text)
    assert len(document.inline_shapes) > 20
    assert 'TOC \\o "1-2"' in document.element.xml


def test_the_documentation_is_written_for_its_reader(packed):
    document, lines = texts(packed("example")[1])
    text = "\n".join(lines)
    assert "Before you sign" not in text
    assert text.count("only the larger of the two inflation shocks counts") == 1
    # The fitted tails of damage and interruption end on 1.1, and that of IE2 on 50.
    assert sorted(line for line in lines if line.endswith("*")) == ["1.10*", "1.10*", "50.0*"]
    ids = document.element.xpath("//wp:docPr/@id")
    assert len(set(ids)) == len(ids) == len(document.inline_shapes)


def test_an_adjustment_is_asked_only_for_what_the_case_does_not_say(filed):
    waivers = "rule,table,subject,name,reason\n"
    waivers += "company_specific_adjustment,settings,damage,A. Signer,Approved in March.\n"
    caps = ("ie1.segments.damage.cap", "ie1.segments.motor.cap")
    run = filed("worked", *(f"{cap}=200" for cap in caps), waivers=lambda text: waivers)
    analysis = Analysis([], dict.fromkeys(caps, AdjustmentEffect(-1, -1)), None, [])
    said = [part.text for part in list(adjustment_register(Contents(run), analysis))[1:]]
    assert [text for text in said if "approve" in text.lower()] == [
        f"A. Signer has accepted {caps[0]}: Approved in March.",
        f"{caps[1]}: when, and by which decision, did FINMA approve it?",
    ]


def test_a_word_processor_marks_every_page_as_a_draft(packed, libreoffice, pages_of):
    run, folder = packed("example")
    (pdf,) = libreoffice([folder / "documentation.docx"], "pdf")
    if not pdf.exists():
        pytest.skip("LibreOffice Writer is not installed")
    pages = pages_of(pdf)
    assert all("DRAFT" in page and run.id in page for page in pages)
    assert f"{Contents(run).risk['total'].es:.1f}" in pages[1] + pages[2]


def test_users_text_stays_text_in_every_file(packed):
    _, folder = packed("awkward")
    document, lines = texts(folder)
    assert set(lines) >= set(AWKWARD_NAMES)
    fields = {each.text.split()[0] for each in document.element.xpath("//w:instrText")}
    assert fields == {"TOC", "PAGEREF", "SEQ"}
    assert not [each for each in document.part.rels.values() if each.is_external]
    cells = [
        cell
        for sheet in openpyxl.load_workbook(folder / "sst-input.xlsx")
        for row in sheet.iter_rows()
        for cell in row
    ]
    assert not [cell for cell in cells if cell.data_type == "f"]
    assert {cell.value for cell in cells} >= set(AWKWARD_NAMES)
    board = Reading((folder / "board.html").read_text("utf-8"))
    assert AWKWARD_NAMES[0] in board.text
    assert not {tag for tag, _ in board.tags} & {"script", "img"}
    assert any(line.startswith(f"{QUESTION_MARK} §2.2.6: Why") for line in lines)


@pytest.mark.parametrize("case", ["riskless", "no_reserves"])
def test_a_case_with_little_in_it_has_a_pack(packed, case):
    _, lines = texts(packed(case)[1])
    assert not re.search(r"\b(nan|None)\b", "\n".join(lines))
    assert "Register of expert judgements" in lines


def test_a_control_character_does_not_break_the_document(tmp_path):
    text, path = "a\x00b\x0b", tmp_path / "documentation.docx"
    chapters = [Chapter(text, [Paragraph(text)])]
    WordDocument(text, text, text, [], chapters, "", text, datetime(2026, 1, 1)).write(path)
    assert "a\ufffdb\ufffd" in texts(tmp_path)[1]


def test_a_picture_is_drawn_in_the_tone_of_its_line():
    def drawn(tone):
        plot = Plot(axes.linear([1]), axes.linear([1]), "x", "y")
        plot.line([(0, 0), (1, 1)], "", tone)
        return figure_picture(plot.figure(""))

    assert drawn("dark") == drawn("dark") != drawn("accent")


@pytest.mark.skipif(not CHROMIUM, reason="Chromium is not on the PATH")
@pytest.mark.parametrize("case", ["example", "awkward"])
def test_the_fullest_board_paper_prints_to_two_pages_in_plain_words(
    packed, pages_of, tmp_path, case
):
    contents = Contents(packed(case)[0])
    terms = ("ratio", "one_year_risk_capital", "risk_bearing_capital", "mvm")
    contents.sst_ratio = dict.fromkeys(terms, 12.345)
    figures = Figures(1234.5, 1, 1, 1234.5, {}, sst_ratio=-0.42)
    steps = {f"{n} + balance sheet and MVM + scenarios + large losses": figures for n in range(12)}
    effect = JudgementEffect("IE1", AWKWARD_NAMES[6], "alpha_initial", 2, 1, 123, Evidence(""))
    analysis = Analysis(
        [effect] * 9,
        {"ie2.cap": AdjustmentEffect(-1234, 1)},
        LastYear(contents, Attribution(figures, figures, steps, [])),
        caveats=["any"],
        joint={"NE": 456},
    )
    page = board_page(Filing(contents, [AWKWARD_NAMES[6]] * 4), analysis).write(tmp_path / "b.html")
    options = ["--headless", "--no-sandbox", f"--user-data-dir={tmp_path / 'profile'}", *OFFLINE]
    printing = [CHROMIUM, *options, f"--print-to-pdf={tmp_path / 'b.pdf'}", page.as_uri()]
    subprocess.run(printing, check=True, capture_output=True)
    first, second = pages_of(tmp_path / "b.pdf")
    assert "Why the one-year risk moved" in first
    assert "The SST ratio moved most with" in first
    assert "The largest risks" in first
    assert "What retrocession buys" in second
    assert "All natural catastrophes cost more" in second
    assert "most sensitive" in second
    assert not re.search(r"§|\b(AER|AEP|IE1|IE2|CV|ES|alpha)\b", first + second)
