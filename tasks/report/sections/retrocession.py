"""The treaties, and what each does."""

from collections.abc import Iterator

from schemas.settings.treaties import Terms
from schemas.settings.treaties.base import per_cent
from schemas.tables.results.aggregation import ReliefRow, TreatyRow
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
            "relief is already in the gross ES, and not in the tables below. “standre compare” "
            "gives it, by fitting again without a layer."
        )
    by_name = {row.treaty: row for row in contents.rows(TreatyRow)}
    outward = [by_name[treaty.name] for treaty in settings.retrocession if treaty.name in by_name]
    yield _relief(contents, outward)
    yield Grid(
        "What each treaty does",
        _effects(contents, outward, "Expected recovery"),
        "Recoveries and variable premiums (reinstatements, less commissions) are annual means, not "
        "discounted. Chances are for one year; a treaty without a limit cannot be exhausted.",
    )
    yield _terms("Terms", settings.retrocession)
    yield Grid(
        "Inward treaties modelled in the aggregation (§4.7)",
        _effects(contents, contents.rows(TreatyRow, inward=True), "Expected loss"),
        "Their losses are part of the gross figures.",
    )
    yield _terms("Terms of the inward treaties", settings.inward)


def _relief(contents: Contents, outward: list[TreatyRow]) -> Grid:
    """Each tower, followed by its layers, and each other treaty; in the order of the case."""
    by_name = {row.name: row for row in contents.rows(ReliefRow, kind="treaty")}
    treaties = [by_name[row.treaty] for row in outward if row.treaty in by_name]
    rows: list[ReliefRow] = []
    for treaty in treaties:
        if not treaty.tower:
            rows.append(treaty)
        elif all(row.name != treaty.name for row in rows if row.kind == "treaty"):
            rows += contents.rows(ReliefRow, kind="tower", name=treaty.tower)
            rows += [each for each in treaties if each.tower == treaty.tower]
    return Grid(
        "Relief: what the ES would rise by without it",
        [
            words("Tower or treaty", ("– " * _is_layer(row) + relief_name(row) for row in rows)),
            amounts("ES relief", (row.relief for row in rows), contents.places),
            amounts("Sampling error", (row.relief_se for row in rows), contents.places + 1),
        ],
        f"Each is removed alone, with all else kept, on {rows[0].years if rows else 0:,} common "
        "years. A tower, in bold above its layers, is those of one order on the same segments. "
        "Reliefs do not add up, and can be negative: later treaties take over some of the loss, "
        "and other years become the worst. This counts no premiums; “standre compare” does.",
        totals={number for number, row in enumerate(rows) if row.kind == "tower"},
        strip=strip(
            f"ES relief, {contents.unit}",
            ([Bar(row.relief, tone="light" if _is_layer(row) else "dark")] for row in rows),
        ),
    )


def relief_name(row: ReliefRow) -> str:
    return f"Tower on {row.name}" if row.kind == "tower" else row.name


def _is_layer(row: ReliefRow) -> bool:
    return row.kind == "treaty" and bool(row.tower)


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
