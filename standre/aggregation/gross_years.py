"""The years of one batch as they are drawn, before any treaty (§7.4, step 1)."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from standre.aggregation.attritional import ROWS, AttritionalLosses, AttritionalSampler
from standre.aggregation.batch import Batch
from standre.aggregation.individual_events import Draw, IE1Sampler, IE2Sampler
from standre.aggregation.limits import losses_a_year
from standre.aggregation.model import Model
from standre.aggregation.nat_cat import NatCatSampler
from standre.arrays import FloatArray
from standre.retrocession.events import Events, Parts
from standre.sharing import Remembered, Shared, content_key, lazy

Drawn = TypeVar("Drawn")

# The draws of short runs stay in memory, so that the next one draws only the component that moved.
_REMEMBERED_BYTES = 160 * 2**20
_DRAWN = Remembered[Any](_REMEMBERED_BYTES)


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

    @lazy
    def dated_events(self) -> Events:
        """Dates are drawn only if a treaty asks, and are then the same for every programme."""
        dates = self.batch.stream("dates").random(self.events.years.size)
        for first, known in self.known_dates.items():
            np.copyto(dates[first : first + known.size], known, where=~np.isnan(known))
        return replace(self.events, dates=dates)


def can_be_remembered(model: Model, batch_sizes: Sequence[int]) -> bool:
    """Whether the draws of these batches fit in memory, with room for a component that moves."""
    columns = 1 + (len(model.aep.segments) if model.aep else 0)
    a_year = 20 * sum(losses_a_year(model).values()) + 8 * (columns + 4)
    size = sum(batch_sizes) * a_year + len(batch_sizes) * ROWS * 8 * columns
    return size < 0.75 * _REMEMBERED_BYTES


class GrossSampler:
    """A model's components, prepared for drawing. It is never changed, so threads can share it.

    Samplers that are made with one `prepared` have the same sampler for the same component. One
    that `remembers` keeps what it draws for later samplers of this process.
    """

    def __init__(
        self, model: Model, prepared: Shared | None = None, remembers: bool = False
    ) -> None:
        self.model, self.remembers, prepared = model, remembers, prepared or Shared()
        self.keys: dict[str, bytes] = {}

        def sampler(component: str, depends_on: Hashable, make: Callable[[], Drawn]) -> Drawn:
            self.keys[component], made = prepared.get(
                component, depends_on, lambda: (content_key((component, depends_on)), make())
            )
            return made

        copulas, ie1, ie2, nat_cat = model.copulas, model.ie1, model.ie2, model.nat_cat
        self.attritional = sampler(
            "attritional", (model.aer, model.aep, copulas), partial(AttritionalSampler, model)
        )
        self.ie2 = sampler("IE2", ie2, partial(IE2Sampler, ie2)) if ie2 else None
        self.event_samplers: dict[str, IE1Sampler | NatCatSampler] = {}
        if ie1 and ie1.frequency > 0:
            theta = copulas.ie1_clayton_theta
            self.event_samplers["IE1"] = sampler(
                "IE1", (ie1, theta), partial(IE1Sampler, ie1, theta)
            )
        if nat_cat:
            self.event_samplers["NE"] = sampler("NE", nat_cat, partial(NatCatSampler, nat_cat))
        # All that the events of a batch depend on.
        self.event_sources = *map(self.keys.get, self.event_samplers), *model.aep_segment_of

    def draw(self, batch: Batch, shared: Shared | None = None) -> GrossYears:
        """`shared` holds what other samplers have drawn of this batch."""
        shared = shared or Shared()

        def drawn(component: str, sample: Callable[[Batch], Drawn]) -> Drawn:
            key, make = self.keys[component], partial(sample, batch)
            if self.remembers:
                make = partial(_DRAWN.get, (key, batch), make)
            return shared.get(component, key, make)

        table, attritional = drawn("attritional", self._attritional)
        ie2 = np.zeros(batch.years)
        excess_likelihood: dict[str, FloatArray] = {}
        if self.ie2:
            ie2, excess_likelihood["IE2"] = drawn("IE2", self.ie2.sample)
        draws: list[Draw] = []
        for component, sampler in self.event_samplers.items():
            own, excess_likelihood[component] = drawn(component, sampler.sample)
            draws += own
        events, known_dates = shared.get(
            "events", self.event_sources, lambda: self._events(batch, draws)
        )
        return GrossYears(batch, table, attritional, ie2, events, known_dates, excess_likelihood)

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
        years = _joined([none, *(draw.years for draw in draws)])
        parts = {}
        for name in self.model.aep_segment_of:
            pieces = [(none, none, np.empty(0))]
            for first, draw in zip(firsts, draws, strict=True):
                if name in draw.losses:
                    hit, losses = draw.losses[name]
                    if hit is None:
                        pieces.append((np.arange(first, first + losses.size), draw.years, losses))
                    else:
                        pieces.append((first + hit, draw.years[hit], losses))
            numbers, own_years, amounts = zip(*pieces, strict=True)
            events = _joined(numbers)
            is_always_hit = events.size == years.size
            parts[name] = Parts(
                events, years if is_always_hit else _joined(own_years), _joined(amounts)
            )
        return Events(batch.years, years, np.empty(0), parts), known_dates


def _joined(arrays: Sequence[NDArray[Any]]) -> NDArray[Any]:
    """The arrays after the first, which only gives the type. A single one is not copied."""
    return arrays[1] if len(arrays) == 2 else np.concatenate(arrays)
