"""The evidence behind the benchmark of reserve risk."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from schemas.tables.inputs.attritional import AerSegmentRow
from schemas.tables.results.attritional import AerBenchmarkRow
from schemas.triangles import LaidOut
from standre.arrays import BoolArray
from standre.attritional.cl_bf import ClBf, cl_bf
from standre.attritional.residuals import residuals, variance_shares
from standre.errors import InputError
from tasks.attritional.aer_benchmark import (
    TRIANGLE_TABLES,
    benchmark_reserve,
    excluded_cells,
    fit_triangle,
)
from tasks.pipeline.step import Inputs, Outputs, step

_REFITTED_CELLS = 5
# A cell with this share of the variance, whose exclusion takes this much off the CV, is named.
_DOMINANT_SHARE, _DOMINANT_EFFECT = 0.4, 0.3


@step(
    reads=("aer_benchmark", *TRIANGLE_TABLES),
    settings=("current_year",),
    writes=("development_factors", "triangle_residuals", "exclusion_effects"),
)
def reserve_evidence(inputs: Inputs) -> Outputs:
    """The factors and residuals of each triangle, and the cells that drive its CV (§5.6.1)."""
    factors: list[dict[str, Any]] = []
    cells: list[dict[str, Any]] = []
    effects = []
    for benchmark in inputs.rows(AerBenchmarkRow):
        (segment,) = inputs.rows(AerSegmentRow, segment=benchmark.segment)
        triangle, fit = fit_triangle(inputs, segment)
        excluded = excluded_cells(inputs, triangle)
        own = list(_residuals(triangle, fit, excluded))
        factors += _factors(triangle, fit)
        cells += own
        _name_a_dominant_cell(inputs, own, benchmark.cv)
        if count := sum(cell["excluded"] for cell in own):
            with_all = _cv(triangle, fit, np.zeros_like(excluded))
            effect = {"cells": count, "cv": benchmark.cv, "cv_with_all": with_all}
            effects.append({"segment": benchmark.segment} | effect)
    return {
        "development_factors": factors,
        "triangle_residuals": cells,
        "exclusion_effects": effects,
    }


def _factors(triangle: LaidOut, fit: ClBf) -> Iterator[dict[str, Any]]:
    shares = variance_shares(fit)
    for year in range(1, len(fit.increments)):
        is_bf = year <= fit.bf_years
        yield {
            "segment": triangle.segment,
            "development": year,
            "method": "BF" if is_bf else "CL",
            "factor": fit.increments[year] + (not is_bf),
            "sigma": np.sqrt(fit.variances[year]),
            "cells": fit.used[:, year].sum(),
            "variance_share": shares[year],
        }


def _residuals(triangle: LaidOut, fit: ClBf, excluded: BoolArray) -> Iterator[dict[str, Any]]:
    found = residuals(fit)
    observed = [(int(i), int(k)) for i, k in np.argwhere(~np.isnan(found.actual))]
    largest = sorted(observed, key=lambda cell: -found.variance_shares[cell])[:_REFITTED_CELLS]
    for cell in observed:
        origin, development = triangle.origins[cell[0]], cell[1]
        without = None
        if cell in largest and found.variance_shares[cell] > 0:
            also = excluded.copy()
            also[cell] = True
            without = _cv(triangle, fit, also)
        yield {
            "segment": triangle.segment,
            "origin": origin,
            "development": development,
            "calendar_year": origin + development,
            "increment": found.actual[cell],
            "expected": found.expected[cell],
            "residual": found.standardised[cell],
            "variance_share": found.variance_shares[cell],
            "excluded": bool(excluded[cell]),
            "cv_without": without,
        }


def _cv(triangle: LaidOut, fit: ClBf, excluded: BoolArray) -> float | None:
    """The benchmark CV under other exclusions, where they leave one."""
    try:
        other = cl_bf(triangle.cumulative, triangle.priors, fit.bf_years, excluded=excluded)
    except InputError:
        return None
    reserve = benchmark_reserve(triangle, other)
    return other.one_year_sd / reserve if reserve > 0 else None


def _name_a_dominant_cell(inputs: Inputs, cells: list[dict[str, Any]], cv: float) -> None:
    top = max(cells, key=lambda cell: cell["variance_share"], default=None)
    if not top or top["variance_share"] < _DOMINANT_SHARE or top["cv_without"] is None:
        return
    if top["cv_without"] < (1 - _DOMINANT_EFFECT) * cv:
        inputs.note(
            "dominant_cell",
            f"this cell makes {top['variance_share']:.0%} of the benchmark's variance for "
            f"{top['segment']}: the CV is {cv:.1%} with it and {top['cv_without']:.1%} without. "
            "Check it. If it cannot recur, list it in excluded_cells with a rationale.",
            table="triangles",
            key={name: top[name] for name in ("segment", "origin", "development")},
            column="cumulative",
        )
