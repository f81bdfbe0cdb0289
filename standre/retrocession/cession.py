"""What a treaty pays and charges. Most layers are quiet in most years, and keep only the others."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from standre.arrays import FloatArray, IntArray
from standre.compiled import compiled
from standre.retrocession.events import ratio, sum_by_index, total_of
from standre.retrocession.ledgers import ByPortion
from standre.retrocession.treaties import Segment, Treaty
from standre.sharing import lazy

BySegment = dict[Segment, FloatArray]


@dataclass(frozen=True, eq=False)
class Cession:
    """What one treaty pays and charges, and to which segments its recovery goes.

    The amounts are those of `years`, and 0 in any other of the `year_count` years. None stands for
    all years. `by_event` and `by_year` hold the recovery by portion too, where a later treaty needs
    that.
    """

    treaty: Treaty
    year_count: int
    years: IntArray | None
    recovery: FloatArray
    variable_premium: FloatArray
    by_segment: BySegment
    by_event: dict[Segment, ByPortion] = field(default_factory=dict)
    by_year: dict[Segment, ByPortion] = field(default_factory=dict)

    @lazy
    def cost(self) -> FloatArray:
        """The variable premium less the recovery."""
        return self.variable_premium - self.recovery

    @lazy
    def premium_by_segment(self) -> BySegment:
        """The variable premium, shared like the recovery; evenly in a year without one."""
        if len(self.by_segment) < 2:
            return dict.fromkeys(self.by_segment, self.variable_premium)
        for_one = ratio(self.variable_premium, self.recovery)
        shared = {segment: for_one * part for segment, part in self.by_segment.items()}
        if (unshared := self.variable_premium * (self.recovery <= 0)).any():
            return {segment: part + unshared / len(shared) for segment, part in shared.items()}
        return shared

    def in_own_years(self, of_all_years: FloatArray) -> FloatArray:
        return of_all_years if self.years is None else of_all_years.take(self.years)

    def in_all_years(self) -> "Cession":
        """The same, with an amount for every year."""
        return self if self.years is None else self._with_the_quiet_years

    @lazy
    def _with_the_quiet_years(self) -> "Cession":
        def spread(amounts: FloatArray) -> FloatArray:
            return total_by_year([(self, amounts)], self.year_count)

        return replace(
            self,
            years=None,
            recovery=spread(self.recovery),
            variable_premium=spread(self.variable_premium),
            by_segment={segment: spread(part) for segment, part in self.by_segment.items()},
        )


def total_by_year(amounts: Iterable[tuple[Cession, FloatArray]], year_count: int) -> FloatArray:
    """The sum, for every year, of amounts that each run over the years of their cession."""
    listed = list(amounts)
    whole = [each for cession, each in listed if cession.years is None]
    if partial := [(cession.years, each) for cession, each in listed if cession.years is not None]:
        years, parts = map(np.concatenate, zip(*partial, strict=True))
        whole.append(sum_by_index(years, parts, year_count))
    return total_of(whole, year_count)


def recovered_of(segment: Segment, cessions: Iterable[Cession], year_count: int) -> FloatArray:
    """What these treaties together pay of a segment's losses, for every year."""
    paying = (each for each in cessions if segment in each.by_segment)
    return total_by_year(((each, each.by_segment[segment]) for each in paying), year_count)


@compiled
def distinct_years(years: IntArray, year_count: int) -> tuple[IntArray, IntArray]:
    """The years that occur, in the order in which they first do, and each entry's place in them.

    >>> [each.tolist() for each in distinct_years(np.array([7, 2, 7]), 10)]
    [[7, 2], [0, 1, 0]]
    """
    place_of_year = np.zeros(year_count, dtype=np.int32)  # Counted from 1; 0 for none yet.
    distinct, places = np.empty(years.size, dtype=np.int64), np.empty(years.size, dtype=np.int64)
    count = 0
    for i in range(years.size):
        if place_of_year[years[i]] == 0:
            distinct[count] = years[i]
            count += 1
            place_of_year[years[i]] = count
        places[i] = place_of_year[years[i]] - 1
    return distinct[:count], places
