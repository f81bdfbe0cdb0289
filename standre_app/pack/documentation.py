"""`documentation.docx`: the report's blocks in the standard's order, with what it still lacks."""

from collections.abc import Iterable, Iterator, Mapping

import pandas as pd

from schemas.tables.catalogue import INPUT_TABLES
from standre_app.pack import questions
from standre_app.pack.analysis import Analysis
from standre_app.pack.filing import Filing
from standre_app.pack.hand_over import noise_grid
from standre_app.pack.last_year import comparison
from standre_app.pack.registers import adjustment_register, judgement_register
from standre_app.pack.scenarios import scenarios
from standre_app.pack.sst_input import SST_INPUT
from standre_app.pack.word.document import QUESTION_MARK, Chapter, Part, Question, WordDocument
from tasks.report.contents import Contents
from tasks.report.formats import counted
from tasks.report.grid import Column, Grid, amounts, codes, words
from tasks.report.page import Block, Fold, Heading, Paragraph
from tasks.report.publish import report_sections
from tasks.report.sections.findings import open_findings
from tasks.report.sections.judgement import waivers
from tasks.report.sections.lineage import run_facts
from tasks.report.sections.summary import summary

DOCUMENTATION = "documentation.docx"
# The report's sections that the registers and the chapter on the data stand in for.
_REPLACED = ("judgement", "lineage")
_NAT_CAT = Heading("Natural catastrophes")


class _Report:
    """The report's sections, each of which is handed out once."""

    def __init__(self, contents: Contents) -> None:
        self.left = {s.anchor: s for s in report_sections(contents) if s.anchor not in _REPLACED}

    def take(self, anchor: str) -> list[Block]:
        """Its blocks, under its title unless they start with a heading."""
        if (section := self.left.pop(anchor, None)) is None:
            return []
        headed = isinstance(section.blocks[0], Heading)
        return [*([] if headed else [Heading(section.title)]), *section.blocks]


def documentation(
    filing: Filing, analysis: Analysis, simulations: int, workbooks: Mapping[str, str]
) -> WordDocument:
    contents = filing.contents
    chapters = [
        Chapter(title, list(parts))
        for title, parts in _chapters(filing, analysis, simulations, workbooks)
    ]
    count = sum(isinstance(part, Question) for chapter in chapters for part in chapter.parts)
    settings = contents.settings
    return WordDocument(
        title=settings.company,
        subtitle=f"Documentation of the StandRe calculation, SST {settings.current_year}",
        status=filing.status,
        opening=[
            *(Paragraph(f"Reservation. {caveat}") for caveat in analysis.caveats),
            Paragraph(
                f"The figures are those of run {contents.run.id}, in {contents.unit}, and the "
                "reasons are the case's own. Where the standard wants words that only the company "
                f"has, a marked question stands: {counted(count, 'question')} and any missing "
                f"reason in the register. Search for “{QUESTION_MARK}”. A sign-off covers the run, "
                "and not the answers."
            ),
            Paragraph(
                f"Each § is one of FINMA's technical description of StandRe, {settings.edition} "
                "edition. This is not FINMA's template for the documentation (§2.2.5), and FINMA "
                "has not endorsed the product. “The workbook” is the run's results.xlsx. Of its "
                f"tables, {SST_INPUT} in this pack has those that the standard asks for.",
                "note",
            ),
        ],
        chapters=chapters,
        mark=filing.mark,
        footer=f"StandRe, SST {settings.current_year}, run {contents.run.id}. {contents.unit}.",
        created=contents.run.manifest.time,
    )


def _chapters(
    filing: Filing, analysis: Analysis, simulations: int, workbooks: Mapping[str, str]
) -> Iterator[tuple[str, Iterable[Part]]]:
    contents = filing.contents
    report = _Report(contents)
    events = report.take("events")
    cat_from = events.index(_NAT_CAT) if _NAT_CAT in events else len(events)
    evidence = report.take("evidence")
    # The triangles, and the paragraph that leads to them, go to the appendix.
    folds = [place for place, block in enumerate(evidence) if isinstance(block, Fold)]
    appendix_from = folds[0] - 1 if folds else len(evidence)
    yield "Summary", summary(contents, "The state of the run")
    yield "Data", [*_data(contents), *report.take("derived")]
    yield "Segmentation (§3, §4)", _segmentation(contents)
    yield (
        "Attritional events: AER and AEP (§5)",
        [
            *report.take("attritional"),
            *evidence[:appendix_from],
            Heading("Reserve risk (AER): workbooks and explanations"),
            Grid(
                "The workbook of each triangle (§2.2.4)",
                [words("Parameter segment", workbooks), codes("File", workbooks.values())],
            ),
            _REASONS,
            *questions.on_reserve_risk(contents),
            Heading("Premium risk (AEP): explanations"),
            _REASONS,
            *questions.on_premium_risk(contents),
        ],
    )
    yield (
        "Individual events: IE1 and IE2 (§6)",
        [
            *events[:cat_from],
            *questions.on_experience(contents),
            *report.take("fit"),
            _REASONS,
            *questions.on_the_fit(contents),
        ],
    )
    yield (
        "Natural catastrophes: NE (§2.11)",
        [*events[cat_from + 1 :], *questions.on_nat_cat(contents)],
    )
    yield "Each scenario and its treatment (§9)", scenarios(contents)
    yield (
        "Retrocession (§4.3, §7)",
        [*report.take("retrocession")[1:], *questions.on_retrocession(contents)],
    )
    findings, of_the_run = report.take("findings"), report.take("last-year")
    yield (
        "Results (§7, §8)",
        [
            *report.take("drivers"),
            *report.take("run-off"),
            noise_grid(contents, simulations),
            *questions.on_cash_flows(contents),
            # The checks, the SST ratio, and whatever else the report has.
            *(block for anchor in list(report.left) for block in report.take(anchor)),
        ],
    )
    yield "Comparison with last year", comparison(contents, analysis.last_year, of_the_run)
    yield (
        "Waivers and findings",
        [Heading("Waivers"), *waivers(contents), *findings, *_on_waivers(contents)],
    )
    yield "Register of expert judgements", judgement_register(contents, analysis)
    yield "Register of company-specific adjustments", adjustment_register(contents, analysis)
    if folds:
        yield "Appendix: the evidence of each triangle", evidence[appendix_from:]


_REASONS = Paragraph("The register of expert judgements gives the reason for each parameter.")


def _data(contents: Contents) -> Iterator[Part]:
    facts, files = run_facts(contents), contents.run.manifest.case.files
    facts["SHA-256 of the manifest"] = contents.run.manifest_sha256
    yield Heading("The run and its inputs")
    yield Grid("The run", [words("Item", facts), words("Value", facts.values())])
    tables = {name: table for name, table in INPUT_TABLES.items() if len(contents[name])}
    yield Grid(
        "The input tables",
        [
            codes("Table", tables),
            Column("Rows", [f"{len(contents[name]):,}" for name in tables], "number"),
            words(
                "What it holds", (" ".join(t.doc.split("\n\n")[0].split()) for t in tables.values())
            ),
        ],
    )
    yield Grid("The case's files", [words("File", files), codes("SHA-256", files.values())])
    rates = contents["fx_rates"]
    yield Grid(
        "Exchange rates (§3.6)",
        [
            words("Currency", rates["currency"]),
            amounts(f"In {contents.settings.sst_currency}", rates["rate"], 4),
        ],
    )
    yield from questions.on_the_data(contents)


def _segmentation(contents: Contents) -> Iterator[Part]:
    portfolio = contents["standre_portfolio"]
    yield Grid(
        "The portfolio by StandRe segment, beside the model's data (§3.5)",
        [
            words("StandRe segment", _standre_segments(portfolio)),
            amounts("Reserves, reported", portfolio["reserves"]),
            amounts("Reserves in AER", portfolio["aer_best_estimate"]),
            amounts("Premium, reported", portfolio["premium"]),
            amounts("Premium in AEP", portfolio["aep_premium"]),
        ],
        "The reported premium is net and of the underwriting year; that in AEP is of the accident "
        "year, before the treaties of the aggregation.",
    )
    reserves = contents["aer_reserves"]
    yield Grid(
        "The parameter segments of reserve risk (§5.5.1)",
        [
            words("Parameter segment", reserves["segment"]),
            words("StandRe segment", _standre_segments(reserves)),
            amounts("Net best estimate", reserves["best_estimate"]),
        ],
    )
    plan, segments = contents["aep_plan"], contents["aep_segments"].set_index("segment")
    yield Grid(
        "The parameter and model segments of premium risk (§4.3, §5.5.1)",
        [
            words("Parameter segment", plan["segment"]),
            words("StandRe segment", _standre_segments(plan)),
            words("Model segment", plan["segment"].map(segments["model_segment"])),
            amounts("Premium", plan["premium"]),
        ],
    )
    settings = contents.settings
    events = [
        *(("IE1", name, each.aep_segment) for name, each in settings.ie1.segments.items()),
        *(("NE", name, each.aep_segment) for name, each in settings.nat_cat.segments.items()),
    ]
    heads = ("Component", "Model segment", "Within the AEP model segment")
    yield Grid(
        "The model segments of large losses and natural catastrophes (§4.3)",
        [words(head, (row[n] or "" for row in events)) for n, head in enumerate(heads)],
        f"Large losses are modelled on the {settings.ie1.basis} basis.",
    )
    yield from questions.on_the_segmentation(contents)


def _standre_segments(table: pd.DataFrame) -> Iterator[str]:
    return map(", ".join, table[["lob", "region", "contract_type"]].to_numpy())


def _on_waivers(contents: Contents) -> Iterator[Question]:
    if count := len(open_findings(contents)):
        yield Question("§2.2.5", f"Why is the result sound, with {counted(count, 'warning')} open?")
