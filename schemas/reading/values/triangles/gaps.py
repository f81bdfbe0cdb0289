"""Cells that are no observations: they fill the rectangle, or stand for diagonals that are lost."""

import pandas as pd

from schemas.reading.layout.block import Block
from schemas.reading.report import listed
from schemas.reading.values.rows import refuse_rows


def without_filling(cells: pd.DataFrame, block: Block, current_year: int) -> pd.DataFrame:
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


def without_unknown_diagonals(cells: pd.DataFrame, block: Block) -> pd.DataFrame:
    """Without the dashes that stand for the diagonals from before a company's records start.

    A dash is a zero in Excel's accounting format. But where all of a segment's oldest diagonals
    are dashes, and every older origin then jumps from nothing to an amount, they are unknown. If
    they are zeros or increments, or the pattern is less plain, they stay, with a warning.
    """
    diagonal, zero = cells["origin"] + cells["development"], cells["cumulative"] == 0
    start = diagonal.where(~zero).groupby(cells["segment"]).transform("min")
    old = (diagonal < start).fillna(False)
    unknown, doubtful = [], []
    for segment, before in cells[old].groupby("segment"):
        own = cells["segment"] == segment
        older = own & (diagonal == start) & (cells["origin"] < start)
        jumps, are_dashes = int((older & ~zero).sum()), before["is_dash"].all()
        is_habit = (own & ~old & cells["is_dash"] & (cells["development"] == 0)).any()
        is_plain = jumps == before["origin"].nunique() > 1 and not is_habit
        if is_plain and are_dashes and (before["basis"] != "incremental").all():
            unknown.append(segment)
        elif jumps > 1 or (jumps and are_dashes and not is_habit):
            doubtful.append(segment)
    dropped = old & cells["segment"].isin(unknown)
    if unknown:
        _warn(
            cells[dropped],
            "are dashes, and are read as unknown. Leave them blank to confirm that, or write 0 "
            "if there were no losses",
            block,
        )
    if doubtful:
        _warn(
            cells[old & cells["segment"].isin(doubtful)],
            "are dashes or zeros, and are read as free of losses. If they are unknown, leave them "
            "blank and give cumulatives",
            block,
        )
    cells = cells[~dropped]
    _report_other_dashes(cells, block)
    return cells


def _warn(cells: pd.DataFrame, reading: str, block: Block) -> None:
    last = (cells["origin"] + cells["development"]).max()
    message = f"the {len(cells):,} cells of {listed(cells['segment'])} up to the diagonal of {last}"
    block.report.note("warning", "unknown_diagonals", f"{message} {reading}.", cells["row"].min())


def _report_other_dashes(cells: pd.DataFrame, block: Block) -> None:
    if not cells["is_dash"].any():
        return
    in_order = cells[cells["basis"] != "incremental"].sort_values("development")
    highest = in_order.groupby(["segment", "origin"])["cumulative"].cummax()
    if len(falls := in_order[in_order["is_dash"] & (highest > 0)]):
        first = falls.iloc[0]
        block.report.note(
            "warning",
            "dash_after_losses",
            f"the dash of {first['segment']}, origin {first['origin']}, development "
            f"{first['development']} follows an amount, and is read as a fall to zero "
            f"({len(falls):,} like it). Enter the cumulative, or 0 if it has fallen so.",
            first["row"],
        )
    else:
        dashes = cells["row"][cells["is_dash"]]
        message = (
            f"a dash is read as zero, as in Excel's accounting format ({len(dashes):,} of them)."
        )
        block.report.note("info", "stand_in", message, dashes.min(), "cumulative")
