"""The benchmark of reserve risk."""

from dataclasses import replace

import numpy as np
import pandas as pd

from schemas.tables.inputs.attritional import AerSegmentRow
from schemas.triangles import LaidOut, lay_out
from standre.attritional.cl_bf import ClBf, cl_bf
from standre.errors import InputError
from tasks.pipeline.step import Inputs, Outputs, step

# Below this share of the losses, a reserve is what rounding left of a difference.
_NEGLIGIBLE = 1e-9
# An origin whose like grow by less than this factor is as good as settled.
_SETTLED = 1.05


@step(
    reads=("triangles", "aer_history", "aer_segments"),
    settings=("current_year",),
    writes=("aer_benchmark",),
)
def aer_benchmark(inputs: Inputs) -> Outputs:
    """The CL-BF benchmark of each segment that has a triangle (§5.6.1)."""
    rows = []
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
        reserve = fit.ultimate - triangle.paid.sum()
        if abs(reserve) < _NEGLIGIBLE * abs(fit.ultimate):
            reserve = 0.0
        rows.append(
            {
                "segment": segment.segment,
                "ultimate": fit.ultimate,
                "reserve": reserve,
                "one_year_sd": fit.one_year_sd,
                "cv": fit.one_year_sd / reserve if reserve > 0 else None,
            }
        )
    return {"aer_benchmark": rows}


def fit_triangle(inputs: Inputs, segment: AerSegmentRow) -> tuple[LaidOut, ClBf]:
    """Lay out and fit the triangle of a row of aer_segments, or refuse with the reason."""
    triangle = lay_out(
        inputs["triangles"],
        inputs["aer_history"],
        segment.segment,
        segment.bf_years,
        inputs.settings.current_year,
    )
    if flaws := [finding for finding in triangle.findings if finding.severity == "critical"]:
        raise InputError(flaws)
    key = {"segment": segment.segment, "origin": triangle.origins[0]}
    if triangle.cumulative.shape[1] < 2:
        raise InputError("a benchmark needs two development years.", table="triangles", key=key)
    bf_years = None if pd.isna(segment.bf_years) else int(segment.bf_years)
    try:
        return triangle, cl_bf(triangle.cumulative, triangle.priors, bf_years)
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
