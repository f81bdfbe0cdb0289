"""Treaties settled one by one, and a layer event by event, as docs/treaties.md describes it.

Many years are settled side by side: first each year's first event, then each year's second.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from standre.arrays import FloatArray
from standre.plain.books import Books, EventBook, Key
from standre.plain.payoff import Payoff
from standre.plain.portions import NoPlainFigureError
from standre.plain.sampling import Losses
from standre.retrocession.treaties import Treaty


@dataclass(eq=False)
class Account:
    """What one treaty sees, pays and charges in each year. Only `seen` is at 100%.

    `by_segment` splits the recovery. `by_event` holds, for the segments that it settles by date,
    what it pays of each of their losses.
    """

    seen: FloatArray
    recovery: FloatArray
    premium: FloatArray
    by_segment: dict[Key, FloatArray] = field(default_factory=dict)
    by_event: dict[Key, FloatArray] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Settled:
    """Each year's losses by segment after the inward treaties, and the accounts by treaty name."""

    assumed: dict[Key, FloatArray]
    inward: dict[str, Account]
    outward: dict[str, Account]


def settle(
    year_count: int,
    attritional: Mapping[str, FloatArray],
    losses: Losses,
    inward: Sequence[Treaty],
    outward: Sequence[Treaty],
    aep_segment_of: Mapping[str, str],
) -> Settled:
    """Steps 2 and 3 of §7.4, for treaties that the model has accepted.

    Raises:
        NoPlainFigureError: A kind of treaty offers no plain payoff.
    """
    rows = {
        Key(name): np.flatnonzero(losses.segments == n) for n, name in enumerate(aep_segment_of)
    }
    amounts = {key: losses.amounts[own] for key, own in rows.items()}
    totals = {Key(name, attritional=True): annual for name, annual in attritional.items()}
    for key, own in rows.items():
        totals[key] = np.bincount(losses.years[own], amounts[key], year_count).astype(np.float64)
    covers = {t.name: _covered(t, list(totals), aep_segment_of) for t in (*inward, *outward)}

    def settle_side(treaties: Sequence[Treaty], then: Sequence[Treaty]) -> dict[str, Account]:
        books = {}
        for key in totals:
            own = [treaty for treaty in treaties if key in covers[treaty.name]]
            later = [treaty for treaty in then if key in covers[treaty.name]]
            by_date = [] if key.attritional else _by_date(own, later)
            events = EventBook.of(losses, rows[key], amounts[key], by_date) if by_date else None
            books[key] = Books(totals[key], events, own, by_date)
        accounts = {}
        for order in sorted({treaty.order for treaty in treaties}):
            alike = [treaty for treaty in treaties if treaty.order == order]
            for treaty in alike:
                own_books = {key: books[key] for key in covers[treaty.name]}
                settle_one = _settle_layer if treaty.per_event else _settle_annual
                accounts[treaty.name] = settle_one(treaty, own_books, year_count)
            # Only now, so that treaties of one order see the same loss.
            for each in books.values():
                each.close_order()
        return accounts

    accepted = settle_side(inward, outward)
    for key in totals:
        if paying := [each for each in accepted.values() if key in each.by_segment]:
            totals[key] = np.sum([each.by_segment[key] for each in paying], axis=0)
            if all(key in each.by_event for each in paying):
                amounts[key] = np.sum([each.by_event[key] for each in paying], axis=0)
    return Settled(totals, accepted, settle_side(outward, ()))


def payoff_of(treaty: Treaty) -> Payoff:
    if (payoff := treaty.plain_payoff()) is None:
        raise NoPlainFigureError(f"{treaty.name} is of a kind that has no plain payoff")
    return payoff


def _covered(treaty: Treaty, keys: list[Key], aep_segment_of: Mapping[str, str]) -> list[Key]:
    def is_covered(key: Key) -> bool:
        if treaty.per_event:
            return not key.attritional and key.name in treaty.segments
        if key.attritional:
            return key.name in treaty.segments
        alone = getattr(treaty, "event_segments", ())
        return aep_segment_of[key.name] in treaty.segments or key.name in alone

    return list(filter(is_covered, keys))


def _by_date(treaties: list[Treaty], later_side: list[Treaty]) -> list[Treaty]:
    """Those of an event segment's treaties that see single events, or come before one that does."""

    def sees_events(treaty: Treaty) -> bool:
        return treaty.per_event or payoff_of(treaty).limits_events

    if any(map(sees_events, later_side)):
        return treaties
    return [
        treaty
        for treaty in treaties
        if sees_events(treaty) or any(sees_events(t) and t.order > treaty.order for t in treaties)
    ]


class _SeenEvents:
    """The events that hit a treaty's segments, each with the loss that the treaty sees of it."""

    def __init__(self, treaty: Treaty, books: Mapping[Key, Books]) -> None:
        self._treaty = treaty
        self._books = {key: each for key, each in books.items() if treaty in each.by_date}
        self._events = {key: each.events for key, each in self._books.items() if each.events}
        # Each book's losses are numbered by their place among the events that hit any of the books.
        numbers = [book.events for book in self._events.values()]
        places = [np.arange(each.size) for each in numbers]
        if len(numbers) > 1:
            is_hit = np.bincount(np.concatenate(numbers)) > 0
            place_of_event = np.cumsum(is_hit) - 1
            places = [place_of_event[each] for each in numbers]
        self._places = dict(zip(self._events, places, strict=True))
        count = max((int(each.max(initial=-1)) + 1 for each in places), default=0)
        self.losses, self.dates, self.years = np.zeros(count), np.zeros(count), np.zeros(count, int)
        for key, book in self._events.items():
            own = self._places[key]
            self.losses[own] += book.seen_by(treaty)
            self.years[own], self.dates[own] = book.years, book.dates

    def seen_by_year(self, year_count: int) -> FloatArray:
        return np.bincount(self.years, self.losses, year_count).astype(np.float64)

    def recover(self, paid: FloatArray, account: Account) -> None:
        """Book what the treaty pays for each event, pro rata to the losses that it saw."""
        rates = _ratio(paid, self.losses)
        for key, book in self._events.items():
            account.by_event[key] = book.recover(self._treaty, rates[self._places[key]])
            by_year = np.bincount(book.years, account.by_event[key], account.recovery.size)
            account.by_segment[key] = by_year.astype(np.float64)

    def by_segment(self, amounts: FloatArray, year_count: int) -> dict[Key, FloatArray]:
        """An amount for each event, split like its loss and added up by year."""
        rates = _ratio(amounts, self.losses)
        return {
            key: np.bincount(
                book.years, rates[self._places[key]] * book.seen_by(self._treaty), year_count
            ).astype(np.float64)
            for key, book in self._events.items()
        }


def _settle_layer(treaty: Treaty, books: Mapping[Key, Books], year_count: int) -> Account:
    payoff, events = payoff_of(treaty), _SeenEvents(treaty, books)
    account = Account(events.seen_by_year(year_count), np.zeros(year_count), np.zeros(year_count))
    counts, paid = payoff.counts(events.losses), np.zeros(events.losses.size)
    counted = np.full(year_count, treaty.prior_losses)

    waiting = np.flatnonzero((counts > 0) & (events.losses > 0))
    waiting = waiting[np.lexsort((events.dates[waiting], events.years[waiting]))]
    while waiting.size:
        is_next_in_its_year = np.diff(events.years[waiting], prepend=-1) > 0
        now, waiting = waiting[is_next_in_its_year], waiting[~is_next_in_its_year]
        years = events.years[now]
        before, after = counted[years], counted[years] + counts[now]
        paid[now] = treaty.share * (payoff.pays(after) - payoff.pays(before))
        account.recovery[years] += paid[now]
        account.premium[years] += treaty.share * payoff.charges(before, after, events.dates[now])
        counted[years] = after

    events.recover(paid, account)
    for key, each in books.items():
        each.lessen_total(account.by_segment[key])
    return account


def _settle_annual(treaty: Treaty, books: Mapping[Key, Books], year_count: int) -> Account:
    payoff, events = payoff_of(treaty), _SeenEvents(treaty, books)
    event_counts = payoff.counts(events.losses)
    by_year = {
        key: each.seen_by(treaty) for key, each in books.items() if treaty not in each.by_date
    }
    counts = events.by_segment(event_counts, year_count) | by_year

    before = np.full(year_count, treaty.prior_losses)
    counted = np.maximum(sum(counts.values(), np.zeros(year_count)), 0.0)
    after = before + counted
    account = Account(
        sum(by_year.values(), events.seen_by_year(year_count)),
        treaty.share * (payoff.pays(after) - payoff.pays(before)),
        treaty.share * payoff.charges(before, after, np.ones(year_count)),
    )

    # Single events lose the treaty's share of their count, whatever a corridor gives back later.
    events.recover(treaty.share * event_counts, account)
    rates = _ratio(account.recovery, counted)
    for key, each in books.items():
        account.by_segment[key] = rates * counts[key]
        if key in by_year:
            each.recover(treaty, rates)
        else:
            each.lessen_total(account.by_segment[key], thinned_by=treaty)
    return account


def _ratio(parts: FloatArray, wholes: FloatArray) -> FloatArray:
    return np.asarray(np.divide(parts, wholes, np.zeros(parts.size), where=wholes > 0))
