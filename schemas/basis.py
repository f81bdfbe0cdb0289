"""IE1 losses on the model's basis, gross or netgross (§4.3.3, §6.6.7)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import Self

import numpy as np
import pandas as pd

from schemas.settings.case import Settings
from schemas.terms import TREATY_SETTINGS, aep_segment_of, treaties_of
from standre.arrays import FloatArray
from standre.retrocession.per_event import (
    LossAlone,
    LossParts,
    PerEventLosses,
    per_event_losses,
    with_finer_segments,
)
from standre.retrocession.retro_years import interval_edges
from standre.retrocession.treaties import Treaty

BASIS_SETTINGS = (
    "ie1.basis",
    "ie1.segments.*.aep_segment",
    "nat_cat.segments.*.aep_segment",
    *TREATY_SETTINGS,
)


@dataclass(frozen=True)
class Basis:
    """The treaties as they apply to scenarios. Whoever makes one declares BASIS_SETTINGS."""

    is_netgross: bool
    inward: tuple[Treaty, ...]
    outward: tuple[Treaty, ...]
    aep_segment_of: Mapping[str, str]

    @classmethod
    def of(cls, settings: Settings, rates: pd.DataFrame) -> Self:
        is_netgross = settings.ie1.basis == "netgross"
        return cls(is_netgross, *treaties_of(settings, rates), aep_segment_of(settings))

    @cached_property
    def layered_as_if_segments(self) -> set[str]:
        """The names in layers that are no model segment, and so are taken as as-if segments."""
        named = {n for t in (*self.inward, *self.outward) if t.per_event for n in t.segments}
        return named.difference(self.aep_segment_of)

    @cached_property
    def edges(self) -> FloatArray:
        """The dates between which the treaties do the same to a loss."""
        return interval_edges(treaty.retro_year for treaty in (*self.inward, *self.outward))

    def refined(self, model_segment_of: Mapping[str, str]) -> Self:
        """The same, with the as-if segments that layers name as segments of their own.

        `model_segment_of` gives the model segments of as-if segments. Any other has no loss.
        """
        finer = {n: model_segment_of.get(n, "") for n in sorted(self.layered_as_if_segments)}
        if not finer:
            return self
        return type(self)(
            self.is_netgross,
            tuple(with_finer_segments(treaty, finer) for treaty in self.inward),
            tuple(with_finer_segments(treaty, finer) for treaty in self.outward),
            {
                **self.aep_segment_of,
                **{n: self.aep_segment_of.get(m, "") for n, m in finer.items()},
            },
        )

    def borne(self, parts: LossParts, as_if_segments: Sequence[str]) -> PerEventLosses:
        """What the company bears of parts, each of which may also have an as-if segment."""
        pairs = list(zip(as_if_segments, parts.segments, strict=True))
        finest = [name if name in self.layered_as_if_segments else whole for name, whole in pairs]
        basis = self.refined(dict(pairs))
        return per_event_losses(
            parts._replace(segments=finest), basis.inward, basis.outward, basis.aep_segment_of
        )

    def alone(self, model_segment: str, as_if_segment: str) -> LossAlone:
        """What the company bears of any one loss to this segment."""
        is_layered = as_if_segment in self.layered_as_if_segments
        basis = self.refined({as_if_segment: model_segment})
        finest = as_if_segment if is_layered else model_segment
        return LossAlone(finest, basis.inward, basis.outward, basis.aep_segment_of)

    def netgross(self, borne: PerEventLosses) -> FloatArray:
        """On the netgross basis the reinstatement premiums are part of the loss (§4.6.1.2)."""
        if self.is_netgross:
            return np.maximum(borne.netgross + borne.premiums, 0.0)
        return borne.netgross

    def scenarios(self, parts: pd.DataFrame) -> pd.DataFrame:
        """The scenarios that some losses make, with a row for each model segment that they hit.

        `parts` has the form of the table as_if_parts. On the netgross basis, a loss whose severity
        depends on its date makes a scenario for each outcome. These have the loss's name as their
        `observation`, and share its frequency by their `weight`. On the gross basis it makes one,
        whose gross and netgross amounts are means over the year.
        """
        events = parts.groupby(["observation", "contract_event"], sort=False).ngroup()
        amounts = parts["amount"].to_numpy(dtype=float)
        counts = parts["contract_events"].to_numpy(dtype=np.int64)
        borne = self.borne(
            LossParts(np.asarray(events, np.int64), list(parts["model_segment"]), amounts, counts),
            list(parts["as_if_segment"]),
        )
        given = parts["net"].to_numpy(dtype=float)
        netgross = np.where(np.isnan(given), self.netgross(borne), given)
        severity = netgross if self.is_netgross else np.broadcast_to(amounts, netgross.shape)

        # A cell is one loss in one model segment. `losses` is by quantity, interval and cell.
        pairs = list(
            zip(parts["observation"].tolist(), parts["model_segment"].tolist(), strict=True)
        )
        cell_of = {pair: number for number, pair in enumerate(dict.fromkeys(pairs))}
        losses = np.zeros((3, self.edges.size - 1, len(cell_of)))
        cells = np.array([cell_of[pair] for pair in pairs], dtype=np.int64)
        np.add.at(losses.T, cells, np.array([severity, borne.gross, netgross]).T)
        hit: dict[str, list[str]] = {}
        for name, segment in cell_of:
            hit.setdefault(name, []).append(segment)

        rows, lengths = [], np.diff(self.edges)
        all_year = _mean_over_time(losses, lengths).T.tolist()
        is_steady = (losses[0] == losses[0, 0]).all(axis=0).tolist()
        for name, segments in hit.items():
            segments.sort()
            own = [cell_of[name, segment] for segment in segments]
            if all(is_steady[cell] for cell in own):
                rows += [(name, name, 1.0, s, *all_year[cell_of[name, s]]) for s in segments]
                continue
            for scenario, intervals in dated_outcomes(name, losses[0][:, own], self.edges).items():
                means = _mean_over_time(losses[:, intervals][..., own], lengths[intervals])
                weight = 1.0 if scenario == name else lengths[intervals].sum()
                rows += [(scenario, name, weight, *s) for s in zip(segments, *means, strict=True)]
        names = ["scenario", "observation", "weight", "model_segment"]
        table = pd.DataFrame(rows, columns=[*names, "severity", "gross", "netgross"])
        return table.astype(
            {"observation": str, "scenario": str, "model_segment": str}
            | dict.fromkeys(("weight", "severity", "gross", "netgross"), float)
        )


def _mean_over_time(losses: FloatArray, lengths: FloatArray) -> FloatArray:
    """Over the second axis. An amount that is the same all year keeps every digit."""
    first = losses[:, 0]
    return np.asarray(first + np.average(losses - first[:, None], 1, lengths))


def dated_outcomes(name: str, outcomes: FloatArray, edges: FloatArray) -> dict[str, list[int]]:
    """The intervals that share each outcome, under a name for it. `outcomes` has a row for each.

    >>> dated_outcomes("Fire", np.array([[8.0], [9.0], [9.0]]), np.array([0, 0.25, 0.5, 1]))
    {'Fire, dated 0 to 0.25': [0], 'Fire, dated 0.25 to 1': [1, 2]}
    """
    alike = np.isclose(outcomes[:, np.newaxis], outcomes, rtol=1e-10, atol=0).all(axis=2)
    first_alike = alike.argmax(axis=1)
    if not first_alike.any():
        return {name: list(range(len(outcomes)))}
    found = {}
    for first in np.unique(first_alike):
        intervals = np.flatnonzero(first_alike == first).tolist()
        # Neighbouring intervals are equally far from their place in the list.
        runs = [
            [n for _, n in run] for _, run in groupby(enumerate(intervals), lambda p: p[1] - p[0])
        ]
        dates = " and ".join(f"{edges[run[0]]:.4g} to {edges[run[-1] + 1]:.4g}" for run in runs)
        found[f"{name}, dated {dates}"] = intervals
    return found
