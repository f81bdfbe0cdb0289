"""What is left of one segment's losses, by portion, as the treaties take their turns."""

from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from typing import Self

import numpy as np

from standre.arrays import FloatArray, IntArray
from standre.retrocession.events import Events, sum_by_index, total_of
from standre.retrocession.portions import Portions
from standre.retrocession.retro_years import RetroYear, interval_of
from standre.retrocession.treaties import Segment
from standre.sharing import lazy

# An amount for each portion that a treaty sees, by the portion's number.
ByPortion = dict[int, FloatArray]


class EventLedger:
    """A segment's loss from each event that hits it. Which portions it has goes by its date."""

    def __init__(self, events: Events, name: str, amounts: FloatArray, portions: Portions) -> None:
        self.events, self.parts, self.portions = events, events.parts[name], portions
        self.left = [amounts]
        if len(portions.sizes) > 1:
            self.left = [amounts * sizes.take(self._intervals) for sizes in portions.sizes]

    @lazy
    def _intervals(self) -> IntArray:
        edges = self.portions.edges
        if edges.size == 2:
            return np.zeros(self.parts.events.size, dtype=np.int64)
        return interval_of(self.events.dates_of(self.parts), edges[1:-1])

    def seen_by(self, year: RetroYear | None) -> ByPortion:
        if year is None:
            return dict(enumerate(self.left))
        return {
            portion: left if covers.all() else left * covers.take(self._intervals)
            for portion, (left, covers) in enumerate(
                zip(self.left, self.portions.seen_by(year), strict=True)
            )
            if covers.any()
        }

    def less(self, recoveries: Iterable[ByPortion]) -> Self:
        """The ledger after the treaties of one order."""
        after = copy(self)
        after.left = list(self.left)
        for each in recoveries:
            for portion, recovery in each.items():
                after.left[portion] = after.left[portion] - recovery
        return after


class EventSubject:
    """What a retro year sees of each event: by segment and portion, by segment, and in total.

    On one segment, `totals` runs over the events that hit it. On several, it runs over all
    events from the first to the last that hits any.
    """

    def __init__(
        self, ledgers: Mapping[Segment, EventLedger], year: RetroYear | None, events: Events
    ) -> None:
        self.parts = {segment: ledger.parts for segment, ledger in ledgers.items()}
        self.portions = {segment: ledger.seen_by(year) for segment, ledger in ledgers.items()}
        self.only = next(iter(ledgers)) if len(ledgers) == 1 else None
        self._reaching: dict[float, IntArray] = {}
        self._losses = {
            segment: total_of(self.portions[segment].values(), parts.events.size)
            for segment, parts in self.parts.items()
        }
        if self.only:
            self.years, self.totals = self.parts[self.only].years, self._losses[self.only]
            return
        numbers = [parts.events for parts in self.parts.values() if parts.events.size]
        self._first = min((int(each.min()) for each in numbers), default=0)
        end = max((int(each.max()) + 1 for each in numbers), default=0)
        self.years = events.years[self._first : end]
        self.totals = sum_by_index(
            np.concatenate([parts.events for parts in self.parts.values()]) - self._first,
            np.concatenate(list(self._losses.values())),
            end - self._first,
        )

    def reaching(self, least: float) -> IntArray:
        """The positions of the `totals` that are above 0 and at least this large."""
        # A tower's upper layer need look only at the events that have reached a lower one.
        lower = max((each for each in self._reaching if each <= least), default=None)
        if lower is None:
            found = np.flatnonzero(self.totals >= least if least else self.totals > 0)
        else:
            found = self._reaching[lower][self.totals[self._reaching[lower]] >= least]
        self._reaching[least] = found
        return found

    def losses_of(self, segment: Segment, chosen: IntArray) -> FloatArray:
        """A segment's part of the events at these positions of `totals`."""
        if self.only:
            return self.totals[chosen]
        return self.parts[segment].of_events(self._first + chosen, self._losses[segment])

    def dates_of(self, chosen: IntArray, events: Events) -> FloatArray:
        """The dates of the events at these positions of `totals`."""
        if not self.only:
            return events.dates[self._first + chosen]
        parts = self.parts[self.only]
        own = parts.own_dates
        return events.dates[parts.events[chosen]] if own is None else own[chosen]

    def scaled(self, segment: Segment, rates: FloatArray) -> ByPortion:
        """A segment's losses by portion, each event's times its rate."""
        own = rates if self.only else rates[self.parts[segment].events - self._first]
        return {portion: own * losses for portion, losses in self.portions[segment].items()}


class AnnualLedger:
    """A segment's loss in each year, cut into portions of fixed sizes (§7.6).

    What was settled event by event is taken off the whole. What annual treaties recover afterwards
    is kept by portion.
    """

    def __init__(self, amounts: FloatArray, portions: Portions) -> None:
        self.whole, self.portions = amounts, portions
        self.sizes = portions.sizes[:, 0]
        self.recovered: ByPortion = {}

    def seen_by(self, year: RetroYear | None) -> ByPortion:
        seen = {}
        covered = self.portions.covers[year].nonzero()[0].tolist() if year else None
        for portion in range(self.sizes.size) if covered is None else covered:
            amounts = self.whole if self.sizes[portion] == 1 else self.sizes[portion] * self.whole
            recovered = self.recovered.get(portion)
            seen[portion] = amounts if recovered is None else amounts - recovered
        return seen

    def less(
        self,
        by_year: Iterable[ByPortion],
        by_event: FloatArray | None,
        shares: Sequence[tuple[RetroYear | None, float]],
    ) -> Self:
        """The ledger after the treaties of one order, which recover by year or event by event.

        `shares` are those of the proportional ones among the latter. Each has thinned its own retro
        year, which therefore holds less of the net loss than it did of the gross one.
        """
        after = copy(self)
        after.recovered = dict(self.recovered)
        for each in by_year:
            for portion, recovery in each.items():
                before = after.recovered.get(portion)
                after.recovered[portion] = recovery if before is None else before + recovery
        if by_event is not None:
            after.whole = self.whole - by_event
        if self.sizes.size > 1 and shares:
            ceded = sum(share * self.portions.seen_by(year)[:, 0] for year, share in shares)
            kept = self.sizes * np.maximum(1 - ceded, 0.0)
            if kept.sum() > 1e-12:
                after.sizes = kept / kept.sum()
        return after
