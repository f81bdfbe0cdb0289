"""Each effect in the registers is the difference between two runs."""

import io
import math
from dataclasses import replace

import pandas as pd
import pytest

from flows.headline import totals
from flows.runner.tracker import Watcher
from standre.aggregation.engine import simulate
from standre.aggregation.model import Model
from standre_app.pack.adjustments import ALL, adjustment_effects
from standre_app.pack.analysis import analyse
from standre_app.pack.joint_moves import joint_moves
from tasks.aggregation.model import MODEL_TABLES, model_of
from tasks.pipeline.step import Inputs, Resources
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


def test_own_shares_of_the_hailstorm_against_the_prescribed_ones(filed):
    def with_shares(text):
        table = pd.read_csv(io.StringIO(text))
        table.loc[table["scenario"] == "HAIL", "loss_share"] = 0.5
        return table.to_csv(index=False)

    run = filed("example", scenario_programmes=with_shares)
    assert_between(effects_of(run)["scenarios.HAIL"], run, filed("example"))


def test_an_inward_treaty_against_a_run_without_it(filed):
    layer = "{name: clash, kind: xol, segments: [motor], attachment: 5, cover: 20}"
    run = filed("worked", f"inward=[{layer}]")
    assert_between(effects_of(run)["inward"], run, filed("worked"))


def test_lowered_correlations_against_the_prescribed_ones(filed):
    rows = "component,segment_a,segment_b,correlation\nAER,US auto,US liability,0\n"
    rows += "AER,US auto QS,US liability,0\nAER,small books,US liability,0\n"
    run = filed("worked", correlations=lambda text: rows)
    assert_between(effects_of(run)["correlations.AER"], run, filed("worked"))


def test_an_effect_needs_no_run_that_the_case_compares_with(filed):
    """A rolled case names last year's run, which its bundle does not hold."""
    contents = Contents(filed("worked", "ie2.cap=90"))
    case = contents.run.case
    gate = case.settings.gate.model_copy(update={"compare_with": "20250101-000000-9999"})
    contents.run.__dict__["case"] = replace(
        case, settings=case.settings.model_copy(update={"gate": gate})
    )
    effects = adjustment_effects(contents, Resources(1), Watcher())
    assert_between(effects["ie2.cap"], contents.run, filed("worked"))


def test_a_model_that_needs_its_adjustment_has_a_reason_in_place_of_an_effect(filed):
    effect = effects_of(filed("worked", "ie2.cap=90", "ie2.alpha_tail=0.9"))["ie2.cap"]
    assert math.isnan(effect.es)
    assert "alpha" in effect.refusal


def analysed(run):
    return analyse(Contents(run), None, Resources(1), Watcher())


def test_a_case_that_today_s_gate_refuses_has_a_reservation(filed):
    run = filed("worked")
    plan = run.case.tables["aep_plan"]
    tables = {**run.case.tables, "aep_plan": plan.assign(premium=-plan["premium"])}
    run.__dict__["case"] = replace(run.case, tables=tables)
    (caveat,) = analysed(run).caveats
    assert "refuses the run's case" in caveat
    assert "premium" in caveat


def test_a_selected_alpha_against_a_run_that_fits_both(filed):
    """The other alpha was fitted beside the selection, so it must not stay as it is."""
    fitted = ("ie1.segments.damage.alpha_initial=null", "ie1.segments.damage.fit=curve")
    run = filed("worked", *fitted)
    (effect,) = (
        e for e in analysed(run).judgements if (e.segment, e.parameter) == ("damage", "alpha_tail")
    )
    proposed = totals(filed("worked", *fitted, "ie1.segments.damage.alpha_tail=null"))["es"]
    assert effect.against_proposal == pytest.approx(totals(run)["es"] - proposed, rel=0.05)


def times(*columns):
    def edit(text):
        table = pd.read_csv(io.StringIO(text))
        return table.assign(**{name: 1.1 * table[name] for name in columns}).to_csv(index=False)

    return edit


def test_a_whole_component_against_the_model_of_an_edited_case(filed):
    def model(run):
        tables = {name: run.table(name) for name in MODEL_TABLES if name in run.tables}
        return model_of(Inputs({**run.case.tables, **tables}, run.case.settings))

    def selected(parameter):
        used = run.table("selections").query("parameter == @parameter").set_index("segment")

        def edit(text):
            table = pd.read_csv(io.StringIO(text))
            table[parameter] = 1.1 * table["segment"].map(used["value"])
            return table.to_csv(index=False)

        return edit

    run = filed("example")
    moves = joint_moves(model(run), 1.1)
    edited = model(
        filed(
            "example",
            "nat_cat.segments.earthquake.threshold=11",
            "nat_cat.segments.earthquake.cap=198",
            aer_segments=selected("cv"),
            aep_segments=selected("loss_ratio_sd"),
            event_losses=times("amount", "sd", "max_loss"),
        )
    )
    assert moves["AER"]().aer.sd == pytest.approx(edited.aer.sd)
    for name, segment in moves["AEP"]().aep.segments.items():
        assert segment.sd == pytest.approx(edited.aep.segments[name].sd)
    dearer, expected = (
        simulate(Model(nat_cat=each.nat_cat), years=2000).risk["total"].es
        for each in (moves["NE"](), edited)
    )
    assert dearer == pytest.approx(expected)


def test_a_judgement_against_runs_with_the_proposal_and_with_a_worse_value(filed):
    run = filed("worked")
    found = analysed(run)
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
    assert found.joint["AER"] > max(e.if_worse for e in found.judgements if e.component == "AER")
