"""The years of one batch as they are drawn, before any treaty (§7.4, step 1)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from standre.aggregation.attritional import AttritionalLosses, AttritionalSampler
from standre.aggregation.batch import Batch
from standre.aggregation.individual_events import Draw, IE1Sampler, sample_ie2
from standre.aggregation.model import Model
from standre.aggregation.nat_cat import NatCatSampler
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
    """A model's components, prepared for drawing. It is never changed, so threads can share it."""

    def __init__(self, model: Model) -> None:
        self.model = model

    # Prepared at the first draw, which a sampler that only settles is spared.
    @cached_property
    def attritional(self) -> AttritionalSampler:
        return AttritionalSampler(self.model)

    @cached_property
    def event_samplers(self) -> dict[str, IE1Sampler | NatCatSampler]:
        model = self.model
        samplers: dict[str, IE1Sampler | NatCatSampler] = {}
        if model.ie1 and model.ie1.frequency > 0:
            samplers["IE1"] = IE1Sampler(model.ie1, model.copulas.ie1_clayton_theta)
        if model.nat_cat:
            samplers["NE"] = NatCatSampler(model.nat_cat)
        return samplers

    def draw(self, batch: Batch) -> GrossYears:
        table = self.attritional.sample(batch)
        ie2 = np.zeros(batch.years)
        excess_likelihood: dict[str, FloatArray] = {}
        if self.model.ie2:
            ie2, excess_likelihood["IE2"] = sample_ie2(self.model.ie2, batch)
        draws: list[Draw] = []
        for component, sampler in self.event_samplers.items():
            drawn, excess_likelihood[component] = sampler.sample(batch)
            draws += drawn
        firsts = np.cumsum([0, *(draw.years.size for draw in draws)])[:-1].tolist()
        known_dates = {
            first: draw.dates
            for first, draw in zip(firsts, draws, strict=True)
            if draw.dates is not None and draw.dates.size
        }
        events = self._events(batch, draws, firsts)
        attritional = table.assigned_to_years(batch)
        return GrossYears(batch, table, attritional, ie2, events, known_dates, excess_likelihood)

    def _events(self, batch: Batch, draws: Sequence[Draw], firsts: Sequence[int]) -> Events:
        """Number the events of all sources in one run, each draw's from its first number."""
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
        return Events(batch.years, years, np.empty(0), parts)
