"""Numbers as people write them."""

import re
from decimal import Decimal
from typing import NamedTuple

from schemas.reading.files.cells import (
    Cell,
    Kind,
    quoted,
)
from schemas.reading.layout.periods import Dated, periods_in

MARKS = {"point": ".", "comma": ","}
MARK_NAMES = {mark: name for name, mark in MARKS.items()}
# Places by which the decimal mark moves to the left, to give millions.
SHIFTS = {"millions": 0, "thousands": 3, "units": 6}

_PLAIN = str.maketrans("’‘ʼ´`−–\xa0\u202f\u2009\u2007", "'''''--    ")
_NUMBER = re.compile(
    r"(?P<sign>[-+]?) ?(?P<digits>[\d.,][\d.,' ]{0,400}?)(?:[eE](?P<exponent>[-+]?\d{1,3}))?"
    r" ?(?P<per>[%‰]?)(?P<minus>-?)",
    re.ASCII,
)
_DIGITS = {
    mark: re.compile(rf"(\d*|[1-9]\d{{0,2}}(['{group} ])\d{{3}}(?:\2\d{{3}})*)(?:[{mark}](\d*))?")
    for mark, group in (".,", ",.")
}
_EARLIEST_DATE = 1910


class CellError(ValueError):
    """Why one value cannot be read. The caller knows its place."""


class Readings(NamedTuple):
    """A number's exact value under each decimal mark with which it can be read."""

    values: dict[str, Decimal]
    is_percentage: bool = False


def readings_of(cell: Cell) -> Readings:
    """What a cell's number is if the decimal mark is a point, and what if it is a comma.

    >>> readings_of(Cell("1’234.5")).values, readings_of(Cell("(65%)")).values["."]
    ({'.': Decimal('1234.5')}, Decimal('-0.65'))
    >>> readings_of(Cell("1.234")).values
    {'.': Decimal('1.234'), ',': Decimal('1234')}
    """
    if cell.kind == Kind.NUMBER:
        return Readings(dict.fromkeys(".,", Decimal(cell.text)))
    text = re.sub(r"(?<=\d)[.,]--?$", "", cell.text.translate(_PLAIN))
    if text.startswith("(") and text.endswith(")"):
        text = "-" + text[1:-1].strip()
    parts = _NUMBER.fullmatch(text)
    if not parts or (parts["sign"] and parts["minus"]):
        return Readings({})
    sign = "-" if parts["minus"] else parts["sign"]
    exponent = int(parts["exponent"] or 0) - {"": 0, "%": 2, "‰": 3}[parts["per"]]
    values = {}
    for mark, pattern in _DIGITS.items():
        digits = pattern.fullmatch(parts["digits"])
        if digits and (digits[1] or digits[3]):
            whole = digits[1].replace(digits[2] or " ", "")
            values[mark] = Decimal(f"{sign}{whole}.{digits[3] or ''}e{exponent}")
    if (parts["per"] or parts["exponent"]) and len(set(values.values())) > 1:
        values = {mark: value for mark, value in values.items() if mark in parts["digits"]}
    return Readings(values, bool(parts["per"]))


def exact_number(cell: Cell, mark: str | None, *, percentage: bool, insist: bool = True) -> Decimal:
    """A cell's value, where the file's decimal mark is `mark`, or is not known.

    Unless we `insist` on that mark, a number that only the other one can read is taken too.
    """
    if cell.kind == Kind.DATE:
        raise CellError(
            f"the date {cell.text} stands where a number belongs. Excel makes dates of entries "
            "like 1.5: format the cell as a number and type it again."
        )
    values, is_percentage = readings_of(cell)
    if not values or not all(value.is_finite() for value in values.values()):
        raise CellError(f"{quoted(cell.text)} is not a number. Write digits only, without a unit.")
    if is_percentage and not percentage:
        raise CellError(f"{quoted(cell.text)} is a percentage, which does not belong here.")
    if mark is not None and mark in values:
        return values[mark]
    if mark is not None and insist:
        raise CellError(
            f"{quoted(cell.text)} does not fit the decimal {MARK_NAMES[mark]} of this file's other "
            "numbers. Use one decimal mark throughout."
        )
    if len(readings := sorted(set(values.values()), key=abs)) > 1:
        raise CellError(
            f"{quoted(cell.text)} may be {readings[0]} or {readings[1]}. Write it without a "
            "thousands separator or with a fourth decimal, or set decimal_mark to this file's mark."
        )
    return readings[0]


def scaled(value: Decimal, shift: int) -> float:
    """The float nearest to `value` with its decimal mark moved left; no rounding comes before.

    >>> scaled(Decimal("4100.1"), 3) == 4.1001
    True
    """
    sign, digits, exponent = value.as_tuple()
    number = float(Decimal((sign, digits, int(exponent) - shift)))
    if abs(number) > 1e100:
        raise CellError(f"{value:.3g} is too large to compute with. Check the number.")
    return number + 0.0


def whole_number(cell: Cell, mark: str | None, *, is_year: bool = False) -> int:
    """A whole number. A year may be written as a date.

    >>> whole_number(Cell("2021.0"), ","), whole_number(Cell("31.12.2021"), ",", is_year=True)
    (2021, 2021)
    """
    date = next(iter(periods_in(cell.text)), None) if is_year else None
    if isinstance(date, Dated) and not date.is_split:
        return year_of(cell, date)
    if is_year and not readings_of(cell).values:
        raise CellError(f"{quoted(cell.text)} is not a year. Write the year with its four digits.")
    value = exact_number(cell, mark, percentage=False, insist=False)
    if value != value.to_integral_value():
        raise CellError(f"{quoted(cell.text)} is not a whole number.")
    if abs(value) >= 2**63:
        raise CellError(f"{quoted(cell.text)} is too large to compute with. Check the number.")
    return int(value)


def year_of(cell: Cell, period: Dated) -> int:
    """The year of the `period` that a cell names."""
    if period.day and period.year < _EARLIEST_DATE:
        raise CellError(
            f"{quoted(cell.text)} is how Excel shows a small number in a date format. Format the "
            "cell as a number."
        )
    return period.year
