"""What the table challengers promises, against runs that select each challenger."""

from math import hypot
from pathlib import Path

import numpy as np
import pytest

from schemas.settings.challengers import rivals
from standre.challengers.layer_rating import layer_premium
from standre.errors import InputError

STARTUP = Path(__file__).parents[3] / "data" / "startup"
YEARS = "simulation.years=50000"
PRIORS = (
    "challengers={market_alphas: {damage: 2.2, motor: 2.0}, calibration: {frequency_variance: 0.01,"
    " priors: {damage: {frequency: 8, alpha_initial: 1.5, alpha_tail: 2.1}}}}"
)


def with_one_motor_layer_priced(programmes):
    return programmes.replace("4,11,0.4,", "4,11,0.4,0.5")


def used(run, row):
    """The value of a row's parameter in the model that the run aggregates."""
    component, parameter = row.parameter.split(".")
    if component == "programme":
        programme, contract = row.segment.split("/")
        fit = run.row("programme_fits", programme=programme)
        layer = run.row("programmes", programme=programme, contract=contract)
        curve = fit["frequency"], fit["threshold"], fit["alpha_tail"]
        return layer_premium(*curve, attachment=layer["attachment"], cover=layer["cover"])
    if parameter in ("segment_frequency", "hit_frequency"):
        pair = run.row("co_occurrence_pairs", segment_a=row.segment, segment_b=row.segment)
        return pair["frequency"]
    if component != "ie1":
        return run.row("selections", segment=row.segment, parameter=parameter)["value"]
    if row.segment == "all":
        return run["ie1_model"][parameter].iloc[0]
    return run.row("ie1_model", model_segment=row.segment)[parameter]


@pytest.mark.parametrize(
    ("case", "settings", "tables", "challengers"),
    [
        (
            "worked",
            PRIORS,
            {},
            "negative_binomial amended_mean unbiased_alpha credibility_alpha calibration mack",
        ),
        (
            STARTUP,
            "challengers.selected=[amended_mean]",
            {"programmes": with_one_motor_layer_priced},
            "loss_free_segments layer_rating calibration parameter_risk frequency_risk mack",
        ),
    ],
)
def test_selecting_a_challenger_gives_what_the_table_said(
    calculate, case, settings, tables, challengers
):
    base = calculate(case, YEARS, settings, **tables)
    base_risk, already = base.row("risk", scope="total"), base.case.settings.challengers.selected
    for name in challengers.split():
        promised = base["challengers"][base["challengers"]["challenger"] == name]
        selected = ", ".join({name, *already} - rivals(name))
        run = calculate(case, YEARS, settings, f"challengers.selected=[{selected}]", **tables)
        assert len(promised)
        assert not promised["selected"].any()
        for row in promised.itertuples():
            assert used(run, row) == pytest.approx(row.value), row
        risk = run.row("risk", scope="total")
        error = hypot(promised["es_se"].iloc[0], risk["es_se"], base_risk["es_se"])
        assert promised["es"].to_numpy() == pytest.approx(risk["es"], abs=3 * error), name
        assert f"challengers.{name}" in set(run["adjustments"]["adjustment"])


def test_a_selected_challenger_stands_beside_the_standard_and_its_es(calculate):
    standard = calculate("worked", YEARS)
    run = calculate("worked", YEARS, "challengers.selected=[unbiased_alpha]")
    row = run.row(
        "challengers", challenger="unbiased_alpha", parameter="ie1.alpha_tail", segment="damage"
    )
    assert (row["standard"], row["selected"]) == (1.8, True)
    assert row["es"] == run.row("risk", scope="total")["es"]
    assert run.row("challengers", challenger="none")["standard"] == pytest.approx(
        standard.row("risk", scope="total")["es"], rel=0.015
    )


def test_the_start_up_needs_its_challengers(calculate):
    with pytest.raises(InputError, match=r"6\.7\.2"):
        calculate(STARTUP, "challengers.selected=[layer_rating]")["risk"]
    run = calculate(STARTUP, "simulation.years=10000")
    assert run.found("challenger_without_es", "challengers")
    assert run.row("challengers", challenger="amended_mean")["standard"] == 0
    key = {"challenger": "calibration", "parameter": "ie1.alpha_tail", "segment": "fire"}
    assert run.row("challengers", **key)["standard"] == 2.2
    # Any loss at all would lift the standard's frequency above the amended mean.
    coverage = run.row("challengers", challenger="uplift_coverage")["value"]
    assert coverage == pytest.approx(1 - np.exp(-8 / 9), abs=0.005)


def test_without_losses_or_triangles_the_aggregate_model_remains(calculate):
    """One segment, and IE2 without scenarios: only the copula of AER and AEP sets it apart."""
    run = calculate("simple", YEARS, aer_segments=lambda text: text.replace("0.06", "0"))
    (row,) = run["challengers"].itertuples()
    assert row.challenger == "aggregate_model"
    assert row.value == pytest.approx(row.standard, abs=3 * run.row("risk", scope="gross")["es_se"])


def test_a_challenger_with_an_infinite_es_does_not_stop_the_run(calculate):
    losses = "event,year,reporting_year,segment,amount\na,2023,2023,fire,20\nb,2024,2024,fire,30"
    run = calculate(STARTUP, "simulation.years=10000", large_losses=losses)
    row = run.row("challengers", challenger="unbiased_alpha", parameter="ie1.alpha_tail")
    assert row["value"] < 1
    assert np.isnan(row["es"])
    assert any("no finite" in f.message for f in run.found("challenger_without_es", "challengers"))


def test_calendar_year_correlation_stands_beside_the_prescribed_one(calculate):
    run = calculate(
        STARTUP,
        "simulation.years=1000",
        "challengers.calendar_year_sd=0.15",
        aer_segments=lambda text: text.replace("CHF,1,,", "CHF,1,0.15,"),
    )
    row = run.row("challengers", challenger="calendar_year")
    assert row["value"] == pytest.approx(0.5)
    sds = run["aer_parts"].eval("sd * discount_factor").to_numpy()
    assert run.row("aer_model")["sd"] ** 2 == pytest.approx(
        sds @ sds + 2 * row["standard"] * sds.prod()
    )


def test_an_effect_is_split_between_the_challengers_own_component_and_a_refit(calculate):
    years = "simulation.years=10000"
    run = calculate("worked", years, "ie2={}")
    effects = run["challenger_effects"].query("challenger == 'mack'").set_index("component")
    assert list(effects.index) == ["AER", "IE2"]
    assert "proposals follow" in effects["remark"]["IE2"]
    whole = run["challengers"].query("challenger == 'mack'")["es"].iloc[0]
    assert effects["es_change"].sum() == pytest.approx(whole - run.row("risk", scope="total")["es"])

    # With IE2 held at the run's values, the challenger has only its own effect.
    ie2 = run.row("ie2_model")
    held = [f"ie2.{name}={ie2[name]:.12f}" for name in ("threshold", "alpha_initial", "alpha_tail")]
    alone = calculate("worked", years, *held).row("challenger_effects", challenger="mack")
    assert (alone["component"], alone["remark"]) == ("AER", "")
    assert alone["es_change"] == pytest.approx(effects["es_change"]["AER"], rel=1e-6)
