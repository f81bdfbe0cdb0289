"""Whether a triangle's cells are cumulatives or increments: by what it says, and by their look."""

import re

import pandas as pd

from schemas.reading.files.cells import quoted
from schemas.reading.layout.block import Block
from schemas.reading.report import Report
from schemas.reading.spelling import fold, without_brackets
from schemas.tables import headings
from standre.errors import InputError

_BASES = {
    "incremental": r"in[ck]r[eé]ment|zuw[aä]chs|(non|not|nicht|de|un)[- ]?[ck]umul",
    "cumulative": r"(?<!non.)(?<!not.)(?<!nicht.)\b(a[ck])?[ck]umul",
}
_PAYMENT_DATES = {fold(heading) for heading in headings.PAYMENT_DATES}
_PAYMENT = re.compile(r"(?i)payment\b|zahlung\b|paiement\b|pagamento")
_NO_PAYMENT = re.compile(r"(?i)incurred|reported")
_SHORTEST_MONTH = 28


def _by_heading(block: Block) -> str:
    heading = block.headings.get("cumulative", "")
    if re.search(_BASES["incremental"], heading, re.IGNORECASE):
        return "incremental"
    return "cumulative" if re.search(r"(?i)cum|kumul", heading) else ""


def are_payments(block: Block, developments: pd.DataFrame, heading: str) -> bool:
    """Whether each row is one payment on its day, and not a cell of a triangle."""
    if block.spread or not (developments["day"] > 0).any():
        return False
    basis, amounts = _by_heading(block), block.headings["cumulative"]
    on_any_day = developments["day"].between(2, _SHORTEST_MONTH - 1).mean() > 0.5
    is_named = fold(without_brackets(heading)) in _PAYMENT_DATES
    if is_named and basis != "cumulative" and (basis or not _NO_PAYMENT.search(amounts)):
        return True
    if on_any_day and (basis == "incremental" or (not basis and _PAYMENT.search(amounts))):
        return True
    if is_named or (on_any_day and developments["month"].nunique() > 4):
        raise InputError(
            f"the rows look like single payments on their days, but {quoted(amounts)} may be a "
            "claim's amount to date. Head single payments `incremental`. Amounts to date need the "
            "same valuation dates for all claims.",
            column="cumulative",
        )
    return False


def bases_of(cells: pd.DataFrame, block: Block) -> "pd.Series[str]":
    """Each cell's basis, by its row, the heading or the title; blank where nothing says."""
    heading = _by_heading(block) or ("incremental" if cells["is_payment"].all() else "")
    named = [basis for basis, words in _BASES.items() if re.search(words, block.title, re.I)]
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


def check_is_cumulative(cells: pd.DataFrame, report: Report) -> None:
    """Nothing says what the triangle holds, so it must at least look cumulative."""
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


def check_is_incremental(cells: pd.DataFrame, block: Block) -> None:
    """Increments that all but never fall are cumulatives, whatever a title has made of them."""
    by_title = not _by_heading(block) and "basis" not in block.cells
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
