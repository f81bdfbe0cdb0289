"""The figures that head a run's summary, in the terminal and in Prefect."""

from tasks.pipeline.run import Run
from tasks.report.formats import ratio_text

_ITEMS = {
    "expected_result": "Expected result",
    "one_year_risk": "One-year risk",
    "mvm": "Market value margin",
}


def totals(run: Run) -> dict[str, float]:
    """es, es_se and the items of sst_input, as far as the run has computed them."""
    figures: dict[str, float] = {}
    if "risk" in run.tables:
        total = run.table("risk").set_index("scope").to_dict("index")["total"]
        figures |= {"es": total["es"], "es_se": total["es_se"]}
    if "sst_input" in run.tables:
        items = run.table("sst_input")
        figures |= dict(zip(items["item"], items["value"], strict=True))
    return figures


def headline(run: Run) -> list[tuple[str, str, str]]:
    """Each figure's name, its value in millions, and a remark."""
    figures = totals(run)
    rows = [(name, f"{figures[item]:,.2f}", "") for item, name in _ITEMS.items() if item in figures]
    if "es" in figures:
        error = f"standard error {figures['es_se']:,.2f}"
        rows.insert(0, ("Expected shortfall (99%, centred)", f"{figures['es']:,.2f}", error))
    items = dict(run.table("sst_ratio").to_numpy()) if "sst_ratio" in run.tables else {}
    if items.get("one_year_risk_capital", 0) > 0:
        ratio = f"indicative SST ratio {ratio_text(items['ratio'], 1)}"
        rows.append(("Risk capital, all risks", f"{items['one_year_risk_capital']:,.2f}", ratio))
    return rows
