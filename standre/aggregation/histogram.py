"""A loss distribution kept as the weight and the mean of fixed bins, so that batches add up."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from standre.arrays import FloatArray, IntArray
from standre.compiled import compiled

TAIL = 0.01  # the expected shortfall is the mean of the worst 1% of years

# Bins are equally wide in asinh((loss − centre) / scale): finest near the value at risk, and ever
# wider away from it. The first and the last are open, and like all others keep their mean.
_BINS_A_UNIT = 128
_UNITS_BELOW = 6
BINS = 16 * _BINS_A_UNIT
# Of 5,000 years, some 150 exceed the floor. It is then beyond all chance that only 50 were due.
YEARS_FOR_A_FLOOR = 5_000
_ABOVE_THE_FLOOR = 3 * TAIL

# A table finds a bin sooner than asinh does. A loss's distance is 1 + |loss − centre| / scale. Its
# leading bits, the exponent and eight more, name a cell so narrow that it holds one edge at most.
_CENTRE_BIN = _UNITS_BELOW * _BINS_A_UNIT
_EDGES = 1 + np.sinh(np.arange(BINS - _CENTRE_BIN + 2) / _BINS_A_UNIT)
_FURTHEST = float(_EDGES[-2])
_CELL_SHIFT = 52 - 8
_FIRST_CELL, _LAST_CELL = (np.array([1.0, _FURTHEST]).view(np.int64) >> _CELL_SHIFT).tolist()
_CELL_STARTS = (np.arange(_FIRST_CELL, _LAST_CELL + 1) << _CELL_SHIFT).view(np.float64)
_PASSED_BY_CELL = np.searchsorted(_EDGES, _CELL_STARTS, side="right") - 1


@dataclass(frozen=True)
class Bins:
    """The bins of one scope. They are finest within `scale` of `centre`, both amounts.

    A loss below `floor` is too far from the tail to matter to it. One within `rounding` of the
    centre counts as the centre: a stop loss can make many years equal, and if their rounding errors
    decided which of them are in the tail, the allocation would favour those of large gross losses.
    """

    centre: float
    scale: float
    floor: float = -math.inf
    rounding: float = 0.0

    @classmethod
    def around_the_tail_of(
        cls, losses: FloatArray, weights: FloatArray, has_floor: bool, rounding: float
    ) -> Self:
        """Bins for the distribution from which this is a rough sample."""
        order = np.argsort(-losses)
        beyond = np.cumsum(weights[order]) / weights.sum()
        at_risk, low, median = losses[order[np.searchsorted(beyond, [TAIL, _ABOVE_THE_FLOOR, 0.5])]]
        least = 1e-9 * max(abs(at_risk), 1e-3)
        spread = at_risk - median
        if spread < least:
            spread = np.average(np.abs(losses - at_risk), weights=weights)
        bins = cls(float(at_risk), float(max(spread, least)) / 4, rounding=rounding)
        # A bin further down, so that every bin which the tail can reach is whole.
        lowest = int(bins.sums(np.array([low]), np.ones(1), low).bins[0]) - 1
        if not has_floor or lowest < 1:
            return bins
        return replace(bins, floor=bins.centre + float(bins.edges(lowest)[0]) - rounding)

    def sums(self, losses: FloatArray, weights: FloatArray, lowest: float) -> "BinSums":
        """Put the losses from `lowest` up into their bins."""
        return BinSums(*_bin_sums(losses, weights, self.centre, self.scale, self.rounding, lowest))

    def edges(self, number: int) -> FloatArray:
        """Where a bin starts and ends, as deviations from the centre."""
        units = np.array([number, number + 1]) / _BINS_A_UNIT - _UNITS_BELOW
        return np.asarray(self.scale * np.sinh(units))


class BinSums(NamedTuple):
    """By bin, the weights, and the weighted deviations from the centre; and each loss's bin."""

    weights: FloatArray
    deviations: FloatArray
    bins: IntArray


@compiled
def _bin_sums(
    losses: FloatArray,
    weights: FloatArray,
    centre: float,
    scale: float,
    rounding: float,
    lowest: float,
) -> tuple[FloatArray, FloatArray, IntArray]:
    # Gathered first, which spares the processor a branch that it cannot foresee.
    chosen, count = np.empty(losses.size, dtype=np.int64), 0
    for i in range(losses.size):
        chosen[count] = i
        count += not losses[i] < lowest
    weight_sums, deviation_sums = np.zeros(BINS), np.zeros(BINS)
    bins, reciprocal = np.empty(count, dtype=np.int64), 1 / scale
    for n in range(count):
        deviation, weight = losses[chosen[n]] - centre, weights[chosen[n]]
        distance = 1.0 if abs(deviation) <= rounding else 1 + abs(deviation) * reciprocal
        if not distance < _FURTHEST:
            distance = _FURTHEST
        passed = _PASSED_BY_CELL[(np.float64(distance).view(np.int64) >> _CELL_SHIFT) - _FIRST_CELL]
        passed += distance >= _EDGES[passed + 1]
        is_below = (deviation < 0) & (distance > 1)
        bins[n] = min(max(_CENTRE_BIN + passed - is_below * (2 * passed + 1), 0), BINS - 1)
        weight_sums[bins[n]] += weight
        deviation_sums[bins[n]] += weight * deviation
    return weight_sums, deviation_sums, bins


@dataclass(frozen=True, eq=False)
class Histogram:
    """By bin, the probability, and the probability times the mean deviation from the centre."""

    bins: Bins
    probabilities: FloatArray
    deviations: FloatArray

    @property
    def boundary(self) -> int:
        """The bin in which the tail starts."""
        boundary = BINS - 1 - int(np.searchsorted(np.cumsum(self.probabilities[::-1]), TAIL))
        if boundary < 0:
            raise RuntimeError("the tail of a simulation starts below its bins. Try another seed.")
        return boundary

    def in_tail(self) -> FloatArray:
        """The part of each bin that belongs to the tail."""
        boundary = self.boundary
        parts = (np.arange(BINS) > boundary).astype(np.float64)
        missing = TAIL - self.probabilities[boundary + 1 :].sum()
        parts[boundary] = np.clip(missing / self.probabilities[boundary], 0, 1)
        return parts

    def edge_exceeded_with(self, probability: float) -> tuple[float, FloatArray]:
        """The lowest end of a bin that is exceeded no more often, and a 1 for each bin above it."""
        rarer = int(np.searchsorted(np.cumsum(self.probabilities[::-1]), probability, "right"))
        first_above = BINS - max(rarer, 1)
        edge = self.bins.centre + float(self.bins.edges(first_above)[0])
        return edge, (np.arange(BINS) >= first_above).astype(np.float64)

    def tail_mean(self) -> float:
        return self.bins.centre + float((self.in_tail() * self.deviations).sum()) / TAIL

    def value_at_risk(self) -> tuple[float, float]:
        """The loss at which the tail starts, and what the tail's mean lacks for want of finer bins.

        The boundary's losses count as uniform over the widest range around their mean that fits
        in the bin. That range shrinks to a point for an atom at the centre.
        """
        boundary = self.boundary
        probability, part = self.probabilities[boundary], self.in_tail()[boundary]
        mean = self.deviations[boundary] / probability
        start, end = self.bins.edges(boundary)
        reach = max(0.0, min(mean - start, end - mean))
        lacking = probability * part * (1 - part) * reach / TAIL
        return float(self.bins.centre + mean + (1 - 2 * part) * reach), float(lacking)

    def centred_grid(self, mean: float) -> tuple[FloatArray, FloatArray]:
        """The result, mean − loss, as a discrete distribution x, F(x) (§7.4, step 6).

        The tail is kept as it is, and so is the expected shortfall. The rest takes up the sampling
        error in the total weight and in the mean, which makes these exactly 1 and 0.
        """
        used = self.probabilities > 0
        results = mean - self.bins.centre - self.deviations[used] / self.probabilities[used]
        tail = (self.probabilities * self.in_tail())[used]
        body = self.probabilities[used] - tail
        body *= (1 - TAIL) / body.sum()
        mean_error = ((tail + body) * results).sum() / (1 - TAIL)
        edge = results[body > 0].min()
        room = (body * (results - edge)).sum() / (1 - TAIL)
        kept, moved = results, results - mean_error
        if 0 < mean_error < room:  # shifting the body would run it into the tail
            moved = results - mean_error * (results - edge) / room
        elif mean_error > 0 and (shortfall := -(tail * results).sum() / TAIL) > max(0.0, -edge):
            # The body is all but one atom, and has no room. The tail closes up around its mean.
            moved = np.full(results.size, edge + room - mean_error)
            kept = (results + shortfall) * (moved + shortfall) / (edge + shortfall) - shortfall
        weights = np.append(tail, body)
        x, position = np.unique(np.append(kept, moved)[weights > 0], return_inverse=True)
        cumulative = np.cumsum(np.bincount(position, weights[weights > 0]))
        return x, cumulative / cumulative[-1]
