"""The step that shows each challenger beside the standard, with the ES that it would give."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import pandas as pd

from schemas.settings.challengers import rivals
from schemas.tables.results.challengers import ChallengerEstimateRow
from schemas.tables.results.events import CoOccurrencePairRow
from schemas.tables.results.selections import (
    AepSelectionRow,
    AerSelectionRow,
    FrequencySelectionRow,
    Ie1SelectionRow,
    SelectionRow,
)
from standre.errors import InputError
from tasks.aggregation.model import MODEL_SETTINGS, MODEL_TABLES
from tasks.challengers import comparisons
from tasks.challengers.experience import EXPERIENCE_TABLES
from tasks.challengers.what_if import WhatIf
from tasks.pipeline.rerun import Rerun, rerun
from tasks.pipeline.step import SELECTED_PARAMETERS, Inputs, Outputs, Varies, step

_SELECTIONS: dict[str, type[SelectionRow]] = {
    "aer": AerSelectionRow,
    "aep": AepSelectionRow,
    "frequency": FrequencySelectionRow,
    "ie1": Ie1SelectionRow,
}


@step(
    reads=(
        "challenger_estimates",
        "reserve_errors",
        "risk",
        *EXPERIENCE_TABLES,
        "aer_parts",
        "ie2_scenarios",
        *MODEL_TABLES,
    ),
    settings=(
        "challengers",
        "simulation.years",
        "simulation.seed",
        "ie2.frequency",
        *MODEL_SETTINGS,
    ),
    varies=Varies(SELECTED_PARAMETERS, up_to=MODEL_TABLES),
    writes=("challengers", "challenger_effects"),
)
def challenger_risk(inputs: Inputs) -> Outputs:
    """Each challenger's parameters beside the standard's, and the total ES that they would give."""
    what_if, chosen = WhatIf(inputs), inputs["selected_parameters"]
    standard = _selecting(inputs, chosen.iloc[:0])
    rows: list[dict[str, Any]] = []
    if len(chosen) and (shortfall := what_if.shortfall("none", standard)):
        row = comparisons.Comparison("none", "es", "all", shortfall["es"], what_if.es)
        rows.append(row._asdict() | shortfall)

    for group, estimates in inputs["challenger_estimates"].groupby("challenger", sort=False):
        name = str(group)
        selected = name in inputs.settings.challengers.selected
        shortfall = {"es": what_if.es}
        if not selected:
            combined = pd.concat([chosen[~chosen["challenger"].isin(rivals(name))], estimates])
            shortfall = what_if.shortfall(name, _selecting(inputs, combined))
        rows += [
            row.as_dict()
            | {"standard": _standard_value(inputs, standard.inputs, row), "selected": selected}
            | shortfall
            for row in inputs.rows(ChallengerEstimateRow, challenger=name)
        ]

    figures: dict[str, Callable[[Inputs], Iterator[comparisons.Comparison]]] = {
        "uplift_coverage": comparisons.coverage,
        "mack_errors": comparisons.mack_errors,
        "calendar_year": comparisons.calendar_year,
        "aggregate_model": partial(comparisons.aggregate_model, model=what_if.model),
    }
    for name, compare in figures.items():
        try:
            rows += [comparison._asdict() for comparison in compare(inputs)]
        except InputError as need:
            inputs.note("challenger_needs", f"{name} gives no figure; {need}")
    return {"challengers": rows, "challenger_effects": what_if.effects}


def _selecting(inputs: Inputs, parameters: pd.DataFrame) -> Rerun:
    """The model's tables under another selection of challengers."""
    assert inputs.step is not None
    return rerun(inputs.step.reruns, inputs, {SELECTED_PARAMETERS: parameters})


def _standard_value(run: Inputs, standard: Inputs, estimate: ChallengerEstimateRow) -> float | None:
    """What the model would use with no challenger, also where it would then be refused."""
    component, _, parameter = estimate.parameter.partition(".")
    if parameter == "segment_frequency":
        return 0.0
    if parameter == "hit_frequency":
        if "co_occurrence_pairs" not in standard.tables:
            return None
        alone = dict.fromkeys(("segment_a", "segment_b"), estimate.segment)
        return standard.rows(CoOccurrencePairRow, **alone)[0].frequency
    if parameter.startswith("frequency"):  # A Poisson count's variance is its frequency.
        component = parameter = "frequency"
    if (table := _SELECTIONS.get(component)) is None:
        return None
    matching = {"segment": estimate.segment, "parameter": parameter}
    if table.TABLE.name in standard.tables:
        return next((row.value for row in standard.rows(table, **matching)), None)
    ie1 = run.settings.ie1
    section = ie1.segments[estimate.segment] if component == "ie1" else ie1
    stated: float | None = getattr(section, parameter, None)
    proposal = next((row.proposal for row in run.rows(table, **matching)), None)
    return proposal if stated is None else stated
