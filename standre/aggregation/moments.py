"""What is known of the model's means and variances without simulation."""

import math
from collections.abc import Collection

import numpy as np

from standre.aggregation.model import IE1, EventLossTable, Model, NatCatCurve, NatCatSource
from standre.aggregation.secondary_uncertainty import secondary_sds
from standre.arrays import FloatArray
from standre.distributions.gen_pareto import GenPareto
from standre.retrocession.events import one_event_a_year, sum_by_index
from standre.retrocession.programme import Programme
from standre.retrocession.retro_years import interval_edges, middles
from standre.retrocession.treaties import Segment

SCOPES = {
    "total": ("AER", "AEP", "IE1", "IE2", "NE"),
    "gross": ("AER", "AEP", "IE1", "IE2", "NE"),
    "PY": ("AER", "IE2"),
    "CY": ("AEP", "IE1", "NE"),
    "AER": ("AER",),
    "AEP": ("AEP",),
    "IE1": ("IE1",),
    "IE2": ("IE2",),
    "NE": ("NE",),
}
NET_SCOPES = ("total", "CY")
# A component less what the outward layers recover of it, with their reinstatement premiums (§8.4).
NETGROSS_SCOPES = {"IE1 netgross": "IE1", "NE netgross": "NE"}

# A loss far beyond every limit, of which a millionth is still more than all limits together.
_BOUNDLESS = 1e18


def components_of_segments(model: Model) -> dict[Segment, str]:
    """The segments of the current year, each with its component, in a fixed order."""
    names = {
        "AEP": list(model.aep.segments) if model.aep else [],
        "IE1": [each.name for each in model.ie1.segments] if model.ie1 else [],
        "NE": list(model.nat_cat.aep_segment_of) if model.nat_cat else [],
    }
    return {
        Segment(name, attritional=component == "AEP"): component
        for component, segments in names.items()
        for name in sorted(segments)
    }


def segment_means(model: Model) -> dict[Segment, float]:
    """Each segment's expected annual loss, before all treaties and undiscounted."""
    means = dict.fromkeys(components_of_segments(model), 0.0)
    for name, marginal in model.aep.segments.items() if model.aep else ():
        means[Segment(name, attritional=True)] = marginal.mean
    for name, frequency, severity in curves(model):
        means[Segment(name)] += frequency * severity.mean
    for source in model.nat_cat.sources if model.nat_cat else ():
        if not isinstance(source, NatCatCurve):
            for name, losses in zip(source.segments, source.losses.T, strict=True):
                means[Segment(name)] += float((event_frequencies(source) * losses).sum())
    return means


def prior_year_means(model: Model) -> dict[str, float]:
    """The expected losses of AER and IE2."""
    ie2 = model.ie2
    return {
        "AER": model.aer.mean if model.aer else 0.0,
        "IE2": ie2.frequency * ie2.severity.mean if ie2 and ie2.frequency else 0.0,
    }


def event_frequencies(source: NatCatSource) -> FloatArray:
    """The expected annual number of each of a source's events."""
    if isinstance(source, NatCatCurve):
        return np.array([source.frequency])
    return source.rates if isinstance(source, EventLossTable) else source.weights[source.years]


def hit_frequencies(ie1: IE1) -> list[float]:
    """The expected annual number of losses to each IE1 segment."""
    return [ie1.frequency * math.fsum(ie1.probabilities[hit]) for hit in ie1.patterns.T]


def curves(model: Model) -> list[tuple[str, float, GenPareto]]:
    """Segment, frequency and severity of the Gen Pareto losses of IE1 and NE that can occur."""
    found = []
    if model.ie1:
        hits = zip(model.ie1.segments, hit_frequencies(model.ie1), strict=True)
        found += [(segment.name, frequency, segment.severity) for segment, frequency in hits]
    for source in model.nat_cat.sources if model.nat_cat else ():
        if isinstance(source, NatCatCurve):
            found.append((source.segment, source.frequency, source.severity))
    return [each for each in found if each[1] > 0]


def known_variances(
    model: Model, scopes: Collection[str] = SCOPES, programme: Programme | None = None
) -> dict[str, float]:
    """The variance of each of the scopes for which it has a closed form, or is infinite.

    `programme` is the model's, if it is at hand.
    """
    wanted = {scope: components for scope, components in SCOPES.items() if scope in scopes}
    net = NET_SCOPES if model.outward else ()
    # A large table takes its time, and says nothing of a net scope.
    needs_tables = any("NE" in wanted[scope] for scope in wanted if scope not in net)
    sources = model.nat_cat.sources if model.nat_cat and needs_tables else ()
    current = {
        "AEP": _aep_variance(model),
        "IE1": _ie1_variance(model.ie1) if model.ie1 else 0.0,
        "NE": sum(map(_nat_cat_variance, sources), 0.0),
    }
    component_of = components_of_segments(model)
    for treaty in model.inward:
        for segment in treaty.covered(model.aep_segment_of):
            current[component_of.get(segment, "AEP")] = math.nan
    ie2 = model.ie2
    variances = {name: model.discount_factor**2 * each for name, each in current.items()} | {
        "AER": model.aer.sd**2 if model.aer else 0.0,
        "IE2": ie2.frequency * ie2.severity.second_moment if ie2 and ie2.frequency else 0.0,
    }
    known = {}
    heavy_gross, heavy_net = _heavy_tails(model, programme)
    for scope, components in wanted.items():
        is_net = scope in net
        heavy = {component_of[segment] for segment in (heavy_net if is_net else heavy_gross)}
        if variances["IE2"] == math.inf:
            heavy.add("IE2")
        has_copula = all(name in components and variances[name] != 0 for name in ("AER", "AEP"))
        variance = sum(variances[name] for name in components)
        if heavy.intersection(components):
            known[scope] = math.inf
        elif not (is_net or has_copula or math.isnan(variance)):
            known[scope] = variance
    return known


def _heavy_tails(model: Model, programme: Programme | None) -> tuple[set[Segment], set[Segment]]:
    """The segments of infinite variance whose tail the reinsurer bears, gross and net."""
    heavy = [name for name, _, severity in curves(model) if severity.second_moment == math.inf]
    names = list(model.aep_segment_of)
    gross, net = set(), set()
    programme = programme or Programme(model.inward, model.outward, model.aep_segment_of)
    edges = interval_edges(treaty.retro_year for treaty in (*model.inward, *model.outward))
    for date in middles(edges) if heavy else ():
        events = one_event_a_year(_BOUNDLESS * np.eye(len(names)), names, date)
        settled = programme.settle({}, events)
        for name in heavy:
            year = names.index(name)
            assumed = settled.assumed[Segment(name)][year]
            if assumed > 1e-6 * _BOUNDLESS:
                gross.add(Segment(name))
            if assumed - sum(each.recovery[year] for each in settled.outward) > 1e-6 * _BOUNDLESS:
                net.add(Segment(name))
    return gross, net


def _aep_variance(model: Model) -> float:
    """NaN, here and below, where a copula leaves no closed form."""
    sds = [each.sd for each in model.aep.segments.values() if each.sd] if model.aep else []
    return math.nan if len(sds) > 1 else sum(sds) ** 2


def _ie1_variance(ie1: IE1) -> float:
    if ie1.frequency == 0:
        return 0.0
    if (ie1.patterns[ie1.probabilities > 0].sum(axis=1) > 1).any():
        return math.nan
    hits = [(f, s.severity) for f, s in zip(hit_frequencies(ie1), ie1.segments, strict=True) if f]
    mean_severity = sum(f * severity.mean for f, severity in hits) / ie1.frequency
    overdispersion = (ie1.count_variance or ie1.frequency) - ie1.frequency
    return sum(f * each.second_moment for f, each in hits) + overdispersion * mean_severity**2


def _nat_cat_variance(source: NatCatSource) -> float:
    if isinstance(source, NatCatCurve):
        return source.frequency * source.severity.second_moment if source.frequency else 0.0
    totals = source.losses.sum(axis=1)
    if isinstance(source, EventLossTable):
        sds = secondary_sds(source)
        if (np.count_nonzero(sds, axis=1) > 1).any():
            return math.nan
        return float((source.rates * (totals**2 + sds.sum(axis=1) ** 2)).sum())
    annual = sum_by_index(source.years, totals, source.weights.size)
    mean = (source.weights * annual).sum()
    return max(0.0, float((source.weights * annual**2).sum() - mean**2))
