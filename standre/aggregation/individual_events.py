"""Samples of the frequency-severity models: IE1 and IE2 (§6.2, §6.12.1)."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from standre.aggregation.batch import Batch, weighted_choice
from standre.aggregation.copulas import clayton_frailties, clayton_margin
from standre.aggregation.importance_sampling import (
    AddedEvents,
    ExcessLikelihood,
    SourceTail,
    events_to_add,
)
from standre.aggregation.lattice import evenly_spread
from standre.aggregation.model import IE1, IE2
from standre.aggregation.powers import losses_exceeded_with
from standre.arrays import BoolArray, FloatArray, IntArray
from standre.retrocession.events import sum_by_index

# By segment: the events that hit it (None for all), and their exceedance probabilities.
_Hits = dict[str, tuple[IntArray | None, FloatArray]]


@dataclass(frozen=True, eq=False)
class Draw:
    """Some events: their years, and for each segment the events that hit it and their losses.

    In place of the events that hit a segment, None stands for all. `dates` are times from 0 up to
    1 within the year. Where they are NaN, or not given, they are uniform over the year.
    """

    years: IntArray
    losses: dict[str, tuple[IntArray | None, FloatArray]]
    dates: FloatArray | None = None


def poisson_events(
    batch: Batch, random: np.random.Generator, frequency: float, added: AddedEvents | None
) -> tuple[FloatArray, IntArray]:
    """The exceedance probabilities and years of one source's events, ordinary and added."""
    probabilities, years = batch.arrivals(random, frequency)
    if added is None:
        return probabilities, years
    return np.append(added.probabilities(), probabilities), np.append(added.years, years)


class IE2Sampler:
    """Draws the events that strike the reserves. No treaty applies, so their sums are enough."""

    def __init__(self, ie2: IE2) -> None:
        self.severity, self.tail = ie2.severity, SourceTail.of_curve(ie2.frequency, ie2.severity)

    def sample(self, batch: Batch) -> tuple[FloatArray, FloatArray]:
        """Each year's losses, and its excess likelihood."""
        added_by_source = events_to_add(batch, "IE2", {"": self.tail})
        probabilities, years = poisson_events(
            batch, batch.stream("IE2"), self.tail.frequency, added_by_source.get("")
        )
        excess_likelihood = ExcessLikelihood(batch.years, added_by_source)
        excess_likelihood.count("", probabilities, years)
        losses = losses_exceeded_with(self.severity, probabilities)
        return sum_by_index(years, losses, batch.years), excess_likelihood.by_year()


class IE1Sampler:
    """Draws each event from one leading segment, and its other losses given that one.

    An ordinary event is led by the first segment by name that it hits, and an added event by the
    segment that adds it. The leading losses are stratified, and an event that hits one segment
    alone needs no copula.
    """

    def __init__(self, ie1: IE1, theta: float) -> None:
        columns = sorted(range(len(ie1.segments)), key=lambda column: ie1.segments[column].name)
        patterns = ie1.patterns[ie1.probabilities > 0][:, columns]
        rows = np.lexsort(patterns.T)
        self.theta = theta
        self.names = [ie1.segments[column].name for column in columns]
        self.severities = {each.name: each.severity for each in ie1.segments}
        self.patterns = patterns[rows]
        self.frequencies = ie1.frequency * ie1.probabilities[ie1.probabilities > 0][rows]
        self.tails = {
            name: SourceTail.of_curve(float(self.frequencies[hit].sum()), self.severities[name])
            for name, hit in zip(self.names, self.patterns.T, strict=True)
        }
        self.dispersion = 0.0
        if ie1.frequency > 0 and ie1.count_variance is not None:
            self.dispersion = (ie1.count_variance - ie1.frequency) / ie1.frequency**2

    def sample(self, batch: Batch) -> tuple[list[Draw], FloatArray]:
        """The events, and each year's excess likelihood."""
        added_by_source = events_to_add(batch, "IE1", self.tails)
        draws = []
        excess_likelihood = ExcessLikelihood(batch.years, added_by_source)
        for years, hits in self._events(batch, added_by_source):
            losses = {}
            for name, (events, probabilities) in hits.items():
                losses[name] = events, losses_exceeded_with(self.severities[name], probabilities)
                excess_likelihood.count(
                    name, probabilities, years if events is None else years[events]
                )
            draws.append(Draw(years, losses))
        return draws, excess_likelihood.by_year()

    def _events(
        self, batch: Batch, added_by_source: dict[str, AddedEvents]
    ) -> Iterator[tuple[IntArray, _Hits]]:
        exposure = self._exposure(batch, added_by_source)
        leader = self.patterns.argmax(axis=1)
        for column, name in enumerate(self.names):
            led = leader == column
            frequency = float(self.frequencies[led].sum())
            if frequency > 0:
                probabilities, years = batch.arrivals(
                    batch.stream("IE1", name), frequency, exposure
                )
                yield years, self._hits(batch, "ordinary", name, probabilities, led)
            if added := added_by_source.get(name):
                hit = self.patterns[:, column]
                yield added.years, self._hits(batch, "added", name, added.probabilities(), hit)

    def _exposure(self, batch: Batch, added_by_source: dict[str, AddedEvents]) -> FloatArray | None:
        """The gamma factors on each year's frequency that make the count negative binomial."""
        if self.dispersion <= 0:
            return None
        shapes = np.full(batch.years, 1 / self.dispersion)
        for added in added_by_source.values():
            shapes[added.years] += 1  # the factor's distribution, given that an event occurred
        return batch.stream("IE1 exposure").standard_gamma(shapes) * self.dispersion

    def _hits(
        self, batch: Batch, kind: str, leader: str, probabilities: FloatArray, possible: BoolArray
    ) -> _Hits:
        """Assign the `possible` patterns to the leader's events, and draw the other losses."""
        hits: _Hits = {leader: (None, probabilities)}
        others = self.patterns[possible] & (np.array(self.names) != leader)
        if not others.any():
            return hits
        random = batch.stream("IE1 copula", kind, leader)
        count = probabilities.size
        positions = evenly_spread(random, count) if batch.stratified else random.random(count)
        # The pattern of the leader alone comes first, and has most of the events.
        frequencies = self.frequencies[possible]
        alone = frequencies[~others.any(axis=1)].sum() / frequencies.sum()
        joint = np.flatnonzero(positions >= alone)
        pattern = weighted_choice(frequencies, positions[joint])
        frailties = clayton_frailties(self.theta, probabilities[joint], random)
        for column in others.any(axis=0).nonzero()[0]:
            name, hit = self.names[column], others[:, column].take(pattern).nonzero()[0]
            own = batch.stream("IE1 copula", kind, leader, name).standard_exponential(hit.size)
            hits[name] = joint.take(hit), clayton_margin(self.theta, frailties.take(hit), own)
        return hits
