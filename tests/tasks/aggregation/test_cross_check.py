import pytest

FEW = "simulation.years=100000"


def test_the_simple_case_has_its_exact_shortfall(calculate):
    case = calculate("simple", FEW)
    assert case.row("cross_check", scope="total")["exact"] == pytest.approx(549.10, abs=0.02)
    assert case.found("simulation_disagrees", "cross_check") == []


@pytest.mark.parametrize("sampling", ["stratified", "plain"])
def test_the_worked_case_agrees_wherever_its_treaties_allow_a_figure(calculate, sampling):
    case = calculate("worked", FEW, f"simulation.sampling={sampling}")
    table = case["cross_check"].set_index("scope")
    assert set(table.index[table["exact"].isna()]) == {"total", "CY"}
    assert case.found("simulation_disagrees", "cross_check") == []


def test_a_simulation_that_is_two_percent_off_is_found_out(calculate):
    case = calculate("simple", FEW)
    risk = case["risk"]
    case.tables["risk"] = risk.assign(es=risk["es"].mask(risk["scope"] == "IE1", risk["es"] * 0.98))
    (finding,) = case.found("simulation_disagrees", "cross_check")
    assert (finding.severity, finding.key) == ("warning", {"scope": "IE1"})
