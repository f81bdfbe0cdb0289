"""`check` knows what a run knows, short of the simulation."""

import shutil

import pytest

from flows.runner.execute import Request, admit, check
from flows.runner.preview import simulating_steps
from flows.runner.tracker import Tracker
from standre.errors import InputError
from tasks.pipeline.graph import model_graph

SECOND = "gate.rule_set=2"
# So few events that the scenarios alone exceed them, which §6.7.2 cannot meet.
TOO_RARE = "ie1.frequency=0.001"


def request(space, *overrides, strict=False):
    return Request(space.case, space.out, overrides, strict=strict)


def test_it_lists_all_that_a_run_finds_before_its_simulation(space, first_run):
    shutil.rmtree(space.out)
    of_run, simulating = first_run.table("findings"), simulating_steps(model_graph())
    expected = of_run[~of_run["step"].isin(simulating)].reset_index(drop=True)
    assert {"missing_scenario", "unconfirmed_proposal"} <= set(expected["rule"])
    assert check(request(space)).table().equals(expected)
    computed = {path.name for path in (space.out / "steps").iterdir()}
    assert not simulating & computed
    assert not {"relief", "nat_cat_curves"} & computed
    assert not (space.out / "runs").exists()


def test_the_steps_warnings_stop_a_strict_check_or_gate_only_from_rule_set_2(space):
    assert check(request(space, strict=True)).barring() == []
    admit(request(space, strict=True), Tracker())
    barring = check(request(space, SECOND, strict=True)).barring()
    assert "missing_scenario" in {finding.rule for finding in barring}
    with pytest.raises(InputError) as refusal:
        admit(request(space, SECOND, strict=True), Tracker())
    assert list(refusal.value.findings) == barring
    assert check(request(space, SECOND)).barring() == []


def test_a_strict_run_lists_the_same_warnings_in_one_pass(space):
    with pytest.raises(InputError) as refusal:
        space.run(overrides=(SECOND,), strict=True)
    assert list(refusal.value.findings) == check(request(space, SECOND, strict=True)).barring()


def test_a_step_that_refuses_holds_up_only_those_that_need_it(space):
    no_rows = "sst={risk_bearing_capital: 900, risks: {market: {distribution: other_risks}}, "
    no_rows += "correlations: [{a: market, b: non_life, correlation: 0.15}]}"
    table = check(request(space, TOO_RARE, no_rows)).table()
    refusing = table.query("severity == 'critical'")["step"].tolist()
    assert refusing == ["scenario_frequencies", "given_risks"]
    for overrides, status, words in (
        ([TOO_RARE], 0, "A run would be refused"),
        ([TOO_RARE, SECOND], 3, "is refused: 1 critical"),
    ):
        outcome = space.standre("check", space.case, *(f"--set={each}" for each in overrides))
        assert (outcome.exit_code, words in outcome.stderr) == (status, True)


def test_it_has_the_findings_of_the_mvm_that_need_no_risk(space):
    table = check(request(space, "mvm.prior_years.best_estimate=5")).table()
    assert table.query("step == 'mvm'")["rule"].tolist() == ["mvm_volume_differs"]


def test_no_step_sees_a_case_that_the_gate_refuses(space):
    space.edit("aep_plan.csv", "US liability", "US liabilities")
    assert set(check(request(space)).table()["step"]) <= {"ingest", "gate"}
