"""What follows from the terms alone: who covers what, in which order, and by date or by year."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from functools import cached_property, lru_cache
from itertools import groupby

from standre.retrocession.portions import Portions
from standre.retrocession.retro_years import RetroYear
from standre.retrocession.treaties import Segment, Treaty


class Side:
    """The inward or the outward treaties. `then` are those that apply to what they pay.

    A treaty is settled event by event, at each event's date, on a segment where it or a later
    treaty looks at single events. Everywhere else it sees its share of the year's total (§7.6).
    """

    def __init__(
        self,
        treaties: Sequence[Treaty],
        then: Sequence[Treaty],
        aep_segment_of: Mapping[str, str],
        traced: Collection[str] = (),
    ) -> None:
        self.treaties = sorted(treaties, key=lambda treaty: (treaty.order, treaty.name))
        self.stages = [list(stage) for _, stage in groupby(self.treaties, lambda t: t.order)]
        mapping = tuple(aep_segment_of.items())
        self.covered = {treaty: _covered(treaty, mapping) for treaty in (*treaties, *then)}
        self.segments = list(dict.fromkeys(s for t in self.treaties for s in self.covered[t]))
        # By treaty: its segments that a later treaty covers; those on which it is settled event by
        # event; and those of them on which each event's recovery is needed afterwards.
        self.followed: dict[Treaty, set[Segment]] = {}
        self.by_event: dict[Treaty, list[Segment]] = {}
        self.traced: dict[Treaty, list[Segment]] = {}
        later: set[Segment] = set()
        later_events = self._event_segments(then)
        for stage in reversed(self.stages):
            for treaty in stage:
                own = self.covered[treaty]
                self.followed[treaty] = later.intersection(own)
                self.by_event[treaty] = by_event = [
                    s
                    for s in own
                    if s in later_events or (treaty.sees_events and not s.attritional)
                ]
                self.traced[treaty] = [s for s in by_event if s in later_events or s.name in traced]
            later.update(*(self.covered[treaty] for treaty in stage))
            later_events |= self._event_segments(stage)
        self._covering: dict[Segment, list[Treaty]] = defaultdict(list)
        for treaty in self.treaties:
            for segment in self.covered[treaty]:
                self._covering[segment].append(treaty)

    def _event_segments(self, treaties: Sequence[Treaty]) -> set[Segment]:
        """Those of which these treaties look at single events."""
        return {s for t in treaties if t.sees_events for s in self.covered[t] if not s.attritional}

    def event_treaties(self, segment: Segment) -> list[Treaty]:
        """Those that are settled event by event on this segment."""
        return [treaty for treaty in self._covering[segment] if segment in self.by_event[treaty]]

    def annual_treaties(self, segment: Segment) -> list[Treaty]:
        """Those whose retro years cut up this segment's annual loss, if any of them looks at it."""
        annual = [t for t in self._covering[segment] if not t.per_event]
        return annual if any(segment not in self.by_event[t] for t in annual) else []

    @cached_property
    def event_portions(self) -> dict[Segment, Portions]:
        return {
            segment: Portions.of_events(retro_years_of(treaties))
            for segment in self.segments
            if (treaties := self.event_treaties(segment))
        }

    @cached_property
    def annual_portions(self) -> dict[Segment, Portions]:
        return {
            segment: Portions.of_aggregate(retro_years_of(treaties))
            for segment in self.segments
            if (treaties := self.annual_treaties(segment))
        }


@lru_cache(maxsize=1024)
def _covered(treaty: Treaty, aep_segment_of: tuple[tuple[str, str], ...]) -> tuple[Segment, ...]:
    return treaty.covered(dict(aep_segment_of))


def retro_years_of(treaties: Sequence[Treaty]) -> tuple[RetroYear, ...]:
    return tuple(dict.fromkeys(treaty.retro_year for treaty in treaties if treaty.retro_year))
