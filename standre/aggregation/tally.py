"""The sums that are kept of a batch. Their size does not depend on the number of years."""

import math
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, fields, replace
from functools import partial

import numpy as np

from standre.aggregation.allocator import keep_freed_memory
from standre.aggregation.batch import Batch
from standre.aggregation.gross_years import can_be_remembered
from standre.aggregation.histogram import BINS, YEARS_FOR_A_FLOOR, Bins
from standre.aggregation.limits import batch_years
from standre.aggregation.model import Model
from standre.aggregation.moments import SCOPES, known_variances, prior_year_means, segment_means
from standre.aggregation.years import Years, YearSampler
from standre.arrays import FloatArray, IntArray
from standre.compiled import compiled
from standre.retrocession.cession import BySegment, Cession
from standre.retrocession.events import sum_by_index
from standre.sharing import Shared

# Amounts that differ by less than this part of the expected gross loss differ only by rounding.
_ROUNDING = 1e-10


@dataclass(frozen=True, eq=False)
class Tally:
    """Weighted sums over years, in the order of the tallier's scopes, segments and treaties."""

    years: int
    # By scope and bin: weights, and deviations from the bins' centre. The bins below the floor are
    # left empty, but for the total's if all is measured.
    weights: FloatArray
    deviations: FloatArray
    # By scope, unless its variance is known: the powers 0, 1 and 2 of all deviations.
    powers: FloatArray
    # AER, IE2, each segment and each outward treaty, by bin of the total, if all is measured.
    contributions: FloatArray
    # Undiscounted and under the weights of CY: their sum; by segment; two by treaty and segment, of
    # which the premiums leave out the outward annual treaties; and three by treaty.
    weight: FloatArray
    occurred: FloatArray
    recoveries: FloatArray
    segment_premiums: FloatArray
    premiums: FloatArray
    attached: FloatArray
    exhausted: FloatArray

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(*(getattr(self, f.name) + getattr(other, f.name) for f in fields(self)))


class Sums:
    """The tallies of independent groups of batches, and the contributions of all together."""

    def __init__(self) -> None:
        self.groups: list[Tally] = []
        self.contributions: FloatArray = np.zeros(1)

    def add(self, group: int, tally: Tally) -> None:
        self.contributions = self.contributions + tally.contributions
        tally = replace(tally, contributions=np.zeros(1))
        if group < len(self.groups):
            self.groups[group] += tally
        else:
            self.groups.append(tally)


class Talliers:
    """A pure function from batches to each model's tally, which can be sent to a worker."""

    def __init__(
        self,
        models: Sequence[Model],
        seed: int,
        sizes: Sequence[int],
        scopes: Collection[str] | None,
    ) -> None:
        """`sizes` are those of the batches that are planned."""
        prepared, pilots = Shared(len(models)), defaultdict[Batch, Shared](Shared)
        self.each = []
        for model in models:
            is_short = can_be_remembered(model, sizes)
            sampler = YearSampler(model, scopes=scopes, prepared=prepared, remembers=is_short)
            # A few years that count in no result show where each scope's tail starts.
            batch = Batch(seed, -1, min(YEARS_FOR_A_FLOOR, batch_years(model)))
            has_floor = min(batch.years, sum(sizes) // 4) >= YEARS_FOR_A_FLOOR
            pilot = sampler.sample(batch, pilots[batch])
            self.each.append(Tallier(sampler, pilot, scopes is None, has_floor))

    def __call__(self, batches: Sequence[Batch]) -> list[Tally]:
        keep_freed_memory()
        sums = self._tallies(batches[0])
        for batch in batches[1:]:
            sums = [a + b for a, b in zip(sums, self._tallies(batch), strict=True)]
        return sums

    def _tallies(self, batch: Batch) -> list[Tally]:
        # A model alone shares nothing, and frees what it no longer needs.
        shared = Shared() if len(self.each) > 1 else None
        return [each.tally(batch, shared) for each in self.each]


class Tallier:
    """Sums up the years of one model. Unless it `measures_all`, it leaves out the allocation."""

    def __init__(
        self, sampler: YearSampler, pilot: Years, measures_all: bool, has_floor: bool
    ) -> None:
        self.model, self.sampler, self.measures_all = sampler.model, sampler, measures_all
        self.segments = tuple(sampler.component_of)
        self.treaties = [each.treaty for each in _cessions(pilot)]
        self.variances = known_variances(self.model, sampler.scopes, sampler.programme)
        gross = sum(prior_year_means(self.model).values()) + sum(segment_means(self.model).values())
        # Only the total's years are allocated, and a small component could vanish in its rounding.
        rounding = {"total": _ROUNDING * abs(gross)}
        self.bins = {
            scope: Bins.around_the_tail_of(
                sample.losses, sample.weights, has_floor, rounding.get(scope, 0.0)
            )
            for scope, sample in pilot.scopes.items()
        }

    def tally(self, batch: Batch, shared: Shared | None) -> Tally:
        years = self.sampler.sample(batch, shared)
        weights, deviations = np.empty((2, len(self.bins), BINS))
        powers, contributions = np.zeros((len(self.bins), 3)), np.zeros(1)
        for row, (scope, bins) in enumerate(self.bins.items()):
            sample, is_whole = years.scopes[scope], scope == "total" and self.measures_all
            if scope in SCOPES and scope not in self.variances:
                powers[row] = _power_sums(sample.losses, sample.weights, bins.centre)
            sums = bins.sums(sample.losses, sample.weights, -math.inf if is_whole else bins.floor)
            weights[row], deviations[row] = sums.weights, sums.deviations
            if is_whole:
                contributions = self._contributions(years, sums.bins)
        means = self._means(years, shared or Shared())
        return Tally(batch.years, weights, deviations, powers, contributions, *means)

    def _contributions(self, years: Years, bins: IntArray) -> FloatArray:
        """`bins` are those of the total, year by year."""
        total = years.scopes["total"]
        high = np.flatnonzero(total.losses >= self.bins["total"].floor)
        high_bins, high_weights = bins[high], total.weights[high]

        def by_bin(amounts: FloatArray, own_years: IntArray | None = None) -> FloatArray:
            if own_years is None:
                return _sums_of_chosen(high, amounts, high_weights, high_bins, BINS)
            return sum_by_index(bins[own_years], total.weights[own_years] * amounts, BINS)

        gross = (years.gross[segment] for segment in self.segments)
        losses = [by_bin(each) for each in (*years.prior_years.values(), *gross)]
        return np.array(losses + [by_bin(each.cost, each.years) for each in years.settlement.ceded])

    def _means(self, years: Years, shared: Shared) -> tuple[FloatArray, ...]:
        weights, settled, count = years.weights, years.settlement, len(self.segments)
        # The weights follow from the events.
        same_years = self.segments, self.sampler.event_sources

        def by_segment(amounts: BySegment, weights: FloatArray) -> list[float]:
            return [_dot(weights, amounts[s]) if s in amounts else 0.0 for s in self.segments]

        def of_treaty(cession: Cession, is_inward: bool) -> FloatArray:
            is_shared_out, own = (
                cession.treaty.per_event or is_inward,
                cession.in_own_years(weights),
            )
            return np.array(
                [
                    *by_segment(cession.by_segment, own),
                    *by_segment(cession.premium_by_segment if is_shared_out else {}, own),
                    _dot(own, cession.variable_premium),
                    _weight_from(math.ulp(0.0), cession.recovery, own),
                    _exhausted(cession, own, weights),
                ]
            )

        rows = np.empty((len(self.treaties), 2 * count + 3))
        for n, cession in enumerate(_cessions(years)):
            key = cession, n < len(settled.accepted)
            kind = "means", cession.treaty.name
            rows[n] = shared.get(kind, (key, same_years), partial(of_treaty, *key))
        losses = self.sampler.keys["attritional"], same_years, *self.sampler.contract_events
        occurred = shared.get(
            "means", losses, lambda: np.array(by_segment(settled.occurred, weights))
        )
        recoveries, premiums = rows[:, :count], rows[:, count : 2 * count]
        return np.array([weights.sum()]), occurred, recoveries, premiums, *rows[:, 2 * count :].T


def _cessions(years: Years) -> tuple[Cession, ...]:
    return *years.settlement.accepted, *years.settlement.ceded


def _exhausted(cession: Cession, own_weights: FloatArray, all_weights: FloatArray) -> float:
    treaty = cession.treaty
    if treaty.annual_limit == math.inf or treaty.share == 0:
        return math.nan
    left = treaty.share * (treaty.annual_limit - treaty.paid_before)
    if left <= 0:
        return float(all_weights.sum())
    return _weight_from(left * (1 - 1e-12), cession.recovery, own_weights)


def _dot(left: FloatArray, right: FloatArray) -> float:
    # np.dot would give bits that depend on the number of BLAS threads.
    return float(np.einsum("i,i", left, right))


@compiled
def _weight_from(least: float, amounts: FloatArray, weights: FloatArray) -> float:
    """The weight of the amounts that are at least this large."""
    total = 0.0
    for i in range(amounts.size):
        total += weights[i] * (amounts[i] >= least)
    return total


@compiled
def _power_sums(
    losses: FloatArray, weights: FloatArray, centre: float
) -> tuple[float, float, float]:
    """The weighted sums of the powers 0, 1 and 2 of the deviations from the centre."""
    weight = first = second = 0.0
    for i in range(losses.size):
        deviation = losses[i] - centre
        weight += weights[i]
        first += weights[i] * deviation
        second += weights[i] * deviation * deviation
    return weight, first, second


@compiled
def _sums_of_chosen(
    chosen: IntArray, amounts: FloatArray, weights: FloatArray, bins: IntArray, bin_count: int
) -> FloatArray:
    """The weighted sum by bin of `amounts[chosen]`, which have these weights and bins."""
    sums = np.zeros(bin_count)
    for n in range(chosen.size):
        sums[bins[n]] += weights[n] * amounts[chosen[n]]
    return sums
