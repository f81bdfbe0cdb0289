"""Numbers as people write them, and the decimal mark that a file uses."""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from schemas.reading.files.grid import DATE, NUMBER, bare, quoted

MARKS = {"point": ".", "comma": ","}
MARK_NAMES = {mark: name for name, mark in MARKS.items()}
# Places by which the decimal mark moves to the left, to give millions.
SHIFTS = {"millions": 0, "thousands": 3, "units": 6}
DOUBTFUL = r"^[-(]?[1-9]\d{0,2}[.,]\d{3}\)?$"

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
_DATES = re.compile(
    r"(?:(\d{4})[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.](\d{4})"
    r"|(?:\d\d?\.?[- ]?)?[^\W\d]{3,9}\.?[- ](?:\d\d?, )?(\d{4}))(?:[ T]\d\d?:[\d:.+Z APM]+)?",
)
_EARLIEST_DATE = 1910


class CellError(ValueError):
    """Why one value cannot be read. The caller knows its place."""


class Written(NamedTuple):
    """A number's exact value under each decimal mark with which it can be read."""

    values: dict[str, Decimal]
    is_percentage: bool = False


def written(cell: str) -> Written:
    """Every reading of a cell.

    >>> written("1’234.5").values, written("(65%)").values["."]
    ({'.': Decimal('1234.5')}, Decimal('-0.65'))
    >>> written("1.234").values
    {'.': Decimal('1.234'), ',': Decimal('1234')}
    """
    if cell.startswith(NUMBER):
        return Written(dict.fromkeys(".,", Decimal(bare(cell))))
    text = re.sub(r"(?<=\d)[.,]--?$", "", cell.translate(_PLAIN))
    if text.startswith("(") and text.endswith(")"):
        text = "-" + text[1:-1].strip()
    parts = _NUMBER.fullmatch(text)
    if not parts or (parts["sign"] and parts["minus"]):
        return Written({})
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
    return Written(values, bool(parts["per"]))


def exact(cell: str, mark: str | None, *, percentage: bool, insist: bool = True) -> Decimal:
    """A cell's value, where the file's decimal mark is `mark`, or is not known.

    Unless we `insist` on that mark, a number that only the other one can read is taken too.
    """
    if cell.startswith(DATE):
        raise CellError(
            f"the date {bare(cell)} stands where a number belongs. Excel makes dates of entries "
            "like 1.5: format the cell as a number and type it again."
        )
    values, is_percentage = written(cell)
    if not values or not all(value.is_finite() for value in values.values()):
        raise CellError(f"{quoted(cell)} is not a number. Write digits only, without a unit.")
    if is_percentage and not percentage:
        raise CellError(f"{quoted(cell)} is a percentage, which does not belong here.")
    if mark is not None and mark in values:
        return values[mark]
    if mark is not None and insist:
        raise CellError(
            f"{quoted(cell)} does not fit the decimal {MARK_NAMES[mark]} of this file's other "
            "numbers. Use one decimal mark throughout."
        )
    if len(readings := sorted(set(values.values()), key=abs)) > 1:
        raise CellError(
            f"{quoted(cell)} may be {readings[0]} or {readings[1]}. Write it without a thousands "
            "separator or with a fourth decimal, or set decimal_mark to this file's mark."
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


def whole(cell: str, mark: str | None, *, is_year: bool = False) -> int:
    """A whole number. A year may be written as a date.

    >>> whole("2021.0", ","), whole("31.12.2021", ",", is_year=True)
    (2021, 2021)
    """
    if is_year and (date := _DATES.fullmatch(bare(cell))):
        year = int(date[1] or date[2] or date[3])
        if year < _EARLIEST_DATE:
            raise CellError(
                f"{quoted(cell)} is how Excel shows a small number in a date format. Format the "
                "cell as a number."
            )
        return year
    if is_year and not written(cell).values:
        raise CellError(f"{quoted(cell)} is not a year. Write the year with its four digits.")
    value = exact(cell, mark, percentage=False, insist=False)
    if value != value.to_integral_value():
        raise CellError(f"{quoted(cell)} is not a whole number.")
    if abs(value) >= 2**63:
        raise CellError(f"{quoted(cell)} is too large to compute with. Check the number.")
    return int(value)


@dataclass
class Evidence:
    """What the numbers of one file say about its decimal mark."""

    votes: Counter[str] = field(default_factory=Counter)
    doubtful: set[str] = field(default_factory=set)
    doubtful_amounts: int = 0
    groups_otherwise: bool = False

    def add(self, cell: str, *, is_fraction: bool = False) -> None:
        """Hear one cell. A rate or share is never in the thousands, so it is never in doubt."""
        values = written(cell).values
        if len(values) == 1:
            self.votes.update(values.keys())
        elif len(set(values.values())) > 1:
            own = "." if "." in cell else ","
            if is_fraction:
                self.votes[own] += 1
            else:
                self.doubtful.add(own)
        elif values and re.search(r"\d[' ]\d", cell.translate(_PLAIN)):
            self.groups_otherwise = True

    def mark(
        self, separator: str, setting: str | None, alike: Collection["Evidence"] = ()
    ) -> str | None:
        """The decimal mark that the file shows or the setting gives, or None if it is in doubt.

        `alike` is the evidence of the case's other files with that separator.
        """
        if self.votes:
            return self.votes.most_common(1)[0][0]
        if not self.doubtful:
            return "."
        if separator == "," and self.doubtful == {"."}:
            # The file looks plain, so a setting that says otherwise settles nothing.
            return None if setting == "comma" and self.doubtful_amounts else "."
        own = min(self.doubtful) if len(self.doubtful) == 1 else None
        if own and self.groups_otherwise:
            return own
        if setting:
            return MARKS[setting]
        # No locale that separates cells by semicolons groups its thousands by commas.
        is_gainsaid = any(set(other.votes) == {"."} for other in alike)
        return own if (separator, own) == (";", ",") and not is_gainsaid else None

    def confirmed_by(self, others: Collection["Evidence"]) -> str | None:
        """The mark in the doubtful numbers, if it is the decimal mark of all `others` with one."""
        shown = {mark for other in others for mark in other.votes}
        return min(shown) if len(shown) == 1 and shown == self.doubtful else None
