"""The input of the SST-Template."""

import numpy as np

from schemas.tables.results.aggregation import NetgrossRiskRow, RiskRow
from schemas.tables.results.years import ResultBridgeRow
from standre.balance_sheet.cash_flows import non_hedgeable_input
from tasks.pipeline.step import Inputs, Outputs, step
from tasks.result.bridge import PROPOSAL

# The net figures have no split by component (§8.4), so each row says what it is.
_OTHER_DATA = {
    "total": ("insurance risk", "net"),
    "PY": ("reserve risk", "net"),
    "CY": ("new claims risk", "net"),
    "AEP": ("normal claims", "netgross"),
    "IE1": ("large claims", "netgross"),
    "NE": ("nat cat", "netgross"),
}


@step(
    reads=(
        "risk",
        "netgross_risk",
        "mvm_run_off",
        "cash_flow_parts",
        "reconciliation",
        "result_bridge",
    ),
    settings=("expected_result", "mvm.chi_trigger"),
    writes=("sst_input", "other_data"),
)
def sst_input(inputs: Inputs) -> Outputs:
    """The single figures of the SST-Template, and its sheet Other Data (§8.1, §8.3.2, §8.4)."""
    risk = {row.scope: row for row in inputs.rows(RiskRow)}
    netgross = {row.scope: row for row in inputs.rows(NetgrossRiskRow)}
    expected_result = inputs.settings.expected_result
    if expected_result is None:
        expected_result = inputs.rows(ResultBridgeRow, item=PROPOSAL)[0].discounted
    items = {
        "expected_result": expected_result,
        "one_year_risk": risk["total"].es - expected_result,
        "mvm": inputs["mvm_run_off"]["cost"].sum(),
    }
    if len(inputs["reconciliation"]):
        parts = inputs["cash_flow_parts"][inputs["cash_flow_parts"]["part"] != "short_term"]
        payments = np.bincount(parts["year"].to_numpy(dtype=int) - 1, parts["amount"].to_numpy())
        items["be_tilde"], items["chi"] = non_hedgeable_input(
            payments.astype(float),
            inputs.prescribed.rules.long_term_after_year,
            inputs.settings.mvm.chi_trigger,
        )
    return {
        "sst_input": [{"item": item, "value": value} for item, value in items.items()],
        "other_data": [
            {
                "item": item,
                "scope": scope,
                "basis": basis,
                "mean": netgross[scope].expected_loss,
                "es": netgross[scope].es,
            }
            for scope, (item, basis) in _OTHER_DATA.items()
        ],
    }
