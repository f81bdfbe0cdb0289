"""What a file states about its figures, held against how the case reads them.

A currency or unit in a column's heading is plain, so a contradiction is refused. One in a title, a
note or a number format may be about something else, so it is a warning. Nothing is converted by
them: a case has one unit, and a row's currency has its own column.
"""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from schemas.reading.conventions import Conventions
from schemas.reading.files.cells import Mask, quoted
from schemas.reading.layout.block import Block, Remark
from schemas.reading.layout.headings import date_in
from schemas.reading.layout.periods import Dated, periods_in
from schemas.reading.layout.units import Stated, currency_named, stated_by_format, stated_in
from schemas.reading.report import listed
from schemas.tables.spec import Table

# What release 0.1 found in a title. That warning keeps its name, and its reach.
_TITLE_UNITS = {
    "thousands": r"thousand|tausend|\btsd\b|millier|\b[tk](chf|eur|usd|gbp)\b|\D['’ (]000s?\b",
    "millions": r"million|\bmio\b|\bmn\b|\bm(chf|eur|usd|gbp)\b|\b(chf|eur|usd|gbp) ?m\b",
}
_AT_THE_REFERENCE_DATE = (
    *("triangles", "aer_reserves", "aer_history", "aep_history", "large_losses", "portfolio"),
    *("balance_sheet", "yield_curves", "fx_rates", "retrocessionaires", "natr_reserves"),
)
_AS_AT = re.compile(
    r"(?i)\b(as[ _]?(at|of)|at|per|stand|\w*stichtag|valu(ation|ed)|reference|bewertung\w*|a[ul]"
    r"|cut[- ]?off)([ _]date)?\b:?"
)
_YEAR_END = re.compile(r"(?i)\b(ye(?!ar)|eoy|year[- ]?end|ende?\b|jahresende|fine?\b)")
_OWN_CURRENCIES = re.compile(
    r"(?i)(?<!from )(?<!aus )\b((original|local|transaction|contract) (currenc|ccy)"
    r"|(original|landes|vertrags)w(ä|ae)hrung|(devises?|monnaies?) (d.origine|originale|locale)"
    r"|valut[ae] (original|local|d.origin))"
)
_NOT = r"(?<!non.)(?<!not.)(?<!nicht.)\b"
# Reserves that a table must not hold: the words for them, and those for the right kind.
_DISCOUNTED = (
    rf"{_NOT}(discounted|diskontiert|abgezinst|barwert|present value|escompté|attualizzat)",
    r"undis[ck]|nominal",
)
_GROSS = (r"\b(gross\b|brutto|brute?s?\b|lord[eio]\b)", r"\bnet|nach retro|eigenbehalt")
_OTHER_RESERVES = {
    "aer_reserves": {"discounted": _DISCOUNTED, "gross": _GROSS},
    "portfolio": {"discounted": _DISCOUNTED},
}
_KINDS = {
    "paid": r"paid|payment|zahlung|bezahlt|paiement|payé|pagament|pagato",
    "incurred": r"incurred|\breported\b(?! (in|by|to|on|as))|aufwand|charge|costo",
}
_SHORTEST_MONTH = 28
# From this day on, a date in December may be the year's last working day.
_LAST_DAYS = 24


class _Statement(NamedTuple):
    source: str
    stated: Stated
    row: int | None = None
    column: str = ""
    cells: Mask | None = None
    """The cells that it is about, if not all."""
    is_heading: bool = False


def check_statements(block: Block, table: Table, conventions: Conventions, read: Mask) -> None:
    """Report each currency, unit or date that contradicts the case. `read` are the rows of data."""
    amounts = [
        name for name in table.amounts if name in block.cells and block.cells[name].filled.any()
    ]
    has_unit_warning = bool(set(table.amounts) & set(block.cells)) and _warn_of_title(
        block, conventions
    )
    seen: set[frozenset[str]] = set()
    for each in _statements(block, table, amounts):
        scales, currencies = each.stated.scales, each.stated.currencies
        is_known = scales in seen or (has_unit_warning and not each.is_heading)
        if scales and conventions.unit not in scales and not is_known:
            seen.add(scales)
            message = (
                f"{each.source} speaks of {listed(sorted(scales))}, but amounts are read in "
                f"{conventions.unit}. {conventions.unit_remedy}"
            )
            _report(block, each, "stated_unit", message)
        if currencies and currencies not in seen and conventions.sst_currency:
            about = read if each.cells is None else read & each.cells
            if others := _currencies(block, table, conventions.sst_currency, about) - currencies:
                seen.add(currencies)
                named = (
                    "USD or other dollars" if len(currencies) > 4 else listed(sorted(currencies))
                )
                remedy = "Convert them"
                if table.currency_column:
                    remedy = f"Name their currency in a column {table.currency_column}"
                message = (
                    f"{each.source} speaks of {named}, but the figures are read in "
                    f"{listed(sorted(others))}. {remedy}, or correct what it says."
                )
                _report(block, each, "stated_currency", message)
    if amounts and conventions.sst_currency:
        _check_own_currencies(block, table, conventions.sst_currency)
    if table.name in _AT_THE_REFERENCE_DATE and conventions.current_year:
        _check_dates(block, conventions.current_year - 1)
    if conventions.current_year:
        _check_dated_headings(block, table, conventions.current_year)
    _check_kind_of_reserves(block, table)


def check_paid_or_incurred(block: Block, kinds: Mapping[str, str]) -> None:
    """Hold a triangle's heading, or else its title, against what aer_segments calls it."""
    for text in (block.headings.get("cumulative", ""), block.title):
        said = [kind for kind, words in _KINDS.items() if re.search(words, text, re.IGNORECASE)]
        if others := [s for s, kind in kinds.items() if kind and said and kind not in said]:
            message = (
                f"{quoted(text)} speaks of {said[0]} amounts, but aer_segments calls the triangle "
                f"of {listed(others)} {kinds[others[0]]}. Correct one of the two."
            )
            block.report.note("warning", "stated_basis", message)
        if said:
            return


def _check_kind_of_reserves(block: Block, table: Table) -> None:
    for kind, (wrong, right) in _OTHER_RESERVES.get(table.name, {}).items():
        if any(re.search(right, remark.text, re.IGNORECASE) for remark in block.remarks):
            continue
        for remark in [r for r in block.remarks if re.search(wrong, r.text, re.IGNORECASE)][:1]:
            message = (
                f"the {remark.place} {quoted(remark.text)} speaks of {kind} figures, but the "
                f"reserves here must not be {kind}. Correct them, or what it says."
            )
            block.report.note("warning", "stated_basis", message, remark.row)


def _check_dated_headings(block: Block, table: Table, current_year: int) -> None:
    """A plan is for the current year, and a balance is at the end of the year before."""
    for column in (each for each in table.columns if each.kind == "number"):
        heading = block.headings.get(column.name, "")
        years = {current_year - 1, current_year}
        if column.name in ("premium", "loss_ratio"):
            years = {current_year}
        elif table.name in _AT_THE_REFERENCE_DATE:
            years = {current_year - 1}
        if (dated := date_in(heading)) and not _ends_one_of(dated[1], years):
            message = (
                f"the heading {quoted(heading)} has a date, but not the end of "
                f"{' or '.join(map(str, sorted(years)))}. Give those figures, or correct it."
            )
            block.report.note("warning", "valuation_date", message, column=column.name)


def _ends_one_of(date: Dated, years: set[int]) -> bool:
    return date.year in years and date.month == 12 and not 0 < date.day < _LAST_DAYS


def _check_own_currencies(block: Block, table: Table, sst_currency: str) -> None:
    """Amounts "in original currency" need a column that says which."""
    column = table.currency_column
    if not column or (column in block.cells and block.cells[column].filled.any()):
        return
    for remark in block.remarks:
        if _OWN_CURRENCIES.search(remark.text) and not stated_in(remark.text).currencies:
            message = (
                f"the {remark.place} {quoted(remark.text)} speaks of the figures' own currencies, "
                f"but all are read in {sst_currency}. Name them in a column {column}, or correct "
                "what it says."
            )
            block.report.note("warning", "stated_currency", message, remark.row)
            return


def _report(block: Block, statement: _Statement, rule: str, message: str) -> None:
    if statement.is_heading:
        block.report.refuse(message, column=statement.column)
    else:
        block.report.note("warning", rule, message, statement.row, statement.column)


def _statements(block: Block, table: Table, amounts: list[str]) -> Iterator[_Statement]:
    for name, stated in block.units.items():
        source = f"the heading {quoted(block.headings[name])}"
        if name in amounts or (table.name, name) == ("fx_rates", "rate"):
            yield _Statement(source, stated, column=name, is_heading=True)
        elif amounts and name in table.key and (stated.currencies or not stated.months):
            yield _Statement(source, stated, column=name)
    for remark in block.remarks if amounts else ():
        yield _Statement(
            f"the {remark.place} {quoted(remark.text)}", stated_in(remark.text), remark.row
        )
    for name in amounts:
        formats = block.cells[name].formats
        for code in dict.fromkeys(() if formats is None else formats):
            if code:
                cells = formats == code
                row = int(block.rows[cells].min())
                yield _Statement(
                    f"the number format {code}", stated_by_format(code), row, name, cells
                )


def _currencies(block: Block, table: Table, sst_currency: str, rows: Mask) -> set[str]:
    """Those in which the amounts of these rows are read."""
    if table.currency_column not in block.cells:
        return {sst_currency} if rows.any() else set()
    named = block.cells[table.currency_column].filter(rows).texts.unique().to_pylist()
    return {currency_named(text) or text.upper() or sst_currency for text in named}


def _warn_of_title(block: Block, conventions: Conventions) -> bool:
    unit = conventions.unit
    named = [u for u, words in _TITLE_UNITS.items() if re.search(words, block.title, re.I)]
    if not named or unit in named:
        return False
    block.report.note(
        "warning",
        "title_unit",
        f"the title {quoted(block.title)} speaks of {named[0]}, but amounts are read in {unit}. "
        f"{conventions.unit_remedy}",
    )
    return True


def _check_dates(block: Block, last_year: int) -> None:
    in_columns = (
        Remark(f"{heading} {text}", "column", None)
        for heading, cells in block.unread.items()
        if _AS_AT.match(heading) and len(texts := cells.sample()) == 1
        for text in texts
    )
    for remark in (*block.remarks, *in_columns):
        dates = list(_valuation_dates(remark, last_year))
        if dates and not any(_ends_one_of(date, {last_year}) for date in dates):
            block.report.note(
                "warning",
                "valuation_date",
                f"the {remark.place} {quoted(remark.text)} gives another date than the reference "
                f"date, the end of {last_year}. Give the figures at that date, or correct it.",
                remark.row,
            )
            return


def _valuation_dates(remark: Remark, last_year: int) -> Iterator[Dated]:
    """The dates that follow words like "as at"; in a title, year ends and last year's quarters.

    A date after the reference date that ends no quarter is when the file was made.
    """
    words = list(re.finditer(r"[^\s,;()]+", remark.text[:300]))
    leads = [lead.end() for lead in _AS_AT.finditer(remark.text[:300])]
    end = 0
    for at, word in enumerate(words):
        labels = (
            " ".join(each[0] for each in words[at : at + count]).rstrip(".") for count in (3, 2, 1)
        )
        label, date = next(((each, p) for each in labels for p in periods_in(each)), ("", None))
        if word.start() < end or not isinstance(date, Dated):
            continue
        is_year = date.months == 12
        if is_year and not _YEAR_END.search(label):
            continue
        end = word.start() + len(label)
        is_led = any(word.start() - 1 <= lead <= end for lead in leads)
        ends_quarter = date.month % 3 == 0 and not 0 < date.day < _SHORTEST_MONTH
        if (is_led and (ends_quarter or date.year <= last_year)) or (
            remark.place == "title" and ends_quarter and (is_year or date.year == last_year)
        ):
            yield date
