import math

import pytest

from standre.errors import InputError

FEW_YEARS = "simulation.years=100000"
STORM = "nat_cat.segments={storm: {aep_segment: property}, surge: {aep_segment: property}}"
STORM_LAYER = "{name: cat, kind: xol, segments: [storm, surge], attachment: 30, cover: unlimited}"
EVENTS = """event,segment,rate,amount,sd,max_loss
    1,storm,0.1,20,,
    1,surge,0.1,20,,
    2,storm,0.2,25,,"""


def test_the_tables_of_a_case_agree_with_each_other(calculate):
    tower = calculate("tower", FEW_YEARS)
    total = tower.row("risk", scope="total")
    assert list(tower["risk"]["scope"]) == [
        "total",
        "gross",
        "PY",
        "CY",
        "AER",
        "AEP",
        "IE1",
        "IE2",
        "NE",
    ]
    assert tower["allocation"]["es"].sum() == pytest.approx(total["es"])
    assert tower["allocation"]["share"].sum() == pytest.approx(1)
    relief = tower.row("treaties", treaty="layer 2")["es_relief"]
    assert relief == -tower.row("allocation", name="layer 2")["es"] > 0
    assert tower.row("simulation")["years"] == 100_000
    assert total["sd"] == math.inf
    assert tower.row("risk", scope="AEP")["mean"] == pytest.approx(0.95 * 400)


def test_nat_cat_tables_and_curves_reach_the_treaties(calculate):
    curve = "{aep_segment: property, frequency: 0.5, threshold: 2, alpha_initial: 3, alpha_tail: 3}"
    case = calculate(
        "simple",
        STORM,
        f"nat_cat.segments.hail={curve}",
        "nat_cat.years=100",
        f"retrocession=[{STORM_LAYER}]",
        event_losses=EVENTS,
        year_losses="year,event,segment,amount\n7,a,storm,50\n7,b,storm,25\n9,a,surge,40",
    )
    assert case.row("risk", scope="NE")["mean"] == pytest.approx(0.95 * (9 + 1.15 + 1.5))
    assert case.row("treaties")["expected_recovery"] == pytest.approx(1 + 0.3, rel=0.005)
    assert math.isnan(case.row("treaties")["exhaustion_probability"])


def test_every_term_of_the_settings_reaches_its_treaty(calculate):
    quota_share = (
        "{name: QS, kind: quota_share, segments: [casualty], share: 0.5, retro_year: new, "
        "premium: 1000, profit_commission: {share: 0.1, expenses: 0.05}, sliding_scale: "
        "[{loss_ratio: 0, commission: 0.3}, {loss_ratio: 1, commission: 0.1}]}"
    )
    layer = (
        "{name: XL, kind: xol, segments: [property], attachment: 0, cover: unlimited, share: 0.4}"
    )
    case = calculate(
        "tower",
        FEW_YEARS,
        "retro_years={intervals: [0.25, 0.75], shares: {new: [0, 1]}}",
        f"retrocession=[{quota_share}]",
        f"inward=[{layer}]",
    )
    loss_ratio = 0.75 * 180 / 1000
    sliding = 0.3 - 0.2 * loss_ratio
    commission = 500 * (sliding + 0.1 * (1 - loss_ratio - sliding - 0.05))
    row = case.row("treaties", treaty="QS")
    assert row["expected_recovery"] == pytest.approx(0.5 * 0.75 * 180)
    assert row["expected_variable_premium"] == pytest.approx(-commission, rel=1e-4)
    ie1_mean = 4 * 5 * (1 + 1.8 / 1.3 / 0.8)
    assert case.row("treaties", inward=True)["expected_recovery"] == pytest.approx(0.4 * ie1_mean)
    assert case.row("risk", scope="IE1")["mean"] == pytest.approx(0.95 * 0.4 * ie1_mean)


def test_netgross_losses_meet_the_layers_no_second_time(calculate):
    case = calculate("tower", FEW_YEARS, "ie1.basis=netgross")
    assert list(case["treaties"]["treaty"]) == ["stop loss"]


def test_an_event_with_two_rates_is_refused(calculate):
    with pytest.raises(InputError, match=r"event 1, segment storm, rate: .* the same rate"):
        calculate("simple", STORM, event_losses=EVENTS.replace("surge,0.1", "surge,0.3"))["risk"]


def test_a_precision_out_of_reach_is_a_warning(calculate):
    settings = "simulation={years: 1000, precision: 0.0001, max_years: 5000}"
    case = calculate("simple", settings)
    (finding,) = case.found("precision_not_reached", after="risk")
    assert "after 5,000 years" in finding.message
