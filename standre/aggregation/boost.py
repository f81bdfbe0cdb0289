"""More years with a large event than nature has, and the weights that undo it.

Each of IE1, IE2 and NE has a fifth of a batch's years, to which it adds one large event. A year
then counts with the weight 1 / (1 + surplus), where 1 + surplus is how much likelier the batch is
to hold such a year than nature is. This is importance sampling with the balance heuristic (Veach
and Guibas 1995). That adding an event to a Poisson year multiplies its likelihood by a sum over the
year's events is the Mecke equation. No weight exceeds 2.5, and a large loss times its weight is
bounded, so estimates have a finite variance under any tail alpha above 1.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from standre.aggregation.batch import Batch
from standre.aggregation.histogram import TAIL
from standre.arrays import FloatArray, IntArray
from standre.distributions.gen_pareto import GenPareto

_COMPONENTS = ("IE1", "IE2", "NE")
_PARTS_OF_A_BATCH = 5
_LEAST_SHARE = 1 / 8
# An event is large if its source exceeds it less often than this in a year.
_LARGE = 0.05
# Large events are added with a density that is a power of their exceedance frequency. Most follow
# the power that suits the 99% level; the rest follow one that suits the severity's tail.
_USUAL_POWER = 0.5
_USUAL_SHARE = 0.75
_CAPPED_POWER = 0.8
# Further out, loss times weight no longer changes, and floating point would overflow.
_RAREST = 1e-18


class Tail(NamedTuple):
    """A source's frequency, the power that suits its tail, and its losses beyond the 99% level."""

    frequency: float
    power: float
    size: float

    @staticmethod
    @lru_cache(maxsize=64)
    def of_curve(frequency: float, severity: GenPareto) -> "Tail":
        """The power lets the weights offset the higher of two moments that is finite."""
        moment = 2 if severity.alpha_tail > 2 else 1
        power = _CAPPED_POWER if severity.cap else max(_USUAL_POWER, moment / severity.alpha_tail)
        rare = TAIL / max(frequency, TAIL)
        size = frequency * rare * float(severity.mean_between(0.0, rare)) if frequency else 0.0
        return Tail(frequency, power, size)

    @staticmethod
    def of_table(frequencies: FloatArray, descending_losses: FloatArray) -> "Tail":
        rare = np.diff(np.minimum(np.cumsum(frequencies), TAIL), prepend=0.0)
        return Tail(float(frequencies.sum()), _USUAL_POWER, float((rare * descending_losses).sum()))


@dataclass(frozen=True, eq=False)
class Boost:
    """The large events that one source adds to `years`, of which it has `expected_years`."""

    frequency: float
    power: float
    expected_years: float
    years: IntArray
    positions: FloatArray

    @property
    def _large(self) -> float:
        """The exceedance probability below which an event is large."""
        return min(1.0, _LARGE / self.frequency)

    def probabilities(self) -> FloatArray:
        """The exceedance probability of the event that each of `years` gets."""
        usual = self.positions <= _USUAL_SHARE
        within = np.where(
            usual,
            self.positions / _USUAL_SHARE,
            (self.positions - _USUAL_SHARE) / (1 - _USUAL_SHARE),
        )
        exponents = np.where(usual, 1 / (1 - _USUAL_POWER), 1 / (1 - self.power))
        return np.asarray(self._large * np.maximum(within**exponents, _RAREST))

    def added_like(self, probabilities: FloatArray) -> tuple[IntArray, FloatArray]:
        """The large ones among some events, and how many like each are added per unit frequency."""
        large = np.flatnonzero(probabilities <= self._large)
        rarity = np.log(probabilities[large] / self._large)
        density = _USUAL_SHARE * (1 - _USUAL_POWER) * np.exp(-_USUAL_POWER * rarity)
        density += (1 - _USUAL_SHARE) * (1 - self.power) * np.exp(-self.power * rarity)
        return large, density * (self.expected_years / (self._large * self.frequency))


class Surplus:
    """Works out each year's surplus of likelihood from all its events, added or not."""

    def __init__(self, year_count: int, boosted: Mapping[str, Boost]) -> None:
        self.year_count = year_count
        self.boosted = boosted
        self.added = np.full(
            year_count, -sum(each.expected_years for each in boosted.values()), float
        )

    def count(self, source: str, probabilities: FloatArray, years: IntArray) -> None:
        if boost := self.boosted.get(source):
            large, density = boost.added_like(probabilities)
            np.add.at(self.added, years[large], density)

    def by_year(self) -> FloatArray:
        return np.asarray(self.added / self.year_count)


def boosts(batch: Batch, component: str, sources: Mapping[str, Tail]) -> dict[str, Boost]:
    """Share a component's years among its sources, giving more to those with larger tails.

    A source without losses has no boost, and neither has any in plain sampling.
    """
    count = batch.years // _PARTS_OF_A_BATCH
    active = {name: tail for name, tail in sorted(sources.items()) if tail.size > 0}
    if not (batch.stratified and count and active):
        return {}
    # In coarse steps, so that like models share their random numbers; and with a floor, since
    # treaties may leave a small source as the main risk.
    sizes = np.array([tail.size for tail in active.values()])
    shares = np.maximum(2 ** np.round(np.log2(sizes / sizes.max())), _LEAST_SHARE)
    edges = np.append(0.0, np.cumsum(shares)) / shares.sum() * count
    first_year = count * _COMPONENTS.index(component)
    points = np.arange(count) + (1 - batch.stream(component, "boost").random())
    shared = {}
    for (name, tail), (start, end) in zip(active.items(), pairwise(edges), strict=True):
        own = np.arange(*np.searchsorted(points, [start, end], side="right"))
        positions = (points[own] - start) / (end - start)
        shared[name] = Boost(tail.frequency, tail.power, end - start, first_year + own, positions)
    return shared
