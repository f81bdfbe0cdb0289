"""The MVM and the SST ratio of a variant of the model, for the analyses that compare many."""

from dataclasses import asdict

import pandas as pd

from schemas.tables.results.aggregation import RiskRow
from schemas.tables.results.reporting import SstInputRow
from standre.aggregation.results import Results
from standre.distributions.discrete import Discrete
from standre.solvency.ratio import Company
from tasks.balance_sheet.mvm import mvm
from tasks.pipeline.step import Inputs, Resources


def mvm_with(inputs: Inputs, risk: pd.DataFrame) -> float:
    """The market value margin of the case in `inputs`, if its table `risk` were this one."""
    written, _ = mvm({**inputs.tables, "risk": risk}, inputs.settings, Resources(quiet=True))
    return float(written["mvm_run_off"]["cost"].sum())


def ratio_with(
    company: Company, inputs: Inputs, results: Results, expected_result: float | None = None
) -> float:
    """The ratio if the simulation had given `results`. The MVM follows them.

    Args:
        company: From `company_of(inputs)`.
        inputs: The case's tables, with the results of the steps up to `sst_input`.
        results: Of the variant.
        expected_result: Of the variant; by default, that of the case.
    """
    if expected_result is None:
        expected_result = inputs.rows(SstInputRow, item="expected_result")[0].value
    risk = RiskRow.TABLE.frame({"scope": s, **asdict(each)} for s, each in results.risk.items())
    margin = mvm_with(inputs, risk)
    return company.solvency(Discrete(*results.distribution), expected_result, margin).ratio
