"""The model with a whole component worse.

Thirty CVs each move the ES a little, and a table of nat cat losses has no parameter at all. Moved
one by one, neither would show among what the result is sensitive to.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from standre.aggregation.model import EventLossTable, Model, NatCatCurve, NatCatSource
from standre.arrays import FloatArray


def joint_moves(model: Model, factor: float) -> dict[str, Callable[[], Model]]:
    """By component: with every CV of AER or of AEP, or every nat cat loss, times `factor`."""
    present = {"AER": model.aer, "AEP": model.aep, "NE": model.nat_cat and model.nat_cat.sources}
    return {name: partial(_worse, model, name, factor) for name, part in present.items() if part}


def _worse(model: Model, component: str, factor: float) -> Model:
    if component == "AER" and model.aer:
        return replace(model, aer=replace(model.aer, sd=model.aer.sd * factor))
    if component == "AEP" and model.aep:
        segments = {name: replace(s, sd=s.sd * factor) for name, s in model.aep.segments.items()}
        return replace(model, aep=replace(model.aep, segments=segments))
    assert model.nat_cat is not None
    sources = tuple(_dearer(source, factor) for source in model.nat_cat.sources)
    return replace(model, nat_cat=replace(model.nat_cat, sources=sources))


def _dearer(source: NatCatSource, factor: float) -> NatCatSource:
    def scaled(amounts: FloatArray | None) -> FloatArray | None:
        return None if amounts is None else amounts * factor

    if isinstance(source, NatCatCurve):
        threshold, cap = source.severity.threshold, source.severity.cap
        severity = replace(source.severity, threshold=threshold * factor, cap=cap and cap * factor)
        return replace(source, severity=severity)
    if isinstance(source, EventLossTable):
        return replace(
            source,
            losses=source.losses * factor,
            sds=scaled(source.sds),
            max_losses=scaled(source.max_losses),
            independent_sds=scaled(source.independent_sds),
        )
    return replace(source, losses=source.losses * factor)
