"""Samples of an event loss table, ranked by the loss itself and not only by its mean.

Stratification and importance sampling both know an event by its exceedance probability, and gain
only as far as that tells its loss. Under secondary uncertainty a row's mean tells little. So a row
that can give a large loss is cut into pieces by the *level* of its loss, which is the chance that
another loss of this row is larger. The levels from 1/8 to 1/4, say, are a piece with an eighth of
the row's rate. Each piece is a Poisson source of its own, and the pieces of all rows are ranked
together by a rough value of their loss. A poor ranking would cost precision, but add no bias.

An event's place within its piece gives its level, and the level its loss. That inversion is slow,
and is kept for the large losses. The rest of a row is one piece, its *body*, whose losses are drawn
freely. One that comes out above the body is drawn again, and only then replaced by inversion, which
leaves it with just the body's distribution.
"""

import numpy as np

from standre.aggregation.batch import Batch
from standre.aggregation.importance_sampling import LARGE_EVENT_FREQUENCY, AddedEvents, SourceTail
from standre.aggregation.individual_events import Draw, poisson_events
from standre.aggregation.model import EventLossTable
from standre.aggregation.secondary_uncertainty import SegmentLosses, secondary_sds
from standre.arrays import FloatArray, IntArray
from standre.compiled import compiled
from standre.retrocession.events import ratio

# The levels at which a row can be cut into bands, and the level that stands for each band.
_CUTS = np.append(0.5 ** np.array([0, 1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 15]), 0.0)
_MIDDLES = (_CUTS[:-1] + _CUTS[1:]) / 2
_LEAST_LEVEL = 1e-15
# The least large loss is found to a sixteenth of an octave, and within 64 octaves of the largest.
_STEPS_AN_OCTAVE = 16
_OCTAVES = 64


class EventTableSampler:
    """The pieces of a table's rows from the largest loss down, drawn with replacement."""

    def __init__(self, table: EventLossTable) -> None:
        totals = table.losses.sum(axis=1)
        rows = np.flatnonzero((table.rates > 0) & (totals > 0))
        rows = rows[np.argsort(-totals[rows], kind="stable")]
        sds = secondary_sds(table)[rows]
        tops = np.full(sds.shape, np.inf) if table.max_losses is None else table.max_losses[rows]
        self.segments = {
            name: SegmentLosses(table.losses[rows, column], sds[:, column], tops[:, column])
            for column, name in enumerate(table.segments)
        }
        # An event's level is that of its most uncertain segment, and of all if they are tied.
        self.leaders = sds.argmax(axis=1) if sds.size else rows
        self.tie_probabilities = table.tie_probabilities[rows] * (np.count_nonzero(sds, axis=1) > 1)
        self.has_ties, self.is_uncertain = bool(self.tie_probabilities.any()), bool(sds.any())
        self._cut(table.rates[rows], totals[rows])

    def _cut(self, rates: FloatArray, means: FloatArray) -> None:
        """Give each piece its row, its levels, and the ceiling of the losses drawn freely."""
        is_wide = np.zeros(rates.size, dtype=np.bool_)
        for column, segment in enumerate(self.segments.values()):
            is_wide |= segment.is_wide & (self.leaders == column)
        rough, least_large = np.empty((0, rates.size)), np.inf
        if is_wide.any():
            first, *others = self.segments.values()
            rough = first.roughly_exceeded_with(_MIDDLES)
            for segment in others:
                rough += segment.roughly_exceeded_with(_MIDDLES)
            least_large = _least_large_loss(rough, rates)
        large_bands = np.count_nonzero(rough >= least_large, axis=0) * is_wide
        body_ends = _CUTS[_MIDDLES.size - large_bands]
        bodies = np.flatnonzero(body_ends < 1)
        bands, banded = np.nonzero(_CUTS[:-1, np.newaxis] <= body_ends)

        sizes = np.append(
            rough[bands, banded], np.where(is_wide, means.clip(max=least_large), means)[bodies]
        )
        order = np.argsort(-sizes, kind="stable")
        self.rows = np.append(banded, bodies)[order]
        self.least_levels = np.append(_CUTS[bands + 1], body_ends[bodies])[order]
        self.widths = np.append(_CUTS[bands], np.ones(bodies.size))[order] - self.least_levels
        self.ceilings = np.append(np.full(bands.size, -np.inf), self._ceilings(body_ends)[bodies])[
            order
        ]
        piece_rates = rates[self.rows] * self.widths
        self.edges = np.append(0.0, np.cumsum(piece_rates))
        self.tail = SourceTail.of_table(piece_rates, sizes[order])

    def _ceilings(self, body_ends: FloatArray) -> FloatArray:
        """The largest loss of each row's body, in its leading segment."""
        ceilings = np.full(body_ends.size, np.inf)
        for column, segment in enumerate(self.segments.values()):
            rows = np.flatnonzero((self.leaders == column) & (body_ends > 0) & (body_ends < 1))
            found = segment.exceeded_with(rows, body_ends[rows])
            # At the very ends of its range, floating point gives many levels the same loss.
            part = found / segment.scales[rows]
            is_sharp = (part > 1e-100) & ((part < 1 - 1e-6) | np.isinf(segment.b[rows]))
            ceilings[rows] = np.where(is_sharp, found, -np.inf)
        return ceilings

    def sample(
        self, batch: Batch, random: np.random.Generator, added: AddedEvents | None
    ) -> tuple[Draw, FloatArray, IntArray]:
        """The events, with their exceedance probabilities and years."""
        probabilities, years = poisson_events(batch, random, self.tail.frequency, added)
        places = probabilities * self.edges[-1]
        pieces = _pieces_at(places, self.edges)
        rows = self.rows[pieces]
        is_tied = np.zeros(rows.size, dtype=np.bool_)
        if self.has_ties:
            is_tied = random.random(rows.size) < self.tie_probabilities[rows]
        losses: dict[str, tuple[IntArray | None, FloatArray]] = {}
        for column, (name, segment) in enumerate(self.segments.items()):
            hit = np.flatnonzero(segment.means[rows] > 0) if len(self.segments) > 1 else None
            own = slice(None) if hit is None else hit
            amounts = segment.draw(rows[own], random)
            if self.is_uncertain:
                ceilings = self.ceilings[pieces[own]]
                if hit is not None:
                    ceilings[self.leaders[rows[own]] != column] = np.inf
                    ceilings[is_tied[own] & segment.is_uncertain[rows[own]]] = -np.inf
                unfit = np.flatnonzero(amounts > ceilings)
                # A second try fits most bodies, at a fraction of the cost of inversion.
                again = unfit[ceilings[unfit] > -np.inf]
                amounts[again] = segment.draw(rows[own][again], random)
                unfit = unfit[amounts[unfit] > ceilings[unfit]]
                events = unfit if hit is None else hit[unfit]
                levels = self._levels(pieces[events], places[events])
                amounts[unfit] = segment.exceeded_with(rows[events], levels)
            losses[name] = hit, amounts
        return Draw(years, losses), probabilities, years

    def _levels(self, pieces: IntArray, places: FloatArray) -> FloatArray:
        starts = self.edges[pieces]
        within = ratio(places - starts, self.edges[pieces + 1] - starts)
        levels = self.least_levels[pieces] + self.widths[pieces] * within
        return np.asarray(levels.clip(_LEAST_LEVEL, 1 - _LEAST_LEVEL))


@compiled
def _pieces_at(places: FloatArray, edges: FloatArray) -> IntArray:
    """Between which two edges each place lies. It is quick for places that mostly ascend."""
    pieces, low, end = np.empty(places.size, dtype=np.int64), 0, edges.size - 1
    for i in range(places.size):
        # From the last piece, ever longer strides until one passes the place; then halving.
        low, stride = (low, 1) if edges[low] <= places[i] else (0, end)
        while low + stride < end and edges[low + stride] <= places[i]:
            low, stride = low + stride, 2 * stride
        high = min(low + stride, end)
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if edges[middle] <= places[i] else (low, middle)
        pieces[i] = low
    return pieces


def _least_large_loss(rough: FloatArray, rates: FloatArray) -> float:
    """About the loss that the bands together reach as often as a large event occurs."""
    largest, last = rough.max(), _STEPS_AN_OCTAVE * _OCTAVES
    if not largest > 0:
        return np.inf
    frequencies = np.zeros(last + 1)
    for losses, width in zip(rough, -np.diff(_CUTS), strict=True):
        steps = -_STEPS_AN_OCTAVE * np.log2(np.maximum(losses / largest, 0.5**_OCTAVES))
        frequencies += width * np.bincount(steps.astype(np.int64), rates, last + 1)
    step = np.searchsorted(np.cumsum(frequencies), LARGE_EVENT_FREQUENCY)
    return float(largest * 0.5 ** ((step + 1) / _STEPS_AN_OCTAVE))
