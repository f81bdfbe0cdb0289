import math

import pytest

from standre import GenPareto, InputError, fit_gen_pareto

AS_IF = """segment,model_segment,year,severity_factor,exposure,reporting_threshold
    fire,property,2022,1.5,100,2
    fire,property,2023,1.2,0,9
    fire,property,2024,1.1,100,2
    fire,property,2025,1.0,200,2
    fire,property,2026,1.0,200,"""
LOSSES = """event,year,reporting_year,segment,amount,aep_segment,use
    a,2022,2023,fire,40,property,
    b,2023,2023,fire,30,property,
    c,2024,2024,fire,4,property,
    d,2025,2025,fire,5,property,
    storm,2025,2025,fire,20,property,nat_cat"""
LAYER = "retrocession=[{name: XL, kind: xol, segments: [property], attachment: 10, cover: 30}]"


@pytest.fixture
def small(calculate):
    def case(*overrides, **tables):
        tables = {"as_if": AS_IF, "large_losses": LOSSES} | tables
        return calculate("simple", "ie1.frequency=null", *overrides, **tables)

    return case


def test_the_frequency_has_exposure_ibnyr_and_uplift(small):
    # a is seen with a lag of 1, so against the exposure to 2024; b has none; c is below 5.
    case = small()
    assert case.row("ie1_model")["frequency"] == pytest.approx(1.5 + math.sqrt(1 + 0.25))
    in_scope = case["ie1_scenarios"].query("in_scope")
    assert dict(zip(in_scope["scenario"], in_scope["severity"], strict=True)) == {"a": 60, "d": 5}
    assert case.found("loss_without_exposure", "as_if_losses")[0].key["event"] == "b"


def test_the_proposed_threshold_is_the_largest_as_if_reporting_threshold_with_exposure(small):
    row = small("ie1.segments.property.threshold=null").row("threshold_selections")
    assert (row["value"], row["source"]) == (3, "proposed")


def test_ie1_and_nat_cat_losses_leave_the_aep_history_at_their_historical_amounts(small):
    history = "segment,year,premium,loss_ratio\n" + "".join(
        f"property,{year},100,0.9\n" for year in range(2022, 2026)
    )
    benchmark = small(aep_history=history).row("aep_benchmark")
    assert benchmark["loss_ratio"] == pytest.approx((0.5 + 0.9 + 0.9 + 0.65) / 4)
    with pytest.raises(InputError, match="less than the 40"):
        small(aep_history=history.replace("2022,100", "2022,10"))["aep_benchmark"]


def test_both_severities_are_reported_and_the_basis_picks_one(small):
    for basis, severity in {"gross": 60, "netgross": 30}.items():
        row = small(LAYER, f"ie1.basis={basis}").row("ie1_scenarios", scenario="a")
        assert row[["severity", "gross", "net"]].tolist() == [severity, 60, 30]


def test_on_the_netgross_basis_the_reporting_threshold_is_netgross(small):
    case = small(LAYER.replace("10", "2.5"), "ie1.basis=netgross")
    assert case.row("ie1_thresholds")["reporting_threshold"] == 2.5 * 1.0001  # Within the layer.


def test_other_scenarios_beyond_the_frequency_are_refused(small):
    often = "scenario,component,return_period,segment,gross,net\nmine,IE1,0.25,property,9,"
    with pytest.raises(InputError, match=r"§6\.7\.2"):
        small(scenarios=often)["ie1_scenarios"]


def test_no_loss_above_the_threshold_gives_no_frequency_and_says_so(small):
    case = small("ie1.segments.property={aep_segment: property, threshold: 99}")
    assert case.row("ie1_model")["frequency"] == 0
    assert "Lower the threshold" in case.found("segment_never_hit", "ie1_model")[0].message
    assert case.row("risk", scope="IE1")["es"] == 0


def test_a_frequency_without_scenarios_needs_selected_alphas(calculate):
    with pytest.raises(InputError, match="nothing can be fitted"):
        calculate("simple", "ie1.segments.property.alpha_tail=null")["ie1_model"]


def test_a_fit_on_few_scenarios_or_on_a_bound_is_a_warning(small):
    case = small("ie1.segments.property={aep_segment: property, threshold: 5}")
    assert case.found("few_scenarios", "ie1_model")
    assert case.found("fit_on_bound", "ie1_model")


def test_each_segment_is_fitted_to_the_scenarios_that_reach_its_threshold(calculate):
    case = calculate("worked", "ie1.segments.damage={aep_segment: property, threshold: 4}")
    parts = case["ie1_severities"].query("model_segment == 'damage'")
    expected = fit_gen_pareto(parts["severity"], 4, parts["frequency"])
    row = case.row("ie1_model", model_segment="damage")
    assert row[["alpha_initial", "alpha_tail"]].tolist() == pytest.approx(
        [expected.alpha_initial, expected.alpha_tail], rel=1e-5
    )


def test_the_exceedance_table_holds_both_curves(small):
    case = small()
    frequency = case.row("ie1_model")["frequency"]
    row = case.row("exceedance", component="IE1", amount=60)
    assert row["scenario_frequency"] == pytest.approx(frequency / 1.5)
    assert row["model_frequency"] == pytest.approx(
        frequency * (1 + 1.3 / 1.8 * 11) ** -1.8, rel=1e-4
    )


@pytest.mark.parametrize(("use", "curve"), [("segment_only", "motor"), ("total_only", "all")])
def test_an_incomplete_loss_enters_one_curve_and_no_frequency(calculate, use, curve):
    def extended(text):
        rows = [f"{row}," for row in text.splitlines()]
        return "\n".join([rows[0] + "use", *rows[1:], f"extra,2025,2025,motor,1000,{use}"])

    case = calculate("worked", large_losses=extended)
    assert case.row("ie1_frequency", item="frequency")["value"] == pytest.approx(9.626860833)
    assert case["exceedance"].query("amount > 1000")["model_segment"].tolist() == [curve]
    assert case.found("incomplete_losses", "exceedance")


def test_groups_that_an_event_spans_are_refused(calculate):
    with pytest.raises(InputError, match="more than one group"):
        calculate("worked", "ie1.co_occurrence.groups=[[damage, interruption], [motor]]")[
            "co_occurrence"
        ]


def test_an_adjusted_co_occurrence_reaches_the_analysis(calculate):
    change = "ie1.co_occurrence.adjustments=[{segments: [motor, damage], probability: 0.05}]"
    pair = calculate("worked", change).row(
        "co_occurrence_pairs", segment_a="damage", segment_b="motor"
    )
    assert pair["frequency"] == pytest.approx(0.05 * 9.626860833)


def test_a_trend_left_by_the_as_if_adjustment_is_a_warning(calculate):
    def overstated(text):
        rows = [row.split(",") for row in text.splitlines()]
        for row in rows[1:]:
            row[4] = str(1.4 ** (int(row[2]) - 2015))
        return "\n".join(map(",".join, rows))

    def trending(case):
        return {finding.key["model_segment"] for finding in case.found("trend", "trends")}

    assert "damage" not in trending(calculate("worked"))
    assert "damage" in trending(calculate("worked", as_if=overstated))


def test_alphas_from_a_lower_threshold_give_the_same_tail_above_the_new_one(calculate):
    row = calculate("simple", "ie1.segments.property.alphas_at=2").row("ie1_model")
    old, new = GenPareto(2, 1.3, 1.8), GenPareto(5, row["alpha_initial"], row["alpha_tail"])
    assert new.exceedance(40.0) == pytest.approx(old.exceedance(40.0) / old.exceedance(5.0))
    with pytest.raises(InputError, match="must not lie below"):
        calculate("simple", "ie1.segments.property.alphas_at=6")["ie1_model"]


def test_a_history_net_of_the_layers_loses_only_what_it_holds_of_a_loss(calculate):
    def excluded(cell):
        losses = "event,year,reporting_year,segment,amount,aep_segment,aep_amount\n"
        losses += f"crash,2020,2020,motor,30,US auto,{cell}"
        layer = "{name: XL, kind: xol, segments: [motor], attachment: 10, cover: 50}"
        case = calculate(
            "worked", "ie1.basis=netgross", f"retrocession=[{layer}]", large_losses=losses
        )
        warnings = case.found("gross_exclusion", "aep_exclusions")
        return case.row("aep_exclusions")["amount"], len(warnings)

    assert [excluded(""), excluded(10)] == [(30, 1), (10, 0)]


def test_a_threshold_far_below_the_smallest_scenario_is_a_warning(calculate):
    def warnings(gross):
        scenarios = f"scenario,component,gross\nMTPL,IE1,{gross}"
        return len(calculate("simple", scenarios=scenarios).found("threshold_gap", "ie1_model"))

    assert [warnings(9), warnings(11)] == [0, 1]
