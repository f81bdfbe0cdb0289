"""This run beside last year's: its figures, and its predictions against their outcomes."""

import math
from collections.abc import Iterator

from schemas.tables.results.years import OutcomeRow
from tasks.report import formats
from tasks.report.charts.bars import Link, Marker, percent_tick, strip
from tasks.report.charts.shapes import Key
from tasks.report.contents import Contents
from tasks.report.grid import Column, Grid, amounts, percents, words
from tasks.report.page import Block, Paragraph, Section, section

_ITEMS = {
    "expected_result": "Expected result",
    "one_year_risk": "One-year risk",
    "mvm": "Market value margin",
}
_LARGE_LOSSES = {"large_losses": "number", "median_loss": "median", "largest_loss": "largest"}
# Outside of this band lies one outcome in twenty.
_USUAL = (0.025, 0.975)


def last_year(contents: Contents) -> Section:
    blocks = _blocks(contents) if contents.prior_year else ()
    return section("last-year", "Against last year", blocks)


def _blocks(contents: Contents) -> Iterator[Block]:
    year, run = contents.settings.current_year, contents.run
    now = {("es", scope): contents.risk[scope].es for scope in contents.scopes}
    now |= {(item, ""): contents.sst_input[item] for item in _ITEMS}
    before = [contents.prior_year.get(figure, math.nan) for figure in now]
    changes = (new - old for new, old in zip(now.values(), before, strict=True))
    yield Grid(
        "This year's figures beside last year's",
        [
            words("", (f"ES: {contents.scopes[s]}" if s else _ITEMS[f] for f, s in now)),
            amounts(f"SST {year}", now.values(), contents.places),
            amounts(f"SST {year - 1}", before, contents.places),
            amounts("Change", changes, contents.places, signed=True),
        ],
        f"Last year's are those of run {run.manifest.prior_year}. “standre diff "
        f"{run.manifest.prior_year} {run.id}” says why they moved.",
        totals={0},
    )
    outcomes = contents.rows(OutcomeRow)
    if not outcomes:
        yield Paragraph(f"The case has no triangle, history or large losses that show {year - 1}.")
        return
    yield Paragraph(
        f"Below, what happened in {year - 1} is placed in the distributions that last year's run "
        "predicted. A high percentile is a bad year. By chance alone, one in twenty lies outside "
        "2.5% to 97.5%; those are marked. Amounts are at last year's exchange rates."
    )
    yield _outcomes(
        "Reserve development",
        contents.rows(OutcomeRow, quantity="reserves"),
        "Last year's best estimate, and what it became as the benchmark re-estimated the same "
        "origins. Only segments with a triangle in both years count.",
    )
    yield _outcomes(
        "Attritional loss ratios",
        contents.rows(OutcomeRow, quantity="loss_ratio"),
        "The plan, and the first estimate in aep_history without the losses that §5.5.5 takes out.",
    )
    yield _outcomes(
        "Large losses",
        [row for row in outcomes if row.quantity in _LARGE_LOSSES],
        "From last year's thresholds. The number is of those reported within the year. A size is "
        "judged for the number of losses that there were, against its predicted median.",
    )


def _outcomes(title: str, rows: list[OutcomeRow], note: str) -> Grid:
    def text(row: OutcomeRow, value: float) -> str:
        if row.quantity == "loss_ratio":
            return formats.percent(value)
        return formats.amount(
            value, 0 if row.quantity == "large_losses" and value % 1 == 0 else None
        )

    def name(row: OutcomeRow) -> str:
        segment = "All together" if row.segment == "all" else row.segment
        return ": ".join(filter(None, (segment, _LARGE_LOSSES.get(row.quantity))))

    return Grid(
        title,
        [
            words("Segment", map(name, rows)),
            Column("Expected", [text(row, row.expected) for row in rows], "number"),
            Column("Actual", [text(row, row.actual) for row in rows], "number"),
            percents("Percentile", (row.percentile for row in rows)),
        ],
        note,
        totals={at for at, row in enumerate(rows) if row.segment == "all"},
        alerts={(at, 3) for at, r in enumerate(rows) if not _USUAL[0] <= r.percentile <= _USUAL[1]},
        strip=strip(
            "Percentile of the prediction",
            # The hairlines at 100% keep the axis whole.
            ([Link(1, True), Link(1, False), Marker(row.percentile)] for row in rows),
            (Key("Outcome", "accent", "diamond"),),
            percent_tick,
        ),
    )
