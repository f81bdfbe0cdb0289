"""Trends in the experience scenarios."""

from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from schemas.tables.results.events import AsIfLossRow
from schemas.thresholds import PERIOD_SETTINGS
from standre.events.frequency import observable_exposures
from standre.events.trends import frequency_trend, severity_trend
from tasks.events.as_if import frequency_exposures
from tasks.events.by_segment import by_observation, modeling_thresholds, reaches
from tasks.pipeline.step import Inputs, Outputs, step

_FEWEST_EVENTS = 5
# The chance of a false alarm over all of a case's tests together (Bonferroni).
_LEVEL = 0.05


@step(
    reads=("experience_severities", "as_if_losses", "as_if", "ie1_thresholds"),
    settings=PERIOD_SETTINGS,
    writes=("trends",),
)
def trend_tests(inputs: Inputs) -> Outputs:
    """Tests for trends in the as-if frequencies and severities (§6.6.10)."""
    table = inputs["experience_severities"]
    scenarios = table[table["in_scope"] & (table["use"] == "event")]
    subsets = {"all": scenarios}
    if len(thresholds := modeling_thresholds(inputs)) > 1:
        for name, threshold in thresholds.items():
            hit = (scenarios["model_segment"] == name) & reaches(scenarios["severity"], threshold)
            subsets[name] = scenarios[hit]
    rows = [row for name, subset in subsets.items() for row in _tests(inputs, name, subset)]
    for row in rows:
        if row["p_value"] < _LEVEL / len(rows):
            column = "exposure" if row["quantity"] == "frequency" else "severity_factor"
            inputs.warn(
                "trend",
                f"the as-if {row['quantity']} of {row['model_segment']} changes by "
                f"{row['annual_change']:+.1%} a year (p = {row['p_value']:.2g}). There should be "
                "no trend; reconsider the as-if adjustments (§6.6.10).",
                table="as_if",
                key={"model_segment": row["model_segment"]},
                column=column,
            )
    return {"trends": rows}


def _tests(inputs: Inputs, segment: str, scenarios: pd.DataFrame) -> list[dict[str, Any]]:
    severities = by_observation(scenarios).set_index("observation")["severity"].sort_index()
    if len(severities) < _FEWEST_EVENTS:
        inputs.log(f"{segment}: no test for trends, with fewer than {_FEWEST_EVENTS} events")
        return []
    by_name = {row.event: row for row in inputs.rows(AsIfLossRow)}
    events = [by_name[name] for name in severities.index]
    years = np.array([event.year for event in events], dtype=float)
    exposures, now = frequency_exposures(inputs), inputs.settings.current_year
    seen = [
        observable_exposures(exposures[e.frequency_segment], e.reporting_lag, now) for e in events
    ]
    trends = {
        "frequency": frequency_trend(years, seen),
        "severity": severity_trend(years, severities.to_numpy()),
    }
    return [
        {"model_segment": segment, "quantity": quantity, "events": len(events), **asdict(trend)}
        for quantity, trend in trends.items()
        if trend
    ]
