"""The frequencies of IE1 and of its scenarios."""

import numpy as np
import pandas as pd

from schemas.basis import BASIS_SETTINGS
from standre.errors import InputError
from standre.events.frequency import experience_scaling, frequency_with_uplift
from tasks.events.by_segment import BySegment, modeling_thresholds, reaches
from tasks.pipeline.step import Inputs, Outputs, step
from tasks.scenarios.event_scenarios import IE1_SCENARIO_TABLES, ie1_event_scenarios
from tasks.selection import Selections, challenged

_KEY = ["kind", "scenario"]


@step(
    reads=(
        "experience_scenarios",
        "portfolio_scenarios",
        *IE1_SCENARIO_TABLES,
        "ie1_thresholds",
    ),
    settings=(*BASIS_SETTINGS, "ie1.frequency"),
    parameters=("ie1.frequency", "ie1.segment_frequency"),
    writes=("ie1_scenarios", "ie1_severities", "ie1_frequency", "frequency_selections"),
)
def scenario_frequencies(inputs: Inputs) -> Outputs:
    """The IE1 frequency with its uplift, and the scenario frequencies that sum to it (§6.7)."""
    parts = pd.concat(
        [inputs["experience_scenarios"].assign(kind="experience"), _non_experience(inputs)],
        ignore_index=True,
    )
    events = parts[parts["use"] == "event"].drop_duplicates(_KEY)
    counted = events[events["in_scope"]]
    # A loss that is split over retro years is still one observation (§6.7.1).
    observed = counted[counted["kind"] == "experience"].groupby("observation", sort=False)
    experience = observed["frequency"].sum().to_numpy()
    non_experience = float(counted["frequency"][counted["kind"] != "experience"].sum())

    selections, estimate = Selections(inputs, "IE1"), frequency_with_uplift(experience)
    challenger = challenged(inputs, "ie1.frequency").get("all")
    frequency = selections.choose(
        "all", "frequency", inputs.settings.ie1.frequency, estimate, challenger
    )
    frequency = frequency or 0.0
    loss_free = sum(challenged(inputs, "ie1.segment_frequency").values())
    try:
        scaling = experience_scaling(
            frequency if experience.size else frequency + loss_free,
            experience.sum(),
            non_experience,
        )
    except InputError as refusal:
        raise refusal.at(table="settings", column="ie1.frequency") from None
    parts.loc[(parts["kind"] == "experience") & parts["in_scope"], "frequency"] *= scaling

    inputs.log(
        f"{len(counted)} of {len(events)} IE1 scenarios are in scope, {len(experience)} of them "
        f"from experience, whose frequencies are scaled by {scaling:.4g}"
    )
    summary = {
        "experience": experience.sum(),
        "uplift": estimate - experience.sum(),
        "frequency": frequency + loss_free,
        "non_experience": non_experience,
    }
    severities = parts[
        [*_KEY, "observation", "model_segment", "use", "frequency", "severity", "in_scope"]
    ]
    return {
        "ie1_scenarios": _totals(parts),
        "ie1_severities": severities[severities["in_scope"]],
        "ie1_frequency": [{"item": item, "value": value} for item, value in summary.items()],
        "frequency_selections": selections.rows,
    }


def _non_experience(inputs: Inputs) -> pd.DataFrame:
    portfolio = inputs["portfolio_scenarios"].assign(kind="portfolio", exempt=False)
    parts = pd.concat([portfolio, ie1_event_scenarios(inputs)], ignore_index=True)
    thresholds = modeling_thresholds(inputs)
    scenarios = BySegment.of(parts, _KEY, list(thresholds))
    hits = reaches(scenarios.matrix("severity"), list(thresholds.values()))
    reached = np.asarray(hits.any(axis=1))
    in_scope = scenarios.column(reached) & ~parts["exempt"].to_numpy(dtype=bool)
    for row in scenarios.scenarios[
        (scenarios.scenarios["kind"] != "portfolio") & ~reached
    ].itertuples():
        inputs.note(
            "out_of_scope",
            f"{row.scenario} reaches no IE1 threshold, so it counts in no frequency (§4.5).",
            table="scenarios",
            key={"scenario": str(row.observation)},
        )
    return parts.assign(use="event", in_scope=np.asarray(in_scope, dtype=bool))


def _totals(parts: pd.DataFrame) -> pd.DataFrame:
    """One row a scenario. Incomplete and nat cat losses are listed, but are not in scope."""
    counting = parts.assign(in_scope=parts["in_scope"] & (parts["use"] == "event"))
    totals = counting.groupby(_KEY, sort=False).agg(
        frequency=("frequency", "first"),
        severity=("severity", "sum"),
        in_scope=("in_scope", "first"),
        gross=("gross", "sum"),
        net=("netgross", "sum"),
    )
    return totals.reset_index().assign(component="IE1")
