"""The expected result as a bridge, and the plan held against the rest of the case."""

import re

import pytest

from schemas.gate.judgements import review
from standre import GenPareto, InputError

FEW = "simulation.years=20000"
COSTS = ("result.cost_ratio=0.25", "result.other_costs=10", "result.premium_term=1")
# `simple` is in euros, at 1/0.95 − 1 for a year, and all its losses are paid after one year.
LARGE_LOSSES = 4 * GenPareto(5, 1.3, 1.8).mean
BRIDGE = 0.95 * (400 - 100 - 220 - LARGE_LOSSES) - 10


def bridge(found, column="discounted"):
    return found["result_bridge"].set_index("item")[column]


def test_the_bridge_is_premiums_less_costs_and_losses_discounted(calculate):
    found = calculate("simple", FEW, *COSTS, "expected_result=null")
    assert bridge(found)["proposal"] == pytest.approx(BRIDGE)
    assert bridge(found, "nominal")["large_losses"] == pytest.approx(-LARGE_LOSSES)
    items = found["sst_input"].set_index("item")["value"]
    assert items["one_year_risk"] == pytest.approx(found.row("risk", scope="total")["es"] - BRIDGE)


def test_a_proposed_result_waits_for_a_rationale(calculate):
    def unconfirmed(*more):
        found = calculate("simple", *COSTS, *more)
        return "expected_result" in [f.column for f in review(found.case, found["selections"])]

    assert unconfirmed("expected_result=null")
    assert not unconfirmed("expected_result={rationale: It agrees with the business plan.}")


def test_without_costs_nothing_is_proposed(calculate):
    with pytest.raises(InputError, match="expected_result: this is missing"):
        calculate("simple", "expected_result=null")
    with pytest.raises(InputError, match="only with the costs"):
        calculate("simple", FEW, "expected_result=null", "result.other_costs=5")["result_bridge"]


def test_large_losses_and_their_recoveries_are_without_the_uplift(calculate):
    layer = "retrocession=[{name: XL, kind: xol, segments: [damage], attachment: 10, cover: 15}]"
    found = calculate("worked", FEW, layer)
    frequency = found["ie1_frequency"].set_index("item")["value"]
    kept = frequency["experience"] / frequency["frequency"]
    assert kept < 0.95
    assert bridge(found)["large_losses"] == pytest.approx(
        -kept * found.row("risk", scope="IE1")["mean"]
    )
    model = found.row("ie1_model", model_segment="damage")
    severity = GenPareto(model["threshold"], model["alpha_initial"], model["alpha_tail"])
    hits = found.row("co_occurrence_pairs", segment_a="damage", segment_b="damage")["frequency"]
    recoveries = kept * hits * severity.layer_mean(attachment=10, cover=15)
    assert bridge(found, "nominal")["recoveries"] == pytest.approx(recoveries, rel=0.02)
    # The layer has no premium, so it costs what it pays.
    assert bridge(found)["retrocession_premiums"] == pytest.approx(-bridge(found)["recoveries"])


@pytest.mark.parametrize(
    ("given", "commission"), [((), 0.25), (("result.commissions.QS=0.3",), 0.3)]
)
def test_a_quota_share_takes_its_share_of_the_premium_less_commission(calculate, given, commission):
    treaties = (
        "retrocession=[{name: QS, kind: quota_share, segments: [property], share: 0.2}, "
        "{name: SL, kind: stop_loss, segments: [property], attachment: 900, cover: 1, premium: 4, "
        "share: 0.5}]"
    )
    nominal = bridge(calculate("simple", FEW, *COSTS, treaties, *given), "nominal")
    assert nominal["retrocession_premiums"] == pytest.approx(-80 * (1 - commission) - 2)
    assert nominal["recoveries"] == pytest.approx(0.2 * (220 + LARGE_LOSSES), rel=1e-3)


@pytest.mark.parametrize(
    ("typed", "warns"), [(BRIDGE + 5, False), (BRIDGE + 20, True), (BRIDGE - 20, True)]
)
def test_a_typed_result_is_held_against_the_bridge(calculate, typed, warns):
    found = calculate("simple", FEW, *COSTS, f"expected_result={typed}")
    assert bool(found.found("expected_result_differs", after="result_bridge")) == warns


def test_a_result_above_the_bridge_before_costs_points_to_losses_counted_twice(calculate):
    all_in = calculate(
        "simple", FEW, "expected_result=60", aep_plan=lambda t: t.replace("0.55", "0.8")
    )
    (finding,) = all_in.found("expected_result_differs", after="result_bridge")
    assert "§5.5.5" in finding.message


@pytest.mark.parametrize(
    ("loss_ratio", "rules"),
    [(0.08, ["treaty_too_dear"]), (0.15, []), (1.6, []), (2.5, ["treaty_too_cheap"])],
)
def test_a_layer_whose_price_is_far_from_its_recoveries_is_suspect(calculate, loss_ratio, rules):
    (segment,) = calculate("simple").case.settings.ie1.segments
    premium = 4 * GenPareto(5, 1.3, 1.8).layer_mean(attachment=10, cover=40) / loss_ratio
    terms = f"kind: xol, segments: [{segment}], attachment: 10, cover: 40, premium: {premium}"
    found = calculate("simple", FEW, f"retrocession=[{{name: XL, {terms}}}]")
    found["result_bridge"]
    assert [each.rule for each in found.findings if each.rule.startswith("treaty_too")] == rules


def test_an_absurd_result_gets_one_finding(calculate):
    found = calculate("simple", FEW, *COSTS, "expected_result=2000")
    found["result_bridge"]
    assert len([f for f in found.findings if f.column == "expected_result"]) == 1


@pytest.mark.parametrize(("planned", "warns"), [("0.57", False), ("0.7", True)])
def test_a_plan_that_exceeds_its_history_by_the_large_losses_is_suspect(calculate, planned, warns):
    years = (f"property,{2020 + n},400,{0.55 + 0.02 * (-1) ** n}" for n in range(6))
    history = "\n".join(["segment,year,premium,loss_ratio", *years])
    found = calculate("simple", aep_history=history, aep_plan=lambda t: t.replace("0.55", planned))
    assert bool(found.found("large_losses_twice", after="consistency")) == warns


def portfolio(property_premium, casualty_premium, region="Europe"):
    return f"""lob,region,contract_type,reserves,premium
        Motor Liability,Europe,prop,900,0
        Commercial Property,{region},prop,0,{property_premium}
        Commercial Liability,Europe,prop,0,{casualty_premium}"""


HALF_CEDED = "retrocession=[{name: QS, kind: quota_share, segments: [casualty], share: 0.6}]"


@pytest.mark.parametrize(
    ("reported", "overrides", "warns"),
    [
        (portfolio(390, 300), (), False),
        (portfolio(400, 120), (HALF_CEDED,), False),
        (portfolio(390, 300, "North America"), (), True),
        (portfolio(100, 590), (), True),
        (portfolio(1200, 300), (), False),
    ],
    ids=["alike", "net of a quota share", "other region", "other lines", "the total's own warning"],
)
def test_the_plans_lines_and_regions_are_held_against_the_portfolio(
    calculate, reported, overrides, warns
):
    reserves = lambda text: re.sub(r"(?m)^reserves,.*$", "reserves,Motor,Europe,prop,900", text)  # noqa: E731
    found = calculate("tower", *overrides, portfolio=reported, aer_reserves=reserves)
    assert len(found.found("portfolio_mix", after="consistency")) == warns
