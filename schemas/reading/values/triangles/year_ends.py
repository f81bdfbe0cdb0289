"""From quarters, half-years, months and single payments to years.

Of cumulatives, those at the year ends are taken. Increments are added up by calendar year. Origins
that are parts of a year, and single claims, are added up to their year.
"""

import calendar
from collections.abc import Mapping
from decimal import Decimal

import pandas as pd

from schemas.reading.files.cells import quoted
from schemas.reading.layout.block import Block
from schemas.reading.report import listed
from schemas.reading.values.triangles.form import TRIANGLES
from schemas.reading.values.triangles.timing import DECEMBER, PERIODS, Timing
from standre.errors import InputError

_ORIGIN = ["segment", "origin"]
_PART = [*_ORIGIN, "start", "claim"]
_CELL = [*_ORIGIN, "development"]


def by_years(
    cells: pd.DataFrame, timing: Timing, block: Block, current_year: int, rates: Mapping[str, float]
) -> pd.DataFrame:
    """`cells` with their `development` in years from 0, and one for each year."""
    cells = cells.assign(development=timing.valued // 12 - cells["origin"])
    are_payments = bool(cells["is_payment"].all())
    by_claim = bool((cells["claim"] != "").all() and cells.duplicated(_CELL).any())
    if not (are_payments or by_claim or timing.span < 12 or (timing.valued % 12 != DECEMBER).any()):
        return cells
    cells = cells.assign(
        start=timing.start,
        valued=timing.valued,
        label=timing.labels["label"],
        claim=cells["claim"] if by_claim else "",
    )
    cells = _up_to_reference_date(cells, block, current_year)
    is_incremental = cells["basis"] == "incremental"
    if are_payments:
        _check_reach(cells, block, current_year)
    else:
        _require_year_ends(cells[cells["cumulative"].notna()], timing)
        _require_each_once(cells)
        _warn_of_omissions(cells, timing, block)
        _warn_of_short_origins(cells, timing, block)
    cells = cells[is_incremental | (cells["valued"] % 12 == DECEMBER)]
    _require_all_parts(cells[cells["basis"] != "incremental"], block)
    _say_how(cells, timing, are_payments, by_claim, block)
    return _summed(cells, block, rates).drop(columns=["start", "valued", "label"])


def _say_how(
    cells: pd.DataFrame, timing: Timing, are_payments: bool, by_claim: bool, block: Block
) -> None:
    steps = []
    if are_payments:
        steps.append(f"{len(cells):,} single payments are added up by origin and calendar year")
    elif timing.step < 12:
        is_incremental = (cells["basis"] == "incremental").all()
        action = (
            "they are added up to calendar years" if is_incremental else "the year ends are taken"
        )
        steps.append(f"developments are read as {PERIODS[timing.step]}, and {action}")
    if not are_payments and (by_claim or timing.span < 12):
        parts = "claims" if by_claim else f"origins, which are {PERIODS[timing.span]},"
        steps.append(f"the {parts} are added up to years")
    if steps:
        block.report.note("info", "development", "; ".join(steps) + ".")


def _up_to_reference_date(cells: pd.DataFrame, block: Block, current_year: int) -> pd.DataFrame:
    """Without the part of the current year. A whole later year stays, for the gate to refuse."""
    is_later = cells["valued"] >= 12 * current_year
    moved = cells[is_later & (cells["cumulative"].fillna(0) != 0)]
    is_wrong_year = (moved["valued"] % 12 == DECEMBER).any() and not cells["is_payment"].all()
    if is_wrong_year:
        last = int(moved["valued"][moved["valued"] % 12 == DECEMBER].max())
        return cells[cells["valued"] <= last]
    if len(moved):
        message = f"{len(moved):,} amounts after the end of {current_year - 1} are not read."
        block.report.note("info", "development", message, moved["row"].min())
    return cells[~is_later]


def _month(valued: int) -> str:
    return f"{calendar.month_name[valued % 12 + 1]} {valued // 12}"


def _require_year_ends(cells: pd.DataFrame, timing: Timing) -> None:
    """Each calendar year must be seen to its end. A small book may lack an increment there."""
    book = cells["segment"].where(cells["basis"] != "incremental", "")
    last = cells["valued"].groupby([book, cells["valued"] // 12]).transform("max")
    short = cells[(last % 12 != DECEMBER) & (cells["valued"] == last)]
    if short.empty:
        return
    first = short.iloc[short["valued"].argmax()]
    labels, month = listed(short["label"].map(quoted)), _month(int(first["valued"]))
    if not (cells["valued"] % 12 == DECEMBER).any():
        kind = "valuation dates" if timing.labels["is_dated"].all() else "ages, read as months,"
        if timing.step < 12 and not timing.labels["is_dated"].all():
            kind = "ages"
        found = f"the {kind} {labels} do not end at a year end: the latest is in {month}"
    elif first["valued"] == cells["valued"][cells["segment"] == first["segment"]].max():
        found = (
            f"the latest diagonal, {quoted(first['label'])}, is in {month} and not at a year end"
        )
    else:
        found = f"the {PERIODS[timing.step]} of {first['segment']} stop in {month}"
    raise InputError(
        f"{found}. The benchmark needs whole years, as part of one would understate a year's "
        "movement (§5.5.3). Give the amounts at 31 December. If they are projected to that date, "
        "label them so.",
        row=int(first["row"]),
        column="development",
    )


def _require_each_once(cells: pd.DataFrame) -> None:
    if len(twice := cells[cells.duplicated([*_PART, "valued"])]):
        first = twice.iloc[0]
        raise InputError(
            f"{first['segment']} has this origin and the development {quoted(first['label'])} "
            f"twice ({len(twice):,} rows like it). Keep one. If the rows are claims, add a column "
            "`claim`; if they are payments, head their dates `payment date`.",
            row=int(first["row"]),
            column="development",
        )


def _warn_of_omissions(cells: pd.DataFrame, timing: Timing, block: Block) -> None:
    if (cells["claim"] != "").any():
        return
    parts = cells.groupby(_ORIGIN).agg(count=("start", "nunique"), row=("row", "min"))
    if len(lacking := parts[parts["count"] < 12 // timing.span].reset_index()):
        first = lacking.iloc[0]
        _warn(
            block,
            f"the origin {first['origin']} of {first['segment']} has only {first['count']} of its "
            f"{PERIODS[timing.span]} ({len(lacking):,} origins like it). The others",
            first["row"],
        )
    increments = cells[cells["basis"] == "incremental"].sort_values("valued")
    gaps = increments.groupby(_PART)["valued"].diff() > timing.step
    if gaps.any():
        first = increments[gaps].iloc[0]
        found = f"{first['segment']} lacks increments before {quoted(first['label'])}"
        _warn(block, f"{found} ({gaps.sum():,} gaps like it). They", first["row"])


def _warn_of_short_origins(cells: pd.DataFrame, timing: Timing, block: Block) -> None:
    """An origin may stop within a year that the others see to its end, as at 12, 24, 33 months."""
    cells = cells[(cells["basis"] != "incremental") & (cells["cumulative"].fillna(0) != 0)]
    is_last = cells["valued"] == cells.groupby(_ORIGIN)["valued"].transform("max")
    if timing.span == 12 and len(short := cells[is_last & (cells["valued"] % 12 != DECEMBER)]):
        first = short.iloc[0]
        block.report.note(
            "warning",
            "valuation_date",
            f"the origin {first['origin']} of {first['segment']} ends with "
            f"{quoted(first['label'])}, in {_month(first['valued'])}, which is no year end and is "
            f"not read ({len(short):,} like it). Give its amount at the end of that year.",
            first["row"],
            "development",
        )


def _warn(block: Block, subject: str, row: int) -> None:
    message = f"{subject} are taken as free of losses. Enter them, with 0 if they are."
    block.report.note("warning", "omitted_periods", message, row)


def _require_all_parts(cells: pd.DataFrame, block: Block) -> None:
    """A year's cumulative is the sum of its parts only if none of them has dropped out."""
    number = cells.groupby(_ORIGIN)["valued"].rank(method="dense")
    cells = cells.assign(
        number=number, last=number.groupby([cells[n] for n in _ORIGIN]).transform("max")
    )
    parts = cells.groupby(_PART, as_index=False).agg(
        first=("number", "min"), count=("number", "size"), last=("last", "max"), row=("row", "max")
    )
    if len(broken := parts[parts["first"] + parts["count"] <= parts["last"]]):
        first = broken.iloc[0]
        raise InputError(
            f"this part of the origin {first['origin']} of {first['segment']} lacks a year end "
            f"that its other parts have ({len(broken):,} like it), so their sum would be too low. "
            "Enter the cumulative, also where it has not moved.",
            row=int(first["row"]),
            column="cumulative",
        )
    if len(late := parts[(parts["first"] > 1) & (parts["claim"] == "")]):
        first = late.iloc[0]
        found = f"this part of the origin {first['origin']} of {first['segment']} lacks its first"
        _warn(block, f"{found} year ends ({len(late):,} like it). They", first["row"])


def _check_reach(payments: pd.DataFrame, block: Block, current_year: int) -> None:
    """A listing that starts late or ends early looks like years without payments."""
    if payments.empty:
        return
    first, last = payments["valued"].min(), payments["valued"].max()
    # So many a month make a last quarter without any more than chance.
    is_dense = len(payments[payments["valued"] > last - 12]) >= 24
    if first // 12 > payments["origin"].min():
        found = f"start in {_month(first)}, after the origin {payments['origin'].min()}"
    elif last < 12 * current_year - (3 if is_dense else 12):
        found = f"stop in {_month(last)}, before the end of {current_year - 1}"
    else:
        return
    message = (
        f"the payments {found}. The time without any is taken as such; check that none is missing."
    )
    block.report.note("warning", "omitted_periods", message, column="development")


def _summed(cells: pd.DataFrame, block: Block, rates: Mapping[str, float]) -> pd.DataFrame:
    """Sums as decimals, so that they equal those typed as such."""
    if not cells.duplicated(_CELL).any():
        return cells
    cells = _in_one_currency(cells, block, rates).sort_values("valued", kind="stable")
    groups = cells.groupby(_CELL, sort=False)
    totals = [Decimal(0)] * groups.ngroups
    numbers = groups.ngroup()
    for number, amount in zip(numbers.tolist(), cells["cumulative"].tolist(), strict=True):
        totals[number] += Decimal(repr(amount))
    is_last = ~numbers.duplicated(keep="last")
    return cells.assign(is_dash=groups["is_dash"].transform("all"))[is_last].assign(
        cumulative=[float(totals[number]) for number in numbers[is_last]]
    )


def _in_one_currency(cells: pd.DataFrame, block: Block, rates: Mapping[str, float]) -> pd.DataFrame:
    """A segment whose rows differ in their currency is converted before they are added up."""
    column = str(TRIANGLES.currency_column)
    is_mixed = cells.groupby("segment")[column].transform("nunique") > 1
    if not is_mixed.any():
        return cells
    rate = cells[column].map(dict(rates)).astype(float).where(is_mixed, 1.0)
    if len(unknown := cells[rate.isna()]):
        message = f"fx_rates has no rate for {unknown[column].iloc[0]}. Add it there."
        raise InputError(message, row=int(unknown["row"].iloc[0]), column=column)
    message = (
        "rows in different currencies, a blank being the SST's, are converted and then added up."
    )
    block.report.note("info", "development", message, cells["row"][is_mixed].min(), column)
    return cells.assign(
        cumulative=cells["cumulative"] * rate, **{column: cells[column].mask(is_mixed, "")}
    )
