"""The expected annual losses of IE1 and NE after the per-event conditions, without simulation."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from schemas.tables.results.events import CoOccurrencePairRow, Ie1ModelRow
from schemas.terms import TREATY_RATES, aep_segment_of, treaties_of
from standre.arrays import FloatArray
from standre.distributions.gen_pareto import GenPareto
from standre.retrocession.per_event import LossParts, per_event_losses
from tasks.aggregation.model import in_aggregation
from tasks.pipeline.step import Inputs
from tasks.selection import given

EVENT_LOSS_TABLES = (
    "ie1_model",
    "co_occurrence_pairs",
    "event_losses",
    "year_losses",
    TREATY_RATES,
)

# Losses are grouped in bands about 2% wide, each at its mean, so a large table costs no more.
_BANDS_FOR_FACTOR_E = 50
_CHANCES = np.append(np.geomspace(1, 1e-8, 1000), 0.0)


class Losses(NamedTuple):
    """Amounts of one model segment, and their annual numbers."""

    segment: str
    amounts: FloatArray
    frequencies: FloatArray


def expected_event_losses(inputs: Inputs) -> dict[str, float]:
    """By the AEP model segment to which they add. Not discounted.

    Each loss meets the treaties alone, without their annual conditions. A step that calls this
    declares EVENT_LOSS_TABLES and the model's settings.
    """
    losses = [*_ie1(inputs), *_nat_cat(inputs)]
    if not losses:
        return {}
    settings, aep_segments = inputs.settings, aep_segment_of(inputs.settings)
    amounts = np.concatenate([each.amounts for each in losses])
    segments = [each.segment for each in losses for _ in each.amounts]
    inward, outward = (
        tuple(in_aggregation(side, settings))
        for side in treaties_of(settings, inputs[TREATY_RATES])
    )
    parts = LossParts(np.arange(len(amounts)), segments, amounts, np.ones(len(amounts), np.int64))
    borne = per_event_losses(parts, inward, outward, aep_segments)
    annual = np.diff(borne.edges) @ borne.netgross * np.concatenate([e.frequencies for e in losses])
    totals: dict[str, float] = defaultdict(float)
    for segment, loss in zip(segments, annual.tolist(), strict=True):
        totals[aep_segments[segment]] += loss
    return dict(sorted(totals.items()))


def _ie1(inputs: Inputs) -> Iterator[Losses]:
    for row in inputs.rows(Ie1ModelRow):
        name = row.model_segment
        (hit,) = inputs.rows(CoOccurrencePairRow, segment_a=name, segment_b=name)
        if hit.frequency:
            severity = GenPareto(row.threshold, row.alpha_initial, row.alpha_tail, given(row.cap))
            yield _of_severity(name, hit.frequency, severity)


def _nat_cat(inputs: Inputs) -> Iterator[Losses]:
    for name, each in sorted(inputs.settings.nat_cat.segments.items()):
        if each.frequency and each.threshold and each.alpha_initial and each.alpha_tail:
            severity = GenPareto(each.threshold, each.alpha_initial, each.alpha_tail, each.cap)
            yield _of_severity(name, each.frequency, severity)
    for table, frequency in (("event_losses", "rate"), ("year_losses", "weight")):
        rows = inputs[table]
        all_amounts, all_frequencies = rows["amount"].to_numpy(), rows[frequency].to_numpy()
        codes, segments = pd.factorize(rows["segment"], sort=True)
        counts = (all_amounts > 0) & (all_frequencies > 0)
        for code, segment in enumerate(segments):
            if not (own := np.flatnonzero(counts & (codes == code))).size:
                continue
            amounts, frequencies = all_amounts[own], all_frequencies[own]
            bands = (np.log(amounts / amounts.min()) * _BANDS_FOR_FACTOR_E).astype(np.int64)
            numbers = np.bincount(bands, frequencies).astype(float)
            sums, used = np.bincount(bands, frequencies * amounts), numbers > 0
            yield Losses(str(segment), sums[used] / numbers[used], numbers[used])


def _of_severity(segment: str, frequency: float, severity: GenPareto) -> Losses:
    means = severity.mean_between(_CHANCES[1:], _CHANCES[:-1])
    return Losses(segment, means, -frequency * np.diff(_CHANCES))
