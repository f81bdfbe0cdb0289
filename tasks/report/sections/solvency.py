"""The indicative SST ratio."""

from tasks.report.charts.bars import Stage, waterfall
from tasks.report.contents import Contents
from tasks.report.formats import amount, ratio_text, significant
from tasks.report.grid import Column, Grid, amounts, percents, words
from tasks.report.page import Block, Paragraph, Section, Tile, section

RISKS = {
    "non_life": "Non-life insurance risk",
    "market": "Market risk",
    "credit": "Credit risk",
    "life": "Life insurance risk",
    "health": "Health insurance risk",
}
_MARGINS = {
    "mvm_non_life": "Less the MVM of non-life business",
    "mvm_non_hedgeable": "Less the MVM for non-hedgeable market risk",
    "mvm_other": "Less the MVM of life and health business",
}


def solvency(contents: Contents) -> Section:
    """It has no blocks without the settings `sst`."""
    return section("solvency", "Indicative SST ratio", _blocks(contents))


def ratio_tile(contents: Contents) -> Tile:
    ratio = contents.sst_ratio["ratio"]
    return Tile("SST ratio", ratio_text(ratio), "Indicative; all risks", alert=ratio < 1)


def _blocks(contents: Contents) -> list[Block]:
    if (sst := contents.settings.sst) is None or not contents.sst_ratio:
        return []
    return [
        Paragraph(
            "The ratio is the risk-bearing capital less the MVM, over the one-year risk capital "
            "(§2.1). It is indicative: only non-life insurance risk is modelled here, the other "
            "risks and the correlations are the case's inputs, and the rules of 2024 define the "
            "terms anew."
        ),
        _capital(contents),
        _ratio(contents),
        Grid(
            "Correlations of the Gaussian copula",
            [
                words("Risk", (RISKS[pair.a] for pair in sst.correlations)),
                words("With", (RISKS[pair.b] for pair in sst.correlations)),
                percents("Correlation", (pair.correlation for pair in sst.correlations)),
            ],
        ),
        Grid(
            "SST scenarios",
            [
                words("Scenario", sst.scenarios),
                percents("Probability", (each.probability for each in sst.scenarios.values()), 2),
                amounts("Loss", (each.loss for each in sst.scenarios.values())),
            ],
            "At most one occurs in a year, independently of the risks. They are not centred.",
        ),
    ]


def _capital(contents: Contents) -> Grid:
    items = contents.sst_ratio
    stages = [
        Stage(name, items[f"es_{risk}"]) for risk, name in RISKS.items() if f"es_{risk}" in items
    ]
    stages += [
        Stage("Sum of the standalone risks", sum(each.value for each in stages), total=True),
        Stage("Diversification", items["diversification"]),
        Stage("Scenarios", items["scenarios"]),
        Stage("ES of all risks", items["es"], total=True),
        Stage("Less the expected insurance result", -items["expected_result"]),
        Stage("Less the expected financial result", -items["expected_financial_result"]),
        Stage("One-year risk capital", items["one_year_risk_capital"], total=True),
    ]
    note = f"Joining the risks adds a standard error of {significant(items['es_se'])} to the ES."
    return waterfall("From the risks to the one-year risk capital", stages, contents.unit, note)


def _ratio(contents: Contents) -> Grid:
    items = contents.sst_ratio
    figures = {
        "Risk-bearing capital": items["risk_bearing_capital"],
        **{label: -items[item] for item, label in _MARGINS.items() if items[item]},
        "Risk-bearing capital less the MVM": items["risk_bearing_capital"] - items["mvm"],
        "One-year risk capital": items["one_year_risk_capital"],
    }
    values = [*map(contents.amount, figures.values()), ratio_text(items["ratio"], 1)]
    return Grid(
        "The ratio",
        [words("", [*figures, "SST ratio"]), Column("Value", values, "number")],
        f"Its sampling error is {amount(100 * items['ratio_se'], 2)} percentage points."
        if items["one_year_risk_capital"] > 0
        else "There is no ratio, as the expected results exceed the ES.",
        totals={len(figures)},
    )
