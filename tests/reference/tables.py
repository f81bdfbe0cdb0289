"""The whole calculation of a case."""

from tests.reference import attritional, balance_sheet, events, simulation
from tests.reference.case import Case


def calculate(folder, years, seed=1):
    """The result tables that a case has, by name, each a list of rows."""
    case = Case(folder)
    aer, aep = attritional.aer_parts(case), attritional.aep_parts(case)
    moments, correlations = attritional.outputs(aer, aep)
    ie1_frequency, ie1 = events.ie1_scenarios(case)
    ie2_frequency, ie2 = events.ie2_scenarios(case, aer + aep)
    patterns = events.co_occurrence(case, ie1_frequency, ie1)
    model = simulation.Model(
        case.settings,
        moments,
        correlations,
        attritional.discount_factor(aep),
        ie1_frequency,
        ie2_frequency,
        patterns,
    )
    frequencies = [("IE1", name, ie1_frequency) for name in case.settings["ie1"]["segments"]]
    tables = {
        "aer_benchmark": attritional.aer_benchmark(case),
        "aep_benchmark": attritional.aep_benchmark(case),
        "attritional": moments,
        "aep_correlations": correlations,
        "ie_scenarios": [
            {
                "component": component,
                "kind": each.kind,
                "scenario": each.name,
                "frequency": each.frequency,
                "severity": each.severity,
            }
            for component, scenarios in (("IE1", ie1), ("IE2", ie2))
            for each in scenarios
        ],
        "co_occurrence": patterns if len(patterns) > 1 else [],
        "ie_models": [
            {"component": component, "model_segment": name, "frequency": frequency}
            for component, name, frequency in [*frequencies, ("IE2", "all", ie2_frequency)]
        ],
        "risk": simulation.risk(model, years, seed),
    }
    if case.rows("balance_sheet"):
        tables["cash_flows"] = balance_sheet.cash_flows(case, aer, aep)
    if "mvm" in case.settings:
        factors = balance_sheet.mvm_factors(case, aer, aep)
        risks = [(factors[row["scope"]], row) for row in tables["risk"] if row["scope"] in factors]
        mvm = sum(factor * row["es"] for factor, row in risks)
        error = sum((factor * row["es_se"]) ** 2 for factor, row in risks) ** 0.5
        tables["sst_input"] = [{"item": "mvm", "value": mvm, "value_se": error}]
    return {name: rows for name, rows in tables.items() if rows}
