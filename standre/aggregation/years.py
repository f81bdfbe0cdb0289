"""From the drawn years, through the treaties, to the losses of each scope (§7.4, steps 2 to 5)."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import cache, partial

import numpy as np

from standre.aggregation.batch import Batch
from standre.aggregation.gross_years import GrossSampler, GrossYears
from standre.aggregation.model import Model
from standre.aggregation.moments import NETGROSS_SCOPES, SCOPES, components_of_segments
from standre.arrays import FloatArray
from standre.retrocession.cession import BySegment, total_by_year
from standre.retrocession.events import Events, disaggregated, total_of
from standre.retrocession.programme import Programme, Settlement
from standre.retrocession.treaties import Segment
from standre.retrocession.turns import Origins
from standre.sharing import Shared


@dataclass(frozen=True, eq=False)
class Sample:
    """Discounted losses, with weights that sum to about the batch's number of years."""

    losses: FloatArray
    weights: FloatArray


@dataclass(frozen=True, eq=False)
class Years:
    """What happened in each year. The amounts outside `scopes` and `prior_years` are undiscounted.

    `gross` is after the inward treaties and their variable premiums. A scope that cannot lose is
    left out, and so is a netgross one that no outward layer sets apart from its component.
    `weights` are those of the current year.
    """

    scopes: dict[str, Sample]
    weights: FloatArray
    settlement: Settlement
    prior_years: dict[str, FloatArray]
    gross: BySegment


class YearSampler(GrossSampler):
    """A model, prepared for drawing and settling. It is never changed, so threads can share it.

    The two are apart: `settle` takes the years that any sampler has drawn whose model differs from
    this one in its treaties alone. For `traced`, see `Programme`. If `scopes` are named, others may
    be left out.
    """

    def __init__(
        self,
        model: Model,
        traced: Collection[str] = (),
        scopes: Collection[str] | None = None,
        prepared: Shared | None = None,
        remembers: bool = False,
    ) -> None:
        prepared = prepared or Shared()
        super().__init__(model, prepared, remembers)
        self.scopes = {*SCOPES, *NETGROSS_SCOPES} if scopes is None else set(scopes)
        self.component_of = components_of_segments(model)
        treaties = (each for each in (*model.inward, *model.outward) if each.sees_events)
        by_event = {name for treaty in treaties for name in treaty.covered(model.aep_segment_of)}
        self.contract_events = {
            segment.name: (segment.contract_events, segment.same_date)
            for segment in (model.ie1.segments if model.ie1 else ())
            if len(segment.contract_events) > 1 and Segment(segment.name) in by_event
        }
        self._origins = Origins(
            attritional=(model.aep, model.copulas),  # A change to AER moves no year's AEP.
            events=(self.event_sources, *self.contract_events),
            known=prepared.get("turns", None, dict),
        )
        self.programme = Programme(
            model.inward, model.outward, model.aep_segment_of, traced, self._origins
        )
        self.needs_dates = self.programme.needs_dates or bool(self.contract_events)

    def sample(self, batch: Batch, shared: Shared | None = None) -> Years:
        """`shared` holds what other samplers have drawn and settled of this batch."""
        return self.settle(self.draw(batch, shared), shared)

    def settle(self, drawn: GrossYears, shared: Shared | None = None) -> Years:
        shared, seen = shared or Shared(), (self._origins.events, self.needs_dates)
        events = shared.get("contract events", seen, lambda: self._contract_events(drawn))
        return self._years(drawn, self.programme.settle(drawn.attritional.aep, events, shared))

    def _years(self, drawn: GrossYears, settled: Settlement) -> Years:
        model, table = self.model, drawn.attritional_table
        gross = dict(settled.assumed)
        for cession in settled.inward:
            for segment, premium in cession.premium_by_segment.items():
                gross[segment] = gross[segment] - premium

        scopes = self._scopes(drawn, settled, gross)
        if drawn.batch.stratified:
            # The table holds every stratum once, which the years do only nearly.
            even = np.full(table.aer.size, drawn.batch.years / table.aer.size)
            scopes["AER"] = Sample(table.aer, even)
            if not model.ie2:
                scopes["PY"] = scopes["AER"]
            if "AEP" in self.scopes and table.aep and not model.inward:
                scopes["AEP"] = Sample(model.discount_factor * _sum(table.aep.values()), even)
        prior_years = {"AER": drawn.attritional.aer, "IE2": drawn.ie2}
        weights, wanted = scopes["CY"].weights, {s: scopes[s] for s in scopes if s in self.scopes}
        return Years(wanted, weights, settled, prior_years, gross)

    def _contract_events(self, drawn: GrossYears) -> Events:
        """The events as the treaties see them: dated and cut up, as far as that matters (§7.5)."""
        events = drawn.dated_events if self.needs_dates else drawn.events
        if not self.contract_events:
            return events
        streams = partial(drawn.batch.stream, "contract events")
        return disaggregated(events, self.contract_events, streams)

    def _scopes(
        self, drawn: GrossYears, settled: Settlement, gross: BySegment
    ) -> dict[str, Sample]:
        excess_likelihood, year_count = drawn.excess_likelihood, drawn.batch.years

        @cache
        def weights_for(*components: str) -> FloatArray:
            if not components:
                return np.ones(year_count)
            return 1 / (1 + _sum(excess_likelihood[name] for name in components))

        def weights(scope: str) -> FloatArray:
            # Years to which another component has added an event are ordinary to this scope.
            return weights_for(*(name for name in SCOPES[scope] if name in excess_likelihood))

        discount = self.model.discount_factor
        losses = {"AER": drawn.attritional.aer}
        if self.model.ie2:
            losses["IE2"] = drawn.ie2
        losses["PY"] = _sum(losses.values())
        current = {
            component: discount
            * _sum(gross[s] for s, c in self.component_of.items() if c == component)
            for component in dict.fromkeys(self.component_of.values())
        }
        losses["CY"] = _sum(current.values()) if current else np.zeros(year_count)
        losses["total"] = losses["gross"] = losses["PY"] + losses["CY"]
        if settled.ceded:
            costs = total_by_year(((each, each.cost) for each in settled.ceded), year_count)
            losses["CY"] = losses["CY"] + discount * costs
            losses["total"] = losses["PY"] + losses["CY"]
        wanted = {"CY", *self.scopes}
        scopes = {name: Sample(losses[name], weights(name)) for name in losses if name in wanted}
        # Inward treaties make each component of the current year depend on the others.
        for name, each in current.items():
            if name in wanted:
                scopes[name] = Sample(each, weights("CY" if self.model.inward else name))
        # So can outward ones, for what the layers leave of a component.
        layers = [cession for cession in settled.ceded if cession.treaty.per_event]
        for scope, component in NETGROSS_SCOPES.items():
            reliefs = [
                (layer, recovery - layer.premium_by_segment[segment])
                for layer in (layers if scope in wanted else ())
                for segment, recovery in layer.by_segment.items()
                if self.component_of[segment] == component
            ]
            if reliefs:
                left = current[component] - discount * total_by_year(reliefs, year_count)
                scopes[scope] = Sample(left, weights("CY"))
        return scopes


def _sum(arrays: Iterable[FloatArray]) -> FloatArray:
    return total_of(arrays, 0)
