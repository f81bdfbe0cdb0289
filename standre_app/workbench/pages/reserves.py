"""Each triangle with its residuals, each history of loss ratios, and the selections on them."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from schemas.tables.inputs.attritional import AepHistoryRow
from schemas.tables.results.events import AepExclusionRow
from schemas.tables.results.proposals import TriangleResidualRow
from schemas.tables.results.selections import SelectionRow
from standre_app.workbench.desk import Desk
from standre_app.workbench.draft import Place, value_in
from standre_app.workbench.fields import text_of
from tasks.attritional.aep_benchmark import attritional_loss_ratio
from tasks.report import formats
from tasks.report.charts import axes
from tasks.report.charts.bars import percent_tick
from tasks.report.charts.plots import WHOLE, Plot
from tasks.report.contents import Contents, LooseContents
from tasks.report.page import Block, Paragraph
from tasks.report.sections.attritional import premium_cvs, reserve_cvs
from tasks.report.sections.evidence import triangle_evidence

# By component: the table and column of its selection, and the field's label.
_SELECTED = {
    "AER": ("aer_segments", "cv", "Selected CV"),
    "AEP": ("aep_segments", "loss_ratio_sd", "Selected deviation of the loss ratio"),
}
_DARKEST_SHADE = 3


class Box(NamedTuple):
    """A cell of the triangle, which can be ticked to exclude it."""

    place: Place
    increment: str
    residual: str
    title: str
    shade: str
    is_ticked: bool
    is_excluded: bool


def context(desk: Desk, query: Mapping[str, str]) -> dict[str, Any]:
    contents = LooseContents(desk.trial.settings, desk.trial.attritional())
    listed = {
        (row.component, row.segment): row
        for row in contents.rows(SelectionRow)
        if row.component in _SELECTED and row.parameter == _SELECTED[row.component][1]
    }
    chosen = listed.get((query.get("component", ""), query.get("segment", "")))
    changed = {place.subject for place in desk.draft}
    shown: dict[str, Any] = {
        "listed": [(row, _place(row).subject in changed) for row in listed.values()],
        "chosen": chosen,
    }
    if chosen is None:
        grids = (reserve_cvs(contents), premium_cvs(contents))
        return shown | {"blocks": [grid for grid in grids if grid.length]}
    place = _place(chosen)
    value = _value(desk, place)
    fields = [
        (place, _SELECTED[chosen.component][2], _as_percent(value), "the benchmark"),
    ]
    rows = contents[place.kind]
    shown |= {
        "subject": place.subject,
        "is_changed": place.subject in changed,
        "fields": fields,
        "rationale": "".join(rows["rationale"][rows["segment"] == chosen.segment]),
        "triangle": None,
    }
    if chosen.component == "AEP":
        return shown | {"blocks": [_loss_ratios(contents, chosen)]}
    cells = contents.rows(TriangleResidualRow, segment=chosen.segment)
    if not cells:
        return shown | {"blocks": [Paragraph("It has no triangle, and so no benchmark.")]}
    years = place._replace(name="bf_years")
    fields.append((years, "Years of Bornhuetter-Ferguson", text_of(_value(desk, years)), "none"))
    return shown | {
        "triangle": _triangle(desk, contents, cells),
        "blocks": triangle_evidence(contents, cells),
    }


def _place(row: SelectionRow) -> Place:
    return Place(_SELECTED[row.component][0], (row.segment,), row.parameter)


def _value(desk: Desk, place: Place) -> Any:
    return desk.draft.get(place, value_in(desk.saved.trial.case, place))


def _as_percent(value: float | None) -> str:
    return "" if value is None else f"{100 * value:.12g}%"


def _triangle(desk: Desk, contents: Contents, cells: list[TriangleResidualRow]) -> dict[str, Any]:
    segment = cells[0].segment
    single, diagonals = (
        {tuple(row) for row in contents[table][["segment", *key]].to_numpy()}
        for table, key in (
            ("excluded_cells", ("origin", "development")),
            ("excluded_diagonals", ("calendar_year",)),
        )
    )
    rows: dict[int, dict[int, Box]] = {}
    places = formats.decimals(cell.increment for cell in cells)
    for cell in cells:
        key = (segment, int(cell.origin), int(cell.development))
        size = 0 if math.isnan(cell.residual) else round(min(abs(cell.residual), _DARKEST_SHADE))
        rows.setdefault(key[1], {})[key[2]] = Box(
            Place("excluded_cells", key),
            formats.amount(cell.increment, places),
            formats.amount(cell.residual, 1),
            f"Exclude origin {key[1]}, development {key[2]}: {formats.amount(cell.increment)} "
            f"against {formats.amount(cell.expected)} expected, "
            f"a residual of {formats.amount(cell.residual, 1)}, "
            f"{formats.percent(cell.variance_share, 0)} of the variance",
            f"{'up' if cell.residual > 0 else 'down'}{size}",
            key in single,
            cell.excluded,
        )
    return {
        "rows": dict(sorted(rows.items())),
        "developments": sorted({int(cell.development) for cell in cells}),
        "diagonals": [
            (year, Place("excluded_diagonals", (segment, year)), (segment, year) in diagonals)
            for year in sorted({int(cell.calendar_year) for cell in cells})
        ],
    }


def _loss_ratios(contents: Contents, chosen: SelectionRow) -> Block:
    past = [row for row in contents.rows(AepHistoryRow, segment=chosen.segment) if row.premium > 0]
    if not past:
        return Paragraph("It has no history of loss ratios, and so no benchmark.")
    large = {row.year: row.amount for row in contents.rows(AepExclusionRow, segment=chosen.segment)}
    ratios = [(row.year, attritional_loss_ratio(row, large.get(row.year, 0.0))) for row in past]
    plan = contents["aep_plan"][contents["aep_plan"]["segment"] == chosen.segment]
    planned = formats.ratio((plan["premium"] * plan["loss_ratio"]).sum(), plan["premium"].sum())
    span, spread = (past[0].year, past[-1].year + 1), chosen.value
    whole = [(row.year, row.loss_ratio) for row in past]
    plot = Plot(
        axes.yearly(*span, 20),
        axes.linear([planned + spread, *(ratio for _, ratio in whole)]),
        "Year",
        "Loss ratio",
        WHOLE,
        str,
        percent_tick,
    )
    band = ((year, max(planned - spread, 0), planned + spread) for year in span)
    plot.interval(band, "One selected deviation")
    plot.line(((year, planned) for year in span), "Plan", "dark")
    if large:
        plot.dots(whole, "With large losses", "mid")
    plot.dots(ratios, "Attritional", "accent")
    return plot.figure("The loss ratios behind the benchmark (§5.6.2)")
