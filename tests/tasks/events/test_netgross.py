"""The netgross basis, on ten years of losses that can be netted on paper."""

import math

import pytest

from schemas.thresholds import reporting_floors
from tasks.challengers.experience import EXPERIENCE_TABLES, experience_events, segment_losses
from tasks.pipeline.step import Inputs

CASE = "treaties/netgross_layer_on_fire"
LAYER = "retrocession.0"
FROM_APRIL = (
    "retro_years={intervals: [0.25, 0.75], shares: {new: [0, 1]}}",
    f"{LAYER}.retro_year=new",
)
PROGRAMMES = """
    programme,contract,lob,segment,as_if_segment,attachment,cover,share,expected_loss
    A,1,Property,property,fire,10,48,1,1
    B,1,Property,property,fire,10,28,1,1
    """


def losses(*rows, more=""):
    return f"event,segment,amount,year,reporting_year{more}\n" + "\n".join(
        f"{event},{segment},{amount},2020,2020" + "".join(f",{cell}" for cell in cells)
        for event, segment, amount, *cells in rows
    )


def left(loss):
    """After 90% of 200 xs 8."""
    return loss - 0.9 * max(loss - 8, 0)


def column(case, name, table="ie1_scenarios"):
    return dict(zip(case[table]["scenario"], case[table][name], strict=True))


def test_a_layer_on_fire_nets_the_fires_and_not_the_motor_losses(calculate):
    case = calculate(CASE, "simulation.years=1000")
    listed = case["large_losses"]
    assert listed["amount"][listed["segment"] == "motor"].max() > 8
    expected = {
        row.event: left(row.amount) if row.segment == "fire" else row.amount
        for row in listed.itertuples()
    }
    assert column(case, "severity") == pytest.approx(expected)
    assert case.row("risk", scope="total")["es"] == case.row("risk", scope="gross")["es"]


def test_layers_on_a_model_segment_and_on_its_part_inure_in_order(calculate):
    whole = (
        "retrocession.1={name: all, kind: xol, segments: [property], "
        "attachment: 20, cover: 99, share: 0.5, order: 2}"
    )
    case = calculate(
        CASE, whole, large_losses=losses(("crash", "fire", 48), ("crash", "motor", 30))
    )
    assert column(case, "severity") == pytest.approx({"crash": 12 + 30 - 0.5 * 22})


def test_a_loss_under_two_retro_years_is_two_scenarios_and_one_observation(calculate):
    listed = losses(("big", "fire", 48), ("small", "fire", 6), ("crash", "motor", 9))
    case = calculate(CASE, *FROM_APRIL, large_losses=listed)
    before, after = "big, dated 0 to 0.25", "big, dated 0.25 to 1"
    assert column(case, "severity") == pytest.approx(
        {before: 48, after: 12, "small": 6, "crash": 9}
    )
    shares = {before: 0.025, after: 0.075, "small": 0.1, "crash": 0.1}
    assert column(case, "frequency", "experience_scenarios") == pytest.approx(shares)
    assert case.row("ie1_frequency", item="uplift")["value"] == pytest.approx(0.1 * math.sqrt(3))
    inputs = Inputs({name: case[name] for name in EXPERIENCE_TABLES}, case.case.settings)
    assert experience_events(inputs)["frequency"].tolist() == pytest.approx([0.1] * 3)
    assert sorted(segment_losses(inputs, "property")["severity"]) == pytest.approx(
        [6, 9, 48**0.25 * 12**0.75]
    )
    (few,) = case.found("few_scenarios", after="ie1_model")
    assert "scenarios: 3" in few.message


def test_splitting_losses_adds_no_observation_to_the_trend_tests(calculate):
    whole, split = (calculate(CASE, *overrides)["trends"] for overrides in ((), FROM_APRIL))
    assert split["events"].tolist() == whole["events"].tolist() != []


def test_a_loss_that_is_in_scope_for_part_of_the_year_counts_for_that_part(calculate):
    listed = losses(("big", "fire", 48, "property"), more=",aep_segment")
    case = calculate(CASE, *FROM_APRIL, "ie1.segments.property.threshold=15", large_losses=listed)
    frequencies = case["ie1_frequency"].set_index("item")["value"]
    assert (frequencies["experience"], frequencies["uplift"]) == pytest.approx((0.025, 0.025))
    assert case["aep_exclusions"]["amount"].tolist() == [12]


def test_a_loss_may_be_several_contract_events_or_be_given_net(calculate):
    listed = losses(
        ("three", "fire", 54, 3, ""), ("net", "fire", 54, "", 20), more=",contract_events,net"
    )
    doubled = {"as_if": lambda text: text.replace("2020,1,", "2020,2,")}
    case = calculate(CASE, large_losses=listed, **doubled)
    assert column(case, "severity") == pytest.approx({"three": 3 * left(36), "net": 40})


def test_a_scenario_meets_the_layers_of_its_as_if_segment(calculate):
    scenarios = """
        scenario,component,return_period,gross,contract_events,as_if_segment
        blaze,IE1,100,96,2,fire
        pile-up,IE1,100,96,,motor
        """
    found = column(calculate(CASE, scenarios=scenarios), "severity")
    assert (found["blaze"], found["pile-up"]) == pytest.approx((24, 96))


@pytest.mark.parametrize(("number", "expected"), [("", left(76)), ("2", left(48) + left(28))])
def test_programmes_bear_one_retention_for_each_contract_event(calculate, number, expected):
    hits = f"scenario,programme,return_period,contract_event\nown,A,200,\nown,B,200,{number}"
    case = calculate(CASE, programmes=PROGRAMMES, scenario_programmes=hits)
    assert column(case, "severity")["own"] == pytest.approx(expected)
    assert len(case.found("one_contract_event", after="adjustments")) == (number == "")


def test_a_portfolio_scenario_is_split_over_retro_years_too(calculate):
    whole, split = (calculate(CASE, *each, programmes=PROGRAMMES) for each in ((), FROM_APRIL))
    full = whole.row("portfolio_scenarios", scenario="Property 100%")
    rows = split["portfolio_scenarios"].query("observation == 'Property 100%'")
    assert rows["severity"].tolist() == pytest.approx([48, 12])
    assert rows["frequency"].tolist() == pytest.approx(
        [0.25 * full["frequency"], 0.75 * full["frequency"]]
    )


def test_reinstatement_premiums_are_part_of_a_netgross_severity(calculate):
    terms = (f"{LAYER}.premium=10", f"{LAYER}.reinstatements=[1.5]")
    case = calculate(CASE, *terms, large_losses=losses(("big", "fire", 48)))
    assert column(case, "severity") == pytest.approx({"big": 12 + 0.9 * 15 * 40 / 200})


MOTOR_LAYER = (
    "retrocession.1={name: motor XL, kind: xol, segments: [motor], "
    "attachment: 5, cover: 99, share: 0.5}"
)
ON_ALL = f"{LAYER}.segments=[property]"


@pytest.mark.parametrize(
    ("overrides", "floor"),
    [
        ((), 28),  # a motor loss is not netted
        ((ON_ALL,), 10),
        ((ON_ALL, *FROM_APRIL), 28),  # nor is a loss in February
        ((MOTOR_LAYER,), 8 + 5 + 0.5 * 15),  # a loss that uses both retentions
        ((ON_ALL, f"{LAYER}.franchise=20"), 20 * 1.0001),  # a smaller loss that recovers nothing
    ],
)
def test_the_floor_is_the_most_that_an_unlisted_loss_can_leave(calculate, overrides, floor):
    case = calculate(CASE, *overrides, as_if=lambda text: text.replace(",4.0", ",28"))
    floors = reporting_floors(case["as_if"], case.case.settings, case["treaty_rates"])
    assert floors == pytest.approx({"property": floor})
