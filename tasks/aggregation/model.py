"""The aggregation's model (§7.3), from the results of the components and the settings."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from schemas.settings.case import Settings
from schemas.tables.results.attritional import AepCorrelationRow, AepModelRow, AerModelRow
from schemas.tables.results.events import CoOccurrenceRow, Ie1ModelRow, Ie2ModelRow, IeModelRow
from schemas.terms import TREATY_RATES, TREATY_SETTINGS, treaties_of
from standre.aggregation.limits import check_model
from standre.aggregation.model import (
    AEP,
    IE1,
    IE2,
    IE1Segment,
    Model,
    NatCat,
    NatCatCurve,
    NatCatSource,
)
from standre.distributions.gen_pareto import GenPareto
from standre.distributions.lognormal import Lognormal
from standre.errors import InputError
from standre.retrocession.assumed import assumed_shares
from standre.retrocession.treaties import Treaty
from tasks.aggregation.loss_tables import loss_tables
from tasks.pipeline.step import Inputs

MODEL_TABLES = (
    "aer_model",
    "aep_model",
    "aep_correlations",
    "ie1_model",
    "ie2_model",
    "co_occurrence",
    "event_losses",
    "year_losses",
    TREATY_RATES,
)
MODEL_SETTINGS = (
    *TREATY_SETTINGS,
    "ie1.basis",
    "ie1.segments.*.aep_segment",
    "ie1.segments.*.contract_events",
    "ie1.segments.*.same_date",
    "nat_cat.segments",
)


def model_of(inputs: Inputs, nat_cat: NatCat | None = None) -> Model:
    """The checked model. A step that calls this declares MODEL_TABLES and MODEL_SETTINGS.

    `nat_cat` is that of an earlier model with the same cat tables, which are slow to build.
    """
    aer = [Lognormal(row.mean, row.sd) for row in inputs.rows(AerModelRow)]
    ie2 = [IE2(row.frequency, _severity(row)) for row in inputs.rows(Ie2ModelRow) if row.frequency]
    inward, outward = treaties_of(inputs.settings, inputs[TREATY_RATES])
    model = Model(
        copulas=inputs.prescribed.copulas,
        aer=aer[0] if aer else None,
        aep=_aep(inputs),
        ie1=_ie1(inputs),
        ie2=ie2[0] if ie2 else None,
        nat_cat=nat_cat or _nat_cat(inputs),
        discount_factor=_discount_factor(inputs["aep_model"], inward),
        inward=tuple(in_aggregation(inward, inputs.settings)),
        outward=tuple(in_aggregation(outward, inputs.settings)),
    )
    check_model(model)
    return model


def in_aggregation(treaties: tuple[Treaty, ...], settings: Settings) -> Iterator[Treaty]:
    """The treaties, less the per-event conditions that netgross IE1 losses hold (§4.3.3)."""
    for treaty in treaties:
        if settings.ie1.basis == "gross" or not treaty.per_event:
            yield treaty
        elif segments := tuple(
            name for name in treaty.segments if name in settings.nat_cat.segments
        ):
            yield replace(treaty, segments=segments)


def _discount_factor(aep: pd.DataFrame, inward: tuple[Treaty, ...]) -> float:
    """d_AEP of §7.4: the factors of the model segments, weighted by the company's own means."""
    if aep.empty:
        return 1.0
    shares = assumed_shares(inward, dict(zip(aep["model_segment"], aep["mean"], strict=True)))
    means = aep["mean"] * aep["model_segment"].map(shares)
    return float(np.average(aep["discount_factor"], weights=means if means.sum() > 0 else None))


def _aep(inputs: Inputs) -> AEP | None:
    segments = {row.model_segment: Lognormal(row.mean, row.sd) for row in inputs.rows(AepModelRow)}
    position = {name: number for number, name in enumerate(segments)}
    correlation = np.eye(len(segments))
    for row in inputs.rows(AepCorrelationRow):
        a, b = position[row.segment_a], position[row.segment_b]
        correlation[a, b] = correlation[b, a] = row.correlation
    return AEP(segments, correlation) if segments else None


def _severity(terms: IeModelRow) -> GenPareto:
    cap = None if math.isnan(terms.cap) else terms.cap
    return GenPareto(terms.threshold, terms.alpha_initial, terms.alpha_tail, cap)


def _ie1(inputs: Inputs) -> IE1 | None:
    settings = inputs.settings.ie1.segments
    if not settings:
        return None
    rows = {row.model_segment: row for row in inputs.rows(Ie1ModelRow)}
    fitted = {name: _severity(row) for name, row in rows.items() if not math.isnan(row.alpha_tail)}
    segments = tuple(
        IE1Segment(
            name,
            # Treaties may name a segment that no event hits, whose severity is never drawn.
            fitted.get(name, GenPareto(1.0, 1.0, 1.0, cap=1.0)),
            each.aep_segment,
            tuple(each.contract_events.get(n + 1, 0.0) for n in range(max(each.contract_events))),
            each.same_date,
        )
        for name, each in settings.items()
    )
    chances = {row.segments: row.posterior for row in inputs.rows(CoOccurrenceRow) if row.posterior}
    if len(settings) == 1:
        chances = dict.fromkeys(settings, 1.0)
    hit = [set(names.split("+")) for names in chances]
    patterns = np.array([[name in each for name in settings] for each in hit], dtype=np.bool_)
    first = next(iter(rows.values()), None)
    frequency = first.frequency if first else 0.0
    if frequency > 0 and (unfitted := sorted(set().union(*hit).difference(fitted))):
        raise InputError(
            "events can hit this segment, but it has no severity. Give its threshold and alphas.",
            table="settings",
            column=f"ie1.segments.{unfitted[0]}",
        )
    variance = first.frequency_variance if first else math.nan
    return IE1(
        frequency,
        segments,
        patterns.reshape(len(hit), len(settings)),
        np.array(list(chances.values()), dtype=np.float64),
        None if math.isnan(variance) else variance,
    )


def _nat_cat(inputs: Inputs) -> NatCat | None:
    segments = dict(sorted(inputs.settings.nat_cat.segments.items()))
    sources: tuple[NatCatSource, ...] = (
        *loss_tables(inputs["event_losses"], inputs["year_losses"]),
        *(
            NatCatCurve(
                name,
                name,
                each.frequency,
                GenPareto(each.threshold, each.alpha_initial, each.alpha_tail, each.cap),
            )
            for name, each in segments.items()
            # The settings ensure that a segment has all four of these parameters or none.
            if each.frequency is not None
            and each.threshold
            and each.alpha_initial
            and each.alpha_tail
        ),
    )
    aep_segment_of = {name: each.aep_segment for name, each in segments.items()}
    return NatCat(aep_segment_of, sources) if segments or sources else None
