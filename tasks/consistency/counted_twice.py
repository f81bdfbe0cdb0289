"""Planned loss ratios that seem to hold the losses which IE1 and NE add to them (§5.5.5)."""

import math
from collections.abc import Iterator

import pandas as pd

from tasks.consistency.comparison import Comparison, Volumes, at_cell
from tasks.events.expected_losses import expected_event_losses
from tasks.pipeline.step import Inputs

# A plan that exceeds the attritional history by this share of the large losses seems to hold them.
_SUSPECT_SHARE = 0.6
# Large losses of fewer points of premium than this are within the error of any plan.
_VISIBLE_LOAD = 0.03


def large_losses_in_the_plan(inputs: Inputs, volumes: Volumes) -> Iterator[Comparison]:
    """Each AEP model segment's plan against its attritional history.

    Where large losses were taken out of that history, they show how much a plan would gain by
    keeping them. Elsewhere the model's own expected losses do, and chance is allowed for.
    """
    if inputs.settings.inward:
        return
    loads = expected_event_losses(inputs)
    for name, rows in _planned_and_historical(inputs).groupby("model_segment"):
        premium, planned, historical = (rows[c].sum() for c in ("premium", "planned", "historical"))
        load, chance = rows["taken_out"].sum(), 0.0
        if not load:
            load, chance = loads.get(str(name), 0.0), 2 * math.hypot(*rows["error"])
        if load < max(_VISIBLE_LOAD * premium, volumes.immaterial):
            continue
        worst = rows["segment"].iloc[(rows["planned"] - rows["historical"]).argmax()]
        yield Comparison(
            "large_losses_twice",
            f"plan of the model segment {name}",
            "its attritional history",
            planned / premium,
            historical / premium,
            f"{name} plans a loss ratio of {planned / premium:.1%}, where its attritional history "
            f"has {historical / premium:.1%} and large losses and nat cat add "
            f"{load / premium:.1%}. The plan seems to hold them, and the model would count them "
            "again. Take them out, or waive this with the reason (§5.5.5).",
            at_cell("aep_plan", "loss_ratio", segment=worst),
            most=(historical + max(_SUSPECT_SHARE * load, chance)) / premium,
        )


def _planned_and_historical(inputs: Inputs) -> pd.DataFrame:
    """By parameter segment with a history: losses on the planned premium, and their error."""
    plan = inputs["aep_plan"].assign(planned=lambda rows: rows["premium"] * rows["loss_ratio"])
    rows = plan.groupby("segment", as_index=False)[["premium", "planned"]].sum()
    rows = rows[rows["premium"] > 0].merge(inputs["aep_benchmark"], on="segment")
    rows = rows.merge(inputs["aep_segments"][["segment", "model_segment"]], on="segment")
    history = inputs["aep_history"][inputs["aep_history"]["premium"] > 0]
    taken_out = history.merge(inputs["aep_exclusions"], on=["segment", "year"])
    by_segment = history.groupby("segment")["premium"]
    load = taken_out.groupby("segment")["amount"].sum() / by_segment.sum()
    historical = rows["premium"] * rows["loss_ratio"]
    years = rows["segment"].map(by_segment.size()).astype(float)
    return rows.assign(
        historical=historical,
        taken_out=rows["premium"] * rows["segment"].map(load).astype(float).fillna(0.0),
        error=historical * rows["cv"].fillna(1.0) / years**0.5,
    )
