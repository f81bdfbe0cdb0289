"""The scope of IE1."""

import math
from typing import Any

import numpy as np
import pandas as pd

from schemas.thresholds import FLOOR_SETTINGS, on_each_basis, reporting_floors
from standre.arrays import FloatArray
from tasks.events.by_segment import BySegment, reaches
from tasks.pipeline.step import Inputs, Outputs, step
from tasks.scenarios.event_scenarios import ie1_event_scenarios
from tasks.selection import Selections


@step(
    reads=("as_if_losses", "as_if", "large_losses", "event_scenarios"),
    settings=(*FLOOR_SETTINGS, "ie1.segments.*.threshold"),
    writes=("ie1_thresholds", "threshold_selections", "experience_scenarios", "aep_exclusions"),
)
def experience_scenarios(inputs: Inputs) -> Outputs:
    """The IE1 thresholds, and the as-if losses that reach them (§6.6.7, §6.6.8)."""
    names = list(inputs.settings.ie1.segments)
    losses = inputs["as_if_losses"]
    if len(names) == 1:  # With one model segment, nothing is missing from an incomplete loss.
        losses = losses.assign(use=losses["use"].where(losses["use"] == "nat_cat", "event"))
    events = BySegment.of(losses, ["event"], names)
    bases = on_each_basis(events.matrix("amount"), inputs.settings)
    use = events.scenarios["use"].to_numpy()

    floors = reporting_floors(inputs["as_if"], inputs.settings)
    selections = Selections(inputs, "IE1")
    thresholds = _thresholds(inputs, floors, bases.severity[use == "event"], selections)
    lowest = min((t for t in thresholds if not math.isnan(t)), default=math.nan)
    in_scope = np.where(
        use == "total_only",
        reaches(bases.severity.sum(axis=1), lowest),
        reaches(bases.severity, thresholds).any(axis=1),
    )
    in_scope &= (use != "nat_cat") & (events.scenarios["frequency"].to_numpy() > 0)
    inputs.log(f"{in_scope.sum()} of {len(in_scope)} historical events are in the scope of IE1")
    if incomplete := events.scenarios["event"][in_scope & (use != "event")].tolist():
        inputs.warn(
            "incomplete_losses",
            f"{len(incomplete)} incomplete losses reach a threshold. They inform the severities "
            "but not the frequency, which may then be too low (§6.6.4.2).",
            table="large_losses",
            key={"event": incomplete[0]},
            column="use",
        )

    scenarios = losses[["event", "model_segment", "year", "use", "frequency"]].assign(
        **{basis: events.column(values) for basis, values in bases._asdict().items()},
        in_scope=events.column(in_scope),
    )
    ceding = np.asarray((bases.severity < bases.gross).any(axis=1))
    complete = events.scenarios["event"][in_scope & (use == "event")]
    return {
        "ie1_thresholds": [
            {"model_segment": name, "threshold": threshold, "reporting_threshold": floors.get(name)}
            for name, threshold in zip(names, thresholds, strict=True)
        ],
        "threshold_selections": selections.rows,
        "experience_scenarios": scenarios.rename(columns={"event": "scenario"}),
        "aep_exclusions": _exclusions(inputs, complete, events.scenarios["event"][ceding]),
    }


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
    """The historical amounts, not the as-if ones, of the events that IE1 or NE covers (§5.5.5)."""
    losses = inputs["large_losses"]
    covered = losses["event"].isin([*in_scope, *losses["event"][losses["use"] == "nat_cat"]])
    excluded = losses[covered & (losses["aep_segment"] != "")]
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
    excluded = excluded.assign(amount=excluded["aep_amount"].fillna(excluded["amount"]))
    totals = excluded.groupby(["aep_segment", "year"])["amount"].sum().reset_index()
    return totals.rename(columns={"aep_segment": "segment"})
