"""Samples of the nat cat component NE (§2.11), from tables and curves."""

from dataclasses import replace
from functools import partial

import numpy as np

from standre.aggregation.batch import Batch, weighted_choice
from standre.aggregation.event_table import EventTableSampler
from standre.aggregation.importance_sampling import (
    AddedEvents,
    ExcessLikelihood,
    SourceTail,
    events_to_add,
)
from standre.aggregation.individual_events import Draw, poisson_events
from standre.aggregation.model import EventLossTable, NatCat, NatCatCurve, YearLossTable
from standre.aggregation.powers import losses_exceeded_with
from standre.arrays import FloatArray, IntArray
from standre.retrocession.events import enumerate_groups, sum_by_index
from standre.sharing import Remembered, content_key

# The events, and the exceedance probabilities and years from which the excess likelihood follows.
_Sample = tuple[Draw, FloatArray, IntArray]
# Cutting a large table into pieces takes as long as drawing 100,000 years from it.
_PREPARED = Remembered[EventTableSampler](room=100 * 2**20)


class NatCatSampler:
    """Draws the events of all nat cat sources, each from its own random numbers."""

    def __init__(self, nat_cat: NatCat) -> None:
        self.sources: dict[str, _Curve | EventTableSampler | _YearTable] = {}
        for source in nat_cat.sources:
            if isinstance(source, NatCatCurve):
                self.sources[f"curve {source.name}"] = _Curve(source)
            elif isinstance(source, EventLossTable):
                self.sources[f"events {source.name}"] = _PREPARED.get(
                    content_key(source), partial(EventTableSampler, source)
                )
            else:
                self.sources[f"years {source.name}"] = _YearTable(source)

    def sample(self, batch: Batch) -> tuple[list[Draw], FloatArray]:
        """The events, and each year's excess likelihood."""
        sources = {
            name: each for name, each in sorted(self.sources.items()) if each.tail.tail_loss > 0
        }
        added_by_source = events_to_add(
            batch, "NE", {name: each.tail for name, each in sources.items()}
        )
        draws = []
        excess_likelihood = ExcessLikelihood(batch.years, added_by_source)
        for name, source in sources.items():
            random = batch.stream("NE", name)
            draw, probabilities, years = source.sample(batch, random, added_by_source.get(name))
            excess_likelihood.count(name, probabilities, years)
            draws.append(draw)
        return draws, excess_likelihood.by_year()


class _Curve:
    def __init__(self, curve: NatCatCurve) -> None:
        self.segment = curve.segment
        self.tail = SourceTail.of_curve(curve.frequency, curve.severity)
        self.severity = curve.severity

    def sample(
        self, batch: Batch, random: np.random.Generator, added: AddedEvents | None
    ) -> _Sample:
        probabilities, years = poisson_events(batch, random, self.tail.frequency, added)
        losses = losses_exceeded_with(self.severity, probabilities)
        return Draw(years, {self.segment: (None, losses)}), probabilities, years


class _YearTable:
    """Years from the largest total down, of which each simulated year is one, with its events."""

    def __init__(self, table: YearLossTable) -> None:
        totals = sum_by_index(table.years, table.losses.sum(axis=1), table.weights.size)
        counts = np.bincount(table.years, minlength=table.weights.size)
        kept = np.flatnonzero((table.weights > 0) & (totals > 0))
        kept = kept[np.argsort(-totals[kept], kind="stable")]
        self.segments = table.segments
        by_year = np.argsort(table.years, kind="stable")
        self.losses = table.losses[by_year]
        self.dates = None if table.dates is None else table.dates[by_year]
        self.first_rows = (np.cumsum(counts) - counts)[kept]
        self.counts = counts[kept]
        self.weights = table.weights[kept] / max(1.0, table.weights.sum())
        self.tail = SourceTail.of_table(self.weights, totals[kept])

    def sample(
        self, batch: Batch, random: np.random.Generator, added: AddedEvents | None
    ) -> _Sample:
        if batch.stratified:
            levels = (random.permutation(batch.years) + 1 - random.random()) / batch.years
        else:
            levels = 1 - random.random(batch.years)
        probabilities = levels / self.tail.frequency
        if added:
            # A table's year is whole, so a large one takes the place of the ordinary one.
            probabilities[added.years] = added.probabilities()
        years = np.flatnonzero(probabilities <= 1)
        table_years = weighted_choice(self.weights, probabilities[years])
        owner, number = enumerate_groups(self.counts[table_years])
        rows = self.first_rows[table_years][owner] + number
        draw = _table_draw(self.segments, self.losses, rows, years[owner])
        if self.dates is not None:
            draw = replace(draw, dates=self.dates[rows])
        return draw, probabilities[years], years


def _table_draw(
    segments: tuple[str, ...], table: FloatArray, rows: IntArray, years: IntArray
) -> Draw:
    losses: dict[str, tuple[IntArray | None, FloatArray]] = {}
    for column, segment in enumerate(segments):
        amounts = table[rows, column]
        hit = np.flatnonzero(amounts)
        losses[segment] = hit, amounts[hit]
    return Draw(years, losses)
