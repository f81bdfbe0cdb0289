"""Importance sampling: more years with a large event than nature has, and weights that undo it.

Why. The expected shortfall rests on the worst 1% of years, and under a heavy tail mostly on a few
enormous events. Plain sampling spends 99% of its years elsewhere, and meets those events so seldom
that, with a tail alpha of 2 or less, its estimate has no finite variance.

What is done. Every year of a batch first gets its ordinary events. Then IE1, IE2 and NE each take
a different fifth of the years, and add one large event to each of them. Two fifths stay as they
are. An event is known by its exceedance probability, the chance that another event of its source
is larger. The added ones are crowded towards 0, which is the far tail.

Why the result is still right. A year counts with the weight 1 / R, where R is how much likelier the
batch is than nature to hold a year with just these events. With n years in the batch,

    R = 1 + (sum of a(e) over the year's large events e − number of years that get an event) / n,

where a(e) is the number of events like e that are added to the batch, divided by their natural
annual frequency. The sum runs over ordinary events too: looking at a year, one cannot tell which
event was added, and each could have been. (That adding an event to a Poisson year multiplies its
likelihood by such a sum is the Mecke equation. Weighting against the mixture of all ways to draw a
year is the balance heuristic of Veach and Guibas, 1995.) R − 1 is called the excess likelihood
here, because those of the components simply add up.

An example, with one source. Of 1,000 years, 200 get an event. A year without a large event has
R = 1 − 200 / 1,000, and so the weight 1.25: the batch has too few such years. Suppose that 20 of
the added events are of a size that nature brings once in 1,000 years. Then a(e) is 20,000, and a
year with one of them has R = 20.8. The batch holds 20.8 such years on average, 20 added and 0.8 by
nature, and their weights sum to the one year that is due.

What it gains. No weight exceeds 2.5, so the body of the distribution loses little. And a(e) grows
at least as fast as the loss of e, so that loss times weight is bounded, and estimates have a finite
variance under any tail alpha above 1.
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from standre.aggregation.batch import Batch
from standre.aggregation.histogram import TAIL
from standre.aggregation.powers import powers
from standre.arrays import FloatArray, IntArray
from standre.compiled import compiled
from standre.distributions.gen_pareto import GenPareto
from standre.retrocession.events import sum_by_index

_COMPONENTS = ("IE1", "IE2", "NE")
_PARTS_OF_A_BATCH = 5
# The least that a source gets of its component's years, relative to the largest source.
_LEAST_SHARE = 1 / 8
# An event is large if its source exceeds it less often than this in a year.
LARGE_EVENT_FREQUENCY = 0.05
# Added events have the density p^(−power) in their exceedance probability p. Most follow the power
# that suits the 99% level; the rest follow one that suits the severity's tail.
_USUAL_POWER = 0.5
_USUAL_SHARE = 0.75
_CAPPED_POWER = 0.8
# Further out, loss times weight no longer changes, and floating point would overflow.
_RAREST = 1e-18


class SourceTail(NamedTuple):
    """What importance sampling needs to know of one source of events.

    `frequency` is its number of events a year, and `power` shapes the density of the added ones.
    `tail_loss` is the annual mean of the events that are rarer than once in 100 years.
    """

    frequency: float
    power: float
    tail_loss: float

    @staticmethod
    @lru_cache(maxsize=64)
    def of_curve(frequency: float, severity: GenPareto) -> "SourceTail":
        """A loss grows as p^(−1/alpha). The weights offset that, or its square if it has a mean."""
        moment = 2 if severity.alpha_tail > 2 else 1
        power = _CAPPED_POWER if severity.cap else max(_USUAL_POWER, moment / severity.alpha_tail)
        rare = TAIL / max(frequency, TAIL)
        tail_loss = frequency * rare * float(severity.mean_between(0.0, rare)) if frequency else 0.0
        return SourceTail(frequency, power, tail_loss)

    @staticmethod
    def of_table(frequencies: FloatArray, descending_losses: FloatArray) -> "SourceTail":
        """A table has a largest loss, so the usual power is enough."""
        rare = np.diff(np.minimum(np.cumsum(frequencies), TAIL), prepend=0.0)
        tail_loss = float((rare * descending_losses).sum())
        return SourceTail(float(frequencies.sum()), _USUAL_POWER, tail_loss)


@dataclass(frozen=True, eq=False)
class AddedEvents:
    """The large events that one source adds to a batch, one to each of `years`.

    `expected_years` is the number of those years before rounding. `positions` are evenly spaced
    numbers between 0 and 1, one for each year, from which the events' sizes follow.
    """

    frequency: float
    power: float
    expected_years: float
    years: IntArray
    positions: FloatArray

    @property
    def _large(self) -> float:
        """The exceedance probability below which an event is large."""
        return min(1.0, LARGE_EVENT_FREQUENCY / self.frequency)

    def probabilities(self) -> FloatArray:
        """The exceedance probability of the event that each of `years` gets."""
        count = np.searchsorted(self.positions, _USUAL_SHARE, side="right")
        usual = self.positions[:count] / _USUAL_SHARE
        others = (self.positions[count:] - _USUAL_SHARE) / (1 - _USUAL_SHARE)
        # A uniform number to the power 1 / (1 − power) has the density p^(−power).
        probabilities = np.append(
            powers(usual, 1 / (1 - _USUAL_POWER), self._large, 0.0),
            powers(others, 1 / (1 - self.power), self._large, 0.0),
        )
        return np.asarray(np.maximum(probabilities, self._large * _RAREST))

    def large_ones(self, probabilities: FloatArray, years: IntArray) -> tuple[FloatArray, IntArray]:
        """The exceedance probabilities and the years of the large ones among these events."""
        return _up_to(self._large, probabilities, years)

    def oversampling(self, probabilities: FloatArray) -> FloatArray:
        """a(e) of each of the large events with these exceedance probabilities."""
        rarities = probabilities / self._large
        on_average = self.expected_years / (self._large * self.frequency)
        usual, others = (
            powers(rarities, -power, on_average * share * (1 - power), 0.0)
            for share, power in ((_USUAL_SHARE, _USUAL_POWER), (1 - _USUAL_SHARE, self.power))
        )
        return usual + others


@compiled
def _up_to(limit: float, probabilities: FloatArray, years: IntArray) -> tuple[FloatArray, IntArray]:
    kept, kept_years, count = np.empty(years.size), np.empty(years.size, dtype=np.int64), 0
    for i in range(years.size):
        if probabilities[i] <= limit:
            kept[count], kept_years[count] = probabilities[i], years[i]
            count += 1
    return kept[:count], kept_years[:count]


class ExcessLikelihood:
    """Adds up R − 1 for each year, over the sources of one component."""

    def __init__(self, year_count: int, added: Mapping[str, AddedEvents]) -> None:
        self.year_count = year_count
        self.added = added
        self._large: dict[str, list[tuple[FloatArray, IntArray]]] = defaultdict(list)

    def count(self, source: str, probabilities: FloatArray, years: IntArray) -> None:
        """Take in events of a source, added or ordinary, by exceedance probability and year."""
        if added := self.added.get(source):
            self._large[source].append(added.large_ones(probabilities, years))

    def by_year(self) -> FloatArray:
        years_with_one = sum(each.expected_years for each in self.added.values())
        all_years, oversampling = [np.empty(0, dtype=np.int64)], [np.empty(0)]
        for source, events in self._large.items():
            probabilities, years = zip(*events, strict=True)
            all_years += years
            oversampling.append(self.added[source].oversampling(np.concatenate(probabilities)))
        sums = sum_by_index(
            np.concatenate(all_years), np.concatenate(oversampling), self.year_count
        )
        return (sums - years_with_one) / self.year_count


def events_to_add(
    batch: Batch, component: str, sources: Mapping[str, SourceTail]
) -> dict[str, AddedEvents]:
    """Share a component's fifth of the years among its sources, with more for the larger tails.

    A source without losses adds no events, and neither does any in plain sampling.
    """
    count = batch.years // _PARTS_OF_A_BATCH
    active = {name: tail for name, tail in sorted(sources.items()) if tail.tail_loss > 0}
    if not (batch.stratified and count and active):
        return {}
    # In coarse steps, so that like models share their random numbers; and with a floor, since
    # treaties may leave a small source as the main risk.
    tail_losses = np.array([tail.tail_loss for tail in active.values()])
    shares = np.maximum(2 ** np.round(np.log2(tail_losses / tail_losses.max())), _LEAST_SHARE)
    edges = np.append(0.0, np.cumsum(shares)) / shares.sum() * count
    first_year = count * _COMPONENTS.index(component)
    # The name of a stream is part of its seed: another name would move every stored result.
    points = np.arange(count) + (1 - batch.stream(component, "boost").random())
    added = {}
    for (name, tail), (start, end) in zip(active.items(), pairwise(edges), strict=True):
        own = np.arange(*np.searchsorted(points, [start, end], side="right"))
        positions = (points[own] - start) / (end - start)
        years = first_year + own
        added[name] = AddedEvents(tail.frequency, tail.power, end - start, years, positions)
    return added
