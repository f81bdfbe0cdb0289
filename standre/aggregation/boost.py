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

import numpy as np

from standre.aggregation.batch import Batch
from standre.arrays import FloatArray, IntArray
from standre.distributions.gen_pareto import GenPareto

_COMPONENTS = ("IE1", "IE2", "NE")
_PARTS_OF_A_BATCH = 5
# An event is large if its source exceeds it less often than this in a year.
_LARGE = 0.05
# Large events are added with a density that is a power of their exceedance frequency. Most follow
# the power that suits the 99% level; the rest follow one that suits the severity's tail.
_USUAL_POWER = 0.5
_USUAL_SHARE = 0.75
_CAPPED_POWER = 0.8
# Further out, loss times weight no longer changes, and floating point would overflow.
_RAREST = 1e-18


def tail_power(severity: GenPareto | None) -> float:
    """The power under which the weights offset the highest of two moments that is finite."""
    if severity is None:
        return _USUAL_POWER
    if severity.cap is not None:
        return _CAPPED_POWER
    moment = 2 if severity.alpha_tail > 2 else 1
    return max(_USUAL_POWER, moment / severity.alpha_tail)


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
        return self._large * np.maximum(within**exponents, _RAREST)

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
        return self.added / self.year_count


def boosts(
    batch: Batch, component: str, sources: Mapping[str, tuple[float, GenPareto | None]]
) -> dict[str, Boost]:
    """Share a component's years evenly among its sources, given as frequency and severity.

    A source without events has no boost, and neither has any in plain sampling.
    """
    count = batch.years // _PARTS_OF_A_BATCH
    active = sorted(name for name, (frequency, _) in sources.items() if frequency > 0)
    if not (batch.stratified and count and active):
        return {}
    years = np.arange(count) + count * _COMPONENTS.index(component)
    start = 1 - batch.stream(component, "boost").random()
    positions = (np.arange(count) + start) / count * len(active)
    edges = np.searchsorted(positions, np.arange(len(active) + 1), side="right")
    shared = {}
    for number, name in enumerate(active):
        frequency, severity = sources[name]
        own = slice(edges[number], edges[number + 1])
        shared[name] = Boost(
            frequency,
            tail_power(severity),
            count / len(active),
            years[own],
            positions[own] - number,
        )
    return shared
