"""What the case's own data imply: the expected result, payment patterns and severity factors."""

import math
from collections import defaultdict
from collections.abc import Iterator

from schemas.judgements import expected_result_rationale
from schemas.tables.results.proposals import PatternRow, SeverityFactorRow
from schemas.tables.results.selections import SelectionRow
from schemas.tables.results.years import ResultBridgeRow
from tasks.report.charts.bars import Stage, waterfall
from tasks.report.contents import Contents
from tasks.report.grid import Grid, amounts, percents, words
from tasks.report.page import Block, Fold, Paragraph, Section, section
from tasks.result.bridge import PROPOSAL

_ITEMS = {
    "premiums": "Premiums",
    "costs": "Costs",
    "attritional_losses": "Attritional losses",
    "large_losses": "Large losses, without the uplift",
    "nat_cat": "Natural catastrophes",
    "retrocession_premiums": "Retrocession premiums, less commissions",
    "recoveries": "Recoveries",
}
_YEARS_SHOWN = 5


def derived(contents: Contents) -> Section:
    blocks = [*_bridge(contents), _patterns(contents), *_severity_factors(contents)]
    return section("derived", "What the data imply", blocks)


def _bridge(contents: Contents) -> Iterator[Block]:
    if not (rows := contents.rows(ResultBridgeRow)):
        return
    *items, total = rows
    is_whole, typed = total.item == PROPOSAL, contents.settings.expected_result
    stages = [
        Stage(_ITEMS[r.item], r.discounted, total=r is items[0]) for r in items if r.discounted
    ]
    stages.append(Stage("Proposal" if is_whole else "Before costs", total.discounted, total=True))
    if typed is not None:
        rest = "Not explained" if is_whole else "Costs, and all that is not explained"
        stages += [Stage(rest, typed - total.discounted), Stage("Selected", typed, total=True)]
    note = (
        "Discounted. A treaty without a premium is taken to cost what it is expected to pay. The "
        "bridge is for the current accident year, which stands in for the underwriting year."
    )
    yield waterfall("From premiums to the expected result (§2.5.2)", stages, contents.unit, note)
    if typed is None:
        reason = expected_result_rationale(contents.run.case)
        state = f"It is confirmed: {reason}" if reason else "Nobody has confirmed it."
        yield Paragraph(f"The case selects no expected result, so this proposal is used. {state}")
    elif not is_whole:
        yield Paragraph("With result.cost_ratio, the bridge would propose the result.", "note")


def _patterns(contents: Contents) -> Grid:
    by_pattern = defaultdict(list)
    for row in contents.rows(PatternRow):
        by_pattern[row.component, row.segment].append(row)
    lines = []
    for chosen in contents.rows(SelectionRow, parameter="pattern_term"):
        rows, name = (
            by_pattern[chosen.component, chosen.segment],
            (chosen.component, chosen.segment),
        )
        if chosen.source == "selected":
            lines.append((*name, "Selected", [row.share for row in rows]))
        label = "Proposed" if chosen.source == "selected" else "Proposed, and used"
        lines.append((*name, label, [row.proposal for row in rows]))
    return Grid(
        "Payment patterns from paid triangles (§5.5.3)",
        [
            *(words(h, (x[at] for x in lines)) for at, h in enumerate(("", "Segment", "Pattern"))),
            *(
                percents(f"Year {year + 1}", (sum(line[3][year : year + 1]) for line in lines))
                for year in range(_YEARS_SHOWN)
            ),
            percents("Later", (sum(line[3][_YEARS_SHOWN:]) for line in lines)),
        ],
        "The triangle's own development, and after it a tail that decays exponentially.",
    )


def _severity_factors(contents: Contents) -> Iterator[Block]:
    rows = [row for row in contents.rows(SeverityFactorRow) if not math.isnan(row.proposal)]
    if rows:
        columns = [
            words("As-if segment", (row.segment for row in rows)),
            words("Year", (row.year for row in rows)),
            amounts("Factor used", (row.severity_factor for row in rows), 4),
            amounts("From the index", (row.proposal for row in rows), 4),
        ]
        yield Fold("Severity factors from an index (§6.6.6)", [Grid("By year", columns)])
