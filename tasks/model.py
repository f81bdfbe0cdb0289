"""The calibrated model."""

import pandas as pd

from schemas.tables.results.selections import SelectionRow
from tasks.pipeline.step import Inputs, Outputs, step

# Each component is calibrated in a step of its own, so that a change to one leaves the others.
_JOINED = {
    "attritional": ("aer_model", "aep_model"),
    "ie_scenarios": ("ie1_scenarios", "ie2_scenarios"),
    "ie_models": ("ie1_model", "ie2_model"),
    "selections": tuple(row.TABLE.name for row in SelectionRow.__subclasses__()),
}


@step(reads=(part for parts in _JOINED.values() for part in parts), writes=_JOINED)
def calibrated_model(inputs: Inputs) -> Outputs:
    """The components' outputs, joined as the input of the aggregation (§7.3)."""
    return {name: pd.concat([inputs[part] for part in parts]) for name, parts in _JOINED.items()}
