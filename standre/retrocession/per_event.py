"""Single events under the per-event conditions alone: the netgross basis (§4.3.3, §6.6.7)."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from standre.arrays import FloatArray
from standre.retrocession.events import one_event_a_year
from standre.retrocession.programme import settle
from standre.retrocession.treaties import ExcessOfLoss, PerEventTreaty, QuotaShare, Segment, Treaty


def per_event_losses(
    parts: FloatArray,
    segments: Sequence[str],
    inward: Sequence[Treaty],
    outward: Sequence[Treaty],
    aep_segment_of: Mapping[str, str],
) -> tuple[FloatArray, FloatArray]:
    """The gross and the netgross loss to the reinsurer of events (rows) by `segments` (columns).

    Annual conditions and premiums are disregarded, so an inward stop loss passes on its share. An
    event is one contract event, and the result is the mean over its date. An outward quota share
    that inures to an xol scales what the xol sees, but is not itself deducted.

    >>> layer = ExcessOfLoss(name="XL", segments=("fire",), attachment=20, cover=30)
    >>> losses = np.array([[10.0], [35.0], [80.0]])
    >>> per_event_losses(losses, ["fire"], [], [layer], {"fire": "property"})[1].ravel().tolist()
    [10.0, 20.0, 50.0]
    """
    named = {n for t in (*inward, *outward) if isinstance(t, PerEventTreaty) for n in t.segments}
    names = [*segments, *sorted(named.difference(segments))]
    losses = np.zeros((len(parts), len(names)))
    losses[:, : len(segments)] = parts
    terms = [[_without_annual_conditions(each) for each in side] for side in (inward, outward)]
    has_stop_loss = any(not isinstance(each, PerEventTreaty | QuotaShare) for each in inward)
    gross, netgross = np.zeros((2, len(parts), len(segments)))
    for length, date in dates_of_intervals((*inward, *outward)):
        events = one_event_a_year(losses, names, date)
        settled = settle({}, events, terms[0], terms[1], aep_segment_of)
        layers = [c.by_segment for c in settled.outward if isinstance(c.treaty, PerEventTreaty)]
        for column, segment in enumerate(map(Segment, segments)):
            assumed = settled.assumed[segment]
            if has_stop_loss:  # each layer of a tower of them has passed on the whole event
                assumed = np.minimum(assumed, losses[:, column])
            recovered = sum(layer.get(segment, 0.0) for layer in layers)
            gross[:, column] += length * assumed
            netgross[:, column] += length * (assumed - recovered)
    return gross, netgross


def dates_of_intervals(treaties: Sequence[Treaty]) -> list[tuple[float, float]]:
    """The length and the middle of each part of the year in which no retro year's share changes."""
    cuts = {0.0, 1.0}
    for treaty in treaties:
        if treaty.retro_year:
            cuts.update(np.cumsum(treaty.retro_year.intervals[:-1]).clip(max=1).tolist())
    return [(end - start, (start + end) / 2) for start, end in pairwise(sorted(cuts))]


def _without_annual_conditions(treaty: Treaty) -> Treaty:
    kept = ("name", "segments", "order", "share", "retro_year")
    common: dict[str, Any] = {term: getattr(treaty, term) for term in kept}
    if isinstance(treaty, PerEventTreaty):
        return ExcessOfLoss(**common, attachment=treaty.attachment, cover=treaty.cover)
    return QuotaShare(**common)
