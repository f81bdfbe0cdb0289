"""The comparison of exceedance curves."""

import numpy as np
import pandas as pd

from schemas.tables.results.events import CoOccurrencePairRow, CoOccurrenceRow, IeModelRow
from standre.aggregation import event_total
from standre.distributions.gen_pareto import GenPareto
from standre.events.frequency import exceedance_frequencies
from tasks.events.by_segment import fitted_scenarios
from tasks.events.diagnostics import tail_diagnostics
from tasks.events.misfit import Comparison, Exceedance, severity_fits
from tasks.pipeline.step import Inputs, Outputs, step
from tasks.selection import given


@step(
    reads=(
        "ie_models",
        "ie1_severities",
        "ie2_scenarios",
        "co_occurrence",
        "co_occurrence_pairs",
        "attritional",
    ),
    writes=("exceedance", "severity_fits", "tail_diagnostics"),
)
def exceedance_curves(inputs: Inputs) -> Outputs:
    """The models' exceedance frequencies beside the scenarios' (§6.11.2, §6.12.4, §6.13.4)."""
    ie2, (whole, segments) = _ie2(inputs), _ie1(inputs)
    # With one model segment, its curve is that of whole events.
    several = len(inputs["co_occurrence"]) > 1
    curves = [_curves(each) for each in (*ie2, *whole, *(segments if several else ()))]
    return {
        "exceedance": pd.concat(curves) if curves else [],
        "severity_fits": severity_fits(inputs, [*segments, *(whole if several else ()), *ie2]),
        "tail_diagnostics": list(tail_diagnostics([*segments, *ie2])),
    }


def single_severity(inputs: Inputs, component: str) -> Outputs:
    """The step's rows for the one severity that `ie_models` holds, without whole events."""
    comparisons = _ie2(inputs) if component == "IE2" else _ie1(inputs)[1]
    return {
        "exceedance": _curves(comparisons[0]) if comparisons else [],
        "severity_fits": severity_fits(inputs, comparisons),
        "tail_diagnostics": list(tail_diagnostics(comparisons)),
    }


def _ie2(inputs: Inputs) -> list[Comparison]:
    scenarios = inputs["ie2_scenarios"][inputs["ie2_scenarios"]["in_scope"]]
    scenarios = scenarios.assign(observation=scenarios["scenario"])
    return [
        Comparison("IE2", model, scenarios, model.frequency, _severity(model).exceedance)
        for model in inputs.rows(IeModelRow, component="IE2")
        if model.frequency
    ]


def _ie1(inputs: Inputs) -> tuple[list[Comparison], list[Comparison]]:
    """The comparison of whole events, if there are any, and those of the segments that are hit."""
    hit = {
        pair.segment_a: pair.frequency
        for pair in inputs.rows(CoOccurrencePairRow)
        if pair.segment_a == pair.segment_b and pair.frequency
    }
    models = [row for row in inputs.rows(IeModelRow, component="IE1") if row.model_segment in hit]
    if not models:
        return [], []
    parts = inputs["ie1_severities"]
    by_event = parts[parts["use"] != "segment_only"].groupby(["kind", "scenario", "observation"])
    totals = by_event.agg(severity=("severity", "sum"), frequency=("frequency", "first"))
    whole = Comparison(
        "IE1", None, totals.reset_index(), models[0].frequency, _total(inputs, models)
    )
    return [whole], [
        Comparison(
            "IE1",
            model,
            fitted_scenarios(inputs, model.model_segment, model.threshold),
            hit[model.model_segment],
            _severity(model).exceedance,
        )
        for model in models
    ]


def _severity(model: IeModelRow) -> GenPareto:
    return GenPareto(model.threshold, model.alpha_initial, model.alpha_tail, given(model.cap))


def _total(inputs: Inputs, models: list[IeModelRow]) -> Exceedance:
    """The exceedance probability of an event's loss over all model segments."""
    possible = [row for row in inputs.rows(CoOccurrenceRow) if row.posterior]
    patterns = [[m.model_segment in row.segments.split("+") for m in models] for row in possible]
    return lambda amounts: event_total.exceedance(
        [_severity(model) for model in models],
        np.array(patterns),
        np.array([row.posterior for row in possible]),
        inputs.prescribed.copulas.ie1_clayton_theta,
        amounts,
    )


def _curves(each: Comparison) -> pd.DataFrame:
    scenarios, frequency = each.scenarios, each.frequency
    severities, frequencies = scenarios["severity"].to_numpy(), scenarios["frequency"].to_numpy()
    amounts = np.unique(severities[frequencies > 0])
    observed = exceedance_frequencies(severities, frequencies, amounts)
    probabilities = each.exceedance(amounts) if amounts.size else amounts
    with np.errstate(divide="ignore"):
        return pd.DataFrame(
            {
                "amount": amounts,
                "scenario_frequency": observed,
                "model_frequency": frequency * probabilities,
                "scenario_return_period": 1 / observed,
                "model_return_period": 1 / (frequency * probabilities),
                "scenario_cdf": 1 - observed / observed[:1],
                "model_cdf": 1 - probabilities,
            }
        ).assign(component=each.component, model_segment=each.segment)
