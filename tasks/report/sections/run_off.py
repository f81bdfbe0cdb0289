"""Cash flows, the market value margin, and the input of the SST-Template."""

from collections.abc import Iterator

import pandas as pd

from schemas.tables.results.reporting import OtherDataRow, ReconciliationRow
from tasks.report import formats
from tasks.report.charts.plots import by_year
from tasks.report.charts.shapes import TONES
from tasks.report.contents import Contents
from tasks.report.grid import Column, Grid, amounts, percents, words
from tasks.report.page import Block, Heading, Paragraph, Section, section
from tasks.report.wording import SST_ITEMS, UNCHECKED

_YEARS_LISTED = 10
_CURRENCIES_ACROSS = 7
_PARTS = {"short_term": "Short-term", "earned": "Earned", "unearned": "Unearned"}
_RISK_CLASSES = {
    "PY": "Prior years (PY)",
    "CY": "Unexpired risk (CY)",
    "credit risk": "Credit risk",
}


def run_off(contents: Contents) -> Section:
    blocks = [*_cash_flows(contents), *_mvm(contents), *_template(contents)]
    return section("run-off", "Cash flows, MVM and SST input", blocks)


def _series(table: pd.DataFrame, by: str, value: str) -> dict[str, dict[int, float]]:
    """By year, the largest first. Those for which there is no tone left are added up."""
    names = table[value].abs().groupby(table[by]).sum().sort_values(ascending=False, kind="stable")
    kept = list(names.index[: len(TONES) - 1] if len(names) > len(TONES) else names.index)
    series: dict[str, dict[int, float]] = {name: {} for name in kept}
    for name, year, amount in zip(table[by], table["year"], table[value], strict=True):
        years = series.setdefault(name if name in kept else "All others", {})
        years[year] = years.get(year, 0.0) + amount
    return series


def _cash_flows(contents: Contents) -> Iterator[Block]:
    yield Heading("Insurance cash flows")
    if contents["cash_flows"].empty or contents["cash_flow_parts"].empty:
        yield Paragraph("The run has no insurance cash flows: they need a balance sheet (§8.2.4).")
        return
    converted = _series(contents["cash_flow_parts"], "currency", "amount")
    plot = by_year(converted, "Year after the reference date", f"Net outflow, {contents.unit}")
    yield plot.figure(
        "Cash flows by currency (§8.2)",
        f"Converted to {contents.settings.sst_currency}, and not discounted.",
    )
    flows = contents["cash_flows"]
    last = int(flows["year"].max())
    years = flows["year"].clip(upper=_YEARS_LISTED + 1)
    table = flows.assign(year=years).pivot_table("amount", "year", "currency", "sum", fill_value=0)
    labels = [f"{y} to {last}" if _YEARS_LISTED < y < last else str(y) for y in table.index]
    for first in range(0, len(table.columns), _CURRENCIES_ACROSS):
        names = table.columns[first : first + _CURRENCIES_ACROSS]
        yield Grid(
            "Cash flows in millions of each currency, for the market risk model",
            [
                words("Year", [*labels, "Total"]),
                *(amounts(n, [*table[n], table[n].sum()], contents.places) for n in names),
            ],
            "Outflows are positive, and due at the end of the year. The workbook has every year.",
            totals={len(labels)},
        )
    rows = contents.rows(ReconciliationRow)
    yield Grid(
        "The discounted cash flows against the balance sheet (§8.2.4)",
        [
            words("Part", (_PARTS.get(row.part, row.part) for row in rows)),
            amounts("Balance sheet", (row.balance_sheet for row in rows), contents.places),
            amounts("Cash flows, discounted", (row.discounted for row in rows), contents.places),
            amounts("Difference", (row.difference for row in rows), contents.places),
        ],
        "The standard asks for any difference to be explained.",
    )


def _mvm(contents: Contents) -> Iterator[Block]:
    yield Heading("Market value margin")
    table = contents["mvm_run_off"]
    if not table["capital"].any():
        yield Paragraph("No risk remains after the current year, so the MVM is 0.")
        return
    table = table.assign(risk_class=table["risk_class"].replace(_RISK_CLASSES))
    capital = _series(table, "risk_class", "capital")
    plot = by_year(capital, "Year after the current one", f"Risk capital, {contents.unit}")
    yield plot.figure("Run-off of the one-year risk capital (§8.3.1)")
    costs = table.groupby("risk_class", sort=False)["cost"].sum()
    values = [*costs, costs.sum()]
    yield Grid(
        "The cost of holding that capital",
        [
            words("Risk class", [*costs.index, "MVM"]),
            amounts("Cost, discounted", values, contents.places),
            percents("Share", (formats.ratio(value, values[-1]) for value in values), 0),
        ],
        f"At a cost of capital of {formats.as_given(100 * contents.settings.mvm.cost_of_capital)}%"
        f", a setting {UNCHECKED}.",
        totals={len(costs)},
    )


def _template(contents: Contents) -> Iterator[Block]:
    yield Heading("Input of the SST-Template")
    items = contents.sst_input
    values = [f"{v:.0f}" if item == "chi" else contents.amount(v) for item, v in items.items()]
    trigger = formats.as_given(100 * contents.settings.mvm.chi_trigger)
    yield Grid(
        "Single figures (§8.1)",
        [
            words("Item", (SST_ITEMS[item][0] for item in items)),
            Column("Value", values, "number"),
            words("Definition", (SST_ITEMS[item][1] for item in items)),
        ],
        "The workbook's sheet “SST input” has these, the distribution and the cash flows at full "
        "precision. "
        + (
            f"The trigger of chi, {trigger}%, is a setting {UNCHECKED}."
            if "chi" in items
            else "The two figures for non-hedgeable market risk (§8.3.2) need a balance sheet."
        ),
    )
    rows = contents.rows(OtherDataRow)
    yield Grid(
        "For the sheet Other Data (§8.4)",
        [
            words("Risk", (row.item.capitalize() for row in rows)),
            words("Scope", (row.scope for row in rows)),
            words("Basis", (row.basis for row in rows)),
            amounts("Expected loss", (row.mean for row in rows), contents.places),
            amounts("Centred ES", (row.es for row in rows), contents.places),
        ],
        "These expected losses are before commissions, unlike those among the risk measures. "
        "Netgross is net of the per-event treaties alone.",
    )
