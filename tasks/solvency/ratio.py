"""The indicative SST ratio."""

import math

import pandas as pd

from schemas.tables.results.aggregation import RiskRow
from schemas.tables.results.reporting import SstInputRow
from schemas.tables.results.solvency import GivenRiskRow
from standre.distributions.discrete import Discrete
from tasks.pipeline.step import Inputs, Outputs, step
from tasks.solvency.given_risks import company_of


@step(
    reads=("distribution", "risk", "sst_input", "other_risks", "given_risks"),
    settings=("sst",),
    writes=("sst_ratio",),
)
def sst_ratio(inputs: Inputs) -> Outputs:
    """Non-life risk joined with the given risks and scenarios, against the capital (§2.1)."""
    if (company := company_of(inputs)) is None:
        return {"sst_ratio": []}
    non_life, total = as_discrete(inputs["distribution"]), inputs.rows(RiskRow, scope="total")[0]
    given = {row.item: row.value for row in inputs.rows(SstInputRow)}
    found = company.solvency(non_life, given["expected_result"], given["mvm"])
    capital = found.one_year_risk_capital
    if capital <= 0:
        inputs.note(
            "no_sst_ratio",
            f"the expected results exceed the ES by {-capital:.4g}, so there is no SST ratio.",
            table="settings",
            column="sst",
        )
    standalone = {"es_non_life": total.es} | {
        f"es_{row.risk}": row.es for row in inputs.rows(GivenRiskRow)
    }
    joint = company.shortfall(non_life, with_scenarios=False) if company.scenarios else found.es
    # The sampling error of the non-life ES is taken to pass on in full, which overstates it.
    error = math.hypot(found.es.error, total.es_se)
    items = standalone | {
        "diversification": joint.value - sum(standalone.values()),
        "scenarios": found.es.value - joint.value,
        "es": found.es.value,
        "es_se": found.es.error,
        "expected_result": given["expected_result"],
        "expected_financial_result": company.expected_financial_result,
        "one_year_risk_capital": capital,
        "risk_bearing_capital": company.risk_bearing_capital,
        "mvm_non_life": given["mvm"],
        "mvm_non_hedgeable": company.non_hedgeable_mvm,
        "mvm_other": company.other_mvm,
        "mvm": found.mvm,
        "ratio": found.ratio,
        "ratio_se": abs(found.ratio) * error / capital if capital > 0 else math.nan,
    }
    return {"sst_ratio": [{"item": item, "value": value} for item, value in items.items()]}


def ratio_in(table: pd.DataFrame) -> float | None:
    """The ratio in the table `sst_ratio`, or None if it has none."""
    values = table["value"][table["item"] == "ratio"].dropna()
    return float(values.iloc[0]) if len(values) else None


def as_discrete(distribution: pd.DataFrame) -> Discrete:
    """The table `distribution` as the library takes it."""
    return Discrete(distribution["x"].to_numpy(), distribution["F(x)"].to_numpy())
