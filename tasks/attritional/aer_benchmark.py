"""The benchmark of reserve risk."""

from dataclasses import replace

import numpy as np
import pandas as pd

from schemas.tables.inputs.attritional import AerSegmentRow, ExcludedCellRow, ExcludedDiagonalRow
from schemas.triangles import LaidOut
from standre.arrays import BoolArray
from standre.attritional.cl_bf import ClBf, cl_bf
from standre.errors import InputError
from tasks.attritional.layouts import layouts_of
from tasks.pipeline.step import Inputs, Outputs, step
from tasks.selection import Selections

TRIANGLE_TABLES = (
    "triangles",
    "aer_history",
    "aer_segments",
    "excluded_cells",
    "excluded_diagonals",
)
# Below this share of the losses, a reserve is what rounding left of a difference.
_NEGLIGIBLE = 1e-9
# An origin counts as settled if, from its age on, the others grew by less than this factor.
_SETTLED = 1.05


@step(
    reads=TRIANGLE_TABLES,
    settings=("current_year",),
    writes=("aer_benchmark", "paid_selections"),
)
def aer_benchmark(inputs: Inputs) -> Outputs:
    """The CL-BF benchmark of each segment that has a triangle (§5.6.1)."""
    rows, selections = [], Selections(inputs, "AER")
    with_triangle = set(inputs["triangles"]["segment"])
    for segment in inputs.rows(AerSegmentRow):
        if segment.segment not in with_triangle:
            continue
        try:
            triangle, fit = fit_triangle(inputs, segment)
        except InputError as refusal:
            # Whether a segment can do without its benchmark is for the step aer to say.
            inputs.findings.append(replace(refusal.findings[0], severity="info", rule="no_fit"))
            continue
        _report_missing_volume(inputs, triangle, fit)
        _report_unprojected(inputs, triangle, fit)
        _report_emptied_years(inputs, triangle, fit)
        if segment.triangle == "paid":
            _record_paid(selections, triangle)
        reserve = benchmark_reserve(triangle, fit)
        rows.append(
            {
                "segment": segment.segment,
                "ultimate": fit.ultimate,
                "reserve": reserve,
                "one_year_sd": fit.one_year_sd,
                "cv": fit.one_year_sd / reserve if reserve > 0 else None,
            }
        )
    return {"aer_benchmark": rows, "paid_selections": selections.rows}


def benchmark_reserve(triangle: LaidOut, fit: ClBf) -> float:
    """The ultimate less what is paid."""
    reserve = float(fit.ultimate - triangle.paid.sum())
    return 0.0 if abs(reserve) < _NEGLIGIBLE * abs(fit.ultimate) else reserve


def excluded_cells(inputs: Inputs, triangle: LaidOut) -> BoolArray:
    """The cells whose increments the case leaves out, singly or by their diagonal."""
    origins = np.array(triangle.origins)[:, None]
    developments = np.arange(triangle.cumulative.shape[1])
    diagonals = inputs.rows(ExcludedDiagonalRow, segment=triangle.segment)
    excluded = np.isin(origins + developments, [row.calendar_year for row in diagonals])
    for cell in inputs.rows(ExcludedCellRow, segment=triangle.segment):
        excluded |= (origins == cell.origin) & (developments == cell.development)
    return excluded


def _record_paid(selections: Selections, triangle: LaidOut) -> None:
    """It counts as proposed unless every origin has its own paid_to_date."""
    used, typed = float(triangle.paid.sum()), ~np.isnan(triangle.typed_paid)
    if typed.all():
        selections.choose(triangle.segment, "paid_to_date", used, float(triangle.latest.sum()))
    else:
        selections.choose(triangle.segment, "paid_to_date", None, used)


def fit_triangle(inputs: Inputs, segment: AerSegmentRow) -> tuple[LaidOut, ClBf]:
    """Lay out and fit the triangle of a row of aer_segments, or refuse with the reason.

    A step that calls this declares TRIANGLE_TABLES and current_year.
    """
    bf_years = None if pd.isna(segment.bf_years) else int(segment.bf_years)
    triangle = layouts_of(inputs["triangles"], inputs["aer_history"])(
        segment.segment, bf_years, inputs.settings.current_year, segment.triangle
    )
    if flaws := [finding for finding in triangle.findings if finding.severity == "critical"]:
        raise InputError(flaws)
    key = {"segment": segment.segment, "origin": triangle.origins[0]}
    if triangle.cumulative.shape[1] < 2:
        raise InputError("a benchmark needs two development years.", table="triangles", key=key)
    excluded = excluded_cells(inputs, triangle)
    try:
        return triangle, cl_bf(triangle.cumulative, triangle.priors, bf_years, excluded=excluded)
    except InputError as refusal:
        raise refusal.at(table="triangles", key=key | dict(refusal.findings[0].key)) from None


def _report_missing_volume(inputs: Inputs, triangle: LaidOut, fit: ClBf) -> None:
    cells = np.argwhere(fit.without_volume).tolist()
    if not cells:
        return
    moved = [(i, k) for i, k in cells if triangle.cumulative[i, k] != triangle.cumulative[i, k - 1]]
    index, year = (moved or cells)[0]
    message = f"{len(cells)} cells follow no volume and stay out of the benchmark's estimates"
    if empty := np.flatnonzero(fit.observed_volumes == 0)[1:].tolist():
        message += f"; development years {', '.join(map(str, empty))} have none, so add nothing"
    advice = f". In {len(moved)} of them losses moved, which the benchmark's CV misses; consider "
    (inputs.warn if moved else inputs.note)(
        "no_volume",
        message + (advice + "bf_years or a selected cv." if moved else "."),
        table="triangles",
        key={"segment": triangle.segment, "origin": triangle.origins[index], "development": year},
        column="cumulative",
    )


def _report_emptied_years(inputs: Inputs, triangle: LaidOut, fit: ClBf) -> None:
    """A development year whose cells are all excluded is taken to add nothing."""
    moved = np.nan_to_num(np.diff(triangle.cumulative, axis=1, prepend=np.nan)) != 0
    emptied = (moved & excluded_cells(inputs, triangle)).any(axis=0) & (fit.observed_volumes == 0)
    if years := np.flatnonzero(emptied).tolist():
        inputs.warn(
            "development_excluded",
            f"the exclusions leave {triangle.segment} no cell in development "
            f"{', '.join(map(str, years))}, so the benchmark has no losses and no risk there. Keep "
            "one: list the cells of a diagonal singly in excluded_cells, without its oldest.",
            table="triangles",
            key={"segment": triangle.segment, "development": years[0]},
            column="cumulative",
        )


def _report_unprojected(inputs: Inputs, triangle: LaidOut, fit: ClBf) -> None:
    """The chain ladder gives an origin that is still free of losses no reserve and no risk."""
    factors = 1 + fit.increments
    for index in np.flatnonzero((fit.projected[:, -1] == 0) & (triangle.priors != 0)).tolist():
        latest, origin = int(fit.latest[index]), triangle.origins[index]
        if (growth := factors[max(latest, fit.bf_years) + 1 :].prod()) > _SETTLED:
            inputs.warn(
                "unprojected_origin",
                f"origin {origin} has no losses yet, so the benchmark gives it no reserve and no "
                f"risk, where other origins still grew by {growth - 1:.0%}. If it has business, "
                "the CV is likely too low: set bf_years, or select the cv.",
                table="triangles",
                key={"segment": triangle.segment, "origin": origin, "development": latest},
                column="cumulative",
            )
