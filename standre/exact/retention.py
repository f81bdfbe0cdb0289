"""What treaties leave of a loss, where that does not depend on the year's other losses."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from standre.aggregation.model import Model
from standre.arrays import FloatArray
from standre.retrocession.treaties import Segment, Treaty


def obstacle(model: Model, treaty: Treaty) -> str | None:
    """Why the net loss under this outward treaty is no sum of independent parts, if it is not."""
    if treaty.retro_year:
        return f"{treaty.name} covers a retro year"
    if reason := treaty.why_not_exact():
        return f"{treaty.name} {reason}"
    if treaty.per_event and (ie1 := model.ie1):
        covered = [segment.name in treaty.segments for segment in ie1.segments]
        if any(s.contract_events[0] < 1 for s in ie1.segments if s.name in treaty.segments):
            return f"{treaty.name} applies to several contract events of one info event"
        if (ie1.patterns[ie1.probabilities > 0][:, covered].sum(axis=1) > 1).any():
            return f"{treaty.name} applies to the sum of IE1 segments that are hit together"
    return None


@dataclass(frozen=True, eq=False)
class Retention:
    """Layers without annual conditions and plain quota shares, and then the discount."""

    discount: float
    aep_segment_of: Mapping[str, str]
    treaties: Sequence[Treaty] = ()

    def of_attritional(self, aep_segment: str) -> float:
        """The factor on an AEP model segment."""
        factor = self.discount
        for stage in self._stages:
            shares = (t.share for t in stage if not t.per_event and aep_segment in t.segments)
            factor *= max(1 - sum(shares), 0.0)
        return factor

    def of_events(self, losses: FloatArray, segments: Sequence[str]) -> FloatArray:
        """What is left of each event, from its losses (rows) by `segments` (columns).

        >>> from standre.retrocession.treaties import ExcessOfLoss
        >>> layer = ExcessOfLoss(name="XL", segments=("fire",), attachment=20, cover=30)
        >>> retention = Retention(0.5, {"fire": "property"}, [layer])
        >>> retention.of_events(np.array([[10.0], [35.0], [80.0]]), ["fire"]).tolist()
        [5.0, 10.0, 25.0]
        """
        for stage in self._stages:
            losses = losses - sum(self._recovery(treaty, losses, segments) for treaty in stage)
        return np.asarray(self.discount * np.maximum(losses.sum(axis=1), 0.0))

    def _recovery(self, treaty: Treaty, losses: FloatArray, segments: Sequence[str]) -> FloatArray:
        covered = treaty.covered(self.aep_segment_of)
        subject = losses * np.array([Segment(name) in covered for name in segments])
        if not treaty.per_event:
            return np.asarray(treaty.share * subject)
        bottom, top = treaty.layer
        total = subject.sum(axis=1, keepdims=True)
        paid = treaty.share * (np.minimum(np.maximum(total, bottom), top) - bottom)
        return np.asarray(paid * (subject / np.where(total > 0, total, 1.0)))

    @property
    def _stages(self) -> list[list[Treaty]]:
        orders = sorted({treaty.order for treaty in self.treaties})
        return [[treaty for treaty in self.treaties if treaty.order == each] for each in orders]
