"""Numbers as a reader sees them. The workbook and `standre show` keep the full precision."""

import math
from collections.abc import Iterable

BLANK = "–"
INFINITE = "infinite"


def decimals(values: Iterable[float]) -> int:
    """How many decimals amounts need, so that the largest shows at least three digits.

    >>> decimals([277.2, 3.0]), decimals([27.72]), decimals([0.0277])
    (1, 2, 4)
    """
    largest = max((abs(value) for value in values if math.isfinite(value)), default=0.0)
    if largest >= 100 or largest < 1e-9:
        return 1
    return max(2, 2 - math.floor(math.log10(largest)))


def amount(value: float, places: int | None = None, *, signed: bool = False) -> str:
    """An amount, or a dash where there is none.

    >>> amount(-1234.56), amount(-0.01, 1), amount(2.5, signed=True), amount(math.inf)
    ('−1,234.6', '0.0', '+2.50', 'infinite')
    """
    if math.isnan(value):
        return BLANK
    if math.isinf(value):
        return INFINITE
    places = decimals([value]) if places is None else places
    sign = "+" if signed and round(value, places) else ""
    return f"{value:{sign}z,.{places}f}".replace("-", "−")


def percent(value: float, places: int = 1, *, signed: bool = False) -> str:
    """A fraction in per cent. A small one is not shown as none.

    >>> percent(0.1234), percent(0.00001), percent(0)
    ('12.3%', '<0.1%', '0.0%')
    """
    if not math.isfinite(value):
        return amount(value)
    if not signed and 0 < 100 * value < 0.5 * 10**-places:
        return f"<{10**-places:.{places}f}%"
    return amount(100 * value, places, signed=signed) + "%"


def ratio_text(ratio: float, places: int = 0) -> str:
    """An SST ratio. One that falls short of 100% is never rounded up to it.

    >>> ratio_text(0.996), ratio_text(0.9996, 1), ratio_text(1.004), ratio_text(0.856)
    ('99%', '99.9%', '100%', '86%')
    """
    return percent(ratio_to_show(ratio, places), places)


def ratio_to_show(ratio: float, places: int) -> float:
    """An SST ratio, lowered just so far that in per cent, with `places`, it is not 100 unduly."""
    return min(ratio, 1 - 10.0 ** -(places + 2)) if ratio < 1 else ratio


def significant(value: float) -> str:
    """A parameter, frequency or return period, to three digits or to the unit.

    >>> [significant(value) for value in (1.9, 0.012345, 12345.6, 3e-9)]
    ['1.90', '0.0123', '12,346', '3.0e−09']
    """
    if not math.isfinite(value) or not value:
        return amount(value, 0)
    if not 1e-5 <= abs(value) < 1e7:
        return f"{value:.1e}".replace("-", "−")
    return amount(value, max(0, 2 - math.floor(math.log10(abs(float(f"{value:.3g}"))))))


def as_given(value: float) -> str:
    """A figure that someone typed, without added zeros.

    >>> as_given(1500.0), as_given(0.25)
    ('1,500', '0.25')
    """
    return f"{value:z,.10g}".replace("-", "−")


def counted(count: int, noun: str) -> str:
    """A count with its noun.

    >>> counted(1, "warning"), counted(1200, "year")
    ('1 warning', '1,200 years')
    """
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def ratio(part: float, whole: float) -> float:
    """The quotient, or a blank where there is no whole."""
    return part / whole if abs(whole) > 1e-12 else math.nan
