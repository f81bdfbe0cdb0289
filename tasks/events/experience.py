"""The scope of IE1."""

import math
from typing import Any

import numpy as np
import pandas as pd

from schemas.basis import Basis
from schemas.terms import TREATY_RATES
from schemas.thresholds import FLOOR_SETTINGS, reporting_floors
from standre.arrays import BoolArray, FloatArray
from tasks.events.as_if import as_if_with_factors
from tasks.events.by_segment import BySegment, reaches
from tasks.events.underwriting_years import history_years
from tasks.pipeline.step import Inputs, Outputs, step
from tasks.scenarios.event_scenarios import IE1_SCENARIO_TABLES, ie1_event_scenarios
from tasks.selection import Selections


@step(
    reads=("as_if_losses", "as_if_parts", "as_if", "indices", "large_losses", *IE1_SCENARIO_TABLES),
    settings=(*FLOOR_SETTINGS, "ie1.segments.*.threshold", "attritional"),
    writes=(
        *("ie1_thresholds", "threshold_selections"),
        *("experience_scenarios", "experience_severities", "aep_exclusions"),
    ),
)
def experience_scenarios(inputs: Inputs) -> Outputs:
    """The IE1 thresholds, and the as-if losses that reach them (§6.6.7, §6.6.8)."""
    names = list(inputs.settings.ie1.segments)
    losses = _on_the_basis(inputs)
    if len(names) == 1:  # With one model segment, nothing is missing from an incomplete loss.
        losses = losses.assign(use=losses["use"].where(losses["use"] == "nat_cat", "event"))
    events = BySegment.of(losses, ["scenario"], names)
    severities, observations = events.matrix("severity"), events.scenarios["observation"]
    use = events.scenarios["use"].to_numpy()

    floors = reporting_floors(as_if_with_factors(inputs), inputs.settings, inputs[TREATY_RATES])
    selections = Selections(inputs, "IE1")
    thresholds = _thresholds(inputs, floors, severities[use == "event"], selections)
    in_scope = are_in_scope(events, thresholds)
    inputs.log(
        f"{observations[in_scope].nunique()} of {observations.nunique()} historical events are in "
        "the scope of IE1"
    )
    if incomplete := list(observations[in_scope & (use != "event")].unique()):
        inputs.warn(
            "incomplete_losses",
            f"{len(incomplete)} incomplete losses reach a threshold. They inform the severities "
            "but not the frequency, which may then be too low (§6.6.4.2).",
            table="large_losses",
            key={"event": incomplete[0]},
            column="use",
        )

    ceding = losses["observation"][losses["severity"] < losses["gross"]]
    complete = events.scenarios[in_scope & (use == "event")].groupby("observation")["weight"].sum()
    scenarios = losses.assign(in_scope=events.column(in_scope))
    return {
        "ie1_thresholds": [
            {"model_segment": name, "threshold": threshold, "reporting_threshold": floors.get(name)}
            for name, threshold in zip(names, thresholds, strict=True)
        ],
        "threshold_selections": selections.rows,
        "experience_scenarios": scenarios,
        "experience_severities": scenarios.drop(columns=["gross", "netgross"]),
        "aep_exclusions": _exclusions(inputs, complete, ceding),
    }


def are_in_scope(events: BySegment, thresholds: list[float]) -> BoolArray:
    """Whether each experience scenario counts at these thresholds, one for each model segment."""
    severities, use = events.matrix("severity"), events.scenarios["use"].to_numpy()
    lowest = min((t for t in thresholds if not math.isnan(t)), default=math.nan)
    in_scope = np.where(
        use == "total_only",
        reaches(severities.sum(axis=1), lowest),
        reaches(severities, thresholds).any(axis=1),
    )
    in_scope &= (use != "nat_cat") & (events.scenarios["frequency"].to_numpy() > 0)
    return in_scope


def _on_the_basis(inputs: Inputs) -> pd.DataFrame:
    """The as-if losses as scenarios, each with its part of its event's frequency."""
    scenarios = Basis.of(inputs.settings, inputs[TREATY_RATES]).scenarios(inputs["as_if_parts"])
    events = inputs["as_if_losses"].drop_duplicates("event").set_index("event")
    scenarios = scenarios.join(events[["year", "use", "frequency"]], on="observation")
    return scenarios.assign(frequency=scenarios["frequency"] * scenarios["weight"])


def _thresholds(
    inputs: Inputs, floors: dict[str, float], severities: FloatArray, selections: Selections
) -> list[float]:
    """The proposal is the lowest threshold allowed, or without a bound the smallest scenario."""
    others = ie1_event_scenarios(inputs)
    thresholds = []
    for column, (name, segment) in enumerate(inputs.settings.ie1.segments.items()):
        known = [*severities[:, column], *others["severity"][others["model_segment"] == name]]
        proposal = floors.get(name) or min((amount for amount in known if amount > 0), default=None)
        chosen = selections.choose(name, "threshold", segment.threshold, proposal)
        thresholds.append(math.nan if chosen is None else chosen)
    return thresholds


def _exclusions(
    inputs: Inputs, in_scope: "pd.Series[Any]", ceding: "pd.Series[Any]"
) -> pd.DataFrame:
    """The historical amounts, not the as-if ones, of the events that IE1 or NE covers (§5.5.5).

    `in_scope` is by event: 1, or the part of the year in which it would reach a threshold.
    """
    losses = inputs["large_losses"]
    covered = dict(in_scope.items()) | dict.fromkeys(
        losses["event"][losses["use"] == "nat_cat"], 1.0
    )
    excluded = losses[losses["event"].isin(covered) & (losses["aep_segment"] != "")]
    gross = excluded[excluded["event"].isin(ceding) & excluded["aep_amount"].isna()]
    if len(gross):
        inputs.warn(
            "gross_exclusion",
            f"{gross['event'].nunique()} losses that reach a layer are taken out of the AEP "
            "history gross. If that history is net of the layers, as §5.5.4 has it, this takes "
            "out too much. Give each one's aep_amount.",
            table="large_losses",
            key={name: gross[name].iloc[0] for name in ("event", "segment")},
            column="aep_amount",
        )
    amounts = excluded["aep_amount"].fillna(excluded["amount"])
    excluded = excluded.assign(amount=amounts * excluded["event"].map(covered).astype(float))
    excluded = excluded.assign(year=history_years(inputs, excluded))
    totals = excluded.groupby(["aep_segment", "year"])["amount"].sum().reset_index()
    return totals.rename(columns={"aep_segment": "segment"})
