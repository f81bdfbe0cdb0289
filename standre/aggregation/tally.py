"""The sums that are kept of a batch. Their size does not depend on the number of years."""

import math
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, fields, replace

import numpy as np

from standre.aggregation.batch import Batch
from standre.aggregation.histogram import BINS, Bins
from standre.aggregation.limits import batch_years
from standre.aggregation.model import Model
from standre.aggregation.sharing import Shared
from standre.aggregation.years import Years, YearSampler
from standre.arrays import FloatArray
from standre.retrocession.programme import BySegment, Cession

_PILOT_YEARS = 5_000
_LARGE_BLOCK = 31 * 2**20


@dataclass(frozen=True, eq=False)
class Tally:
    """Weighted sums over years, in the order of the tallier's scopes, segments and treaties."""

    years: int
    # By scope and bin, and by scope: weights, and powers of the deviation from the bins' centre.
    weights: FloatArray
    deviations: FloatArray
    squares: FloatArray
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

    def __init__(self, models: Sequence[Model], seed: int, scopes: Collection[str] | None) -> None:
        prepared, pilots = Shared(len(models)), defaultdict[Batch, Shared](Shared)
        self.each = []
        for model in models:
            sampler = YearSampler(model, scopes=scopes, prepared=prepared)
            # A few years that count in no result show where each scope's tail starts.
            batch = Batch(seed, -1, min(_PILOT_YEARS, batch_years(model)))
            self.each.append(Tallier(sampler, sampler.sample(batch, pilots[batch]), scopes is None))

    def __call__(self, batches: Sequence[Batch]) -> list[Tally]:
        # Once glibc has seen a large block freed, it keeps a batch's memory for the next batch
        # instead of returning it to the system, which saves a quarter of the time.
        np.empty(_LARGE_BLOCK, dtype=np.uint8)
        sums = self._tallies(batches[0])
        for batch in batches[1:]:
            sums = [a + b for a, b in zip(sums, self._tallies(batch), strict=True)]
        return sums

    def _tallies(self, batch: Batch) -> list[Tally]:
        shared = Shared()
        return [each.tally(batch, each.sampler.sample(batch, shared)) for each in self.each]


class Tallier:
    """Sums up the years of one model. Unless it `measures_all`, it leaves out the allocation."""

    def __init__(self, sampler: YearSampler, pilot: Years, measures_all: bool) -> None:
        self.model, self.sampler, self.measures_all = sampler.model, sampler, measures_all
        self.segments = list(sampler.component_of)
        self.treaties = [each.treaty for each in _cessions(pilot)]
        self.bins = {
            scope: Bins.around_the_tail_of(sample.losses, sample.weights)
            for scope, sample in pilot.scopes.items()
        }

    def tally(self, batch: Batch, years: Years) -> Tally:
        contributions = [np.zeros(1)]
        weights, deviations = np.empty((2, len(self.bins), BINS))
        squares = np.empty(len(self.bins))
        for row, (scope, bins) in enumerate(self.bins.items()):
            sample = years.scopes[scope]
            deviation = sample.losses - bins.centre
            number, weighted = bins.holding(deviation), sample.weights * deviation
            weights[row] = np.bincount(number, sample.weights, BINS)
            deviations[row] = np.bincount(number, weighted, BINS)
            squares[row] = _dot(weighted, deviation)
            if scope == "total" and self.measures_all:
                gross = (years.gross[segment] for segment in self.segments)
                parts = (*years.prior_years.values(), *gross, *years.retrocession)
                contributions = [np.bincount(number, sample.weights * p, BINS) for p in parts]
        return Tally(
            batch.years, weights, deviations, squares, np.array(contributions), *self._means(years)
        )

    def _means(self, years: Years) -> tuple[FloatArray, ...]:
        weights, settled = years.weights, years.settlement
        cessions = _cessions(years)

        def by_segment(amounts: BySegment) -> list[float]:
            return [_dot(weights, amounts[s]) if s in amounts else 0.0 for s in self.segments]

        recoveries = [by_segment(each.by_segment) for each in cessions]
        premiums = [
            by_segment(
                each.premium_by_segment if each.treaty.per_event or n < len(settled.inward) else {}
            )
            for n, each in enumerate(cessions)
        ]
        return (
            np.array([weights.sum()]),
            np.array(by_segment(settled.occurred)),
            np.array(recoveries).reshape(len(cessions), len(self.segments)),
            np.array(premiums).reshape(len(cessions), len(self.segments)),
            np.array([_dot(weights, each.variable_premium) for each in cessions]),
            np.array([(weights * (each.recovery > 0)).sum() for each in cessions]),
            np.array([_exhausted(each, weights) for each in cessions]),
        )


def _cessions(years: Years) -> tuple[Cession, ...]:
    return *years.settlement.inward, *years.settlement.outward


def _exhausted(cession: Cession, weights: FloatArray) -> float:
    treaty = cession.treaty
    if treaty.annual_limit == math.inf or treaty.share == 0:
        return math.nan
    left = treaty.share * (treaty.annual_limit - treaty.paid_before)
    return float((weights * (cession.recovery >= left * (1 - 1e-12))).sum())


def _dot(left: FloatArray, right: FloatArray) -> float:
    # np.dot would give bits that depend on the number of BLAS threads.
    return float(np.einsum("i,i", left, right))
