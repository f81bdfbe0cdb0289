import math

import pytest
from scipy import stats

HEADER = "scenario,component,return_period,segment,gross,net\n"


def test_the_proposed_threshold_is_the_larger_of_the_two_bounds(calculate):
    sigma = math.sqrt(math.log(1 + 0.06**2))
    reserve_bound = 900 * (stats.lognorm.ppf(0.95, sigma) * math.exp(-(sigma**2) / 2) - 1)
    assert calculate("simple").row("ie2_selections", parameter="threshold")[
        "proposal"
    ] == pytest.approx(reserve_bound)
    calm = calculate(
        "simple",
        aer_segments="segment,currency,cv\nreserves,CHF,0.001",
        scenarios=HEADER + "TF,IE2,,,,7",
    )
    assert calm.row("ie2_selections", parameter="threshold")["proposal"] == 7


def test_without_a_scenario_in_scope_ie2_adds_no_risk_and_says_so(calculate):
    case = calculate("simple", "ie2={threshold: 5000}", "simulation.years=20000")
    assert case.row("risk", scope="IE2")["es"] == 0
    assert case.found("no_ie2", "ie2_model")


def test_inflation_on_payments_of_one_year(calculate):
    case = calculate("simple")
    exposed = 900 * 1.15 + 220 * 0.95 * 1.1
    severities = case["ie2_scenarios"].set_index("scenario")
    assert severities["severity"].tolist() == pytest.approx([0.035 * exposed, 0.045 * exposed])
    assert severities["in_scope"].to_dict() == {"INFL_A": False, "INFL_B": True}


def test_the_options_of_the_inflation_scenarios(calculate):
    case = calculate(
        "simple",
        "ie2={threshold: 1}",
        "scenarios.inflation={both: true, return_period: 40}",
        aer_reserves=lambda text: text.replace("estimate", "estimate,inflation_free_share").replace(
            "900", "900,0.5"
        ),
    )
    assert case.row("ie2_model")["frequency"] == pytest.approx(2 / 40)
    severity = case.row("ie2_scenarios", scenario="INFL_B")["severity"]
    assert severity == pytest.approx(0.045 * (450 * 1.15 + 220 * 0.95 * 1.1))


def test_a_given_inflation_severity_replaces_the_computed_one(calculate):
    case = calculate("simple", scenarios=HEADER + "INFL_A,IE2,,,,80")
    assert case["ie2_scenarios"].query("in_scope")["severity"].tolist() == [80]
    assert case.row("adjustments", adjustment="scenarios.INFL_A")["section"] == "§6.9.1.2"


def test_the_ie2_curve_sums_the_frequencies_of_the_larger_scenarios(calculate):
    scenarios = "scenario,component,return_period,net\nruling,IE2,50,500\nreform,IE2,200,900"
    curve = calculate("simple", scenarios=scenarios).row("exceedance", component="IE2", amount=500)
    assert curve["scenario_frequency"] == pytest.approx(1 / 50 + 1 / 200)
    assert curve["model_frequency"] == pytest.approx(
        0.12 * (1 + 1.5 / 2.2 * (500 / 40 - 1)) ** -2.2
    )
