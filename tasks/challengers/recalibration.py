"""The model as it would be under another selection of challengers.

The flow's own steps compute it, so what the table promises is what selecting would give.
"""

from dataclasses import replace

import pandas as pd

from standre.errors import InputError
from tasks.attritional.aep import aep
from tasks.attritional.aer import aer
from tasks.events.co_occurrence import co_occurrence
from tasks.events.frequencies import scenario_frequencies
from tasks.events.ie1_model import ie1_model
from tasks.events.ie2_model import ie2_model
from tasks.model import calibrated_model
from tasks.pipeline.step import Inputs
from tasks.scenarios.portfolio import portfolio_scenarios

# The steps between selected_parameters and the aggregation, and the parameters that each honours.
_STEPS = (
    (aer, ("aer.",)),
    (aep, ("aep.",)),
    (portfolio_scenarios, ("programme.",)),
    (scenario_frequencies, ("ie1.frequency", "ie1.segment_frequency")),
    (co_occurrence, ("ie1.segment_frequency",)),
    (ie1_model, ("ie1.",)),
    (ie2_model, ()),
    (calibrated_model, ()),
)
RECALIBRATION_TABLES = tuple(name for step, _ in _STEPS for name in (*step.reads, *step.writes))
RECALIBRATION_SETTINGS = tuple(path for step, _ in _STEPS for path in step.settings)


def recalibrated(inputs: Inputs, selected: pd.DataFrame) -> tuple[Inputs, InputError | None]:
    """The tables with these rows as selected_parameters, and the first refusal, if there is one.

    The tables of a step that refuses are left out, with all that follows from them.
    """
    both = pd.concat([inputs["selected_parameters"], selected])
    moved = both.drop_duplicates(["parameter", "segment", "value"], keep=False)["parameter"]
    tables = {**inputs.tables, "selected_parameters": selected}
    changed: set[str] = set()
    refusal = None
    for step, honoured in _STEPS:
        if not (changed.intersection(step.reads) or any(p.startswith(honoured) for p in moved)):
            continue
        changed.update(step.writes)
        for name in step.writes:
            del tables[name]
        if all(name in tables for name in step.reads):
            try:
                tables |= step(tables, inputs.settings)[0]
            except InputError as error:
                refusal = refusal or error
    return replace(inputs, tables=tables, findings=[]), refusal
