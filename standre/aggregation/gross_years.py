"""The years of one batch as they are drawn, before any treaty (§7.4, step 1)."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from standre.aggregation.attritional import AttritionalLosses, AttritionalSampler
from standre.aggregation.batch import Batch
from standre.aggregation.individual_events import Draw, IE1Sampler, sample_ie2
from standre.aggregation.model import Model
from standre.aggregation.nat_cat import NatCatSampler
from standre.aggregation.sharing import Shared
from standre.arrays import FloatArray
from standre.retrocession.events import Events, Parts


@dataclass(frozen=True, eq=False)
class GrossYears:
    """What happened in each year. It depends on no treaty, and settling leaves it as it is.

    `attritional` has a row for each year, taken from `attritional_table`. `excess_likelihood` is by
    component, and gives the years their weights (see `importance_sampling.py`). `events` have no
    dates yet, and `known_dates` holds those that their sources give, by first event.
    """

    batch: Batch
    attritional_table: AttritionalLosses
    attritional: AttritionalLosses
    ie2: FloatArray
    events: Events
    known_dates: dict[int, FloatArray]
    excess_likelihood: dict[str, FloatArray]

    @cached_property
    def dated_events(self) -> Events:
        """Dates are drawn only if a treaty asks, and are then the same for every programme."""
        dates = self.batch.stream("dates").random(self.events.years.size)
        for first, known in self.known_dates.items():
            np.copyto(dates[first : first + known.size], known, where=~np.isnan(known))
        return replace(self.events, dates=dates)


class GrossSampler:
    """A model's components, prepared for drawing. It is never changed, so threads can share it.

    Samplers that are made with one `prepared` have the same sampler for the same component.
    """

    def __init__(self, model: Model, prepared: Shared | None = None) -> None:
        self.model, prepared = model, prepared or Shared()
        self.attritional = prepared.get(
            "attritional", (model.aer, model.aep, model.copulas), lambda: AttritionalSampler(model)
        )
        self.event_samplers: dict[str, IE1Sampler | NatCatSampler] = {}
        if (ie1 := model.ie1) and ie1.frequency > 0:
            theta = model.copulas.ie1_clayton_theta
            self.event_samplers["IE1"] = prepared.get(
                "IE1", (ie1, theta), lambda: IE1Sampler(ie1, theta)
            )
        if nat_cat := model.nat_cat:
            self.event_samplers["NE"] = prepared.get("NE", nat_cat, lambda: NatCatSampler(nat_cat))

    def draw(self, batch: Batch, shared: Shared | None = None) -> GrossYears:
        """`shared` holds what other samplers have drawn of this batch."""
        shared = shared or Shared()
        table, attritional = shared.get(
            "attritional", self.attritional, lambda: self._attritional(batch)
        )
        ie2 = np.zeros(batch.years)
        excess_likelihood: dict[str, FloatArray] = {}
        if reserve_events := self.model.ie2:
            ie2, excess_likelihood["IE2"] = shared.get(
                "IE2", reserve_events, lambda: sample_ie2(reserve_events, batch)
            )
        draws: list[Draw] = []
        for component, sampler in self.event_samplers.items():
            drawn, excess_likelihood[component] = shared.get(
                component, sampler, partial(sampler.sample, batch)
            )
            draws += drawn
        events, known_dates = shared.get(
            "events", self.event_sources, lambda: self._events(batch, draws)
        )
        return GrossYears(batch, table, attritional, ie2, events, known_dates, excess_likelihood)

    @property
    def event_sources(self) -> Hashable:
        """All that the events of a batch depend on."""
        return *self.event_samplers.values(), *self.model.aep_segment_of

    def _attritional(self, batch: Batch) -> tuple[AttritionalLosses, AttritionalLosses]:
        table = self.attritional.sample(batch)
        return table, table.assigned_to_years(batch)

    def _events(self, batch: Batch, draws: Sequence[Draw]) -> tuple[Events, dict[int, FloatArray]]:
        """The events of all sources, numbered in one run, and the dates that are known."""
        firsts = np.cumsum([0, *(draw.years.size for draw in draws)])[:-1].tolist()
        known_dates = {
            first: draw.dates
            for first, draw in zip(firsts, draws, strict=True)
            if draw.dates is not None and draw.dates.size
        }
        none = np.empty(0, dtype=np.int64)
        years = np.concatenate([none, *(draw.years for draw in draws)])
        parts = {}
        for name in self.model.aep_segment_of:
            numbers, amounts = [none], [np.empty(0)]
            for first, draw in zip(firsts, draws, strict=True):
                if name in draw.losses:
                    hit, losses = draw.losses[name]
                    numbers.append(
                        np.arange(first, first + losses.size) if hit is None else first + hit
                    )
                    amounts.append(losses)
            events = np.concatenate(numbers)
            own_years = years if events.size == years.size else years[events]
            parts[name] = Parts(events, own_years, np.concatenate(amounts))
        return Events(batch.years, years, np.empty(0), parts), known_dates
