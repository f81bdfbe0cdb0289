"""Treaties applied in their inuring order to the losses of many years (§7.4, steps 2 and 3)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby

import numpy as np

from standre.arrays import FloatArray, IntArray
from standre.retrocession.events import Events, sum_by_index
from standre.retrocession.treaties import PerEventTreaty, RetroYear, Segment, Treaty

BySegment = dict[Segment, FloatArray]


@dataclass(frozen=True, eq=False)
class Cession:
    """What one treaty pays and charges in each year, and to which segments its recovery goes.

    `by_event` is there for the segments on which a per-event treaty follows.
    """

    treaty: Treaty
    recovery: FloatArray
    variable_premium: FloatArray
    by_segment: BySegment
    by_event: BySegment

    def premium_by_segment(self) -> BySegment:
        """The variable premium, shared like the recovery; evenly in a year without one."""
        even = 1 / len(self.by_segment)
        return {
            segment: self.variable_premium * _ratio(part, self.recovery, otherwise=even)
            for segment, part in self.by_segment.items()
        }


@dataclass(frozen=True, eq=False)
class Settlement:
    """Annual losses as they occurred, and as the reinsurer bears them before retrocession."""

    occurred: BySegment
    assumed: BySegment
    inward: tuple[Cession, ...]
    outward: tuple[Cession, ...]


def settle(
    attritional: Mapping[str, FloatArray],
    events: Events,
    inward: Sequence[Treaty],
    outward: Sequence[Treaty],
    aep_segment_of: Mapping[str, str],
) -> Settlement:
    """Apply the inward treaties (§4.7), and the outward ones to what those pay.

    The treaties have passed `standre.retrocession.rules.check`.
    """
    amounts = {Segment(name): parts.amounts for name, parts in events.parts.items()}
    occurred = {Segment(name, attritional=True): losses for name, losses in attritional.items()}
    for name, parts in events.parts.items():
        occurred[Segment(name)] = parts.by_year(events.year_count)

    accepted = _Programme(events, aep_segment_of, occurred, amounts).cede(inward, then=outward)
    assumed = occurred | _added([cession.by_segment for cession in accepted])
    amounts |= _added([cession.by_event for cession in accepted])
    ceded = _Programme(events, aep_segment_of, assumed, amounts).cede(outward, then=())
    return Settlement(occurred, assumed, accepted, ceded)


def needs_dates(inward: Sequence[Treaty], outward: Sequence[Treaty]) -> bool:
    """Whether it can matter when in the year an event occurs."""
    per_event = [
        (side, treaty)
        for side, treaties in enumerate((inward, outward))
        for treaty in treaties
        if isinstance(treaty, PerEventTreaty)
    ]
    stages = {(side, treaty.order) for side, treaty in per_event}
    return len(stages) > 1 or any(treaty.retro_year for _, treaty in per_event)


@dataclass
class _Balance:
    """What is left of a segment's losses, by year or by event.

    A recovery in one retro year lessens what later treaties of that retro year see, and leaves the
    other retro years alone.
    """

    amounts: FloatArray
    recovered: dict[str, FloatArray] = field(default_factory=dict)

    def whole(self) -> FloatArray:
        return self.amounts - sum(self.recovered.values()) if self.recovered else self.amounts

    def of(self, retro_year: RetroYear, share: FloatArray | float) -> FloatArray:
        return share * self.amounts - self.recovered.get(retro_year.name, 0.0)

    def deduct(self, recoveries: Sequence[tuple[RetroYear | None, FloatArray]]) -> None:
        """Take off recoveries that were all computed on the present balance."""
        for retro_year, recovery in sorted(recoveries, key=lambda each: each[0] is not None):
            if retro_year:
                self.recovered[retro_year.name] = self.recovered.get(retro_year.name, 0) + recovery
            elif self.recovered:
                kept = 1 - _ratio(recovery, self.whole())
                self.amounts = kept * self.amounts
                self.recovered = {name: kept * each for name, each in self.recovered.items()}
            else:
                self.amounts = self.amounts - recovery


class _Programme:
    """The inward or the outward treaties at work on one set of losses."""

    def __init__(
        self,
        events: Events,
        aep_segment_of: Mapping[str, str],
        by_year: BySegment,
        by_event: BySegment,
    ) -> None:
        self.events = events
        self.aep_segment_of = aep_segment_of
        self.by_year = {segment: _Balance(each) for segment, each in by_year.items()}
        self.by_event = {segment: _Balance(each) for segment, each in by_event.items()}

    def cede(self, treaties: Sequence[Treaty], then: Sequence[Treaty]) -> tuple[Cession, ...]:
        cessions: list[Cession] = []
        ordered = sorted(treaties, key=lambda treaty: (treaty.order, treaty.name))
        for order, stage in groupby(ordered, key=lambda treaty: treaty.order):
            later = [treaty for treaty in ordered if treaty.order > order]
            traced = {
                segment
                for treaty in (*later, *then)
                if isinstance(treaty, PerEventTreaty)
                for segment in treaty.covered(self.aep_segment_of)
            }
            new = [
                self._per_event(treaty, traced)
                if isinstance(treaty, PerEventTreaty)
                else self._annual(treaty, traced)
                for treaty in stage
            ]
            if later:
                self._deduct(new)
            cessions += new
        return tuple(cessions)

    def _deduct(self, cessions: Sequence[Cession]) -> None:
        for segment, balance in self.by_year.items():
            # §7.6 splits the aggregate after the per-event treaties, whatever their retro years.
            balance.deduct(
                [
                    (None if isinstance(c.treaty, PerEventTreaty) else c.treaty.retro_year, part)
                    for c in cessions
                    if (part := c.by_segment.get(segment)) is not None
                ]
            )
        for segment, balance in self.by_event.items():
            balance.deduct(
                [
                    (c.treaty.retro_year, c.by_event[segment])
                    for c in cessions
                    if segment in c.by_event
                ]
            )

    def _annual(self, treaty: Treaty, traced: set[Segment]) -> Cession:
        retro_year = treaty.retro_year
        subjects = {
            segment: balance.of(retro_year, treaty.annual_share) if retro_year else balance.whole()
            for segment in treaty.covered(self.aep_segment_of)
            if (balance := self.by_year.get(segment))
        }
        counted = np.maximum(sum(subjects.values(), np.zeros(self.events.year_count)), 0.0)
        recovery = treaty.recovery(counted)
        rate = _ratio(recovery, counted)
        by_segment = {segment: rate * subject for segment, subject in subjects.items()}
        by_event = {
            segment: rate[self.events.parts[segment.name].years] * self.by_event[segment].whole()
            for segment in subjects
            if segment in traced
        }
        return Cession(treaty, recovery, treaty.variable_premium(counted), by_segment, by_event)

    def _per_event(self, treaty: PerEventTreaty, traced: set[Segment]) -> Cession:
        events, retro_year = self.events, treaty.retro_year
        parts = {each: events.parts[each.name] for each in treaty.covered(self.aep_segment_of)}
        subjects = {
            segment: self.by_event[segment].of(retro_year, retro_year.share_at(part.dates))
            if retro_year
            else self.by_event[segment].whole()
            for segment, part in parts.items()
        }
        if len(parts) == 1:
            ((segment, part),) = parts.items()
            totals, years, dates = subjects[segment], part.years, part.dates
        else:
            totals, years, dates = np.zeros(events.years.size), events.years, events.dates
            for segment, part in parts.items():
                totals[part.events] += subjects[segment]

        hit = np.flatnonzero(totals > treaty.attachment)
        hit_years, layer_losses = years[hit], treaty.layer_loss(totals[hit])
        counted = sum_by_index(hit_years, layer_losses, events.year_count)
        recovery, premium = treaty.recovery(counted), treaty.variable_premium(counted)
        is_traced = not traced.isdisjoint(parts)
        if len(parts) == 1 and not is_traced:
            return Cession(treaty, recovery, premium, dict.fromkeys(parts, recovery), {})

        if is_traced:
            paid = _paid_in_turn(treaty, layer_losses, hit_years, dates[hit])
        else:
            paid = layer_losses * _ratio(recovery, counted)[hit_years]
        rate = np.zeros(totals.size)
        rate[hit] = paid / totals[hit]
        by_event = {
            segment: subjects[segment] * (rate if len(parts) == 1 else rate[part.events])
            for segment, part in parts.items()
        }
        by_segment = {s: part.by_year(events.year_count, by_event[s]) for s, part in parts.items()}
        return Cession(treaty, recovery, premium, by_segment, by_event if is_traced else {})


def _paid_in_turn(
    treaty: Treaty, layer_losses: FloatArray, years: IntArray, dates: FloatArray
) -> FloatArray:
    """Each event's recovery, when the annual deductible and limit are used up by date."""
    # One running sum over all years would lose small losses behind a huge one.
    by_date = np.argsort(years + dates, kind="stable")
    counts = np.bincount(years)
    left = counts[counts > 0]
    turn, counted = np.cumsum(left) - left, np.zeros(left.size)
    paid = np.empty(layer_losses.size)
    while left.size:
        event = by_date[turn]
        after = counted + layer_losses[event]
        paid[event] = treaty.recovery(after) - treaty.recovery(counted)
        more = left > 1
        turn, left, counted = turn[more] + 1, left[more] - 1, after[more]
    return paid


def _added(recoveries: Sequence[BySegment]) -> BySegment:
    total: BySegment = {}
    for each in recoveries:
        for segment, amounts in each.items():
            total[segment] = total.get(segment, 0.0) + amounts
    return total


def _ratio(part: FloatArray, whole: FloatArray, otherwise: float = 0.0) -> FloatArray:
    ratio = np.full(part.shape, otherwise)
    np.divide(part, whole, out=ratio, where=whole > 0)
    return ratio
