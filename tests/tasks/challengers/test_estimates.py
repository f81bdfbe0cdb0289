"""The challengers' parameters, against figures worked out by hand from the cases."""

from pathlib import Path
from typing import get_args

import numpy as np
import pytest
from pydantic import ValidationError

from schemas.settings.challengers import Challenger, Challengers
from standre.errors import InputError
from tasks.challengers.estimates import METHODS

STARTUP = Path(__file__).parents[3] / "data" / "startup"
# Exposure by year, times the lag factors 0.9 and 0.7, over the current year's.
FIRE_YEARS = (6.5 + 11.7 + 0.9 * 16.6 + 0.7 * 21.4) / 26
MOTOR_YEARS = (3 + 5 + 0.9 * 7 + 0.7 * 9) / 10
FIRES = """event,year,reporting_year,segment,amount
    a,2022,2024,fire,3
    b,2023,2023,fire,5
    c,2025,2025,fire,9
    d,2025,2025,fire,1.5"""


def estimate(case, challenger, parameter, segment="all"):
    key = {"challenger": challenger, "parameter": parameter, "segment": segment}
    return case.row("challenger_estimates", **key)["value"]


def messages(case, rule):
    return " ".join(finding.message for finding in case.found(rule, "challenger_estimates"))


def test_every_challenger_that_can_be_selected_has_a_method():
    assert set(METHODS) == set(get_args(Challenger))


def test_loss_free_frequencies_of_the_segments_and_of_the_company(calculate):
    case = calculate(STARTUP)
    fire, motor = 8 / 9 / FIRE_YEARS, 8 / 9 / MOTOR_YEARS
    for segment, frequency in (("fire", fire), ("motor", motor)):
        added = estimate(case, "loss_free_segments", "ie1.segment_frequency", segment)
        assert added == pytest.approx(frequency)
        pair = case.row("co_occurrence_pairs", segment_a=segment, segment_b=segment)
        assert pair["frequency"] == pytest.approx(frequency)
    assert estimate(case, "amended_mean", "ie1.frequency") == pytest.approx((fire + motor) / 2)


def test_an_own_amending_function_is_used(calculate):
    case = calculate(STARTUP, "challengers.amending_function=[0.75, 1.25]")
    added = estimate(case, "loss_free_segments", "ie1.segment_frequency", "motor")
    assert added == pytest.approx(0.75 / MOTOR_YEARS)


def test_with_three_losses_and_their_own_lags_the_amended_mean_is_the_standards_estimate(calculate):
    case = calculate(STARTUP, "challengers.lag_factors=[]", large_losses=FIRES)
    frequencies = np.array([26 / (6.5 + 11.7), 26 / 56.2, 26 / 56.2])
    assert estimate(case, "amended_mean", "ie1.frequency") == pytest.approx(frequencies.sum())
    assert estimate(case, "negative_binomial", "ie1.frequency_variance") == pytest.approx(
        frequencies.sum() + frequencies @ frequencies
    )


def test_a_loss_free_segment_adds_to_the_variance_of_a_negative_binomial(calculate):
    both = "challengers.selected=[negative_binomial, loss_free_segments, layer_rating]"
    case = calculate(STARTUP, both, large_losses=FIRES)
    model = case.row("ie1_model", model_segment="motor")
    for column in ("frequency", "frequency_variance"):
        alone = estimate(case, "negative_binomial", f"ie1.{column}")
        assert model[column] == pytest.approx(alone + 8 / 9 / MOTOR_YEARS)


def test_alphas_rest_on_the_as_if_losses_that_reach_the_threshold(calculate):
    case = calculate(STARTUP, "challengers.market_alphas={fire: 1.8}", large_losses=FIRES)
    alpha = 2 / np.log(np.array([3 * 1.08, 5 * 1.06, 9 * 1.02]) / 2).sum()
    assert estimate(case, "unbiased_alpha", "ie1.alpha_tail", "fire") == pytest.approx(alpha)
    blended = estimate(case, "credibility_alpha", "ie1.alpha_initial", "fire")
    assert blended == pytest.approx((alpha + 17 * 1.8) / 18)


def test_an_unpriced_layer_gets_the_pareto_price(calculate):
    price = 4 / 3 / 6.4 * 2.5**1.6 * (4**-0.6 - 15**-0.6) / 0.6
    layer = ("programme.expected_loss", "new motor cedant/layer 1")
    assert estimate(calculate(STARTUP), "layer_rating", *layer) == pytest.approx(price)


def test_loss_free_years_lower_a_stated_prior_to_the_posterior_mode(calculate):
    case = calculate(STARTUP)
    frequency = estimate(case, "calibration", "ie1.segment_frequency", "motor")
    assert np.log(frequency / 0.3) == pytest.approx(-frequency * MOTOR_YEARS)
    assert estimate(case, "calibration", "ie1.alpha_initial", "motor") == 1.5


def test_a_prior_that_is_left_out_is_implied_by_the_programmes(calculate):
    case = calculate(STARTUP, "challengers.calibration.frequency_variance=1.0e-9")
    # A loss of 2 takes a cedant's loss of 3 + 2 / 0.5, and of 5 + 2 / 0.4.
    fits = [case.row("programme_fits", programme=p) for p in ("homeowners", "industrial fire")]
    implied = sum(
        fit["frequency"] * (fit["threshold"] / loss) ** fit["alpha_tail"]
        for fit, loss in zip(fits, (7, 10), strict=True)
    )
    frequency = estimate(case, "calibration", "ie1.segment_frequency", "fire")
    assert frequency == pytest.approx(implied, rel=1e-6)
    assert "prior frequency of fire" in messages(case, "implied_prior")


def test_a_vague_prior_leaves_the_experience_with_shared_events_counted_once(calculate):
    priors = ", ".join(f"{name}: {{frequency: 1}}" for name in ("damage", "interruption", "motor"))
    case = calculate(
        "worked",
        f"challengers.calibration={{frequency_variance: 1000000, priors: {{{priors}}}}}",
        # Without lags and growth, both methods are the plain count over the eleven years.
        large_losses=lambda text: "\n".join(
            ",".join([c[0], c[1], c[1] if n else c[2], *c[3:]])
            for n, c in enumerate(line.split(",") for line in text.splitlines())
        ),
        as_if=lambda text: "\n".join(
            ",".join([*c[:4], "1" if n else c[4], *c[5:]])
            for n, c in enumerate(line.split(",") for line in text.splitlines())
        ),
    )
    experience = case.row("ie1_frequency", item="experience")["value"]
    assert estimate(case, "calibration", "ie1.frequency") == pytest.approx(experience, rel=1e-5)


def test_a_segment_without_a_prior_keeps_the_standards_frequency_with_its_uplift(calculate):
    case = calculate(
        STARTUP,
        "challengers.calibration={frequency_variance: 1.0e-9, priors: {fire: {frequency: 2}}}",
        "challengers.selected=[]",
        large_losses=f"{FIRES}\nm,2023,2023,motor,9\nn,2024,2024,motor,8",
    )
    scenarios = case["experience_scenarios"].query("in_scope")
    weights = scenarios["frequency"].to_numpy()
    motor = scenarios.query("model_segment == 'motor'")["frequency"].sum()
    uplifted = motor * (1 + np.sqrt(weights @ weights) / weights.sum())
    assert uplifted > 1.3 * motor > 0
    assert estimate(case, "calibration", "ie1.frequency") == pytest.approx(2 + uplifted, rel=1e-6)


@pytest.mark.parametrize("firm", [(6, 0.5, 1), (0.5, 3, 9), (2, 2, 0.01)])
def test_firm_priors_are_the_frequencies_with_which_the_segments_are_simulated(calculate, firm):
    priors = dict(zip(("damage", "interruption", "motor"), firm, strict=True))
    stated = ", ".join(f"{name}: {{frequency: {value}}}" for name, value in priors.items())
    case = calculate(
        "worked",
        f"challengers.calibration={{frequency_variance: 1.0e-9, priors: {{{stated}}}}}",
        "challengers.selected=[calibration]",
    )
    patterns, frequency = case["co_occurrence"], case["ie1_model"]["frequency"].iloc[0]
    for name, prior in priors.items():
        chance = patterns["posterior"][patterns["segments"].str.contains(name)].sum()
        assert frequency * chance == pytest.approx(prior, rel=1e-5)


def test_under_three_losses_the_credibility_alpha_is_the_markets(calculate):
    case = calculate(STARTUP, "challengers.market_alphas={fire: 1.7, motor: 2.4}")
    assert estimate(case, "credibility_alpha", "ie1.alpha_tail", "motor") == 2.4


def test_a_trend_in_the_counts_is_carried_to_the_current_year(calculate):
    late = "event,year,reporting_year,segment,amount\n" + "\n".join(
        f"{name},2025,2025,motor,4" for name in "abcde"
    )
    flat, rising = (
        estimate(calculate(STARTUP, *more, large_losses=late), "calibration", "ie1.frequency")
        for more in ([], ["challengers.calibration.trend_variance=0.1"])
    )
    assert rising > 1.5 * flat


def test_parameter_risk_adds_to_the_fluctuation_of_the_planned_claims(calculate):
    premiums, ratios = np.array([6, 11, 16, 21]), np.array([0.61, 0.71, 0.54, 0.63])
    shares = premiums / premiums.sum()
    c = 3 / 4 / (shares @ (1 - shares))
    variance = c * (4 / 3 * shares @ (ratios / (shares @ ratios) - 1) ** 2 - 4 * 10 / 3725)
    sd = estimate(calculate(STARTUP), "parameter_risk", "aep.loss_ratio_sd", "property")
    assert variance > 0
    assert sd == pytest.approx(0.62 * np.sqrt(variance + 10 / 1750))


def test_a_negative_variance_is_floored_with_a_finding(calculate):
    counts = "segment,year,claims,risks\nproperty,2024,100,10\nproperty,2025,210,21"
    case = calculate(STARTUP, claim_counts=counts)
    sd = estimate(case, "frequency_risk", "aep.loss_ratio_sd", "property")
    assert sd == pytest.approx(0.62 * np.sqrt(10 / 260))
    assert "frequency_risk estimates" in messages(case, "variance_floored")


def test_the_claim_size_cv_is_extrapolated_from_the_listed_claims(calculate):
    valuations = {(2024, 0): (1, 2, 3), (2024, 1): (0, 2, 4), (2025, 0): (3, 4, 5)}
    sizes = "segment,year,development,claim,size\n" + "\n".join(
        f"property,{year},{development},{claim},{size}"
        for (year, development), amounts in valuations.items()
        for claim, size in enumerate(amounts)
    )
    listed = calculate(STARTUP, "challengers.claim_cvs={}", claim_sizes=sizes)
    stated = calculate(STARTUP, "challengers.claim_cvs={property: 0.75}")
    key = ("parameter_risk", "aep.loss_ratio_sd", "property")
    assert estimate(listed, *key) == pytest.approx(estimate(stated, *key))


def test_reserve_errors_agree_with_the_benchmark(calculate):
    case = calculate("worked")
    for benchmark in case["aer_benchmark"].itertuples():
        errors = case["reserve_errors"].query("segment == @benchmark.segment").set_index("origin")
        total = errors.loc["all"]
        assert total["one_year_sd"] == pytest.approx(benchmark.one_year_sd)
        assert errors["reserve"].drop("all").sum() == pytest.approx(benchmark.reserve)
        cv = estimate(case, "mack", "aer.cv", benchmark.segment)
        assert cv == pytest.approx(total["ultimate_sd"] / benchmark.reserve)


def test_without_data_each_challenger_says_what_it_needs(calculate):
    case = calculate("simple")
    findings = case.found("challenger_needs", "challenger_estimates")
    assert [finding.message.split()[0] for finding in findings] == list(METHODS)
    assert all("needs" in f.message and f.severity == "info" for f in findings)


@pytest.mark.parametrize("challenger", METHODS)
def test_selecting_one_without_data_is_refused(calculate, challenger):
    with pytest.raises(InputError, match=f"challengers.selected: {challenger} is selected .*needs"):
        calculate("simple", f"challengers.selected=[{challenger}]")["selected_parameters"]


def test_a_segment_that_a_selected_challenger_cannot_reach_is_a_warning(calculate):
    case = calculate(STARTUP, "challengers.selected=[mack]")
    (finding,) = [f for f in case.found("challenger_needs", "reserve_errors") if "mack" in str(f)]
    assert finding.severity == "warning"
    assert "motor" in finding.message


def test_inputs_that_match_nothing_are_reported(calculate):
    case = calculate(
        STARTUP,
        "challengers.market_alphas={fyre: 2}",
        layer_experience=lambda text: text + "homeowners,2,0,5,1.5,",
        claim_counts=lambda text: text + "propperty,2025,10,\nproperty,2031,10,",
    )
    reported = messages(case, "no_effect")
    assert all(name in reported for name in ("fyre", "homeowners", "propperty", "2031"))


@pytest.mark.parametrize(
    ("settings", "reason"),
    [
        ({"selected": ["calibration", "amended_mean"]}, "exclude each other"),
        ({"amending_function": [0.2]}, "not admissible"),
        ({"amending_function": "max4"}, "Choose from"),
        ({"lag_factors": [1, 0.5]}, "latest year"),
        ({"calibration": {"priors": {"fire": {"alpha_tail": 2}}}}, "both"),
    ],
)
def test_contradictory_settings_are_refused(settings, reason):
    with pytest.raises(ValidationError, match=reason):
        Challengers(**settings)
