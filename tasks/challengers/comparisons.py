"""Figures that stand beside the standard's for comparison, and cannot be selected."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations
from math import hypot
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from schemas.tables.results.aggregation import RiskRow
from schemas.tables.results.attritional import AerPartRow
from schemas.tables.results.challengers import ChallengerEstimateRow, ReserveErrorRow
from schemas.tables.results.events import Ie2ScenarioRow
from standre.aggregation.model import EventLossTable, Model, NatCatCurve
from standre.attritional import outputs
from standre.attritional.moments import aggregate_sd
from standre.challengers.aggregate_model import aggregate_shortfall
from standre.challengers.frequency_uncertainty import uplift_coverage
from standre.challengers.parameter_risk import calendar_year_correlation
from standre.distributions.gen_pareto import GenPareto
from standre.distributions.lognormal import Lognormal
from standre.errors import InputError
from standre.prescribed.segments import StandReSegment
from tasks.challengers.experience import Volumes, experience_events
from tasks.pipeline.step import Inputs

# Pairs grow with the square of the segments, so only the riskiest are listed.
_CORRELATED_SEGMENTS = 4


class Comparison(NamedTuple):
    challenger: str
    parameter: str
    segment: str
    standard: float | None
    value: float


def coverage(inputs: Inputs) -> Iterator[Comparison]:
    """The chance that §6.7.1 reaches the true frequency, beside the 84% that it aims at.

    The truth is taken to be the estimate before the uplift, or without losses the amended mean.
    """
    weights = experience_events(inputs)["frequency"].to_numpy()
    expected = np.ones(len(weights))
    if not len(weights):
        if not (amended := inputs.rows(ChallengerEstimateRow, challenger="amended_mean")):
            return
        years = Volumes.of(inputs).weighted_years()
        weights, expected = np.array([1 / years]), np.array([amended[0].value * years])
    chance = uplift_coverage(weights, expected, seed=inputs.settings.simulation.seed)
    yield Comparison("uplift_coverage", "probability", "all", NormalDist().cdf(1), chance)


def mack_errors(inputs: Inputs) -> Iterator[Comparison]:
    """Each segment's error over the whole run-off, beside the standard's over one year."""
    for row in inputs.rows(ReserveErrorRow, origin="all"):
        for part in ("sd", "process_sd", "parameter_sd"):
            one_year, ultimate = getattr(row, f"one_year_{part}"), getattr(row, f"ultimate_{part}")
            yield Comparison("mack_errors", part, row.segment, one_year, ultimate)


def calendar_year(inputs: Inputs) -> Iterator[Comparison]:
    """The correlations that one calendar-year effect would give, beside the prescribed ones."""
    parts = [
        outputs.Part(
            row.segment,
            row.segment,
            StandReSegment(row.lob, row.region, row.contract_type),
            row.mean,
            row.sd,
            discount_factor=1.0,
        )
        for row in inputs.rows(AerPartRow)
        if row.sd
    ]
    if len({part.segment for part in parts}) < 2:
        return
    prescribed = outputs.aggregate(inputs.prescribed, "AER", parts, {})
    moments, effect = prescribed.moments, inputs.settings.challengers.calendar_year_sd
    riskiest = sorted(moments, key=lambda name: -moments[name].sd)[:_CORRELATED_SEGMENTS]
    for a, b in combinations(sorted(riskiest), 2):
        cv_a, cv_b = (moments[name].sd / moments[name].mean for name in (a, b))
        implied = calendar_year_correlation(cv_a, cv_b, effect)
        standard = prescribed.correlations[a, b]
        yield Comparison("calendar_year", "correlation", f"{a} + {b}", standard, implied)


def aggregate_model(inputs: Inputs, model: Model) -> Iterator[Comparison]:
    """The ES of the direct insurers' SST model on the run's parameters, beside the gross ES.

    That model takes reserve and premium risk as uncorrelated and big claims as independent, and
    has no treaties. The scenarios of IE2 are its scenarios, where they make up IE2's frequency.
    """
    if model.inward:
        raise InputError("it needs the reinsurer's own losses, not those to inward treaties.")
    discount, aer = model.discount_factor, model.aer or Lognormal(0, 0)
    mean, sd = aer.mean, aer.sd
    if model.aep:
        segments = model.aep.segments.values()
        mean += discount * sum(segment.mean for segment in segments)
        aep_sd = aggregate_sd(np.array([segment.sd for segment in segments]), model.aep.correlation)
        sd = hypot(sd, discount * aep_sd)

    claims, rates, losses = [], [np.zeros(0)], [np.zeros(0)]
    if ie1 := model.ie1:
        frequencies = ie1.frequency * (ie1.probabilities @ ie1.patterns)
        claims += [(f, s.severity) for f, s in zip(frequencies, ie1.segments, strict=True)]
    for source in model.nat_cat.sources if model.nat_cat else ():
        if isinstance(source, NatCatCurve):
            claims.append((source.frequency, source.severity))
        else:
            rates.append(
                source.rates if isinstance(source, EventLossTable) else source.weights[source.years]
            )
            losses.append(discount * source.losses.sum(axis=1))
    claims = [(frequency, _scaled(severity, discount)) for frequency, severity in claims]

    scenarios = inputs.rows(Ie2ScenarioRow, in_scope=True)
    if model.ie2 and inputs.settings.ie2.frequency is not None:
        claims.append((model.ie2.frequency, model.ie2.severity))
        scenarios = []
    shortfall = aggregate_shortfall(
        Lognormal(mean, sd),
        claims,
        [scenario.frequency for scenario in scenarios],
        [scenario.severity for scenario in scenarios],
        event_rates=np.concatenate(rates),
        event_losses=np.concatenate(losses),
    )
    gross = inputs.rows(RiskRow, scope="gross")[0].es
    yield Comparison("aggregate_model", "es", "gross", gross, shortfall)


def _scaled(severity: GenPareto, factor: float) -> GenPareto:
    cap = severity.cap and severity.cap * factor
    return replace(severity, threshold=severity.threshold * factor, cap=cap)
