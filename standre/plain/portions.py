"""How a loss falls into portions, each under one set of retro years (§7.5, §7.6)."""

import math
from collections.abc import Collection, Iterable, Mapping
from itertools import product

import numpy as np

from standre.arrays import FloatArray
from standre.retrocession.retro_years import RetroYear

Portion = frozenset[RetroYear]

_ROUNDING = 1e-5
_MOST_RESIZINGS = 1_000


class NoPlainFigureError(Exception):
    """The plain simulation cannot settle this programme. The text says why, after "as"."""


def sizes_by_date(years: Collection[RetroYear], dates: FloatArray) -> dict[Portion, FloatArray]:
    """The size of each portion of a loss on each of these dates. They sum to 1."""
    starts = _starts(years)
    interval = np.searchsorted(starts, dates, "right") - 1
    by_interval = [_sizes(_shares_from(start, years)) for start in starts]
    return {
        portion: np.array([sizes.get(portion, 0.0) for sizes in by_interval])[interval]
        for portion in dict.fromkeys(portion for sizes in by_interval for portion in sizes)
    }


def annual_sizes(years: Collection[RetroYear]) -> dict[Portion, float]:
    """The size of each portion of a year's total. They sum to 1."""
    starts = _starts(years)
    shares = [_shares_from(start, years) for start in starts]
    wanted = {year: float(np.dot(year.intervals, year.shares)) for year in years}
    selected = {y: y.selected_annual_share for y in years if y.selected_annual_share is not None}
    wanted |= selected
    if any(_rest(calendar) < -_ROUNDING for each in shares for calendar in _calendars(each)):
        return _disjoint(wanted)
    sizes: dict[Portion, float] = {}
    for length, each in zip(np.diff([*starts, 1.0]), shares, strict=True):
        for portion, size in _sizes(each).items():
            sizes[portion] = sizes.get(portion, 0.0) + length * size
    return _resized(sizes, wanted) if selected else sizes


def _starts(years: Iterable[RetroYear]) -> list[float]:
    """The dates on which an interval of any of the years starts."""
    later = {round(sum(y.intervals[:n]), 12) for y in years for n in range(len(y.intervals))}
    return sorted({0.0, *(start for start in later if start < 1)})


def _shares_from(start: float, years: Iterable[RetroYear]) -> dict[RetroYear, float]:
    def share(year: RetroYear) -> float:
        ended = sum(end <= start + 1e-11 for end in np.cumsum(year.intervals[:-1]).tolist())
        return year.shares[ended]

    return {year: share(year) for year in years}


def _calendars(shares: Mapping[RetroYear, float]) -> list[dict[RetroYear, float]]:
    """The years that cover a part of the loss, by calendar."""
    calendars: dict[str, dict[RetroYear, float]] = {}
    for year, share in shares.items():
        if 0 < share < 1:
            calendars.setdefault(year.calendar, {})[year] = share
    return list(calendars.values())


def _rest(calendar: Mapping[RetroYear, float]) -> float:
    return 1 - sum(calendar.values())


def _sizes(shares: Mapping[RetroYear, float]) -> dict[Portion, float]:
    """A portion is under all years that cover the whole loss, and one or none of each calendar."""
    whole = [year for year, share in shares.items() if share == 1]
    choices = [[*each.items(), (None, max(_rest(each), 0.0))] for each in _calendars(shares)]
    return {
        frozenset([*whole, *(year for year, _ in chosen if year)]): size
        for chosen in product(*choices)
        if (size := math.prod(share for _, share in chosen)) > 1e-12
    }


def _disjoint(shares: Mapping[RetroYear, float]) -> dict[Portion, float]:
    sizes = {frozenset([year]): share for year, share in shares.items()}
    return sizes | {frozenset(): max(_rest(shares), 0.0)}


def _resized(sizes: dict[Portion, float], wanted: dict[RetroYear, float]) -> dict[Portion, float]:
    """Scale each year's portions to its share, and the others to the rest, until all fit."""

    def share_of(year: RetroYear) -> float:
        return sum(size for portion, size in sizes.items() if year in portion)

    if all(len(portion) < 2 for portion in sizes):
        return _disjoint(wanted)
    for _ in range(_MOST_RESIZINGS):
        if all(abs(share_of(year) - share) < 1e-12 for year, share in wanted.items()):
            return sizes
        for year, share in wanted.items():
            if 0 < (present := share_of(year)) < 1:
                inside, outside = share / present, (1 - share) / (1 - present)
                sizes = {p: size * (inside if year in p else outside) for p, size in sizes.items()}
    raise NoPlainFigureError("the annual_shares are far from what the retro years' shares give")
