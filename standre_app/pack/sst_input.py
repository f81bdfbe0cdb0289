"""`sst-input.xlsx`: a block for each keyword of FINMA's tool, then the standard's tables."""

import math
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from schemas.tables.catalogue import TABLES
from schemas.tables.columns import amount, integer, number, text
from schemas.tables.spec import Column
from standre_app.pack.filing import Filing
from standre_app.pack.hand_over import SIMULATIONS, noise_notes, noise_of_each_form
from tasks.report.contents import Contents
from tasks.report.sheets import Sheet, new_workbook
from tasks.report.wording import UNCHECKED
from tasks.report.workbook import POOLING, fill_sheet, pooled_distribution

SST_INPUT = "sst-input.xlsx"
_MOST_SIMULATIONS = 1_048_500
_PRINTED_SIMULATIONS = 30
# The tables that the standard has reported, by its sections. One without rows is left out.
_STANDARD_TABLES = {
    "3.5": ("portfolio", "standre_portfolio"),
    "3.6": ("fx_rates",),
    "5.5.3": ("aer_segments", "aer_reserves", "excluded_cells", "excluded_diagonals"),
    "5.5.4": ("aep_segments", "aep_plan", "aep_history"),
    "5.5.5": ("aep_exclusions",),
    "5.6": ("aer_benchmark", "aer_comparison", "aep_benchmark", "selections"),
    "5.7": ("yield_curves", "payment_patterns", "discount_factors"),
    "5.8": ("correlations", "aer_parts", "aep_parts", "aep_correlations", "attritional"),
    "6.6": ("large_losses", "as_if", "as_if_losses", "ie1_thresholds", "experience_scenarios"),
    "6.7": ("ie1_frequency",),
    "6.8": ("portfolio_scenarios",),
    "6.9": ("scenario_catalogue", "event_scenarios", "inflation_scenarios"),
    "6.11": ("ie_scenarios", "ie_models", "exceedance"),
    "6.12": ("co_occurrence",),
    "7.2": ("risk", "treaties", "allocation"),
    "7.3": ("result_bridge",),
    "8.1": ("sst_input", "distribution"),
    "8.2": ("balance_sheet", "cash_flow_parts", "cash_flows", "reconciliation"),
    "8.3": ("mvm_run_off",),
    "8.4": ("other_data",),
}


class _Block(NamedTuple):
    """One sheet. Its table starts at the same cell as every other's."""

    name: str
    description: str
    frame: pd.DataFrame
    columns: Sequence[Column]


def write_sst_input(filing: Filing, simulations: int, path: Path) -> None:
    contents = filing.contents
    blocks = [*_for_the_tool(contents, simulations), *_of_the_standard(contents)]
    with new_workbook(path, f"SST input, {filing.subject}", contents.run.manifest.time) as book:
        _guide(book.sheet("Read me"), filing, simulations, blocks)
        for block in blocks:
            sheet = book.sheet(block.name)
            filing.head(sheet, block.name, block.description)
            fill_sheet(sheet, block.frame, block.columns)
            if block.name in ("nonlifeSimulation", "nonlifeCDF", "8.1 distribution"):
                # These are for pasting, and would fill hundreds of pages.
                sheet.worksheet.print_area(0, 0, _PRINTED_SIMULATIONS, 14)


def _for_the_tool(contents: Contents, simulations: int) -> Iterator[_Block]:
    items, risk = contents.sst_input, contents.risk
    singles = [
        ("expectedInsuranceResult", items["expected_result"], "§2.4; a profit is positive."),
        ("MVM_NonLife", items["mvm"], "§8.3.1; without non-hedgeable market risk."),
        ("CYrisk", risk["CY"].es, "Centred ES of AEP, IE1 and NE, net; a risk is positive."),
        ("PYrisk", risk["PY"].es, "Centred ES of AER and IE2, net; a risk is positive."),
    ]
    yield _Block(
        "Single figures",
        f"One value for each keyword. The MVM's cost of capital is a setting {UNCHECKED}.",
        pd.DataFrame(singles, columns=["keyword", "value", "definition"]),
        [text("", name="keyword"), amount("", name="value"), text("", name="definition")],
    )
    fits = simulations <= _MOST_SIMULATIONS
    yield _Block(
        "nonlifeSimulation",
        f"{simulations:,} equally likely slice means, the worst first; losses are negative. "
        + (
            f"{SIMULATIONS} has the same."
            if fits
            else f"Excel cannot hold them: see {SIMULATIONS}."
        ),
        pd.DataFrame(
            {"simulation": contents.distribution.slice_means(simulations) if fits else []}
        ),
        [amount("", name="simulation")],
    )
    yield _Block(
        "nonlifeCDF",
        f"The same as a discrete distribution; losses are negative. {POOLING}",
        pooled_distribution(contents),
        [amount("", name="x"), number("", name="F(x)")],
    )
    flows = contents["cash_flows"]
    yield _Block(
        "instrumentLiability",
        "Insurance cash flows (§8.2) in millions of each currency, not discounted, at the end of "
        "each year; outflows are positive. The tool's yield curves compound continuously, those of "
        "§5.7 annually."
        if len(flows)
        else "The insurance cash flows (§8.2) need a balance sheet, which the case lacks.",
        flows.rename(columns={"year": "time", "amount": "value"}),
        [text("", name="currency"), integer("", name="time"), amount("", name="value")],
    )


def _of_the_standard(contents: Contents) -> Iterator[_Block]:
    for section, names in _STANDARD_TABLES.items():
        for name in names:
            table, frame = TABLES[name], contents[name]
            description = table.doc.split("\n\n")[0]
            if name == "distribution":
                description += (
                    " Whole: its first rows are huge losses of all but no probability, which keep "
                    "the mean of a heavy tail exact."
                )
            if len(frame):
                columns = [c for c in table.columns if not _is_blank(frame[c.name])]
                if "rationale" in frame and not _is_blank(frame["rationale"]):
                    columns.append(text("", name="rationale"))
                yield _Block(f"{section} {name}", " ".join(description.split()), frame, columns)


def _is_blank(values: "pd.Series[str]") -> bool:
    return bool((values.isna() | values.isin([""])).all())


def _guide(sheet: Sheet, filing: Filing, simulations: int, blocks: Sequence[_Block]) -> None:
    contents = filing.contents
    about = "Values to copy into FINMA's templates. This is none of them, and claims no likeness."
    filing.head(sheet, "Input of the SST", about)
    total = contents.risk["total"]
    row = _paragraphs(
        sheet,
        4,
        "Hand over the distribution in one form: nonlifeSimulation, or else nonlifeCDF",
        [
            f"This run's centred ES at 99% is {contents.amount(total.es)} ± "
            f"{contents.error(total.es_se)}. Every form has that ES and a mean of 0.",
            *noise_notes(simulations),
        ],
    )
    forms = noise_of_each_form(contents.distribution, simulations)
    heads = ["form", "standard error of the ES", "ES from", "ES to"]
    columns: list[Column] = [
        text("", name=heads[0]),
        *(amount("", name=head) for head in heads[1:]),
    ]
    sheet.table(row + 1, 0, pd.DataFrame(forms, columns=heads), columns)
    row = _paragraphs(
        sheet,
        row + len(forms) + 3,
        "Sheets",
        [
            "The first four are named for the keywords of sstCalculation 2.4.1; copy their values "
            "from row 6. The others are the standard's tables, by its sections."
        ],
    )
    for place, block in enumerate(blocks, start=row):
        link = f"internal:'{block.name}'!A1"
        sheet.worksheet.write_url(place, 0, link, sheet.styles("link"), block.name)
        _across(sheet, place, 1, block.description)
    sheet.widen(0, 30)
    sheet.widen(4, 70)


def _paragraphs(sheet: Sheet, row: int, heading: str, texts: Sequence[str]) -> int:
    """Returns the next free row."""
    sheet.text(row, 0, heading, "heading")
    for place, words in enumerate(texts, start=row + 1):
        _across(sheet, place, 0, words)
    return row + 1 + len(texts)


def _across(sheet: Sheet, row: int, first: int, words: str) -> None:
    """Our own text, over the width of the page. A merged cell does not grow by itself."""
    sheet.worksheet.set_row(row, 15 * math.ceil(len(words) / 130))
    sheet.worksheet.merge_range(row, first, row, 4, words, sheet.styles("prose"))
