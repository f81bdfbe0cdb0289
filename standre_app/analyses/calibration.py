"""One severity against its scenarios, quickly enough to follow a slider.

The flow's own steps compute it, for this severity alone. The portfolio structure scenarios and the
selected challengers stay as they were, although a threshold can move them: to make those exact,
start again from the tables of the changed case.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from schemas.settings.case import Settings
from schemas.tables.catalogue import RESULT_TABLES
from schemas.tables.results.selections import ThresholdSelectionRow
from standre.errors import Finding
from tasks.events.by_segment import BySegment
from tasks.events.exceedance import single_severity
from tasks.events.experience import are_in_scope
from tasks.pipeline.graph import model_graph
from tasks.pipeline.rerun import rerun
from tasks.pipeline.step import Inputs, Resources

_STEPS = model_graph().steps
_OF_SCOPE = [_STEPS["scenario_frequencies"], _STEPS["co_occurrence"]]
_MODELS = {"IE1": _STEPS["ie1_model"], "IE2": _STEPS["ie2_model"]}

# The result tables that a `Calibration` starts from.
TABLES = (
    "threshold_selections",
    "experience_severities",
    *dict.fromkeys(
        name
        for step in (*_OF_SCOPE, *_MODELS.values(), _STEPS["exceedance_curves"])
        for name in step.reads
        if name in RESULT_TABLES
    ),
)


@dataclass(frozen=True)
class Severity:
    """The tables with one severity's rows in `ie_models`, `exceedance`, `severity_fits` and
    `tail_diagnostics`, and the findings on it.
    """

    tables: Mapping[str, pd.DataFrame]
    findings: list[Finding]


class Calibration:
    """Follows changes of the settings of IE1 and IE2, from a case's input tables and `TABLES`."""

    def __init__(self, tables: Mapping[str, pd.DataFrame], settings: Settings) -> None:
        self._latest = Inputs(tables, settings)

    def severity(self, settings: Settings, component: str, segment: str) -> Severity:
        """Of an IE1 model segment, or of IE2 and `all`. InputError if a step refuses it."""
        if component == "IE1":
            self._latest = rerun(_OF_SCOPE, self._latest, self._scope(settings), settings).whole()
        tables = dict(self._latest.tables)
        thresholds = tables["ie1_thresholds"]
        tables["ie1_thresholds"] = thresholds[thresholds["model_segment"] == segment]
        step = _MODELS[component]
        written, findings = step(tables, settings, Resources(quiet=True))
        tables |= written | {"ie_models": written[step.name]}
        if component == "IE2":
            tables["ie_scenarios"] = written["ie2_scenarios"]
        inputs = Inputs(tables, settings, findings=findings)
        for name, rows in single_severity(inputs, component).items():
            tables[name] = RESULT_TABLES[name].frame(rows)
        return Severity(tables, findings)

    def _scope(self, settings: Settings) -> dict[str, pd.DataFrame]:
        """The tables that new thresholds change. The as-if losses need not be netted again."""
        before, table = self._latest, self._latest["ie1_thresholds"]
        proposed = {row.segment: row.proposal for row in before.rows(ThresholdSelectionRow)}
        names = list(table["model_segment"])
        thresholds = [
            settings.ie1.segments[name].threshold or proposed.get(name, math.nan) for name in names
        ]
        if np.array_equal(thresholds, table["threshold"], equal_nan=True):
            return {}
        events = BySegment.of(before["experience_severities"], ["scenario"], names)
        in_scope = events.column(are_in_scope(events, thresholds))
        scenarios = {"experience_scenarios", "experience_severities"} & before.tables.keys()
        return {
            "ie1_thresholds": table.assign(threshold=thresholds),
            **{name: before[name].assign(in_scope=in_scope) for name in scenarios},
        }
