"""The events of many years, and their split into contract events (§7.5)."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from standre.arrays import FloatArray, IntArray
from standre.compiled import compiled
from standre.sharing import lazy


@dataclass(frozen=True, eq=False)
class Parts:
    """One segment's loss from each event that hits it.

    `own_dates` are there if these losses have other dates than their events.
    """

    events: IntArray
    years: IntArray
    amounts: FloatArray
    own_dates: FloatArray | None = None

    @lazy
    def _order(self) -> IntArray | None:
        """What sorts the losses by event, unless they are sorted."""
        is_sorted = (self.events[1:] > self.events[:-1]).all()
        return None if is_sorted else np.argsort(self.events, kind="stable")

    def of_events(self, events: IntArray, amounts: FloatArray) -> FloatArray:
        """Of `amounts`, one for each loss, those of these ascending events; 0 for one without."""
        if self._order is None:
            return _looked_up(events, self.events, amounts)
        return _looked_up(events, self.events[self._order], amounts[self._order])

    def by_year(self, year_count: int, amounts: FloatArray | None = None) -> FloatArray:
        """The annual sums of the losses, or of other `amounts` that belong to them."""
        return sum_by_index(self.years, self.amounts if amounts is None else amounts, year_count)


@dataclass(frozen=True, eq=False)
class Events:
    """Each event's year and its date in it, from 0 to 1, and the losses by IE1 or NE segment.

    `dates` is empty if nothing needs it.
    """

    year_count: int
    years: IntArray
    dates: FloatArray
    parts: Mapping[str, Parts]

    @lazy
    def by_year(self) -> dict[str, FloatArray]:
        """Each segment's annual sums."""
        return {name: parts.by_year(self.year_count) for name, parts in self.parts.items()}

    def dates_of(self, parts: Parts) -> FloatArray:
        return self.dates.take(parts.events) if parts.own_dates is None else parts.own_dates


@compiled
def _looked_up(wanted: IntArray, events: IntArray, amounts: FloatArray) -> FloatArray:
    """The amounts of the `wanted` events, or 0. Both lists of events ascend."""
    found, j = np.zeros(wanted.size), 0
    for i in range(wanted.size if events.size else 0):
        if wanted[i] >= events[j]:
            # No event comes twice, so the wanted one is at most this far ahead.
            j = min(j + wanted[i] - events[j], events.size - 1)
            while events[j] > wanted[i]:
                j -= 1
            if events[j] == wanted[i]:
                found[i] = amounts[j]
    return found


@compiled
def sum_by_index(positions: IntArray, amounts: FloatArray, count: int) -> FloatArray:
    """The sum of the amounts at each of `count` positions."""
    sums = np.zeros(count)
    for i in range(positions.size):
        sums[positions[i]] += amounts[i]
    return sums


def total_of(arrays: Iterable[FloatArray], size: int) -> FloatArray:
    """The sum of any number of arrays of this size. A single one is not copied."""
    first, *rest = list(arrays) or [np.zeros(size)]
    if not rest:
        return first
    total = first + rest[0]
    for each in rest[1:]:
        total += each
    return total


def ratio(part: FloatArray, whole: FloatArray) -> FloatArray:
    """part / whole, and 0 where the whole is not positive."""
    return np.asarray(part / np.where(whole > 0, whole, np.inf))


def enumerate_groups(counts: IntArray) -> tuple[IntArray, IntArray]:
    """For groups of these sizes, each member's group and its number in the group.

    >>> [each.tolist() for each in enumerate_groups(np.array([2, 0, 1]))]
    [[0, 0, 2], [0, 1, 0]]
    """
    group = np.repeat(np.arange(counts.size), counts)
    return group, np.arange(group.size) - (np.cumsum(counts) - counts)[group]


def one_event_a_year(losses: FloatArray, segments: Sequence[str], date: float) -> Events:
    """Each row of `losses`, events by `segments`, as the only event of a year of its own."""
    years = np.arange(len(losses))
    dates = np.full(len(losses), date)
    parts = {name: Parts(years, years, losses[:, i]) for i, name in enumerate(segments)}
    return Events(len(losses), years, dates, parts)


def disaggregated(
    events: Events,
    contract_events: Mapping[str, tuple[Sequence[float], bool]],
    stream: Callable[[str], np.random.Generator],
) -> Events:
    """Dated info events cut into contract events, in proportions U(j) / ΣU (§7.5).

    `contract_events` gives a segment's probabilities of 1, 2, ... contract events, and whether they
    share the date of the first. For a treaty over several segments, the j-th contract events of
    one info event are one event.
    """
    pieces = {}
    further = np.zeros(events.years.size, dtype=np.int64)
    for name, (probabilities, _) in contract_events.items():
        hit, random = events.parts[name].events, stream(name)
        counts = 1 + np.searchsorted(
            np.cumsum(probabilities[:-1]), random.random(hit.size), "right"
        )
        further[hit] = np.maximum(further[hit], counts - 1)
        owner, number = enumerate_groups(counts)
        sizes = 1 - random.random(owner.size)
        pieces[name] = owner, number, sizes / sum_by_index(owner, sizes, hit.size)[owner]

    if all(same_date for _, same_date in contract_events.values()):
        further_dates = np.repeat(events.dates, further)
    else:
        further_dates = stream("").random(further.sum())
    years = np.concatenate([events.years, np.repeat(events.years, further)])
    dates = np.concatenate([events.dates, further_dates])
    second = events.years.size + np.cumsum(further) - further

    parts = dict(events.parts)
    for name, (owner, number, proportion) in pieces.items():
        first = parts[name].events[owner]
        own = np.where(number == 0, first, second[first] + number - 1)
        amounts = parts[name].amounts[owner] * proportion
        _, same_date = contract_events[name]
        parts[name] = Parts(own, years[own], amounts, dates[first] if same_date else None)
    return replace(events, years=years, dates=dates, parts=parts)
