"""Each effect in the registers is the difference between two runs."""

import math

import pytest

from flows.headline import totals
from flows.runner.tracker import Watcher
from standre_app.pack.adjustments import ALL, adjustment_effects
from standre_app.pack.analysis import analyse
from tasks.pipeline.step import Resources
from tasks.report.contents import Contents

pytestmark = pytest.mark.xdist_group("pack")

ADJUSTED = {
    "ie1.frequency": "ie1.frequency=12",
    "ie2.frequency": "ie2.frequency=0.4",
    "ie2.cap": "ie2.cap=90",
    "ie1.segments.damage.cap": "ie1.segments.damage.cap=200",
    "mvm.prior_years.risk_intensity": "mvm.prior_years.risk_intensity=0.5",
}


def effects_of(run):
    return adjustment_effects(Contents(run), Resources(1), Watcher())


def assert_between(effect, adjusted, standard):
    expected = [totals(adjusted)[item] - totals(standard)[item] for item in ("es", "mvm")]
    assert any(expected)
    assert [effect.es, effect.mvm] == pytest.approx(expected, rel=1e-9)


def test_each_adjusted_setting_against_a_run_without_it(filed):
    run = filed("worked", *ADJUSTED.values())
    effects = effects_of(run)
    assert set(effects) == {*ADJUSTED, ALL}
    for name in ADJUSTED:
        others = (setting for each, setting in ADJUSTED.items() if each != name)
        assert_between(effects[name], run, filed("worked", *others))
    assert_between(effects[ALL], run, filed("worked"))


def test_a_selected_challenger_against_a_run_without_it(filed):
    run = filed("worked", "challengers.selected=[negative_binomial]")
    assert_between(effects_of(run)["challengers.negative_binomial"], run, filed("worked"))


def test_a_changed_scenario_against_the_prescribed_one(filed):
    run = filed("worked", "scenarios.inflation.return_period=400")
    assert_between(effects_of(run)["scenarios.INFL_A"], run, filed("worked"))


def test_lowered_correlations_against_the_prescribed_ones(filed):
    rows = "component,segment_a,segment_b,correlation\nAER,US auto,US liability,0\n"
    rows += "AER,US auto QS,US liability,0\nAER,small books,US liability,0\n"
    run = filed("worked", correlations=lambda text: rows)
    assert_between(effects_of(run)["correlations.AER"], run, filed("worked"))


def test_a_model_that_needs_its_adjustment_has_a_reason_in_place_of_an_effect(filed):
    effect = effects_of(filed("worked", "ie2.cap=90", "ie2.alpha_tail=0.9"))["ie2.cap"]
    assert math.isnan(effect.es)
    assert "alpha" in effect.refusal


def test_a_judgement_against_runs_with_the_proposal_and_with_a_worse_value(filed):
    run = filed("worked")
    found = analyse(Contents(run), None, Resources(1), Watcher())
    chosen = run.table("selections").query("segment == 'motor' and parameter == 'alpha_initial'")
    effect = next(
        e for e in found.judgements if (e.segment, e.parameter) == ("motor", "alpha_initial")
    )
    proposed, worse = (
        totals(filed("worked", f"ie1.segments.motor.alpha_initial={value}"))["es"]
        for value in (chosen["proposal"].item(), 0.9 * effect.value)
    )
    # The register draws fewer batches than a run, so the two agree within their sampling errors.
    assert effect.against_proposal == pytest.approx(totals(run)["es"] - proposed, rel=0.3)
    assert effect.if_worse == pytest.approx(worse - totals(run)["es"], rel=0.3)
    assert 0 < effect.evidence.error < 1
    assert not found.caveats
