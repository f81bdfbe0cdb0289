import pytest

PORTFOLIO = """lob,region,contract_type,reserves,premium,cyber_premium
    Commercial Liability,Europe,prop,900,94.1,3
    Space,Japan,prop,0,3,
    Agriculture,Europe,prop,0,2.9,"""


def duties(case):
    return case["scenario_catalogue"].set_index("scenario")["mandatory"]


def test_three_percent_of_the_premium_makes_a_scenario_mandatory(calculate):
    case = calculate("simple", portfolio=PORTFOLIO)
    expected = {"CYBR": "yes", "AV": "yes", "DROU": "no", "FM": "no", "SCBI": "no", "MA": "no"}
    assert duties(case)[list(expected)].to_dict() == expected
    assert case.row("standre_portfolio", lob="MAT")["region"] == "Rest of world"
    assert not case.found("portfolio_differs", "standre_portfolio")


def test_a_portfolio_with_other_reserves_than_the_model_is_a_warning(calculate):
    case = calculate("simple", portfolio=PORTFOLIO.replace("900", "1500"))
    assert case.found("portfolio_differs", "standre_portfolio")[0].section == "§3.5"


def test_the_plan_settles_what_it_can_without_a_portfolio(calculate):
    expected = {"CYBR": "unknown", "FM": "unknown", "AV": "no", "RETROR": "yes", "PR1": "no"}
    assert duties(calculate("worked"))[list(expected)].to_dict() == expected


def test_a_missing_scenario_is_a_warning_until_it_is_exempted(calculate):
    def missing(*overrides):
        findings = calculate("simple", *overrides).found("missing_scenario", "adjustments")
        return {finding.key["scenario"] for finding in findings}

    assert {"MTPL", "PR1", "PR2", "HAIL", "EMLA", "UND"} <= missing()
    assert missing() - missing("scenarios.not_applicable=[MTPL]") == {"MTPL"}


@pytest.mark.parametrize(
    ("case", "overrides", "rule", "section"),
    [
        ("tower", [], "too_few_scenarios", "§6.5.2"),
        ("tower", [], "too_few_own_scenarios", "§6.10.2"),
        ("tower", [], "no_portfolio_scenarios", "§6.8.2"),
        ("tower", [], "no_balance_sheet", "§8.2"),
        ("tower", ["ie1.segments.property.threshold=20"], "threshold_above_attachment", "§4.3.3"),
        (
            "worked",
            ["retrocession.0.segments=[damage, interruption]", "retrocession.0.attachment=5"],
            "threshold_above_attachment",
            "§4.3.3",
        ),
        (
            "worked",
            ["retrocession.2.event_limit=4"],
            "threshold_above_event_limit",
            "§4.3.3",
        ),
        ("tower", ["ie1.basis=netgross"], "annual_conditions_disregarded", "§4.3.3"),
        ("tower", ["retrocession=[]"], "needless_model_segments", "§4.3.4.4"),
        ("worked", [], "mixed_material_segment", "§5.5.1"),
        ("worked", [], "no_credit_risk", "§8.3.1.1"),
    ],
)
def test_a_requirement_that_is_not_met_is_a_warning(calculate, case, overrides, rule, section):
    finding = calculate(case, *overrides).found(rule, "adjustments")[0]
    assert (finding.severity, finding.section) == ("warning", section)


def test_every_departure_is_listed(calculate):
    assert calculate("worked")["adjustments"].empty
    case = calculate(
        "simple",
        "ie2.cap=500",
        "ie1.segments.property.cap=500",
        "inward=[{name: group, kind: quota_share, segments: [property], share: 0.5}]",
        scenarios="""scenario,component,return_period,segment,gross,net
            MTPL,IE1,200,property,9,
            DROU,IE1,40,property,9,
            TF,IE2,25,,,9""",
    )
    assert set(case["adjustments"]["adjustment"]) == {
        "ie1.frequency", "ie2.frequency", "ie2.cap", "ie1.segments.property.cap", "inward",
        "scenarios.MTPL",
    }  # fmt: skip
    assert len(case.found("company_specific_adjustment", "adjustments")) == 6


PROGRAMMES = """programme,contract,lob,segment,kind,attachment,cover,share,expected_loss
    north,1,Commercial Property,property,xol,10,100,0.5,5
    south,1,Commercial Property,property,xol,10,80,0.5,5"""


def test_each_line_with_premium_needs_a_programme(calculate):
    portfolio = PORTFOLIO + "\nPersonal Property,Europe,prop,0,50,\nCredit,Europe,prop,9,0,"
    case = calculate("tower", portfolio=portfolio, programmes=PROGRAMMES)
    (finding,) = case.found("no_portfolio_scenarios", "adjustments")
    assert "for Agriculture, Commercial Liability, Space in" in finding.message


@pytest.mark.parametrize(("basis", "warnings"), [("netgross", 1), ("gross", 0)])
def test_a_netgross_scenario_on_several_programmes_is_one_contract_event(
    calculate, basis, warnings
):
    hit = "scenario,programme\nPR1,north\nPR1,south"
    case = calculate("tower", f"ie1.basis={basis}", programmes=PROGRAMMES, scenario_programmes=hit)
    assert len(case.found("one_contract_event", "adjustments")) == warnings
