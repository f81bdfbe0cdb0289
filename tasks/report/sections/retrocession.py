"""The treaties, and what each does."""

from collections.abc import Iterator

from schemas.settings.treaties import Terms
from schemas.settings.treaties.base import per_cent
from schemas.tables.results.aggregation import TreatyRow
from tasks.report.charts.bars import Bar, strip
from tasks.report.contents import Contents
from tasks.report.formats import BLANK
from tasks.report.grid import Column, Grid, amounts, percents, words
from tasks.report.page import Block, Paragraph, Section, section


def retrocession(contents: Contents) -> Section:
    return section("retrocession", "Retrocession", _blocks(contents))


def _blocks(contents: Contents) -> Iterator[Block]:
    settings = contents.settings
    if not settings.retrocession:
        yield Paragraph("The case has no outward treaties for the current year.")
    elif settings.ie1.basis == "netgross":
        yield Paragraph(
            "On the netgross basis (§4.3.3), the per-event terms of the layers on IE1 and their "
            "reinstatement premiums are applied to the scenarios, before the fit. That "
            "relief is already in the gross ES."
        )
    by_name = {row.treaty: row for row in contents.rows(TreatyRow)}
    outward = [by_name[treaty.name] for treaty in settings.retrocession if treaty.name in by_name]
    reliefs = [row.es_relief for row in outward]
    yield Grid(
        "What each treaty does",
        [
            *_effects(contents, outward, "Expected recovery"),
            amounts("ES relief", reliefs, contents.places),
        ],
        "Recoveries and variable premiums (reinstatements, less commissions) are annual means, not "
        "discounted. Chances are for one year; a treaty without a limit cannot be exhausted. The "
        "relief is the treaty's Euler share of the net ES. Removing the treaty would change the "
        "ES by another amount, which “standre sensitivity” gives.",
        strip=strip(f"ES relief, {contents.unit}", ([Bar(relief)] for relief in reliefs)),
    )
    yield _terms("Terms", settings.retrocession)
    yield Grid(
        "Inward treaties modelled in the aggregation (§4.7)",
        _effects(contents, contents.rows(TreatyRow, inward=True), "Expected loss"),
        "Their losses are part of the gross figures.",
    )
    yield _terms("Terms of the inward treaties", settings.inward)


def _effects(contents: Contents, rows: list[TreatyRow], recovery: str) -> list[Column]:
    return [
        words("Treaty", (row.treaty for row in rows)),
        amounts(recovery, (row.expected_recovery for row in rows), contents.places + 1),
        amounts(
            "Variable premium", (row.expected_variable_premium for row in rows), contents.places + 1
        ),
        percents("Chance to attach", (row.attachment_probability for row in rows)),
        percents("Chance to exhaust", (row.exhaustion_probability for row in rows), 2),
    ]


def _terms(title: str, treaties: tuple[Terms, ...]) -> Grid:
    return Grid(
        title,
        [
            words("Treaty", (treaty.name for treaty in treaties)),
            words("Kind", (treaty.title for treaty in treaties)),
            words("Segments", (", ".join(treaty.all_segments) for treaty in treaties)),
            Column("Order", [str(treaty.order) for treaty in treaties], "number"),
            Column("Share", [per_cent(treaty.share) for treaty in treaties], "number"),
            words("Terms at 100%", ("; ".join(treaty.clauses()) or BLANK for treaty in treaties)),
        ],
    )
