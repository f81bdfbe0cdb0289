"""How retro years cut a loss into portions, each of which a treaty sees whole or not at all.

The standard has one set of retro years, which share a loss out (§7.5, §7.6). Real treaties renew
apart, so their retro years overlap. A portion is the part of a loss that lies under one particular
set of them. Keeping the accounts by portion lets each treaty see its part of the loss, net of what
lower orders have recovered on that same part, whatever the years are called.

If UY25 covers 75% of a loss in the first half of the year, UY26 25%, and a layer from April all of
it from then on, a loss in May has two portions: {UY25, April} with 75%, and {UY26, April} with 25%.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Self

import numpy as np
import scipy

from standre.arrays import BoolArray, FloatArray
from standre.retrocession.retro_years import RetroYear, interval_edges, middles

_ROUNDING = 1e-6
_MOST_ROUNDS = 500

# For each set of retro years, the proportion of a loss that lies under just those.
Split = dict[frozenset[RetroYear], float]


class SharesClashError(Exception):
    """Retro years that should be disjoint cover more than the whole loss: `total` of it."""

    def __init__(self, years: Collection[RetroYear], total: float, annual: bool = False) -> None:
        self.years, self.total, self.annual = years, total, annual


@dataclass(frozen=True, eq=False)
class Portions:
    """The portions of a loss in each interval of the year, which `edges` bound.

    `sizes` and each retro year's `covers` are of shape (portions, intervals). An interval with
    fewer portions than another has portions of size 0.
    """

    edges: FloatArray
    sizes: FloatArray
    covers: dict[RetroYear, BoolArray]

    @classmethod
    def of_events(cls, years: Collection[RetroYear]) -> Self:
        """By the date of the loss (§7.5)."""
        if not years:
            return cls._whole()
        edges = interval_edges(years)
        return cls._of(years, edges, [_split_at(date, years) for date in middles(edges)])

    @classmethod
    def of_aggregate(cls, years: Collection[RetroYear]) -> Self:
        """Of an annual loss, whose dates are not asked (§7.6): the year is then one interval."""
        if not years:
            return cls._whole()
        return cls._of(years, np.array([0.0, 1.0]), [_annual_split(years)])

    @classmethod
    def _whole(cls) -> Self:
        return cls(np.array([0.0, 1.0]), np.ones((1, 1)), {})

    @classmethod
    def _of(cls, years: Collection[RetroYear], edges: FloatArray, splits: Sequence[Split]) -> Self:
        shape = max(map(len, splits)), len(splits)
        sizes, covers = np.zeros(shape), {year: np.zeros(shape, np.bool_) for year in years}
        for interval, split in enumerate(splits):
            for portion, under in enumerate(_in_order(split)):
                sizes[portion, interval] = split[under]
                for year in under:
                    covers[year][portion, interval] = True
        return cls(edges, sizes, covers)

    def seen_by(self, year: RetroYear | None) -> BoolArray:
        """The portions that a treaty of this retro year sees. One without any sees them all."""
        return self.covers[year] if year else np.ones(self.sizes.shape, np.bool_)


def _split_at(date: float, years: Collection[RetroYear]) -> Split:
    shares = {year: float(year.share_at(np.asarray(date))) for year in years}
    whole = frozenset(year for year in years if shares[year] == 1)
    calendars = defaultdict(list)
    for year in sorted(years, key=lambda year: (year.calendar, year.name)):
        if 0 < shares[year] < 1:
            calendars[year.calendar].append(year)
    splits = [_disjoint({year: shares[year] for year in each}) for each in calendars.values()]
    # Calendars are independent, so a portion is one part of each, and their sizes multiply.
    return {
        whole.union(*(under for under, _ in parts)): math.prod(size for _, size in parts)
        for parts in product(*(split.items() for split in splits))
    }


def _disjoint(shares: dict[RetroYear, float]) -> Split:
    total = math.fsum(shares.values())
    if total > 1 + _ROUNDING:
        raise SharesClashError(list(shares), total)
    split = {frozenset([year]): share / max(total, 1) for year, share in shares.items()}
    return split | ({frozenset(): 1 - total} if total < 1 - 1e-12 else {})


def _annual_split(years: Collection[RetroYear]) -> Split:
    edges = interval_edges(years)
    split: Split = defaultdict(float)
    try:
        for length, date in zip(np.diff(edges), middles(edges), strict=True):
            for under, size in _split_at(date, years).items():
                split[under] += length * size
    except SharesClashError:
        # §7.6 asks no more than that the annual shares add up.
        if math.fsum(year.annual_share for year in years) > 1 + _ROUNDING:
            raise
        return _disjoint({year: year.annual_share for year in years})
    if all(year.selected_annual_share is None for year in years):
        return split
    by_name = sorted(years, key=lambda year: year.name)
    return _scaled(split, by_name) or _resized(split, by_name)


def _scaled(split: Split, years: Sequence[RetroYear]) -> Split | None:
    """The portions, scaled so that every retro year has its annual share; None if that fails.

    Selected shares say that losses are not spread evenly over the year. Each retro year in turn
    scales its portions to its share, and the others to the rest, until all fit. This is iterative
    proportional fitting, whose result does not depend on the order of the turns.
    """
    portions = _in_order(split)
    sizes = np.array([split[under] for under in portions])
    covers = np.array([[year in under for under in portions] for year in years])
    wanted = np.array([year.annual_share for year in years])
    for _ in range(_MOST_ROUNDS):
        for inside, share in zip(covers, wanted, strict=True):
            for part, size in ((inside, share), (~inside, 1 - share)):
                if total := sizes[part].sum():
                    sizes[part] *= size / total
        if np.abs(covers @ sizes - wanted).max() + abs(sizes.sum() - 1) < 1e-13:
            return {under: float(size) for under, size in zip(portions, sizes, strict=True) if size}
    return None


def _resized(split: Split, years: Sequence[RetroYear]) -> Split:
    """The portions, resized as little as will give every retro year its annual share.

    Where no scaling fits, as little of the loss as will do goes to new portions: under no retro
    year, or under one alone.
    """
    portions = _in_order({*split, frozenset(), *(frozenset([year]) for year in years)})
    before = np.array([split.get(under, 0.0) for under in portions])
    covers = np.array(
        [[True] * len(portions), *([y in under for under in portions] for y in years)]
    )
    wanted = np.array([1.0, *(year.annual_share for year in years)])
    # The unknowns are how much each portion grows, and how much it shrinks.
    solved = scipy.optimize.linprog(
        np.append(np.where(before > 0, 1, 1000), np.ones(before.size)),
        A_eq=np.hstack([covers, -1.0 * covers]),
        b_eq=wanted - covers @ before,
        bounds=[*[(0, None)] * before.size, *((0, size) for size in before)],
    )
    if solved.x is None or solved.status:
        total = math.fsum(year.annual_share for year in years)
        if total <= 1 + _ROUNDING:
            return _disjoint({year: year.annual_share for year in years})
        raise SharesClashError(years, total, annual=True)
    after = before + solved.x[: before.size] - solved.x[before.size :]
    return {under: float(size) for under, size in zip(portions, after, strict=True) if size > 1e-12}


def _in_order(portions: Collection[frozenset[RetroYear]]) -> list[frozenset[RetroYear]]:
    """A fixed order, so that sums have the same bits in every process."""
    return sorted(portions, key=lambda under: sorted(year.name for year in under))
