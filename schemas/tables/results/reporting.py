"""The input of the SST-Template (§8), the portfolio report (§3.5) and compliance."""

from schemas.tables.labels import ANY_LOB, ANY_REGION, CONTRACT_TYPE, CURRENCY
from schemas.tables.spec import Table, amount, boolean, integer, number, text

_PART = text("part", "short_term, earned or unearned.")
_YEAR = integer("year", "1 is paid at the end of the current year.")

TABLES = (
    Table(
        "cash_flows",
        "The insurance cash flows for the market risk model (§8.2); outflows are positive.",
        ("currency", "year"),
        (CURRENCY, _YEAR, number("amount", "In millions of that currency, not discounted.")),
    ),
    Table(
        "cash_flow_parts",
        "The cash flows by part, in the SST currency (§8.2.5).",
        ("part", "currency", "year"),
        (_PART, CURRENCY, _YEAR, amount("amount", "Not discounted.")),
    ),
    Table(
        "reconciliation",
        "The discounted cash flows against the balance sheet (§8.2.4).",
        ("part",),
        (
            _PART,
            amount("balance_sheet", "Liabilities less assets."),
            amount("discounted", "Value of the cash flows."),
            amount("difference", "To be explained where it is not 0."),
        ),
    ),
    Table(
        "mvm_run_off",
        "The risk capital of each future year, and its cost (§8.3.1).",
        ("year", "risk_class"),
        (
            integer("year", "k: the year from time k to k + 1."),
            text("risk_class", "PY, CY, URR SPEC, credit risk, or `scenario` and its name."),
            amount("capital", "One-year risk capital."),
            amount("cost", "Its cost of capital, discounted. The MVM is the sum."),
        ),
    ),
    Table(
        "sst_input",
        "The single figures for the SST-Template (§8.1, §8.3.2). be_tilde and chi need the "
        "balance sheet.",
        ("item",),
        (
            text("item", "expected_result, one_year_risk, mvm, be_tilde or chi."),
            number("value", "In millions of the SST currency; chi is 0 or 1."),
        ),
    ),
    Table(
        "other_data",
        "The split for the sheet Other Data (§8.4).",
        ("item",),
        (
            text("item", "The risk, in the SST-Template's terms."),
            text("scope", "The row of risk that stands for it."),
            text("basis", "Net, or before the aggregation's treaties."),
            amount("mean", "Expected loss, discounted."),
            amount("es", "Centred expected shortfall."),
        ),
    ),
    Table(
        "standre_portfolio",
        "The reporting portfolio rolled up to StandRe segments, beside the model's data (§3.5).",
        ("lob", "region", "contract_type"),
        (
            ANY_LOB,
            ANY_REGION,
            CONTRACT_TYPE,
            amount("reserves", "From portfolio."),
            amount("aer_best_estimate", "From aer_reserves."),
            amount("premium", "From portfolio."),
            amount("aep_premium", "From aep_plan."),
        ),
    ),
    Table(
        "scenario_catalogue",
        "FINMA's scenarios (§9): which this company must calculate, and which it has.",
        ("scenario",),
        (
            text("scenario", "FINMA's code."),
            text("section", "Where the standard describes it."),
            text("component", "Its assignment."),
            text("mandatory", "For this case.", choices=("yes", "no", "unknown")),
            text("reason", "Why."),
            boolean("calculated", "Whether the case has it."),
        ),
    ),
    Table(
        "adjustments",
        "The company-specific adjustments in use, which need FINMA's approval (§2.17).",
        ("adjustment",),
        (
            text("adjustment", "The setting or input."),
            text("section", "What it departs from."),
            text("description", "How."),
        ),
    ),
)
