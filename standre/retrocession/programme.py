"""Treaties applied in their inuring order to the losses of many years (§7.4, steps 2 and 3)."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from standre.arrays import FloatArray
from standre.retrocession.by_date import paid_by_event, premium_by_event
from standre.retrocession.events import Events, ratio, sum_by_index, total_of
from standre.retrocession.layout import Side
from standre.retrocession.ledgers import AnnualLedger, ByPortion, EventLedger, EventSubject
from standre.retrocession.retro_years import RetroYear
from standre.retrocession.treaties import PerEventTreaty, Segment, Treaty

BySegment = dict[Segment, FloatArray]


@dataclass(frozen=True, eq=False)
class Cession:
    """What one treaty pays and charges in each year, and to which segments its recovery goes.

    `by_event` and `by_year` hold the recovery by portion too, where a later treaty needs that.
    """

    treaty: Treaty
    recovery: FloatArray
    variable_premium: FloatArray
    by_segment: BySegment
    by_event: dict[Segment, ByPortion] = field(default_factory=dict)
    by_year: dict[Segment, ByPortion] = field(default_factory=dict)

    @cached_property
    def premium_by_segment(self) -> BySegment:
        """The variable premium, shared like the recovery; evenly in a year without one."""
        if len(self.by_segment) < 2:
            return dict.fromkeys(self.by_segment, self.variable_premium)
        for_one = ratio(self.variable_premium, self.recovery)
        shared = {segment: for_one * part for segment, part in self.by_segment.items()}
        if (unshared := self.variable_premium * (self.recovery <= 0)).any():
            return {segment: part + unshared / len(shared) for segment, part in shared.items()}
        return shared


@dataclass(frozen=True, eq=False)
class Settlement:
    """Annual losses as they occurred, and as the reinsurer bears them before retrocession."""

    occurred: BySegment
    assumed: BySegment
    inward: tuple[Cession, ...]
    outward: tuple[Cession, ...]
    events: Events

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
            recoveries = [
                each.by_segment[segment] for each in cessions if segment in each.by_segment
            ]
            annual = by_year - total_of(recoveries, by_year.size)
            return left * ratio(annual, parts.by_year(by_year.size, left))[parts.years]

        assumed = parts.amounts
        if any(segment in cession.by_segment for cession in self.inward):
            assumed = assumed - left_by(self.inward, assumed, self.occurred[segment])
        return assumed, left_by(self.outward, assumed, self.assumed[segment])


class Programme:
    """Inward and outward treaties that have passed `rules.check`, ready to settle any years.

    It changes neither itself nor the losses, so many programmes can settle the same years.
    `traced` names the IE1 or NE segments for which `Settlement.event_losses` will be asked. It
    costs time, and changes no annual figure.
    """

    def __init__(
        self,
        inward: Sequence[Treaty],
        outward: Sequence[Treaty],
        aep_segment_of: Mapping[str, str],
        traced: Collection[str] = (),
    ) -> None:
        self.terms = tuple(inward), tuple(outward), tuple(aep_segment_of.items()), tuple(traced)
        self.inward = Side(inward, outward, aep_segment_of, traced)
        self.outward = Side(outward, (), aep_segment_of, traced)

    @property
    def needs_dates(self) -> bool:
        """Whether it can matter when in the year an event occurs."""
        return any(
            (treaty.retro_year and side.by_event[treaty]) or _goes_by_date(treaty, side)
            for side in (self.inward, self.outward)
            for treaty in side.treaties
        )

    def settle(self, attritional: Mapping[str, FloatArray], events: Events) -> Settlement:
        """Apply the inward treaties (§4.7), and the outward ones to what those pay."""
        amounts = {Segment(name): parts.amounts for name, parts in events.parts.items()}
        occurred = {Segment(name, attritional=True): losses for name, losses in attritional.items()}
        for name, parts in events.parts.items():
            occurred[Segment(name)] = parts.by_year(events.year_count)

        accepted = _Accounts(self.inward, events, occurred, amounts).settle()
        assumed = dict(occurred)
        for segment in occurred.keys() & self.inward.segments:
            paid = [each.by_segment[segment] for each in accepted if segment in each.by_segment]
            assumed[segment] = total_of(paid, events.year_count)
            if segment in amounts:
                paid = [p for each in accepted for p in each.by_event.get(segment, {}).values()]
                amounts[segment] = total_of(paid, amounts[segment].size)
        ceded = _Accounts(self.outward, events, assumed, amounts).settle()
        return Settlement(occurred, assumed, accepted, ceded, events)


def _goes_by_date(treaty: Treaty, side: Side) -> bool:
    """Whether a layer's annual terms must be traced to single events, in the order of dates."""
    return isinstance(treaty, PerEventTreaty) and (
        len(side.covered[treaty]) > 1
        or bool(side.traced[treaty])
        or treaty.premium_depends_on_dates
    )


class _Accounts:
    """The treaties of one side at work on one set of losses."""

    def __init__(self, side: Side, events: Events, by_year: BySegment, by_event: BySegment) -> None:
        self.side, self.events = side, events
        # The layers of a tower see the same loss, which is worked out once for each order.
        self.subjects: dict[tuple[Segment | RetroYear | None, ...], EventSubject] = {}
        self.event_ledgers = {
            segment: EventLedger(events, segment.name, by_event[segment], portions)
            for segment, portions in side.event_portions.items()
        }
        self.annual_ledgers = {
            segment: AnnualLedger(by_year[segment], portions)
            for segment, portions in side.annual_portions.items()
            if segment in by_year
        }

    def settle(self) -> tuple[Cession, ...]:
        cessions: list[Cession] = []
        for stage in self.side.stages:
            self.subjects.clear()
            new = [
                self._per_event(treaty)
                if isinstance(treaty, PerEventTreaty)
                else self._annual(treaty)
                for treaty in stage
            ]
            # Only now, since the treaties of one order see the same loss.
            self._deduct(new)
            cessions += new
        return tuple(cessions)

    def _deduct(self, cessions: Sequence[Cession]) -> None:
        side = self.side
        for cession in cessions:
            for segment, recoveries in cession.by_event.items():
                self.event_ledgers[segment].deduct(recoveries)
            for segment, recoveries in cession.by_year.items():
                self.annual_ledgers[segment].deduct(recoveries)
        for segment, ledger in self.annual_ledgers.items():
            by_event = [c for c in cessions if segment in side.by_event[c.treaty]]
            if any(segment in side.followed[cession.treaty] for cession in by_event):
                annual = [c.treaty for c in by_event if not c.treaty.per_event]
                ledger.deduct_from_whole(
                    [cession.by_segment[segment] for cession in by_event],
                    [(treaty.retro_year, treaty.share) for treaty in annual],
                )

    def _subject(self, treaty: Treaty) -> EventSubject:
        segments, year = self.side.by_event[treaty], treaty.retro_year
        if (key := (year, *segments)) not in self.subjects:
            ledgers = {segment: self.event_ledgers[segment] for segment in segments}
            self.subjects[key] = EventSubject(ledgers, year, self.events)
        return self.subjects[key]

    def _per_event(self, treaty: PerEventTreaty) -> Cession:
        events, traced = self.events, self.side.traced[treaty]
        subject = self._subject(treaty)
        least = treaty.least_loss
        hit = np.flatnonzero(subject.totals >= least if least else subject.totals > 0)
        years, losses = subject.years[hit], subject.totals[hit]
        counts = treaty.event_count(losses)
        counted = sum_by_index(years, counts, events.year_count)
        recovery = treaty.recovery(counted)
        if not _goes_by_date(treaty, self.side):
            by_segment = dict.fromkeys(subject.losses, recovery)
            return Cession(treaty, recovery, treaty.variable_premium(counted), by_segment)

        dates = subject.dates_of(hit)
        if treaty.premium_depends_on_dates:
            charged = premium_by_event(treaty, counts, years, dates)
            premium = sum_by_index(years, charged, events.year_count)
        else:
            premium = treaty.variable_premium(counted)
        rates = paid_by_event(treaty, counts, years, dates, counted, recovery) / losses
        by_segment = {
            segment: sum_by_index(years, rates * part[hit], events.year_count)
            for segment, part in subject.losses.items()
        }
        by_event = {}
        if traced:
            all_rates = np.zeros(subject.totals.size)
            all_rates[hit] = rates
            by_event = {segment: subject.scaled(segment, all_rates) for segment in traced}
        return Cession(treaty, recovery, premium, by_segment, by_event)

    def _annual(self, treaty: Treaty) -> Cession:
        side, year_count = self.side, self.events.year_count
        seen = {
            segment: self.annual_ledgers[segment].seen_by(treaty.retro_year)
            for segment in side.covered[treaty]
            if segment in self.annual_ledgers and segment not in side.by_event[treaty]
        }
        subjects = {segment: total_of(each.values(), year_count) for segment, each in seen.items()}
        by_event = {}
        if side.by_event[treaty]:
            subject = self._subject(treaty)
            counting = ratio(treaty.event_count(subject.totals), subject.totals)
            for segment in side.by_event[treaty]:
                counts = subject.scaled(segment, counting)
                parts = self.events.parts[segment.name]
                whole = total_of(counts.values(), parts.events.size)
                subjects[segment] = parts.by_year(year_count, whole)
                if segment in side.traced[treaty]:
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
            if segment in side.followed[treaty]
        }
        premium = treaty.variable_premium(counted)
        return Cession(treaty, recovery, premium, by_segment, by_event, by_year)
