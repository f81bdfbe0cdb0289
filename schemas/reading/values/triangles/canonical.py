"""The table `triangles` from its cells. The package's docstring has the steps."""

from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from schemas.reading import limits
from schemas.reading.conventions import Conventions
from schemas.reading.layout.block import Block
from schemas.reading.report import Report, listed
from schemas.reading.spelling import fold
from schemas.reading.values.columns import DASH
from schemas.reading.values.rows import indexed_rows, no_rows, refuse_rows
from schemas.reading.values.triangles import basis, gaps
from schemas.reading.values.triangles.form import TO_TYPE, TRIANGLES
from schemas.reading.values.triangles.increments import cumulated
from schemas.reading.values.triangles.labels import Labels
from schemas.reading.values.triangles.timing import Timing, ages_across, timing_of
from schemas.reading.values.triangles.two_columns import finer_developments, with_one_origin
from schemas.reading.values.triangles.year_ends import by_years
from standre.errors import Finding

_LONGEST = 200


def read_triangles(
    block: Block, mark: str | None, conventions: Conventions, rates: Mapping[str, float]
) -> pd.DataFrame:
    """Cells after the reference date stay, unless they are filling or part of the current year.

    `rates` convert the rows that are added up although they differ in their currency.
    """
    report, year = block.report, conventions.current_year
    if (
        not block.cells["development"].matching(r"\d\D.*\d\D.*\d|^\d{8}$").any()
    ):  # Days may be many.
        _check_size(len(block.rows))
    block = with_one_origin(block)
    labels = {name: Labels(name, mark) for name in ("origin", "development")}
    faults = len(report.findings)
    cells = indexed_rows(block, TO_TYPE, mark, conventions.unit, labels, ["cumulative"])
    if year is None or cells.empty:
        return no_rows(TRIANGLES)
    origins, developments = (each.table(cells[name]) for name, each in labels.items())
    cells = cells.assign(
        origin=origins["year"].astype("Int64"),
        is_dash=block.cells["cumulative"].matching(DASH)[cells.index],
        claim=block.cells["claim"].texts.take(cells.index.to_numpy()).to_pylist()
        if "claim" in block.cells
        else "",
    )
    far = (cells["origin"] - year).abs() > _LONGEST
    message = f"this is not a year near {year}. Write the year with its four digits."
    report.findings.extend(refuse_rows(cells[far], report.table, "origin", message))
    # With rows left out, what follows would only find the holes that they leave.
    if any(finding.severity == "critical" for finding in report.findings[faults:]):
        return no_rows(TRIANGLES)

    developments, heading = finer_developments(cells, origins, developments, block, mark)
    meanings = {"development": heading}
    if own := conventions.headings.get(fold(block.headings.get("cumulative", ""))):
        meanings["cumulative"] = own.rpartition(".")[2]
    block = replace(block, headings=block.headings | meanings)
    cells = cells.assign(is_payment=basis.are_payments(block, developments, heading))
    cells = cells.assign(basis=basis.bases_of(cells, block))
    timing = timing_of(cells, origins, developments, block, year)
    cells = by_years(cells, timing, block, year, rates)
    _check_size(len(cells))
    cells = gaps.without_unknown_diagonals(gaps.without_filling(cells, block, year), block)
    if (cells["basis"] == "").any():
        basis.check_is_cumulative(cells[cells["basis"] == ""], report)
    empty = no_rows(TRIANGLES)
    return (
        _as_cumulatives(cells, timing, block, year)[empty.columns]
        .astype(empty.dtypes)
        .reset_index(drop=True)
    )


def refuse_repeats(rows: pd.DataFrame, findings: list[Finding]) -> bool:
    """Many cells that stand twice have one cause. A few are left to the gate, which names each."""
    twice = rows[rows.duplicated(list(TRIANGLES.key))]
    if len(twice) <= limits.REPEATS:
        return False
    Report(TRIANGLES.name, twice["file"].iloc[0], findings).refuse(
        f"{len(twice):,} cells of {listed(twice['segment'])} stand twice. A segment has one "
        "triangle: of paid and incurred, gross and net, or amounts and factors, keep one.",
        twice["row"].iloc[0],
    )
    return True


def _check_size(cells: int) -> None:
    limits.check(cells, limits.TRIANGLE_CELLS, "cells of triangles")


def _as_cumulatives(
    cells: pd.DataFrame, timing: Timing, block: Block, current_year: int
) -> pd.DataFrame:
    increments = cells[cells["basis"] == "incremental"]
    if increments.empty:
        return cells
    if not cells["is_payment"].all():
        basis.check_is_incremental(increments, block)
    # Omitted increments reach to the latest diagonal; in a wide triangle, to its last column.
    last = min(_LONGEST, current_year - int(cells["origin"].min()))
    if ages := ages_across(block):
        last = max(len(ages) * timing.step // 12 - 1, int(cells["development"].max()))
    rows = []
    for _, part in increments.groupby("segment"):
        rows += cumulated(part, block.report, current_year, last)
        _check_size(len(rows))
    summed = pd.DataFrame(rows).astype(cells.dtypes)
    return pd.concat([cells[cells["basis"] != "incremental"], summed], ignore_index=True)
