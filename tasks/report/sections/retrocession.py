"""The treaties, and what each does."""

from collections.abc import Iterator

from schemas.settings.treaties import Terms
from schemas.tables.results.aggregation import TreatyRow
from tasks.report.charts.bars import Bar, strip
from tasks.report.contents import Contents
from tasks.report.formats import BLANK, as_given
from tasks.report.grid import Column, Grid, amounts, percents, words
from tasks.report.page import Block, Paragraph, Section, section

_KINDS = {"xol": "Excess of loss", "quota_share": "Quota share", "stop_loss": "Stop loss"}


def retrocession(contents: Contents) -> Section:
    return section("retrocession", "Retrocession", _blocks(contents))


def _blocks(contents: Contents) -> Iterator[Block]:
    settings = contents.settings
    if not settings.retrocession:
        yield Paragraph("The case has no outward treaties for the current year.")
    elif settings.ie1.basis == "netgross":
        yield Paragraph(
            "On the netgross basis (§4.3.3), the per-event terms of the layers on IE1 are applied "
            "to the scenarios, before the fit. That relief is already in the gross ES."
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
            words("Kind", (_KINDS[treaty.kind] for treaty in treaties)),
            words("Segments", (", ".join(treaty.segments) for treaty in treaties)),
            Column("Order", [str(treaty.order) for treaty in treaties], "number"),
            Column("Share", [_per_cent(treaty.share) for treaty in treaties], "number"),
            words("Terms at 100%", ("; ".join(_clauses(treaty)) or BLANK for treaty in treaties)),
        ],
    )


def _clauses(treaty: Terms) -> Iterator[str]:
    if treaty.kind == "quota_share":
        if scale := treaty.sliding_scale:
            points = (f"{_per_cent(p.commission)} at {_per_cent(p.loss_ratio)}" for p in scale)
            yield f"commission by loss ratio {', '.join(points)}"
        if profit := treaty.profit_commission:
            expenses = _per_cent(profit.expenses)
            yield f"profit commission {_per_cent(profit.share)} after expenses of {expenses}"
    else:
        cover = treaty.cover if isinstance(treaty.cover, str) else as_given(treaty.cover)
        yield f"{cover} xs {as_given(treaty.attachment)}"
        if treaty.prior_losses:
            yield f"prior losses {as_given(treaty.prior_losses)}"
    if treaty.kind == "xol":
        if treaty.aggregate_deductible:
            yield f"aggregate deductible {as_given(treaty.aggregate_deductible)}"
        if rates := treaty.reinstatements:
            yield f"reinstated at {', '.join(map(_per_cent, rates))}"
        elif treaty.cover != "unlimited":
            yield "unlimited free reinstatements" if rates is None else "no reinstatement"
    if treaty.premium is not None:
        yield f"premium {as_given(treaty.premium)}"
    if treaty.retro_year:
        yield f"retro year {treaty.retro_year}"


def _per_cent(share: float) -> str:
    return f"{as_given(100 * share)}%"
