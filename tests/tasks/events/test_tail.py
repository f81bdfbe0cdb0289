"""The warning on a severity that lies below its scenarios, and the fit to their curve."""

import pytest

HEADER = "scenario,component,return_period,segment,gross,net\n"
IE2 = HEADER + "a,IE2,20,,,400\nb,IE2,50,,,2000"


def warnings(case):
    return {f.column: f.message for f in case.found("tail_below_scenarios", "severity_fits")}


def test_a_loss_of_the_last_ten_years_must_not_be_a_thousand_year_event(calculate):
    case = calculate("underwriting_year")
    message = warnings(case)["ie1.segments.property"]
    # 84.84 × 1.219 less 70% of the layer's 14, under the Gen Pareto of §6.14.2.1.
    chance = (1 + (93.62 - 2.5) / (2.5 * 2.6 / 1.6)) ** -2.6
    years = 1 / (case.row("ie1_model")["frequency"] * chance)
    assert (
        f"the 93.62 of “fire 2016-1” once in 7.7 years, the model once in {years:,.0f}" in message
    )
    assert years > 1000


@pytest.mark.parametrize(("alpha", "short"), [(1.2, False), (2.5, True)])
def test_ie2_is_held_against_its_stated_scenarios(calculate, alpha, short):
    ie2 = f"ie2={{threshold: 400, alpha_initial: {alpha - 0.5}, alpha_tail: {alpha}}}"
    case = calculate("simple", ie2, scenarios=IE2)
    assert ("“b” once in 50 years" in warnings(case).get("ie2", "")) == short


def test_the_curve_fit_is_shown_and_is_used_only_when_it_is_selected(calculate):
    for fit in ("likelihood", "curve"):
        case = calculate(
            "worked",
            f"ie1.segments.motor={{aep_segment: casualty, threshold: 4.2, fit: {fit}}}",
            scenarios=lambda text: text.strip() + "\npile-up,IE1,50,motor,60,",
        )
        fits = case["severity_fits"].query("model_segment == 'motor'").set_index("method")
        assert fits["alpha_tail"]["model"] == fits["alpha_tail"][fit]
        assert list(fits["falls_short"]) == [fit == "likelihood", True, False]
        assert ("ie1.segments.motor" in warnings(case)) == (fit == "likelihood")


def test_the_open_alpha_is_fitted_to_the_curve_beside_a_selected_one(calculate):
    case = calculate("simple", "ie2={threshold: 400, alpha_tail: 3, fit: curve}", scenarios=IE2)
    # The second scenario is reached by 2/7 of the events.
    assert case.row("ie2_model")["alpha_initial"] == pytest.approx(3 * (3.5 ** (1 / 3) - 1) / 4)


def test_whole_events_share_the_warning_of_the_segment_that_explains_them(calculate):
    case = calculate("worked", scenarios=lambda text: text.strip() + "\nblast,IE1,50,damage,900,")
    found = warnings(case)
    assert "Whole events fall short too" in found["ie1.segments.damage"]
    assert "ie1.co_occurrence" not in found


def test_whole_events_can_fall_short_where_no_segment_does(calculate):
    heavy = [
        f"ie1.segments.{name}.{alpha}=1.3"
        for name in ("damage", "interruption", "motor")
        for alpha in ("alpha_initial", "alpha_tail")
    ]
    total = "\nunsplit,2020,2020,{},20000"

    def with_total(text):
        lines = text.strip().splitlines()
        blanks = "," * (lines[0].count(",") - 4)
        rows = [lines[0] + ",use", *(line + "," for line in lines[1:])]
        return "\n".join(rows) + total.format(lines[1].split(",")[3]) + blanks + ",total_only"

    found = warnings(calculate("worked", *heavy, large_losses=with_total))
    assert "“unsplit”" in found["ie1.co_occurrence"]
    assert not [column for column in found if column.startswith("ie1.segments")]


def test_a_scenario_that_is_small_beside_the_attritional_risk_is_ignored(calculate):
    tiny = HEADER + "a,IE2,20,,,0.04\nb,IE2,50,,,0.2"
    ie2 = "ie2={threshold: 0.04, alpha_initial: 2, alpha_tail: 2.5}"
    no_inflation = ["scenarios.inflation={aer_factor: 0, aep_factor: 0}"]
    assert "ie2" not in warnings(calculate("simple", ie2, *no_inflation, scenarios=tiny))
