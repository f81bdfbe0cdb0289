"""Retro years: the part of the current accident year that a contract covers (§4.3.4.1, §7.5)."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from standre.arguments import array, instance, number, numbers, store
from standre.arrays import FloatArray, IntArray
from standre.errors import InputError


@dataclass(frozen=True)
class RetroYear:
    """The part of the current accident year that one contract period covers (§7.5).

    Shares of 0 and 1 (losses occurring) are dates, and say by themselves which treaties see the
    same loss. Shares in between (risks attaching) are disjoint parts of a loss within a calendar,
    and independent of those of another calendar.

    Args:
        name: Of the retro year.
        intervals: The lengths of the parts into which the year is cut, a(k). They sum to 1.
        shares: For each interval, the proportion that is covered of a loss in it, b(k).
        selected_annual_share: The proportion of an annual aggregate that is covered (§7.6).
            Left out, it is the mean of `shares` over the year.
        calendar: Names the series of risks-attaching years that this one belongs to.

    >>> RetroYear("from April", intervals=(0.25, 0.75), shares=(0.0, 1.0)).annual_share
    0.75
    """

    name: str
    intervals: tuple[float, ...]
    shares: tuple[float, ...]
    selected_annual_share: float | None = None
    calendar: str = ""

    def __post_init__(self) -> None:
        instance(self.name, "name", str)
        instance(self.calendar, "calendar", str)
        intervals = numbers(self.intervals, "intervals", "from 0 to 1")
        shares = array(self.shares, "shares", intervals.shape, "from 0 to 1")
        if abs(intervals.sum() - 1) > 1e-5:
            raise InputError(f"they sum to {intervals.sum():g}, not to 1.", column="intervals")
        if self.selected_annual_share is not None:
            number(self.selected_annual_share, "selected_annual_share", "from 0 to 1")
        store(self, intervals=tuple(intervals.tolist()), shares=tuple(shares.tolist()))

    def share_at(self, dates: FloatArray) -> FloatArray:
        """The proportion covered of losses that occur at these times between 0 and 1."""
        return np.asarray(self.shares).take(interval_of(dates, np.cumsum(self.intervals[:-1])))

    @property
    def annual_share(self) -> float:
        """The proportion of an annual aggregate that falls to this retro year (§7.6)."""
        if self.selected_annual_share is not None:
            return self.selected_annual_share
        return math.fsum(a * b for a, b in zip(self.intervals, self.shares, strict=True))

    @property
    def period(self) -> tuple[float, float] | None:
        """Inception and expiry, in years from the current year's start, if the shares show them.

        A contract that runs over an end of the year is taken to last twelve months.

        >>> RetroYear("to March", intervals=(0.25, 0.75), shares=(1.0, 0.0)).period
        (-0.75, 0.25)
        """
        covered = np.flatnonzero(self.shares)
        if not covered.size or set(self.shares[covered[0] : covered[-1] + 1]) != {1}:
            return None
        start = math.fsum(self.intervals[: covered[0]])
        end = 1 - math.fsum(self.intervals[covered[-1] + 1 :])
        if start == 0:
            return end - 1, end
        return start, start + 1 if end == 1 else end


def interval_edges(retro_years: Iterable[RetroYear | None]) -> FloatArray:
    """The dates from 0 to 1 between which none of the retro years' shares changes.

    >>> interval_edges([RetroYear("new", (0.25, 0.25, 0.5), (0, 1, 1)), None]).tolist()
    [0.0, 0.25, 1.0]
    """
    edges = [0.0, 1.0]
    for year in filter(None, retro_years):
        starts = np.cumsum(year.intervals[:-1])[np.diff(year.shares) != 0]
        edges += starts.clip(max=1).round(12).tolist()
    return np.unique(edges)


def middles(edges: FloatArray) -> FloatArray:
    """A date that stands for each interval."""
    return (edges[:-1] + edges[1:]) / 2


def interval_of(dates: FloatArray, later_starts: FloatArray) -> IntArray:
    """Each date's interval. With so few intervals, comparing is quicker than searching."""
    interval = np.zeros(dates.shape, dtype=np.int64)
    for start in later_starts:
        interval += dates >= start
    return interval
