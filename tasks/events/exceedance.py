"""The comparison of exceedance curves."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from schemas.tables.results.events import CoOccurrencePairRow, CoOccurrenceRow, IeModelRow
from standre.aggregation import event_total
from standre.arrays import FloatArray
from standre.distributions.gen_pareto import GenPareto
from standre.events.frequency import exceedance_frequencies
from tasks.events.by_segment import fitted_scenarios
from tasks.pipeline.step import Inputs, Outputs, step
from tasks.selection import given

Curve = Callable[[FloatArray], FloatArray]


@step(
    reads=("ie_models", "ie1_severities", "ie2_scenarios", "co_occurrence", "co_occurrence_pairs"),
    writes=("exceedance",),
)
def exceedance_curves(inputs: Inputs) -> Outputs:
    """The models' exceedance frequencies beside the scenarios' (§6.11.2, §6.12.4, §6.13.4)."""
    curves = []
    ie2 = inputs.rows(IeModelRow, component="IE2")[0]
    if ie2.frequency:
        scenarios = inputs["ie2_scenarios"][inputs["ie2_scenarios"]["in_scope"]]
        curves.append(_compare("IE2", "all", scenarios, ie2.frequency, _severity(ie2).exceedance))

    hit = {
        pair.segment_a: pair.frequency
        for pair in inputs.rows(CoOccurrencePairRow)
        if pair.segment_a == pair.segment_b and pair.frequency
    }
    models = [row for row in inputs.rows(IeModelRow, component="IE1") if row.model_segment in hit]
    parts = inputs["ie1_severities"]
    if models:
        by_event = parts[parts["use"] != "segment_only"].groupby(["kind", "scenario"])
        totals = by_event.agg(severity=("severity", "sum"), frequency=("frequency", "first"))
        curves.append(_compare("IE1", "all", totals, models[0].frequency, _total(inputs, models)))
    for row in models if len(inputs["co_occurrence"]) > 1 else ():
        name = row.model_segment
        scenarios = fitted_scenarios(inputs, name, row.threshold)
        curves.append(_compare("IE1", name, scenarios, hit[name], _severity(row).exceedance))
    return {"exceedance": pd.concat(curves) if curves else []}


def _severity(model: IeModelRow) -> GenPareto:
    return GenPareto(model.threshold, model.alpha_initial, model.alpha_tail, given(model.cap))


def _total(inputs: Inputs, models: list[IeModelRow]) -> Curve:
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


def _compare(
    component: str, segment: str, scenarios: pd.DataFrame, frequency: float, exceedance: Curve
) -> pd.DataFrame:
    severities, frequencies = scenarios["severity"].to_numpy(), scenarios["frequency"].to_numpy()
    amounts = np.unique(severities[frequencies > 0])
    observed = exceedance_frequencies(severities, frequencies, amounts)
    probabilities = exceedance(amounts) if amounts.size else amounts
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
        ).assign(component=component, model_segment=segment)
