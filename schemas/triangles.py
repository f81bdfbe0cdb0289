"""A segment's triangle as an array, with every cell placed by its years and never by position."""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from standre.arrays import FloatArray, IntArray
from standre.errors import Finding, Severity

# Of the year's payments: a difference from which paid_to_date is not the triangle's.
_PAID_AGREES_WITHIN = 0.05

# So many refusals of one rule in one triangle are listed one by one.
_FEW = 5


@dataclass(frozen=True)
class LaidOut:
    """The arguments of `cl_bf`, which may be used unless a finding is critical.

    `typed_paid` is what aer_history gives of `paid`, and NaN elsewhere.
    """

    segment: str
    origins: list[int]
    cumulative: FloatArray
    priors: FloatArray
    paid: FloatArray
    typed_paid: FloatArray
    findings: list[Finding] = field(default_factory=list)

    @property
    def latest(self) -> FloatArray:
        """Each origin's last known cumulative."""
        return self.cumulative[np.arange(len(self.origins)), self.reached]

    @property
    def reached(self) -> IntArray:
        """The development year of each origin's last known cell."""
        from_the_end = np.argmax(~np.isnan(self.cumulative[:, ::-1]), axis=1)
        return np.asarray(self.cumulative.shape[1] - 1 - from_the_end)

    def report(
        self, severity: Severity, rule: str, message: str, table: str, column: str, **key: int
    ) -> None:
        place: dict[str, Any] = {"table": table, "column": column}
        self.findings.append(
            Finding(message, severity, rule, key={"segment": self.segment, **key}, **place)
        )


def lay_out(
    triangles: pd.DataFrame,
    aer_history: pd.DataFrame,
    segment: str,
    bf_years: Any,
    current_year: int,
    holds: str = "",
) -> LaidOut:
    """Place one segment's cells and history. A segment without cells has no origins.

    `holds` is `paid` or `incurred`, or blank if the case does not say.
    """
    own = np.flatnonzero(triangles["segment"] == segment)
    columns = (triangles[n].array[own].tolist() for n in ("origin", "development", "cumulative"))
    cells = {(int(origin), int(year)): value for origin, year, value in zip(*columns, strict=True)}
    known = {cell: v for cell, v in cells.items() if cell[1] >= 0 and sum(cell) < current_year}
    past: list[Any] = list(aer_history[aer_history["segment"] == segment].itertuples())
    history = {int(row.origin): row for row in past if known and row.origin < current_year}

    origins = sorted({origin for origin, _ in known} | set(history))
    years = max((development for _, development in known), default=-1) + 1
    blank = np.full(len(origins), np.nan)
    triangle = LaidOut(
        segment, origins, np.full((len(origins), years), np.nan), blank, blank.copy(), blank.copy()
    )
    for origin, development in sorted(cell for cell in cells if sum(cell) >= current_year):
        triangle.report(
            "critical",
            "future_cell",
            f"origin {origin}, development {development} falls in {origin + development}, after "
            f"the reference date at the end of {current_year - 1}. Check current_year and the "
            "years; development counts from 0. A projection does not belong in the triangle.",
            "triangles",
            "development",
            origin=origin,
            development=development,
        )
    if known:
        _place_cells(triangle, known, history, current_year)
        _place_history(triangle, history, not pd.isna(bf_years) and bf_years > 0, holds)
        if holds != "incurred" and not any(f.severity == "critical" for f in triangle.findings):
            _check_paid(triangle, is_paid=holds == "paid")
    triangle.findings[:] = _collapsed(triangle.findings)
    return triangle


def _collapsed(findings: list[Finding]) -> list[Finding]:
    """Many refusals of one rule as the first of them, with their count and a few of the origins."""
    alike = defaultdict(list)
    for finding in findings:
        if finding.severity == "critical":
            alike[finding.rule, finding.table].append(finding)
    kept = []
    for finding in findings:
        group = alike[finding.rule, finding.table] if finding.severity == "critical" else []
        if len(group) <= _FEW:
            kept.append(finding)
        elif finding is group[0]:
            origins = list(dict.fromkeys(str(each.key["origin"]) for each in group))
            more = f"{len(group) - 1:,} more like it, of the origins {', '.join(origins[:_FEW])}"
            more += " and others" * (len(origins) > _FEW)
            kept.append(replace(finding, message=f"{finding.message} This segment has {more}."))
    return kept


def _place_cells(
    triangle: LaidOut,
    cells: dict[tuple[int, int], float],
    history: dict[int, Any],
    current_year: int,
) -> None:
    first, last = min(map(sum, cells)), max(map(sum, cells))
    if last < current_year - 1:
        triangle.report(
            "warning",
            "old_triangle",
            f"the latest diagonal is that of {last}, not {current_year - 1}. The benchmark is as "
            f"at {last}; add the later diagonals.",
            "triangles",
            "development",
        )
    for row, origin in zip(triangle.cumulative, triangle.origins, strict=True):
        due = range(max(first - origin, 0), min(last - origin + 1, len(row)))
        given = [year for year in due if (origin, year) in cells]
        start = given[0] if given else due.stop
        row[due.start : start] = 0.0
        row[given] = [cells[origin, year] for year in given]
        if not given and (np.nan_to_num(history[origin].paid_to_date) or not due):
            triangle.report(
                "critical",
                "triangle_hole",
                f"origin {origin} has no cell in the triangle. Add its cells, or remove this row.",
                "aer_history",
                "origin",
                origin=origin,
            )
        elif start > due.start:
            triangle.report(
                "warning",
                "omitted_cells",
                f"origin {origin} has no cells for development {due.start} to {start - 1}. They "
                "are taken as free of losses; enter them if they are not.",
                "triangles" if given else "aer_history",
                "origin",
                origin=origin,
            )
        for year in sorted(set(range(start, due.stop)) - set(given)):
            triangle.report(
                "critical",
                "triangle_hole",
                f"origin {origin} has no cell for development {year}, in {origin + year}. Enter "
                "the cumulative, also where it has not moved.",
                "triangles",
                "development",
                origin=origin,
                development=max(each for each in given if each < year),
            )
        for year in np.flatnonzero(row < 0).tolist():
            triangle.report(
                "warning",
                "negative_volume",
                f"the cumulative of origin {origin}, development {year} is negative. The chain "
                "ladder takes it as no volume: nothing is estimated or projected from it.",
                "triangles",
                "cumulative",
                origin=origin,
                development=year,
            )


def _place_history(
    triangle: LaidOut, history: dict[int, Any], needs_prior: bool, holds: str
) -> None:
    if not (history or needs_prior or holds):
        triangle.paid[:] = triangle.latest
        triangle.report(
            "warning",
            "paid_assumed",
            "aer_history has no rows for this segment, so its triangle is taken as one of paid "
            "losses. If so, set its triangle to paid in aer_segments. If it holds reported losses, "
            "give paid_to_date (§5.5.3).",
            "triangles",
            "segment",
        )
        return
    for index, origin in enumerate(triangle.origins):
        if origin in history:
            triangle.priors[index] = history[origin].prior_ultimate
            triangle.paid[index] = triangle.typed_paid[index] = history[origin].paid_to_date
        if holds == "paid" and np.isnan(triangle.paid[index]):
            triangle.paid[index] = triangle.latest[index]
        lacking = ["prior_ultimate"] * bool(needs_prior and np.isnan(triangle.priors[index]))
        lacking += ["paid_to_date"] * bool(np.isnan(triangle.paid[index]))
        if lacking:
            message = f"origin {origin} needs its {' and '.join(lacking)} in aer_history (§5.5.3)."
            if "paid_to_date" in lacking and not holds:
                message += " A triangle that aer_segments calls paid gives paid_to_date itself."
            place = ("aer_history", lacking[0]) if origin in history else ("triangles", "origin")
            triangle.report("critical", "missing_history", message, *place, origin=origin)
        elif needs_prior and triangle.priors[index] < 0:
            triangle.report(
                "warning",
                "negative_volume",
                f"the prior of origin {origin} is negative. The BF years take it as no volume: "
                "nothing is estimated or projected from it.",
                "aer_history",
                "prior_ultimate",
                origin=origin,
            )


def _check_paid(triangle: LaidOut, is_paid: bool) -> None:
    """paid_to_date must follow a paid triangle. Where the case does not say what the triangle
    holds, it is suspect if it is the diagonal before the last, at any exchange rate."""
    reached, diagonals = triangle.reached, triangle.reached + triangle.origins
    before = triangle.cumulative[np.arange(len(reached)), reached - 1]
    before = np.where(reached > 0, before, 0.0)
    compared = (diagonals == diagonals.max()) & np.isfinite(triangle.typed_paid + before)
    if not is_paid:
        compared &= reached > 0
    typed, now, before = triangle.typed_paid[compared], triangle.latest[compared], before[compared]
    tolerance = max(_PAID_AGREES_WITHIN * np.abs(now - before).sum(), 1e-4 * np.abs(now).sum())

    def distance(diagonal: FloatArray) -> float:
        rate = np.clip(typed.sum() / (diagonal.sum() or 1.0), 0.7, 1.4)
        return float(np.abs(typed - rate * diagonal).sum())

    gaps = np.abs(typed - now)
    is_old = distance(before) < tolerance and (
        distance(now) > 3 * distance(before) or np.abs(typed - before).sum() < tolerance
    )
    if gaps.sum() > tolerance and (is_paid or is_old):
        cause = "It seems to be last year's. " if is_old else ""
        remedy = "leave it blank" if is_paid else "set triangle to paid and leave it blank"
        triangle.report(
            "warning",
            "paid_behind_triangle",
            f"paid_to_date of {triangle.segment} comes to {typed.sum():.6g} million where the "
            f"latest diagonal of its triangle has {now.sum():.6g}. {cause}That falsifies the "
            f"benchmark's reserve and CV (§5.6.1.1). Update it, or {remedy}.",
            "aer_history",
            "paid_to_date",
            origin=int(np.array(triangle.origins)[compared][gaps.argmax()]),
        )
