"""The raw material of FINMA's calculation documentation (§2.2.5)."""

from collections.abc import Iterator
from math import isclose

from schemas.judgements import Judgement
from schemas.tables.inputs.reporting import WaiverRow
from schemas.tables.results.reporting import AdjustmentRow
from standre.distributions.fit import TAIL_BOUNDS
from tasks.report.contents import Contents
from tasks.report.grid import Column, Grid, codes, words
from tasks.report.judgements import (
    is_chosen,
    judgements,
    other_rationales,
    parameter_text,
)
from tasks.report.page import Block, Paragraph, Section, section
from tasks.report.wording import PARAMETERS

_MISSING = "No rationale given."
_SOURCES = {"challenger": "From a challenger. ", "proposed": "The proposal, confirmed. "}


def judgement(contents: Contents) -> Section:
    return section("judgement", "Judgement and its rationale", _blocks(contents))


def _blocks(contents: Contents) -> Iterator[Block]:
    yield Paragraph(
        "FINMA's calculation documentation (§2.2.5) asks for every assumption and expert judgement "
        "to be explained. This section gathers what the case says; it is not that document."
    )
    chosen = sorted(judgements(contents), key=lambda each: (each.component, each.segment))
    yield _selections([each for each in chosen if is_chosen(each)])
    if proposals := [each for each in chosen if each.unconfirmed]:
        yield Grid(
            "Proposals that are not yet confirmed",
            [*_named(proposals), _values("Proposal in use", proposals, "value")],
            "The case leaves these open, so the model uses the benchmark or the fit. To confirm "
            "one, give it a rationale; the figure can stay blank.",
        )
    else:
        yield Paragraph("No proposal waits to be confirmed.")
    yield _adjustments(contents)
    yield from waivers(contents)
    yield from _other_rationales(contents)


def _named(rows: list[Judgement]) -> list[Column]:
    return [
        words("Component", (each.component for each in rows)),
        words("Segment", (each.segment for each in rows)),
        words("Parameter", (PARAMETERS[each.parameter] for each in rows)),
    ]


def _values(head: str, rows: list[Judgement], field: str) -> Column:
    return Column(head, [parameter_text(j.parameter, getattr(j, field)) for j in rows], "number")


def _selections(rows: list[Judgement]) -> Grid:
    reasons = []
    for above, each in zip([None, *rows], rows, strict=False):
        same = above and above[:2] == each[:2] and above.rationale == each.rationale
        reason = "As above." if same and each.rationale else each.rationale or _MISSING
        reasons.append(_SOURCES.get(each.source, "") + reason)
    columns = [
        *_named(rows),
        _values("Selected", rows, "value"),
        _values("Proposal", rows, "proposal"),
        words("Rationale", reasons),
    ]
    note = "The proposal is the benchmark, the estimate or the fit; a dash means there is none."
    if any(
        j.parameter == "alpha_tail" and isclose(j.proposal, TAIL_BOUNDS[1], rel_tol=1e-4)
        for j in rows
    ):
        note += (
            f" A tail alpha of {TAIL_BOUNDS[1]:g} is the fit's bound: the data show no heavy tail."
        )
    return Grid(
        "Selections",
        columns,
        note,
        alerts={(row, len(columns) - 1) for row, each in enumerate(rows) if each.unexplained},
    )


def _adjustments(contents: Contents) -> Block:
    rows = contents.rows(AdjustmentRow)
    if not rows:
        return Paragraph("The case makes no company-specific adjustment (§2.17).")
    return Grid(
        "Company-specific adjustments (§2.17)",
        [
            codes("Setting", (row.adjustment for row in rows)),
            words("Departs from", (row.section for row in rows)),
            words("How", (row.description for row in rows)),
        ],
        "Each needs FINMA's prior approval.",
    )


def waivers(contents: Contents) -> Iterator[Block]:
    rows = contents.rows(WaiverRow)
    if not rows:
        yield Paragraph("The case waives no finding.")
    yield Grid(
        "Waivers",
        [
            codes("Rule", (row.rule for row in rows)),
            words("For", (", ".join(filter(None, (r.table, r.subject))) or "all" for r in rows)),
            words("Accepted by", (row.name for row in rows)),
            words("Reason", (row.reason for row in rows)),
        ],
        "The findings that they cover follow.",
    )


def _other_rationales(contents: Contents) -> Iterator[Block]:
    rationales = other_rationales(contents)
    yield Grid(
        "The case's other rationales",
        [
            codes("Setting or table", (each.place for each in rationales)),
            words("Value or row", (each.subject for each in rationales)),
            words("Rationale", (each.text for each in rationales)),
        ],
    )
