"""The input of the SST-Template (§8), the portfolio report (§3.5) and compliance."""

from schemas.tables import columns
from schemas.tables.labels import ANY_LOB, ANY_REGION, CONTRACT_TYPE, CURRENCY
from schemas.tables.row import Row

_PART = columns.text("short_term, earned or unearned.")
_YEAR = columns.integer("1 is paid at the end of the current year.")


class CashFlowRow(Row, table="cash_flows", key=("currency", "year")):
    """The insurance cash flows for the market risk model (§8.2); outflows are positive."""

    currency = CURRENCY
    year = _YEAR
    amount = columns.number("In millions of that currency, not discounted.")


class CashFlowPartRow(Row, table="cash_flow_parts", key=("part", "currency", "year")):
    """The cash flows by part, in the SST currency (§8.2.5)."""

    part = _PART
    currency = CURRENCY
    year = _YEAR
    amount = columns.amount("Not discounted.")


class ReconciliationRow(Row, table="reconciliation", key=("part",)):
    """The discounted cash flows against the balance sheet (§8.2.4)."""

    part = _PART
    balance_sheet = columns.amount("Liabilities less assets.")
    discounted = columns.amount("Value of the cash flows.")
    difference = columns.amount("To be explained where it is not 0.")


class MvmRunOffRow(Row, table="mvm_run_off", key=("year", "risk_class")):
    """The risk capital of each future year, and its cost (§8.3.1)."""

    year = columns.integer("k: the year from time k to k + 1.")
    risk_class = columns.text("PY, CY, URR SPEC, credit risk, or `scenario` and its name.")
    capital = columns.amount("One-year risk capital.")
    cost = columns.amount("Its cost of capital, discounted. The MVM is the sum.")


class SstInputRow(Row, table="sst_input", key=("item",)):
    """The single figures for the SST-Template (§8.1, §8.3.2). be_tilde and chi need the balance
    sheet.
    """

    item = columns.text("expected_result, one_year_risk, mvm, be_tilde or chi.")
    value = columns.number("In millions of the SST currency; chi is 0 or 1.")


class OtherDataRow(Row, table="other_data", key=("item",)):
    """The split for the sheet Other Data (§8.4)."""

    item = columns.text("The risk, in the SST-Template's terms.")
    scope = columns.text("The row of netgross_risk that stands for it.")
    basis = columns.text("Net, or netgross: net of the per-event treaties alone.")
    mean = columns.amount("Expected loss, discounted, before commissions.")
    es = columns.amount("Centred expected shortfall.")


class StandrePortfolioRow(Row, table="standre_portfolio", key=("lob", "region", "contract_type")):
    """The reporting portfolio rolled up to StandRe segments, beside the model's data (§3.5)."""

    lob = ANY_LOB
    region = ANY_REGION
    contract_type = CONTRACT_TYPE
    reserves = columns.amount("From portfolio.")
    aer_best_estimate = columns.amount("From aer_reserves.")
    premium = columns.amount("From portfolio.")
    aep_premium = columns.amount("From aep_plan.")


class ScenarioCatalogueRow(Row, table="scenario_catalogue", key=("scenario",)):
    """FINMA's scenarios (§9): which this company must calculate, and which it has."""

    scenario = columns.text("FINMA's code.")
    section = columns.text("Where the standard describes it.")
    component = columns.text("Its assignment.")
    mandatory = columns.text("For this case.", choices=("yes", "no", "unknown"))
    reason = columns.text("Why.")
    calculated = columns.boolean("Whether the case has it.")


class AdjustmentRow(Row, table="adjustments", key=("adjustment",)):
    """The company-specific adjustments in use, which need FINMA's approval (§2.17)."""

    adjustment = columns.text("The setting or input.")
    section = columns.text("What it departs from.")
    description = columns.text("How.")
