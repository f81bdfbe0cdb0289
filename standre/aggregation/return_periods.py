"""The nat cat losses of each return period: the OEP and AEP curves, by peril."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from standre.aggregation.batch import Batch
from standre.aggregation.gross_years import can_be_remembered
from standre.aggregation.limits import LEAST_BATCHES, batch_years
from standre.aggregation.model import Model
from standre.aggregation.years import YearSampler
from standre.arrays import FloatArray
from standre.retrocession.cession import recovered_of
from standre.retrocession.programme import Settlement
from standre.retrocession.treaties import Segment

ALL_PERILS = "all perils"
# The worst of a table's 100 years is its 100-year loss, even if sampling leaves it a little rarer.
_SLACK = 0.995


@dataclass(frozen=True, eq=False)
class PerilCurve:
    """The losses that are reached once in each return period, not discounted.

    Attributes:
        segment: An NE model segment, or ALL_PERILS.
        curve: "OEP" for a year's largest event, "AEP" for the sum of its events.
        gross: After the inward treaties, of shape (return periods,).
        net: After the retrocession too, without variable premiums. An annual treaty's recovery
            is shared pro rata.
    """

    segment: str
    curve: str
    gross: FloatArray
    net: FloatArray


def peril_curves(
    model: Model, return_periods: Sequence[float], *, years: int, seed: int
) -> list[PerilCurve]:
    """Both curves for each NE segment, and for all together if there are several.

    Args:
        model: The whole model, since perils share treaties with other losses.
        return_periods: In years, each above 1.
        years: How many years to simulate.
        seed: Of the simulation.
    """
    if not model.nat_cat or not (perils := list(model.nat_cat.aep_segment_of)):
        return []
    batch_count = max(LEAST_BATCHES, math.ceil(years / batch_years(model)))
    sizes = [max(1, years // batch_count)] * batch_count
    sampler = YearSampler(model, perils, scopes=(), remembers=can_be_remembered(model, sizes))
    samples = defaultdict(list)
    total_weight = 0.0
    for number, size in enumerate(sizes):
        sampled = sampler.sample(Batch(seed, number, size))
        weights = sampled.weights
        total_weight += float(weights.sum())
        for key, losses in _annual_losses(sampled.settlement, perils):
            hit = np.flatnonzero(losses > 0)
            samples[key].append((losses[hit], weights[hit]))

    def reached(*key: str) -> FloatArray:
        losses, weights = map(np.concatenate, zip(*samples[key], strict=True))
        worst_first = np.argsort(-losses)
        chances = np.cumsum(weights[worst_first]) / total_weight
        positions = np.searchsorted(chances, _SLACK / np.asarray(return_periods))
        return np.asarray(np.append(losses[worst_first], 0.0)[positions])

    return [
        PerilCurve(name, curve, reached(name, curve, "gross"), reached(name, curve, "net"))
        for name, curve in dict.fromkeys(key[:2] for key in samples)
    ]


def _annual_losses(
    settled: Settlement, perils: list[str]
) -> Iterator[tuple[tuple[str, ...], FloatArray]]:
    """Each year's largest and summed loss, by peril, curve and basis."""
    events = settled.events
    whole_events = {basis: np.zeros(events.years.size) for basis in ("gross", "net")}
    whole_years = {basis: np.zeros(events.year_count) for basis in ("gross", "net")}

    def largest(years: np.typing.ArrayLike, losses: FloatArray) -> FloatArray:
        by_year = np.zeros(events.year_count)
        np.maximum.at(by_year, np.asarray(years), losses)
        return by_year

    for name in perils:
        parts, annual = events.parts[name], settled.assumed[Segment(name)]
        recovered = recovered_of(Segment(name), settled.ceded, events.year_count)
        by_year = {"gross": annual, "net": annual - recovered}
        for basis, losses in zip(by_year, settled.event_losses(name), strict=True):
            yield (name, "OEP", basis), largest(parts.years, losses)
            yield (name, "AEP", basis), by_year[basis]
            whole_events[basis][parts.events] += losses
            whole_years[basis] += by_year[basis]
    for basis in whole_events if len(perils) > 1 else ():
        yield (ALL_PERILS, "OEP", basis), largest(events.years, whole_events[basis])
        yield (ALL_PERILS, "AEP", basis), whole_years[basis]
