"""This year's figures beside last year's."""

import math
from collections.abc import Iterator, Mapping, Sequence

from standre_app.analyses.diff_page import diff_page
from standre_app.pack.analysis import LastYear
from standre_app.pack.word.document import Part, Question
from tasks.report.contents import Contents
from tasks.report.formats import amount, ratio_text
from tasks.report.grid import Column, Grid, words
from tasks.report.page import Block, Heading, Paragraph

_LABELS = {
    "es": "Expected shortfall, net",
    "gross": "Expected shortfall, gross",
    "expected_result": "Expected result",
    "one_year_risk": "One-year risk",
    "mvm": "Market value margin",
    "ratio": "Indicative SST ratio",
}


def side_by_side(now: Contents, before: Contents, labels: Mapping[str, str] = _LABELS) -> Grid:
    """The main figures of both years, and their changes. One that neither has is left out."""
    years = [
        {"es": each.risk["total"].es, "gross": each.risk["gross"].es}
        | each.sst_input
        | {"ratio": each.sst_ratio.get("ratio", math.nan)}
        for each in (now, before)
    ]
    items = [item for item in labels if not all(math.isnan(year[item]) for year in years)]

    def level(item: str, value: float) -> str:
        return ratio_text(value) if item == "ratio" else now.amount(value)

    def change(item: str) -> str:
        moved = years[0][item] - years[1][item]
        if item == "ratio" and not math.isnan(moved):
            return f"{amount(100 * moved, 0, signed=True)} points"
        return amount(moved, now.places, signed=True)

    return Grid(
        "This year and last year",
        [
            words("", (labels[item] for item in items)),
            *(
                Column(year_label(each), [level(item, year[item]) for item in items], "number")
                for each, year in zip((now, before), years, strict=True)
            ),
            Column("Change", [change(item) for item in items], "number"),
        ],
    )


def year_label(contents: Contents) -> str:
    return f"SST {contents.settings.current_year}"


def comparison(
    contents: Contents, last_year: LastYear | None, of_the_run: Sequence[Block]
) -> Iterator[Part]:
    """`of_the_run` is what the run's own report says of last year, which may be another run."""
    if last_year is None:
        yield Paragraph("No run of last year was at hand. Name one with “standre pack --prior”.")
        yield from of_the_run
        yield Question(
            "Art. 24 para. 4",
            "How do the results compare with last year's, and why did they move? If this is the "
            "company's first SST, say so.",
        )
        return
    before = last_year.contents
    yield Paragraph(f"Last year's figures are those of run {before.run.id}, {year_label(before)}.")
    if of_the_run and before.run.id == contents.run.manifest.prior_year:
        yield from of_the_run
    else:
        yield side_by_side(contents, before)
    if last_year.change:
        for section in diff_page(before.run, contents.run, last_year.change).sections:
            yield Heading(section.title)
            yield from section.blocks
    yield Question(
        "Art. 24 para. 4",
        "What happened in the business, the markets and the methods to bring these changes?",
    )
