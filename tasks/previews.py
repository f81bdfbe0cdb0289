"""What the simulation and the steps after it can find without simulated figures, for `check`.

A run does not have these steps, since the steps that they stand for find the same.
"""

from schemas.tables.results.aggregation import RiskRow
from tasks.aggregation.model import MODEL_SETTINGS, MODEL_TABLES, model_of
from tasks.balance_sheet.mvm import mvm
from tasks.pipeline.step import Inputs, Outputs, Resources, step


@step(reads=MODEL_TABLES, settings=MODEL_SETTINGS, writes=())
def sampling_preview(inputs: Inputs) -> Outputs:
    """Build the model, which refuses what cannot be simulated."""
    model_of(inputs)
    return {}


@step(reads=(name for name in mvm.reads if name != "risk"), settings=mvm.settings, writes=())
def mvm_preview(inputs: Inputs) -> Outputs:
    """The MVM of no risk at all, which leaves the findings on its volumes and patterns."""
    tables = {**inputs.tables, "risk": RiskRow.TABLE.frame()}
    inputs.findings.extend(mvm(tables, inputs.settings, Resources(quiet=True))[1])
    return {}


# For a step that needs the simulation, the preview that gives its findings without one.
PREVIEWS = {"sampling": sampling_preview, "mvm": mvm_preview}
