"""The years of one batch, from the draws to the losses of each scope (§7.4, steps 1 to 5)."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache, partial

import numpy as np

from standre.aggregation.attritional import AttritionalSampler
from standre.aggregation.batch import Batch
from standre.aggregation.individual_events import Draw, IE1Sampler, sample_ie2
from standre.aggregation.model import Model
from standre.aggregation.moments import SCOPES, components_of_segments
from standre.aggregation.nat_cat import NatCatSampler
from standre.arrays import FloatArray
from standre.retrocession.events import Events, Parts, disaggregated
from standre.retrocession.programme import BySegment, Settlement, needs_dates, settle
from standre.retrocession.treaties import PerEventTreaty


@dataclass(frozen=True, eq=False)
class Sample:
    """Discounted losses, with weights that sum to about the batch's number of years."""

    losses: FloatArray
    weights: FloatArray


@dataclass(frozen=True, eq=False)
class Years:
    """What happened in each year. The amounts outside `scopes` and `prior_years` are undiscounted.

    `gross` is after the inward treaties and their variable premiums, and `retrocession` is each
    outward treaty's variable premium less its recovery. A scope that cannot lose is left out.
    """

    scopes: dict[str, Sample]
    settlement: Settlement
    prior_years: dict[str, FloatArray]
    gross: BySegment
    retrocession: list[FloatArray]


class YearSampler:
    """A model, prepared for drawing batches. It is never changed, so threads can share it."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.component_of = components_of_segments(model)
        self.attritional = AttritionalSampler(model)
        self.event_samplers: dict[str, IE1Sampler | NatCatSampler] = {}
        if model.ie1 and model.ie1.frequency > 0:
            self.event_samplers["IE1"] = IE1Sampler(model.ie1, model.copulas.ie1_clayton_theta)
        if model.nat_cat:
            self.event_samplers["NE"] = NatCatSampler(model.nat_cat)
        treaties = (*model.inward, *model.outward)
        layered = {name for t in treaties if isinstance(t, PerEventTreaty) for name in t.segments}
        self.contract_events = {
            segment.name: (segment.contract_events, segment.same_date)
            for segment in (model.ie1.segments if model.ie1 else ())
            if len(segment.contract_events) > 1 and segment.name in layered
        }
        self.dated = bool(self.contract_events) or needs_dates(model.inward, model.outward)

    def sample(self, batch: Batch) -> Years:
        model = self.model
        table = self.attritional.sample(batch)
        attritional = table.assigned_to_years(batch)
        prior_years = {"AER": attritional.aer, "IE2": np.zeros(batch.years)}
        excess_likelihood: dict[str, FloatArray] = {}
        if model.ie2:
            prior_years["IE2"], excess_likelihood["IE2"] = sample_ie2(model.ie2, batch)
        draws: list[Draw] = []
        for component, sampler in self.event_samplers.items():
            drawn, excess_likelihood[component] = sampler.sample(batch)
            draws += drawn

        events = self._events(batch, draws)
        settled = settle(attritional.aep, events, model.inward, model.outward, model.aep_segment_of)
        gross = dict(settled.assumed)
        for cession in settled.inward:
            for segment, premium in cession.premium_by_segment().items():
                gross[segment] = gross[segment] - premium
        retrocession = [each.variable_premium - each.recovery for each in settled.outward]

        scopes = self._scopes(batch, prior_years, gross, retrocession, excess_likelihood)
        if batch.stratified:
            # The table holds every stratum once, which the years do only nearly.
            even = np.full(table.aer.size, batch.years / table.aer.size)
            scopes["AER"] = Sample(table.aer, even)
            if not model.ie2:
                scopes["PY"] = scopes["AER"]
            if table.aep and not model.inward:
                scopes["AEP"] = Sample(model.discount_factor * _sum(table.aep.values()), even)
        return Years(scopes, settled, prior_years, gross, retrocession)

    def _scopes(
        self,
        batch: Batch,
        prior_years: dict[str, FloatArray],
        gross: BySegment,
        retrocession: list[FloatArray],
        excess_likelihood: dict[str, FloatArray],
    ) -> dict[str, Sample]:
        @cache
        def weights_for(*components: str) -> FloatArray:
            if not components:
                return np.ones(batch.years)
            return 1 / (1 + _sum(excess_likelihood[name] for name in components))

        def weights(scope: str) -> FloatArray:
            # Years to which another component has added an event are ordinary to this scope.
            return weights_for(*(name for name in SCOPES[scope] if name in excess_likelihood))

        discount = self.model.discount_factor
        losses = {"AER": prior_years["AER"]}
        if self.model.ie2:
            losses["IE2"] = prior_years["IE2"]
        losses["PY"] = _sum(losses.values())
        current = {
            component: discount
            * _sum(gross[s] for s, c in self.component_of.items() if c == component)
            for component in dict.fromkeys(self.component_of.values())
        }
        losses["CY"] = _sum(current.values()) if current else np.zeros(batch.years)
        losses["total"] = losses["gross"] = losses["PY"] + losses["CY"]
        if retrocession:
            losses["CY"] = losses["CY"] + discount * _sum(retrocession)
            losses["total"] = losses["PY"] + losses["CY"]
        # Inward treaties make each component of the current year depend on the others.
        return {name: Sample(each, weights(name)) for name, each in losses.items()} | {
            name: Sample(each, weights("CY" if self.model.inward else name))
            for name, each in current.items()
        }

    def _events(self, batch: Batch, draws: Sequence[Draw]) -> Events:
        """Number the events of all sources in one run, and give them dates if treaties ask."""
        none = np.empty(0, dtype=np.int64)
        years = np.concatenate([none, *(draw.years for draw in draws)])
        dates = batch.stream("dates").random(years.size) if self.dated else np.empty(0)
        starts = np.cumsum([0, *(draw.years.size for draw in draws)])
        parts = {}
        for name in self.model.aep_segment_of:
            numbers, amounts = [none], [np.empty(0)]
            for start, draw in zip(starts, draws, strict=False):
                if name in draw.losses:
                    hit, losses = draw.losses[name]
                    numbers.append(
                        np.arange(start, start + losses.size) if hit is None else start + hit
                    )
                    amounts.append(losses)
            events = np.concatenate(numbers)
            own = slice(None) if events.size == years.size else events
            parts[name] = Parts(
                events, years[own], np.concatenate(amounts), dates[own] if self.dated else dates
            )
        whole = Events(batch.years, years, dates, parts)
        if not self.contract_events:
            return whole
        return disaggregated(whole, self.contract_events, partial(batch.stream, "contract events"))


def _sum(arrays: Iterable[FloatArray]) -> FloatArray:
    first, *rest = arrays
    return sum(rest, first)
