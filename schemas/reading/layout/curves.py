"""Yield curves as they are published: currencies or countries across, and the terms down the side.

Their corner may say anything or nothing, and rows of parameters may stand above the first term.
EIOPA's monthly workbook has all of that.
"""

import re
from collections.abc import Collection, Mapping, Sequence

from schemas.reading import limits
from schemas.reading.files.cells import Cell, quoted
from schemas.reading.files.grid import Grid
from schemas.reading.layout.header import Header
from schemas.reading.layout.headings import Match, match_of
from schemas.reading.layout.periods import periods_in, whole_years
from schemas.reading.layout.units import currency_named
from schemas.reading.report import Report, listed
from schemas.reading.spelling import fold
from schemas.tables.spec import Table
from standre.errors import InputError

# EIOPA's columns that have a currency of their own. Those of the euro's members repeat its curve.
_COUNTRIES = {
    "Switzerland": "CHF", "United Kingdom": "GBP", "United States": "USD", "Japan": "JPY",
    "Australia": "AUD", "Brazil": "BRL", "Bulgaria": "BGN", "Canada": "CAD", "Chile": "CLP",
    "China": "CNY", "Colombia": "COP", "Czech Republic": "CZK", "Czechia": "CZK", "Denmark": "DKK",
    "Hong Kong": "HKD", "Hungary": "HUF", "Iceland": "ISK", "India": "INR", "Malaysia": "MYR",
    "Mexico": "MXN", "New Zealand": "NZD", "Norway": "NOK", "Poland": "PLN", "Romania": "RON",
    "Russia": "RUB", "Singapore": "SGD", "South Africa": "ZAR", "South Korea": "KRW",
    "Sweden": "SEK", "Taiwan": "TWD", "Thailand": "THB", "Turkey": "TRY", "Türkiye": "TRY",
}  # fmt: skip
_BY_COUNTRY = {fold(country): code for country, code in _COUNTRIES.items()}
_BESIDE_A_CURRENCY = re.compile(
    r"(?i)\b(spot|rates?|yields?|curves?|zero|risk[- ]free|rfr|zins(en|satz|kurve)?|taux"
    r"|tass[oi]|in)\b|[%()\[\]_]"
)
_MOST_PARAMETER_ROWS = 15
_EIOPA_PARAMETERS = {"llp", "ufr"}
# As in EUR_31_12_2025_SWP_LLP_20_EXT_40_UFR_3.30.
_EIOPA_DATE = re.compile(r"[A-Z]{2,3}_(\d\d?)_(\d\d?)_(\d{4})_")


def currency_of(heading: str) -> str:
    """The currency whose curve stands under this heading; blank if it names none.

    >>> currency_of("CHF spot (%)"), currency_of("United States"), currency_of("Austria")
    ('CHF', 'USD', '')
    """
    plain = _BESIDE_A_CURRENCY.sub(" ", heading[:60]).strip()
    return currency_named(plain) or _BY_COUNTRY.get(fold(plain), "")


def curve_header(
    grid: Grid, table: Table, known: Mapping[str, Match], report: Report
) -> Header | None:
    """The header of curves that stand side by side, or one below the other under a blank corner."""
    top = grid.head(limits.HEADER_ROW)
    for index, row in enumerate(top):
        currencies = {at: code for at, cell in enumerate(row) if (code := currency_of(cell.text))}
        names = {found.name for cell in row if (found := match_of(cell.text, table, known))}
        if {"currency", "term"} <= names:
            return None
        if not currencies:
            continue
        start = _first_term(top, index, min(currencies))
        is_nearest = start and not any(
            currency_of(below[at].text) for below in top[index + 1 : start[0]] for at in currencies
        )
        if start and is_nearest:
            return _side_by_side(
                top, index, currencies, start, table, known, report, grid.first_row
            )
        if (
            index
            and len(currencies) == 1
            and (header := _one_below_another(top, index, min(currencies)))
        ):
            return header
    return None


def _first_term(top: Sequence[Sequence[Cell]], index: int, before: int) -> tuple[int, int] | None:
    """The row and column of the term 1, if it stands a little below and left of the currencies."""
    for row in range(index + 1, min(index + 2 + _MOST_PARAMETER_ROWS, len(top))):
        for column in reversed(range(before)):
            above = (each[column].text for each in top[index + 1 : row])
            if whole_years(top[row][column].text) == 1 and not any(map(periods_in, above)):
                return row, column
    return None


def _side_by_side(
    top: Sequence[Sequence[Cell]],
    index: int,
    currencies: Mapping[int, str],
    start: tuple[int, int],
    table: Table,
    known: Mapping[str, Match],
    report: Report,
    first_row: int,
) -> Header | None:
    first_term, side = start
    headings = [cell.text for cell in top[index]]
    matches = [match_of(heading, table, known) for heading in headings]
    terms = [at for at, found in enumerate(matches) if found and found.name == "term"]
    between = [row for row in top[index + 1 : first_term] if any(row)]
    # With our headings beside it or below it, this row is no header of published curves.
    below = (match_of(cell.text, table, known) for row in between for cell in row[side + 1 :])
    if terms not in ([], [side]) or any(below):
        return None
    captions = ["(%)"] * _are_in_per_cent(headings, between, currencies, first_row + index)
    if not terms:
        captions.append(headings[side])
        headings[side] = "term"
    parameters = [row[side].text for row in between if row[side]]
    if parameters:
        message = f"the rows {listed(map(quoted, parameters))} above the first term are not read."
        report.note("info", "ignored_row", message, first_row + index + 1)
    dates = (_EIOPA_DATE.match(cell.text) for row in between for cell in row)
    captions += [f"as at {day[1]}.{day[2]}.{day[3]}" for day in dates if day][:1]
    has_countries = any(fold(headings[at]) in _BY_COUNTRY for at in currencies)
    others = [
        at for at, each in enumerate(headings) if each and at != side and at not in currencies
    ]
    if has_countries and others:
        names = listed(quoted(headings[at]) for at in others)
        message = f"{names}: these have no currency of their own, and are not read."
        report.note("info", "ignored_column", message, first_row + index)
    return Header(
        index,
        first_term - 1,
        [currencies.get(at, heading) for at, heading in enumerate(headings)],
        ", ".join(filter(None, captions)),
        frozenset(others if has_countries else ()),
        is_from_eiopa={fold(name) for name in parameters} >= _EIOPA_PARAMETERS,
    )


def _are_in_per_cent(
    headings: Sequence[str], below: Sequence[Sequence[Cell]], curves: Collection[int], row: int
) -> bool:
    """Whether the header says so. Said of some curves only, it may or may not hold for all."""
    marked = {at for cells in below for at, cell in enumerate(cells) if cell.text in ("%", "in %")}
    marked |= {at for at in curves if "%" in headings[at]}
    if marked & set(curves) and (unmarked := [at for at in curves if at not in marked]):
        raise InputError(
            "some curves are headed as per cent, but not "
            f"{listed(quoted(headings[at]) for at in unmarked)}. Give all in one unit, and head "
            "them alike.",
            row=row,
        )
    return bool(marked)


def _one_below_another(top: Sequence[Sequence[Cell]], index: int, side: int) -> Header | None:
    headings = [cell.text for cell in top[index - 1]]
    terms = [whole_years(heading) for heading in headings[side + 1 : side + 3]]
    if terms != [1, 2] or any(headings[:side]):
        return None
    corner, headings[side] = headings[side], "currency"
    return Header(index - 1, index - 1, headings, corner)
