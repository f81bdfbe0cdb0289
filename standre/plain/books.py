"""What is left of one segment's losses as the treaties of one side recover theirs.

A recovery is noted at once, and shows in what treaties see only after `close_order`.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Self

import numpy as np

from standre.arrays import FloatArray, IntArray
from standre.plain.portions import Portion, annual_sizes, sizes_by_date
from standre.plain.sampling import Losses
from standre.retrocession.retro_years import RetroYear
from standre.retrocession.treaties import Treaty


class Key(NamedTuple):
    """An IE1 or NE segment, or the attritional losses of an AEP segment."""

    name: str
    attritional: bool = False


def _retro_years(treaties: Sequence[Treaty]) -> list[RetroYear]:
    return list(dict.fromkeys(treaty.retro_year for treaty in treaties if treaty.retro_year))


def _covers(treaty: Treaty, portion: Portion) -> bool:
    return treaty.retro_year is None or treaty.retro_year in portion


@dataclass(eq=False)
class EventBook:
    """Each of the segment's losses, by portion."""

    events: IntArray
    years: IntArray
    dates: FloatArray
    left: dict[Portion, FloatArray]
    _noted: list[tuple[Portion, FloatArray]] = field(default_factory=list)

    @classmethod
    def of(
        cls, losses: Losses, rows: IntArray, amounts: FloatArray, treaties: Sequence[Treaty]
    ) -> Self:
        sizes = sizes_by_date(_retro_years(treaties), losses.dates[rows])
        left = {portion: size * amounts for portion, size in sizes.items()}
        return cls(losses.events[rows], losses.years[rows], losses.dates[rows], left)

    def seen_by(self, treaty: Treaty) -> FloatArray:
        own = (left for portion, left in self.left.items() if _covers(treaty, portion))
        return sum(own, np.zeros(self.events.size))

    def recover(self, treaty: Treaty, rates: FloatArray) -> FloatArray:
        """Take these shares of what the treaty sees of each loss. Returns the amounts."""
        self._noted += [(p, rates * left) for p, left in self.left.items() if _covers(treaty, p)]
        return rates * self.seen_by(treaty)

    def close_order(self) -> None:
        for portion, recovery in self._noted:
            self.left[portion] = self.left[portion] - recovery
        self._noted.clear()


class Books:
    """The segment's total of each year, by portion (§7.6), and its single losses if they matter.

    `treaties` cover the segment, and those `by_date` settle its single losses.
    """

    def __init__(
        self,
        total: FloatArray,
        events: EventBook | None,
        treaties: Sequence[Treaty],
        by_date: Sequence[Treaty],
    ) -> None:
        self.events, self.by_date = events, by_date
        self._total = total
        self._sizes = annual_sizes(_retro_years([each for each in treaties if not each.per_event]))
        self._recovered = {portion: np.zeros(total.size) for portion in self._sizes}
        self._noted_by_date: list[tuple[FloatArray, Treaty | None]] = []
        self._noted_by_year: list[tuple[Portion, FloatArray]] = []

    def seen_by(self, treaty: Treaty) -> FloatArray:
        return sum(self._portions_of(treaty).values(), np.zeros(self._total.size))

    def recover(self, treaty: Treaty, rates: FloatArray) -> None:
        """Take these shares of what the treaty sees of each year."""
        self._noted_by_year += [(p, rates * left) for p, left in self._portions_of(treaty).items()]

    def lessen_total(self, recovery: FloatArray, thinned_by: Treaty | None = None) -> None:
        """Take what was settled by date. A quota share thins its own portions, and a layer all."""
        self._noted_by_date.append((recovery, thinned_by))

    def close_order(self) -> None:
        if self.events:
            self.events.close_order()
        for portion, recovery in self._noted_by_year:
            self._recovered[portion] = self._recovered[portion] + recovery
        self._total = self._total - sum(recovery for recovery, _ in self._noted_by_date)
        quota_shares = [treaty for _, treaty in self._noted_by_date if treaty]
        thinned = {
            portion: size * (1 - sum(each.share for each in quota_shares if _covers(each, portion)))
            for portion, size in self._sizes.items()
        }
        if (whole := sum(thinned.values())) > 1e-12:
            self._sizes = {portion: size / whole for portion, size in thinned.items()}
        self._noted_by_date.clear()
        self._noted_by_year.clear()

    def _portions_of(self, treaty: Treaty) -> dict[Portion, FloatArray]:
        return {
            portion: size * self._total - self._recovered[portion]
            for portion, size in self._sizes.items()
            if _covers(treaty, portion)
        }
