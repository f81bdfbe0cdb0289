"""Single events under the per-event conditions alone: the netgross basis (§4.3.3, §6.6.7)."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from standre.arrays import FloatArray, IntArray
from standre.retrocession.events import enumerate_groups, one_event_a_year, ratio, sum_by_index
from standre.retrocession.programme import Programme, Settlement
from standre.retrocession.retro_years import interval_edges, interval_of, middles
from standre.retrocession.treaties import AnnualTreaty, PerEventTreaty, Segment, Treaty


class LossParts(NamedTuple):
    """The parts of some events. Each array has an entry for each part.

    `events` numbers the part's event. A part of several `contract_events` is cut into that many
    equal losses; the j-th losses of an event's parts are one contract event, as in §7.5.
    """

    events: IntArray
    segments: Sequence[str]
    amounts: FloatArray
    contract_events: IntArray


@dataclass(frozen=True, eq=False)
class PerEventLosses:
    """What the company bears of each part, by when in the year its event occurs.

    `edges` bound the intervals of the year. The others are of shape (intervals, parts). `premiums`
    are the reinstatement premiums that it pays, less those that it receives (§4.6.1.2).
    """

    edges: FloatArray
    gross: FloatArray
    netgross: FloatArray
    premiums: FloatArray


def per_event_losses(
    parts: LossParts,
    inward: Sequence[Treaty],
    outward: Sequence[Treaty],
    aep_segment_of: Mapping[str, str],
) -> PerEventLosses:
    """Settle each contract event as the only loss of its year, without annual conditions.

    An inward annual treaty then passes on its share. An outward quota share that inures to a layer
    lessens what the layer sees, but is not itself deducted.

    >>> from standre.retrocession.treaties import ExcessOfLoss
    >>> layer = ExcessOfLoss(name="XL", segments=("fire",), attachment=20, cover=30)
    >>> parts = LossParts(np.arange(2), ["fire"] * 2, np.array([80.0, 80.0]), np.array([1, 2]))
    >>> per_event_losses(parts, [], [layer], {"fire": "property"}).netgross.tolist()
    [[50.0, 40.0]]
    """
    names = list(aep_segment_of)
    part, number = enumerate_groups(parts.contract_events)
    pieces = (parts.amounts / parts.contract_events)[part]
    contract_event = parts.events[part] * (number.max(initial=0) + 1) + number
    rows = np.unique(contract_event, return_inverse=True)[1]
    columns = np.array([names.index(name) for name in parts.segments], dtype=np.int64)[part]
    losses = np.zeros((rows.max(initial=-1) + 1, len(names)))
    np.add.at(losses, (rows, columns), pieces)
    weights = ratio(pieces, losses[rows, columns])

    programme, edges = _prepared(tuple(inward), tuple(outward), tuple(aep_segment_of.items()))
    results = np.zeros((3, edges.size - 1, parts.amounts.size))
    for interval, date in enumerate(middles(edges)):
        settled = programme.settle({}, one_event_a_year(losses, names, date))
        for result, matrix in zip(results, _borne(settled, losses, names), strict=True):
            result[interval] = sum_by_index(part, weights * matrix[rows, columns], result.shape[1])
    return PerEventLosses(edges, *results)


@lru_cache(maxsize=16)
def _prepared(
    inward: tuple[Treaty, ...],
    outward: tuple[Treaty, ...],
    aep_segment_of: tuple[tuple[str, str], ...],
) -> tuple[Programme, FloatArray]:
    """The programme without annual conditions, and the edges of its intervals."""
    programme = Programme(
        [treaty.without_annual_conditions() for treaty in inward],
        [treaty.without_annual_conditions() for treaty in outward],
        dict(aep_segment_of),
    )
    return programme, interval_edges(treaty.retro_year for treaty in (*inward, *outward))


class LossAlone:
    """`per_event_losses` for one loss to one segment, made quick for root finding.

    It keeps only the treaties that bear on such a loss. `edges` are those of all the treaties.
    """

    def __init__(
        self,
        segment: str,
        inward: Sequence[Treaty],
        outward: Sequence[Treaty],
        aep_segment_of: Mapping[str, str],
    ) -> None:
        def on_segment(treaties: Sequence[Treaty]) -> tuple[Treaty, ...]:
            return tuple(
                replace(treaty, segments=(), event_segments=(segment,))
                if isinstance(treaty, AnnualTreaty)
                else replace(treaty, segments=(segment,))
                for treaty in treaties
                if Segment(segment) in treaty.covered(aep_segment_of)
            )

        covering = on_segment(outward)
        last_layer = max((each.order for each in covering if each.per_event), default=-math.inf)
        bearing = tuple(each for each in covering if each.order <= last_layer)
        self.names = [segment]
        self.programme, own = _prepared(on_segment(inward), bearing, ((segment, ""),))
        self.edges = interval_edges(treaty.retro_year for treaty in (*inward, *outward))
        # Pro rata to time, each of `edges`' intervals has its own premium.
        is_timed = any(
            isinstance(t, PerEventTreaty) and t.premium_depends_on_dates
            for t in (*inward, *bearing)
        )
        own = self.edges if is_timed else own
        self.dates, self.intervals = middles(own), interval_of(middles(self.edges), own[1:-1])

    def __call__(self, amounts: float | FloatArray) -> PerEventLosses:
        """Each amount is a loss by itself, and many take hardly longer than one."""
        losses = np.tile(amounts, self.dates.size).astype(np.float64)[:, np.newaxis]
        dates = np.repeat(self.dates, np.size(amounts))
        events = replace(one_event_a_year(losses, self.names, 0.0), dates=dates)
        borne = _borne(self.programme.settle({}, events), losses, self.names)
        by_date = (each.reshape(self.dates.size, -1) for each in borne)
        return PerEventLosses(self.edges, *(each[self.intervals] for each in by_date))


def _borne(settled: Settlement, losses: FloatArray, names: list[str]) -> list[FloatArray]:
    """The gross and netgross losses and the premiums, each by contract event and segment."""
    gross, recovered, premiums = np.zeros((3, *losses.shape))
    for column, name in enumerate(names):
        gross[:, column] = settled.assumed[Segment(name)]
    if any(not cession.treaty.per_event for cession in settled.inward):
        gross = np.minimum(gross, losses)  # each of a tower of stop losses has passed on the whole
    for is_outward, cessions in ((False, settled.inward), (True, settled.outward)):
        for cession in (each for each in cessions if each.treaty.per_event):
            for segment, premium in cession.premium_by_segment.items():
                column = names.index(segment.name)
                premiums[:, column] += premium if is_outward else -premium
                if is_outward:
                    recovered[:, column] += cession.by_segment[segment]
    return [gross, gross - recovered, premiums]


def with_finer_segments(treaty: Treaty, model_segment_of: Mapping[str, str]) -> Treaty:
    """The treaty, also naming the finer segments that lie in the IE1 segments that it names."""

    def widened(names: tuple[str, ...]) -> tuple[str, ...]:
        finer = (name for name, whole in model_segment_of.items() if whole in names)
        return (*names, *(name for name in finer if name not in names))

    if isinstance(treaty, AnnualTreaty):
        return replace(treaty, event_segments=widened(treaty.event_segments))
    return replace(treaty, segments=widened(treaty.segments))
