"""Samples of the nat cat component NE (§2.11), from tables and curves."""

from dataclasses import replace

import numpy as np
import scipy

from standre.aggregation.batch import Batch, weighted_choice
from standre.aggregation.importance_sampling import (
    AddedEvents,
    ExcessLikelihood,
    SourceTail,
    events_to_add,
)
from standre.aggregation.individual_events import Draw, poisson_events
from standre.aggregation.model import EventLossTable, NatCat, NatCatCurve, YearLossTable
from standre.arrays import FloatArray, IntArray
from standre.retrocession.events import enumerate_groups, sum_by_index

# As a beta distribution's standard deviation nears its bound, the loss is 0 or max_loss.
_LEAST_CONCENTRATION = 1e-6

# The events, and the exceedance probabilities and years from which the excess likelihood follows.
_Sample = tuple[Draw, FloatArray, IntArray]


class NatCatSampler:
    """Draws the events of all nat cat sources, each from its own random numbers."""

    def __init__(self, nat_cat: NatCat) -> None:
        self.sources: dict[str, _Curve | _EventTable | _YearTable] = {}
        for source in nat_cat.sources:
            if isinstance(source, NatCatCurve):
                self.sources[f"curve {source.name}"] = _Curve(source)
            elif isinstance(source, EventLossTable):
                self.sources[f"events {source.name}"] = _EventTable(source)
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


def secondary_sds(table: EventLossTable) -> FloatArray:
    """The standard deviations in use: at most what a loss between 0 and max_loss can have."""
    if table.sds is None:
        return np.zeros_like(table.losses)
    positive = table.losses > 0
    room = np.inf if table.max_losses is None else np.maximum(table.max_losses - table.losses, 0)
    bounds = np.sqrt(table.losses * np.where(positive, room, 0.0))
    return np.asarray(np.minimum(table.sds, bounds))


class _Curve:
    def __init__(self, curve: NatCatCurve) -> None:
        self.segment = curve.segment
        self.tail = SourceTail.of_curve(curve.frequency, curve.severity)
        self.severity = curve.severity

    def sample(
        self, batch: Batch, random: np.random.Generator, added: AddedEvents | None
    ) -> _Sample:
        probabilities, years = poisson_events(batch, random, self.tail.frequency, added)
        losses = self.severity.exceeded_with(probabilities)
        return Draw(years, {self.segment: (None, losses)}), probabilities, years


class _EventTable:
    """Events from the largest mean loss down, drawn by their rates and with replacement."""

    def __init__(self, table: EventLossTable) -> None:
        totals = table.losses.sum(axis=1)
        rows = np.flatnonzero((table.rates > 0) & (totals > 0))
        rows = rows[np.argsort(-totals[rows], kind="stable")]
        self.segments = table.segments
        self.rates = table.rates[rows]
        self.tail = SourceTail.of_table(self.rates, totals[rows])
        self.means = table.losses[rows]
        self.sds = secondary_sds(table)[rows]
        unbounded = np.full(table.losses.shape, np.inf)
        self.max_losses = (unbounded if table.max_losses is None else table.max_losses)[rows]
        self.uncertain_segments = np.count_nonzero(self.sds, axis=1)
        self.tie_probabilities = table.tie_probabilities[rows]

    def sample(
        self, batch: Batch, random: np.random.Generator, added: AddedEvents | None
    ) -> _Sample:
        probabilities, years = poisson_events(batch, random, self.tail.frequency, added)
        rows = weighted_choice(self.rates, probabilities)
        draw = _table_draw(self.segments, self.means, rows, years)
        if self.uncertain_segments.any():
            # Inverting a distribution is slow, and needed only to tie segments together.
            levels = np.where(self.uncertain_segments[rows] > 1, random.random(rows.size), np.nan)
            if (self.tie_probabilities < 1).any():
                levels[random.random(rows.size) >= self.tie_probabilities[rows]] = np.nan
            for column, segment in enumerate(self.segments):
                hit, losses = draw.losses[segment]
                sds = self.sds[rows[hit], column]
                uncertain = np.flatnonzero(sds)
                losses[uncertain] = _uncertain_losses(
                    losses[uncertain],
                    sds[uncertain],
                    self.max_losses[rows[hit], column][uncertain],
                    levels[hit][uncertain],
                    random,
                )
        return draw, probabilities, years


def _uncertain_losses(
    means: FloatArray,
    sds: FloatArray,
    max_losses: FloatArray,
    levels: FloatArray,
    random: np.random.Generator,
) -> FloatArray:
    """Beta or gamma losses at the quantile `levels`, or drawn freely where the level is NaN."""
    losses = np.empty(means.size)
    bounded = np.isfinite(max_losses)

    mean, top, level = means[bounded], max_losses[bounded], levels[bounded]
    concentration = np.maximum(mean * (top - mean) / sds[bounded] ** 2 - 1, _LEAST_CONCENTRATION)
    a, b = concentration * mean / top, concentration * (top - mean) / top
    beta, tied = random.beta(a, b), ~np.isnan(level)
    beta[tied] = scipy.special.betaincinv(a[tied], b[tied], level[tied])
    losses[bounded] = top * beta

    mean, level = means[~bounded], levels[~bounded]
    shape = (mean / sds[~bounded]) ** 2
    gamma, tied = random.standard_gamma(shape), ~np.isnan(level)
    gamma[tied] = scipy.special.gammaincinv(shape[tied], level[tied])
    losses[~bounded] = mean / shape * gamma
    return losses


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
