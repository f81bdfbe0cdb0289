"""The labels of origins and developments as a file writes them, and those of a year later."""

import re
from collections.abc import Sequence

from schemas.reading.layout.periods import Age, Dated, periods_in
from standre_app.analyses.roll.sheets import Value


def number_in(cell: str) -> int | None:
    """The year of a date, or the number of an age.

    >>> [number_in(cell) for cell in ("Dez 25", "UY2016", "202512", "12 mths", "1.5", "")]
    [2025, 2016, 2025, 12, None, None]
    """
    period = next(iter(periods_in(cell)), None)
    if isinstance(period, Age):
        return int(period.periods) if float(period.periods).is_integer() else None
    return period.year if period else None


def relabelled(cell: str, number: int) -> Value:
    """The label with another year or age. ValueError if that is not written in digits.

    >>> [relabelled(cell, 2026) for cell in ("2025/26", "31.12.25", "20251231", "2025*")]
    ['2026/27', '31.12.26', 20261231, 2026]
    """
    old, text = number_in(cell) or 0, cell.removesuffix(" 00:00:00").rstrip("*")
    period = next(iter(periods_in(cell)), None)
    if isinstance(period, Dated) and period.is_split:
        text = re.sub(r"\d+", lambda digits: _raised(digits[0], number - old), text)
    elif str(old) in text:
        text = text.replace(str(old), str(number), 1)
    else:
        text = f"{number % 100:02}".join(text.rsplit(f"{old % 100:02}", 1))
    if number_in(text) != number:
        raise ValueError(f"{cell} has no number to raise")
    return int(text) if text.isdecimal() else text


def _raised(digits: str, years: int) -> str:
    return f"{(int(digits) + years) % 10 ** len(digits):0{len(digits)}}"


def of_next_year(labels: Sequence[str], years: int) -> list[Value]:
    """The labels that follow these, which span so many `years` of development if they are ages.

    >>> of_next_year(["0", "1", "2"], 3), of_next_year(["6m", "12m", "18m", "24m"], 2)
    ([3], ['30m', '36m'])
    >>> of_next_year(["Dec 24", "Jun 25", "Dec 25"], 0)
    ['Jun 26', 'Dec 26']
    """
    numbered = sorted(((number_in(label) or 0, label) for label in labels), key=lambda n: n[0])
    last = numbered[-1][0]
    if are_dates(labels):
        return [relabelled(label, last + 1) for year, label in numbered if year == last]
    a_year = -(-len(numbered) // years)
    step = a_year * (last - numbered[-2][0])
    return [relabelled(label, age + step) for age, label in numbered[-a_year:]]


def are_dates(labels: Sequence[str]) -> bool:
    return all(isinstance(periods_in(label)[0], Dated) for label in labels)


def is_within_a_month(label: str) -> bool:
    """Whether it is a day other than a month's first or last."""
    return any(isinstance(each, Dated) and 1 < each.day < 28 for each in periods_in(label))
