"""Increments added up to cumulatives."""

from collections import defaultdict
from decimal import Decimal
from typing import Any

import pandas as pd

from schemas.reading.report import Report


def cumulated(
    cells: pd.DataFrame, report: Report, current_year: int, last: int
) -> list[dict[Any, Any]]:
    """One segment's cumulatives, summed as decimals so that they equal those typed as such.

    Omitted increments up to the development `last` are zero. Among single payments that is usual.
    """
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
    if omitted and not cells["is_payment"].all():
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
