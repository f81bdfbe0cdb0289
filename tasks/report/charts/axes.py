"""Axes with round ticks."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from tasks.report.formats import as_given


@dataclass(frozen=True)
class Axis:
    low: float
    high: float
    ticks: tuple[float, ...]
    logarithmic: bool = False

    def place(self, value: float) -> float:
        """Where a value lies, from 0 at the low end to 1 at the high end."""
        if self.logarithmic:
            return math.log(value / self.low) / math.log(self.high / self.low)
        return (value - self.low) / (self.high - self.low)


def linear(values: Iterable[float], intervals: int = 5) -> Axis:
    """An axis over zero and the finite values, in at most about so many intervals.

    >>> linear([-3, 42]).ticks
    (-10, 0, 10, 20, 30, 40, 50)
    """
    finite = [0.0, *(value for value in values if math.isfinite(value))]
    low, high = min(finite), max(finite)
    if high - low < 1e-9:
        low, high = 0.0, 1.0
    step = _round_step((high - low) / intervals)
    first, last = math.floor(low / step + 1e-6), math.ceil(high / step - 1e-6)
    return Axis(first * step, last * step, tuple(n * step for n in range(first, last + 1)))


def logarithmic(values: Iterable[float]) -> Axis:
    """An axis over the positive values.

    >>> logarithmic([3, 40]).ticks
    (2, 5, 10, 20, 50)
    """
    usable = [value for value in values if 0 < value < math.inf] or [1.0]
    low, high = min(usable), max(usable)
    if high < 1.01 * low:
        low, high = low / 1.5, high * 1.5
    powers = range(math.floor(math.log10(low)) - 1, math.ceil(math.log10(high)) + 2)
    marks = [digit * 10**power for power in powers for digit in (1, 2, 5)]
    low = max(mark for mark in marks if mark <= low * (1 + 1e-9))
    high = min(mark for mark in marks if mark >= high * (1 - 1e-9))
    ticks = [mark for mark in marks if low <= mark <= high]
    if len(ticks) > 8:
        ticks = [mark for mark in marks[::3] if low <= mark <= high]
    return Axis(low, high, tuple(ticks[:: math.ceil(len(ticks) / 8)]), logarithmic=True)


def yearly(first: int, last: int, most_ticks: int = 8) -> Axis:
    """An axis of whole years, with room for a column at each.

    >>> yearly(2015, 2025).ticks
    (2016, 2018, 2020, 2022, 2024)
    """
    step = max(1, round(_round_step((last - first + 1) / most_ticks)))
    ticks = tuple(year for year in range(first, last + 1) if year % step == 0)
    return Axis(first - 0.6, last + 0.6, ticks)


def label(tick: float) -> str:
    """A tick's text, short enough for the margin of a chart.

    >>> label(2500), label(0.1 + 0.2), label(1e-7)
    ('2,500', '0.3', '1e−07')
    """
    return as_given(tick) if abs(tick) < 1e6 else f"{tick:.3g}".replace("-", "−")


def _round_step(least: float) -> float:
    power: float = 10 ** math.floor(math.log10(least))
    return next(digit * power for digit in (1, 2, 5, 10) if digit * power >= least * (1 - 1e-9))
