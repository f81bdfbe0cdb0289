import pytest

from standre import InputError

PROGRAMMES = """programme,contract,lob,segment,attachment,cover,share,expected_loss
    homes,1,Personal Property,property,10,40,0.5,0.8
    cars,1,Motor Hull,property,10,30,1,0.75
    planes,1,Aviation,property,10,4,1,"""
RETROCESSIONAIRES = "retrocessionaire,ceded_reserves,rating\na,50,AA\nb,30,BBB\nc,20,CCC"


@pytest.mark.parametrize(
    ("table", "content", "scenario", "net", "return_period"),
    [
        (
            "fm_exposures",
            "lob,expected_loss,ceded_share\n"
            "Credit,10,0.5\nSurety,4,\nLegal Expenses,2,\nSpace,100,",
            "FM",
            5 + 2 + 1 + 5,
            25,
        ),
        (
            "emla_shares",
            "market,contract_type,market_share,ceded_share\nUSA,non-prop,0.001,0.5\nEurope,prop,0.01,",
            "EMLA",
            28 + 84,
            75,
        ),
        (
            "boinj_exposures",
            "country,reserves,current_year_losses,ceded_share\nUK,100,90,0.5\nFrance,60,20,",
            "BOINJ",
            20,
            20,
        ),
        ("natr_reserves", "event,reserves,ceded_share\nflood,40,0.75\nstorm,30,", "NATR", 5, 40),
        ("retrocessionaires", RETROCESSIONAIRES, "RETROR", 80, 400),
    ],
)
def test_a_formula_gives_its_scenario(calculate, table, content, scenario, net, return_period):
    row = calculate("simple", **{table: content}).row("ie2_scenarios", scenario=scenario)
    assert (row["severity"], 1 / row["frequency"]) == pytest.approx((net, return_period))
    assert row["kind"] == ("damage" if scenario == "FM" else "other")


def test_emlas_market_loss_is_converted_from_francs(calculate):
    case = calculate(
        "simple",
        "sst_currency=EUR",
        fx_rates="currency,rate\nEUR,1\nCHF,1.1",
        emla_shares="market,contract_type,market_share\nUSA,prop,0.001",
    )
    assert case.row("event_scenarios")["net"] == pytest.approx(28 * 1.1)


def test_the_credit_risk_model_exempts_retror(calculate):
    case = calculate(
        "simple", "scenarios.retror_in_credit_model=true", retrocessionaires=RETROCESSIONAIRES
    )
    assert not case.row("ie2_scenarios", scenario="RETROR")["in_scope"]


def test_named_programmes_lose_their_maximum_and_under_hail_the_prescribed_share(calculate):
    hit = "scenario,programme,loss_share\nHAIL,homes,\nHAIL,cars,\nHAIL,planes,\n"
    hit += "PR1,homes,\nPR1,cars,0.5"
    case = calculate("simple", programmes=PROGRAMMES, scenario_programmes=hit)
    assert case.row("event_scenarios", scenario="HAIL")["gross"] == pytest.approx(1 + 6 + 0.4)
    assert case.row("event_scenarios", scenario="PR1")["gross"] == pytest.approx(20 + 15)


def test_each_line_in_scope_has_two_portfolio_scenarios(calculate):
    case = calculate("simple", programmes=PROGRAMMES)
    portfolio = case["ie1_scenarios"].query("kind == 'portfolio'").set_index("scenario")
    assert portfolio["severity"].to_dict() == {
        "Motor 100%": 30, "Motor 75%": 22.5, "Property 100%": 20, "Property 75%": 15,
    }  # fmt: skip
    at_attachment = 0.8 / (10 / 0.4 * (1 - 5**-0.4))
    assert portfolio["frequency"]["Property 100%"] == pytest.approx(at_attachment * 5**-1.4)


def test_netgross_portfolio_scenarios_report_the_gross_loss_behind_them(calculate):
    layer = "retrocession=[{name: XL, kind: xol, segments: [property], attachment: 8, cover: 10}]"
    case = calculate("simple", layer, "ie1.basis=netgross", programmes=PROGRAMMES)
    row = case.row("portfolio_scenarios", scenario="Motor 75%")
    assert row[["severity", "gross", "netgross"]].tolist() == pytest.approx([15, 25, 15])


def test_an_unpriced_programme_in_scope_needs_its_own_curve(calculate):
    programmes = PROGRAMMES.replace("10,4,1,", "10,10,1,")
    with pytest.raises(InputError, match=r"programme planes.*no priced layer"):
        calculate("simple", programmes=programmes)["portfolio_scenarios"]
    curve = "programme,threshold,frequency,alpha_initial,alpha_tail\nplanes,10,0.2,2,2"
    case = calculate("simple", programmes=programmes, programme_curves=curve)
    row = case.row("portfolio_scenarios", scenario="Aviation 100%")
    assert row["frequency"] == pytest.approx(0.05)


def test_a_given_row_that_drops_a_computed_segment_is_a_warning(calculate):
    def severity(segment):
        case = calculate(
            "worked",
            programmes=PROGRAMMES.replace(",property,", ",damage,"),
            scenario_programmes="scenario,programme\nHAIL,homes",
            scenarios=f"scenario,component,segment,gross\nHAIL,IE1,{segment},2",
        )
        return case.found("computed_scenario_replaced", "event_scenarios")[0].severity

    assert [severity("damage"), severity("motor")] == ["info", "warning"]


def test_a_longer_return_period_than_the_ratings_prescribe_is_a_warning(calculate):
    case = calculate(
        "simple",
        retrocessionaires="retrocessionaire,ceded_reserves,rating\nFirst,50,B",
        scenarios="scenario,component,return_period,net\nRETROR,IE2,1000,20",
    )
    (finding,) = case.found("computed_scenario_replaced", "event_scenarios")
    assert (finding.severity, "shorter return period, 20" in finding.message) == ("warning", True)


def test_inflation_is_linear_in_the_factors_on_the_payments(calculate):
    def impact(aer, aep):
        case = calculate("worked", f"scenarios.inflation={{aer_factor: {aer}, aep_factor: {aep}}}")
        return case.row("inflation_scenarios", scenario="INFL_A")["net"]

    reserves, new_claims = impact(1, 0), impact(0, 1)
    assert min(reserves, new_claims) > 0
    assert impact(1.05, 1.5) == pytest.approx(1.05 * reserves + 1.5 * new_claims)


def test_a_programme_in_a_segment_without_threshold_is_refused(calculate):
    case = calculate(
        "simple", "ie1.segments.property={aep_segment: property}", programmes=PROGRAMMES
    )
    with pytest.raises(InputError, match=r"ie1\.segments\.property\.threshold"):
        case["portfolio_scenarios"]
