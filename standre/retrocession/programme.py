"""Treaties applied in their inuring order to the losses of many years (§7.4, steps 2 and 3)."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from standre.arrays import FloatArray
from standre.retrocession.by_date import paid_by_event, premium_by_event
from standre.retrocession.cession import BySegment, Cession, distinct_years, recovered_of
from standre.retrocession.events import Events, ratio, sum_by_index, total_of
from standre.retrocession.layout import Side
from standre.retrocession.ledgers import AnnualLedger, EventLedger, EventSubject
from standre.retrocession.treaties import PerEventTreaty, Segment, Treaty
from standre.retrocession.turns import Balance, Origins, Turn, turns_of
from standre.sharing import Shared, lazy


@dataclass(frozen=True, eq=False)
class Settlement:
    """Annual losses as they occurred, and as the reinsurer bears them before retrocession.

    `accepted` and `ceded` are the inward and the outward treaties, each with its own years.
    `inward` and `outward` are the same with an amount for every year.
    """

    occurred: BySegment
    assumed: BySegment
    accepted: tuple[Cession, ...]
    ceded: tuple[Cession, ...]
    events: Events

    @property
    def inward(self) -> tuple[Cession, ...]:
        return tuple(each.in_all_years() for each in self.accepted)

    @property
    def outward(self) -> tuple[Cession, ...]:
        return tuple(each.in_all_years() for each in self.ceded)

    def event_losses(self, name: str) -> tuple[FloatArray, FloatArray]:
        """Each loss of `events.parts[name]` as assumed, and net, for a segment that is traced.

        What a treaty pays only by year is shared pro rata. Variable premiums are left out.
        """
        segment, parts = Segment(name), self.events.parts[name]

        def left_by(
            cessions: Sequence[Cession], amounts: FloatArray, by_year: FloatArray
        ) -> FloatArray:
            paid = [part for each in cessions for part in each.by_event.get(segment, {}).values()]
            left = amounts - total_of(paid, amounts.size)
            annual = by_year - recovered_of(segment, cessions, by_year.size)
            return left * ratio(annual, parts.by_year(by_year.size, left))[parts.years]

        assumed = parts.amounts
        if any(segment in cession.by_segment for cession in self.accepted):
            assumed = assumed - left_by(self.accepted, assumed, self.occurred[segment])
        return assumed, left_by(self.ceded, assumed, self.assumed[segment])


class Programme:
    """Inward and outward treaties that have passed `rules.check`, ready to settle any years.

    It changes neither itself nor the losses, so many programmes can settle the same years.
    `traced` names the IE1 or NE segments for which `Settlement.event_losses` will be asked. It
    costs time, and changes no annual figure. For `origins`, see `turns.py`.
    """

    def __init__(
        self,
        inward: Sequence[Treaty],
        outward: Sequence[Treaty],
        aep_segment_of: Mapping[str, str],
        traced: Collection[str] = (),
        origins: Origins | None = None,
    ) -> None:
        self._origins = origins or Origins()
        self.inward = Side(inward, outward, aep_segment_of, traced)
        self.outward = Side(outward, (), aep_segment_of, traced)

    @property
    def needs_dates(self) -> bool:
        """Whether it can matter when in the year an event occurs."""
        return any(
            (turn.treaty.retro_year and turn.by_event) or turn.goes_by_date
            for turns in self._turns
            for turn in turns
        )

    @lazy
    def _turns(self) -> tuple[tuple[Turn, ...], tuple[Turn, ...]]:
        inward = turns_of(self.inward, self._origins)
        return inward, turns_of(self.outward, self._origins, inward)

    def settle(
        self, attritional: Mapping[str, FloatArray], events: Events, shared: Shared | None = None
    ) -> Settlement:
        """Apply the inward treaties (§4.7), and the outward ones to what those pay.

        `shared` holds what other programmes have settled of these years.
        """
        accounts = _Accounts(attritional, events, shared or Shared())
        accepted, ceded = (tuple(map(accounts.cession, turns)) for turns in self._turns)
        assumed = dict(accounts.occurred)
        for segment in assumed.keys() & self.inward.segments:
            assumed[segment] = recovered_of(segment, accepted, events.year_count)
        return Settlement(accounts.occurred, assumed, accepted, ceded, events)


class _Accounts:
    """Treaties at work on one set of losses. Nothing is worked out before a turn needs it."""

    def __init__(self, attritional: Mapping[str, FloatArray], events: Events, shared: Shared):
        self.events, self.shared = events, shared
        self.occurred = {Segment(name, True): losses for name, losses in attritional.items()}
        self.occurred |= {Segment(name): losses for name, losses in events.by_year.items()}

    def cession(self, turn: Turn) -> Cession:
        treaty = turn.treaty
        if isinstance(treaty, PerEventTreaty):
            return self.shared.get(("treaty", treaty.name), turn, lambda: self._layer(turn, treaty))
        return self.shared.get(("treaty", treaty.name), turn, lambda: self._annual(turn))

    def _event_ledger(self, balance: Balance) -> EventLedger:
        opening, segment = balance.opening, balance.opening.segment

        def ledger() -> EventLedger:
            if balance.earlier:
                recoveries = [self.cession(t).by_event.get(segment, {}) for t in balance.turns]
                return self._event_ledger(balance.earlier).less(recoveries)
            amounts = self.events.parts[segment.name].amounts
            if opening.assumed_by:
                by_treaty = [self.cession(t).by_event.get(segment, {}) for t in opening.assumed_by]
                amounts = total_of((p for each in by_treaty for p in each.values()), amounts.size)
            return EventLedger(self.events, segment.name, amounts, opening.event_portions)

        return self.shared.get(("by event", segment, balance.depth), balance, ledger)

    def _annual_ledger(self, balance: Balance) -> AnnualLedger:
        opening, segment = balance.opening, balance.opening.segment

        def ledger() -> AnnualLedger:
            if balance.earlier:
                by_event = [self.cession(t) for t in balance.turns if segment in t.by_event]
                annual = [each.treaty for each in by_event if not each.treaty.per_event]
                return self._annual_ledger(balance.earlier).less(
                    [self.cession(turn).by_year.get(segment, {}) for turn in balance.turns],
                    recovered_of(segment, by_event, self.events.year_count) if by_event else None,
                    [(treaty.retro_year, treaty.share) for treaty in annual],
                )
            amounts = self.occurred[segment]
            if opening.assumed_by:
                amounts = recovered_of(segment, map(self.cession, opening.assumed_by), amounts.size)
            return AnnualLedger(amounts, opening.annual_portions)

        return self.shared.get(("by year", segment, balance.depth), balance, ledger)

    def _subject(self, turn: Turn) -> EventSubject:
        """The layers of a tower see the same loss, which is worked out once."""
        balances, year = [turn.sees[segment] for segment in turn.by_event], turn.treaty.retro_year

        def subject() -> EventSubject:
            ledgers = dict(zip(turn.by_event, map(self._event_ledger, balances), strict=True))
            return EventSubject(ledgers, year, self.events)

        return self.shared.get(("subject", turn.by_event), (year, *balances), subject)

    def _layer(self, turn: Turn, treaty: PerEventTreaty) -> Cession:
        events, subject = self.events, self._subject(turn)
        hit = subject.reaching(treaty.least_loss)
        losses = subject.totals[hit]
        # From here on, `years` number the layer's own years.
        own_years, years, count = None, subject.years[hit], events.year_count
        if turn.is_idle_without_losses:
            own_years, years = distinct_years(years, count)
            count = own_years.size
        cession = partial(Cession, treaty, events.year_count, own_years)
        counts = treaty.event_count(losses)
        counted = sum_by_index(years, counts, count)
        recovery = treaty.recovery(counted)
        if not turn.goes_by_date:
            by_segment = dict.fromkeys(subject.parts, recovery)
            return cession(recovery, treaty.variable_premium(counted), by_segment)

        dates = subject.dates_of(hit, events)
        if treaty.premium_depends_on_dates:
            premium = sum_by_index(years, premium_by_event(treaty, counts, years, dates), count)
        else:
            premium = treaty.variable_premium(counted)
        rates = paid_by_event(treaty, counts, years, dates, counted, recovery) / losses
        by_segment = {
            segment: sum_by_index(years, rates * subject.losses_of(segment, hit), count)
            for segment in subject.parts
        }
        by_event = {}
        if turn.traced:
            all_rates = np.zeros(subject.totals.size)
            all_rates[hit] = rates
            by_event = {segment: subject.scaled(segment, all_rates) for segment in turn.traced}
        return cession(recovery, premium, by_segment, by_event)

    def _annual(self, turn: Turn) -> Cession:
        treaty, year_count = turn.treaty, self.events.year_count
        seen = {
            segment: self._annual_ledger(balance).seen_by(treaty.retro_year)
            for segment, balance in turn.sees.items()
            if segment in self.occurred and segment not in turn.by_event
        }
        subjects = {segment: total_of(each.values(), year_count) for segment, each in seen.items()}
        by_event = {}
        if turn.by_event:
            subject = self._subject(turn)
            counting = ratio(treaty.event_count(subject.totals), subject.totals)
            for segment in turn.by_event:
                counts = subject.scaled(segment, counting)
                parts = self.events.parts[segment.name]
                whole = total_of(counts.values(), parts.events.size)
                subjects[segment] = parts.by_year(year_count, whole)
                if segment in turn.traced:
                    by_event[segment] = {n: treaty.share * each for n, each in counts.items()}

        counted = np.maximum(total_of(subjects.values(), year_count), 0.0)
        recovery = treaty.recovery(counted)
        rate = ratio(recovery, counted)
        by_segment = {segment: rate * subject for segment, subject in subjects.items()}
        by_year = {
            segment: {
                portion: by_segment[segment] if len(portions) == 1 else rate * amounts
                for portion, amounts in portions.items()
            }
            for segment, portions in seen.items()
            if segment in turn.followed
        }
        premium = treaty.variable_premium(counted)
        return Cession(treaty, year_count, None, recovery, premium, by_segment, by_event, by_year)
