"""Triangles in any form, as cumulatives from development 0."""

import re
from collections import defaultdict
from dataclasses import replace
from decimal import Decimal
from typing import Any

import pandas as pd

from schemas.reading import limits
from schemas.reading.layout.block import Block
from schemas.reading.report import Report
from schemas.reading.spelling import fold
from schemas.reading.values.rows import no_rows, refuse_rows, rows_of
from schemas.tables.catalogue import INPUT_TABLES
from schemas.tables.columns import text
from standre.errors import InputError

TRIANGLES = INPUT_TABLES["triangles"]
BASIS = text(
    "Whether the cells of a wide triangle are cumulative or incremental.",
    name="basis",
    optional=True,
    choices=("cumulative", "incremental"),
)
# As it may be written: a development can be a calendar year, and so a date.
AS_WRITTEN = replace(
    TRIANGLES,
    columns=(
        *(replace(c, unit="year") if c.name == "development" else c for c in TRIANGLES.columns),
        BASIS,
    ),
)
TO_LOCATE = replace(TRIANGLES, columns=(*TRIANGLES.columns, BASIS))
_LONGEST = 200
_FIRST_CALENDAR_YEAR = 1800
_BASES_IN_TITLES = {
    "incremental": r"in[ck]r[eé]ment|zuw[aä]chs|(non|not|nicht|de|un)[- ]?[ck]umul",
    "cumulative": r"(?<!non.)(?<!not.)(?<!nicht.)\b(a[ck])?[ck]umul",
}


def typed_cells(block: Block, mark: str | None, unit: str) -> pd.DataFrame:
    """The typed cells, with developments and amounts still as the file counts them."""
    limits.check(len(block.rows), limits.TRIANGLE_CELLS, "cells of triangles")
    return rows_of(block, AS_WRITTEN, mark, unit, may_be_blank=["cumulative"])


def canonical(cells: pd.DataFrame, block: Block, current_year: int) -> pd.DataFrame:
    """The table `triangles`. Cells after the reference date stay, unless they are mere filling."""
    report = block.report
    far = (cells["origin"] - current_year).abs() > _LONGEST
    message = f"this is not a year near {current_year}. Write the year with its four digits."
    report.findings.extend(refuse_rows(cells[far], report.table, "origin", message))
    cells = cells[~far]
    if cells.empty:
        return no_rows(TRIANGLES)
    cells = cells.assign(
        development=_from_zero(cells, block, current_year), basis=_bases(cells, block)
    )
    cells = _without_filling(cells, block, current_year)
    is_incremental = cells["basis"] == "incremental"
    if block.spread and (cells["basis"] == "").any():
        _check_is_cumulative(cells[cells["basis"] == ""], report)
    if is_incremental.any():
        _check_is_incremental(cells[is_incremental], block)
        segments = cells[is_incremental].groupby("segment")
        last = _last_development(cells, block, current_year)
        rows = []
        for _, part in segments:
            rows += _cumulated(part, report, current_year, last)
            limits.check(len(rows), limits.TRIANGLE_CELLS, "cells of triangles")
        summed = pd.DataFrame(rows).astype(cells.dtypes)
        cells = pd.concat([cells[~is_incremental], summed], ignore_index=True)
    return cells.drop(columns="basis")


def _from_zero(cells: pd.DataFrame, block: Block, current_year: int) -> "pd.Series[int]":
    """Developments from 0, whether the file counts from 0 or 1, in months, or by calendar year."""
    given, origins = cells["development"], cells["origin"]
    labels = set(given) | set(_header_numbers(block))

    def say(reading: str) -> None:
        block.report.note("info", "development", f"developments are read as {reading}.")

    if min(labels) >= _FIRST_CALENDAR_YEAR:
        say("calendar years")
        return given - origins
    in_months = all(label % 12 == 0 for label in labels) and max(labels) > 0
    if in_months and (len(labels) > 1 or (origins + given).max() > current_year):
        say(f"months, with {12 if min(labels) else 0} for the year of origin")
        return given // 12 - int(min(labels) > 0)
    if min(labels) <= 0:
        return given

    # With no 0 among the labels, the latest diagonal shows where the count starts.
    diagonals = (origins + given)[cells["cumulative"].notna()]
    moved = diagonals[cells["cumulative"] != 0]
    latest = diagonals.max() if len(diagonals) else current_year
    if latest == current_year or (moved >= current_year).any() or _has_column_one(block):
        say("counting from 1")
        return given - 1
    start = int(min(labels) == 1 and not (moved == current_year - 1).any())
    if start or min(labels) == 1:
        block.report.note(
            "warning",
            "development",
            f"no development is 0, and they are read as counting from {start}, which puts the "
            f"latest diagonal in {(moved.max() if len(moved) else latest) - start}. If that is "
            "wrong, give calendar years in their place.",
        )
    return given - start


def _header_numbers(block: Block) -> list[int]:
    labels = block.labels if block.spread == "development" else ()
    return [int(each) for each in labels if re.fullmatch(r"\d{1,9}", each)]


def _has_column_one(block: Block) -> bool:
    return 1 in _header_numbers(block)


def _last_development(cells: pd.DataFrame, block: Block, current_year: int) -> int:
    """How far omitted increments reach: in a wide triangle, no further than its columns."""
    labels = _header_numbers(block)
    if not labels or min(labels) >= _FIRST_CALENDAR_YEAR:
        return min(_LONGEST, current_year - int(cells["origin"].min()))
    return max(len(labels) - 1, int(cells["development"].max()))


def _bases(cells: pd.DataFrame, block: Block) -> "pd.Series[str]":
    """Each cell's basis, by its row, the heading or the title; blank where nothing says."""
    heading = fold(block.headings.get("cumulative", ""))
    named = [b for b, words in _BASES_IN_TITLES.items() if re.search(words, block.title, re.I)]
    default = heading or (named[0] if len(named) == 1 else "")
    stated = cells["basis"].where(cells["basis"] != "")
    bases = stated.fillna(stated.groupby(cells["segment"]).transform("first")).fillna(default)
    expected = heading or bases.groupby(cells["segment"]).transform("first")
    if (clash := bases != expected).any():
        raise InputError(
            "a segment's cells are all cumulative or all incremental, as the heading of their "
            "column says if it has one. Make this row agree.",
            row=int(cells["row"][clash].iloc[0]),
            column="basis",
        )
    return bases


def _without_filling(cells: pd.DataFrame, block: Block, current_year: int) -> pd.DataFrame:
    """Without the blanks, and the zeros that only fill the triangle up to a rectangle."""
    report = block.report
    diagonal = cells["origin"] + cells["development"]
    blank, zero = cells["cumulative"].isna(), cells["cumulative"] == 0
    is_cumulative = cells["basis"] != "incremental"
    early, late = cells["development"] < 0, diagonal >= current_year
    for faulty, column, message in (
        (blank & is_cumulative & ~early & ~late, "cumulative", "a value is needed here."),
        (early & ~blank & ~zero, "development", "this cell lies before its year of origin."),
    ):
        remedy = f"{message} Correct the row, or remove it."
        report.findings.extend(refuse_rows(cells[faulty], report.table, column, remedy))

    filling = zero & (early | late)
    # Where zeros stand for the future, a whole last diagonal of them is not yet known either.
    by_segment = cells["segment"]
    last_moved = diagonal.where(~zero & ~blank).groupby(by_segment).transform("max")
    is_filled = (zero & late).groupby(by_segment).transform("any")
    filling |= zero & is_cumulative & is_filled & (diagonal > last_moved).fillna(False)
    if filling.any():
        report.note(
            "info",
            "triangle_filling",
            f"{filling.sum():,} zeros outside the observed triangle are not read.",
            cells["row"][filling].min(),
        )
    return cells[~(blank | early | filling)]


def _check_is_cumulative(cells: pd.DataFrame, report: Report) -> None:
    """Nothing says what a wide triangle holds, so it must at least look cumulative."""
    for segment, part in cells.sort_values("development").groupby("segment"):
        by_origin = part.groupby("origin")["cumulative"]
        steps = by_origin.diff().dropna()
        older = by_origin.size() > 2
        has_collapsed = by_origin.last()[older].sum() < by_origin.max()[older].sum() / 2
        if has_collapsed or ((steps < 0).sum() > 1 and (steps < 0).mean() > 0.5):
            message = (
                f"the amounts of {segment} fall as they develop, as increments do. Add a column "
                "`basis` that says cumulative or incremental."
            )
            if has_collapsed:
                report.refuse(message, part["row"].min())
            else:
                message += " They are read as cumulative."
                report.note("warning", "triangle_basis", message, part["row"].min())


def _check_is_incremental(cells: pd.DataFrame, block: Block) -> None:
    """Increments that all but never fall are cumulatives, whatever a title has made of them."""
    by_title = not block.headings.get("cumulative") and "basis" not in block.cells
    if by_title:
        block.report.note("info", "triangle_basis", "by its title, it is read as incremental.")
    for segment, part in cells.sort_values("development").groupby("segment"):
        steps = part.groupby("origin")["cumulative"].diff().dropna()
        if len(steps) >= 10 and (steps < 0).mean() < 0.25 and (steps > 0).mean() > 0.6:
            message = f"the amounts of {segment} rise as they develop, as cumulatives do. "
            if by_title:
                message += "Add a column `basis` that says cumulative or incremental."
                block.report.refuse(message, part["row"].min())
            else:
                message += "They are read as incremental, as the file says. Check that they are."
                block.report.note("warning", "triangle_basis", message, part["row"].min())


def _cumulated(
    cells: pd.DataFrame, report: Report, current_year: int, last: int
) -> list[dict[Any, Any]]:
    """One segment's cumulatives, summed as decimals so that they equal those typed as such."""
    given: dict[int, dict[int, list[dict[Any, Any]]]] = defaultdict(dict)
    for cell in cells.to_dict("records"):
        given[cell["origin"]].setdefault(cell["development"], []).append(cell)
    rows, omitted = [], []
    for origin, developments in sorted(given.items()):
        total, neighbour = Decimal(0), developments[min(developments)][0]
        for development in sorted({*range(min(current_year - origin, last + 1)), *developments}):
            if development not in developments:
                omitted.append(neighbour | {"development": development, "rationale": ""})
                rows.append(omitted[-1] | {"cumulative": float(total)})
            for neighbour in developments.get(development, ()):
                total += Decimal(repr(neighbour["cumulative"]))
                rows.append(neighbour | {"cumulative": float(total)})
    if omitted:
        _report_omitted(omitted, cells, report, current_year)
    return rows


def _report_omitted(
    omitted: list[dict[Any, Any]], cells: pd.DataFrame, report: Report, current_year: int
) -> None:
    diagonals = cells["origin"] + cells["development"]
    first, oldest, latest = omitted[0], diagonals.min(), diagonals.max()
    cell = f"origin {first['origin']}, development {first['development']}"
    early = _year(first) < oldest
    # Only gaps among the given cells show a habit of leaving out what is free of losses.
    reach = cells["development"].max()
    inner = any(oldest <= _year(c) <= latest and c["development"] <= reach for c in omitted)
    if early and not inner:
        report.refuse(
            f"the increments of {first['segment']} start in {oldest}, so the cumulatives of older "
            f"origins are unknown: {cell} is missing. Enter the missing increments, with 0 where "
            "there were no losses, or give cumulatives.",
            first["row"],
            "incremental",
        )
        return
    message = (
        f"{len(omitted):,} omitted increments of {first['segment']}, first {cell}, are taken as "
        "zero. Enter them if they are not."
    )
    if early:
        message += f" It has none before {oldest}: if older diagonals are lost, give cumulatives."
    if latest < current_year - 1:
        message += f" It has none after {latest}: check that the latest diagonal is there."
    report.note("warning", "omitted_increments", message, first["row"], "incremental")


def _year(cell: dict[Any, Any]) -> int:
    return int(cell["origin"] + cell["development"])
