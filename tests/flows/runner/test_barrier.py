"""No model step runs on data that failed the gate, and what waivers and --strict do."""

import pytest

from flows.runner.execute import Request, admit, execute
from flows.runner.tracker import Tracker, Watcher
from standre.errors import InputError
from tasks.pipeline.graph import Graph
from tasks.pipeline.step import step
from tasks.pipeline.store import Store


class Seen(Watcher):
    def __init__(self):
        self.tasks = []

    def task(self, name):
        self.tasks.append(name)


def refusal(space, graph=None, **options):
    """The findings that stop a run, and the tasks that it began."""
    seen, runs = Seen(), Store(space.out).run_ids()
    with pytest.raises(InputError) as refused:
        execute(Request(space.case, space.out, **options), Tracker(seen), graph)
    assert Store(space.out).run_ids() == runs
    return refused.value.findings, seen.tasks


def waive(space, *rules):
    rows = "".join(f"{rule},Appointed actuary,Discussed\n" for rule in rules)
    (space.case / "waivers.csv").write_text(f"rule,name,reason\n{rows}")


def test_bad_data_reach_no_step_by_any_route_and_cannot_be_waived(space):
    space.edit("aep_plan.csv", "US liability", "US liabilities")
    findings, _ = refusal(space)
    assert ("aep_plan.csv", 2, "segment") in {(f.file, f.row, f.column) for f in findings}
    waive(space, *{finding.rule for finding in findings})
    for route in ({}, {"steps": ("cash_flows",)}, {"force": ("sampling",)}):
        assert refusal(space, **route)[1] == ["ingest", "gate"]
    with pytest.raises(InputError):
        admit(Request(space.case, space.out), Tracker())
    assert not list(space.out.glob("cases/*"))


def test_an_edited_verdict_is_not_believed(space):
    space.edit("aep_plan.csv", "US liability", "US liabilities")
    findings, _ = refusal(space)
    for path in space.out.glob("steps/gate/*"):
        path.write_text(path.read_text().replace('"critical"', '"info"'))
    assert refusal(space)[0] == findings


def test_strict_stops_at_the_gates_warnings_then_at_the_steps_until_all_are_waived(space):
    space.edit("aep_plan.csv", "61.194,0.75", "61.194,75")
    findings, tasks = refusal(space, strict=True)
    assert tasks == ["ingest", "gate"]
    rules = {finding.rule for finding in findings}
    waive(space, *rules)
    assert refusal(space, strict=True)[1][-1] not in ("gate", "report")

    table = space.run().table("findings")
    rules |= set(table.loc[table["severity"] == "warning", "rule"])
    waive(space, *rules, "no_such_rule")
    run = space.run(strict=True)
    # Only a strict run adds the plain simulation. The waivers make nothing stale.
    computed = [name for name, step in run.manifest.steps.items() if step.state == "computed"]
    assert computed == ["cross_check"]
    assert {(w.rule, w.name, w.reason) for w in run.manifest.waivers} == {
        (rule, "Appointed actuary", "Discussed") for rule in rules
    }
    table = run.table("findings").set_index("rule")
    assert set(table.loc[table["severity"] == "warning", "waiver_reason"]) == {"Discussed"}
    assert "no_such_rule" in table.loc["unused_waiver", "message"]


def test_a_steps_refusal_names_file_and_row(space):
    @step(reads=["aep_plan"], writes=[])
    def fussy(inputs):
        raise InputError("no.", table="aep_plan", key={"segment": "US auto"}, column="premium")

    (finding,), _ = refusal(space, Graph([fussy]))
    assert str(finding) == "aep_plan.csv, row 3, premium: no."


def test_a_snapshot_runs_as_it_passed_whatever_became_of_the_files(space, first_run):
    snapshot = admit(Request(space.case, space.out), Tracker())
    space.edit("aep_plan.csv", "US liability", "US liabilities")
    run = space.run(snapshot=snapshot, steps=("aep",))
    stored, first = run.manifest.case, first_run.manifest.case
    assert (stored.tables, stored.settings) == (first.tables, first.settings)
    assert "no overrides" in str(refusal(space, snapshot=snapshot, overrides=("company=X",))[0])
    assert "no snapshot" in str(refusal(space, snapshot="../store")[0])


def test_the_gate_compares_with_a_named_earlier_run(space, first_run):
    (finding,), _ = refusal(space, overrides=("gate.compare_with=absent",))
    assert finding.column == "gate.compare_with"
    space.edit("aep_plan.csv", "61.194", "261.194")
    compare = (f"gate.compare_with={first_run.id}",)
    alone = space.run(steps=("discounting",))
    compared = space.run(steps=("discounting",), overrides=compare)
    assert compared.manifest.compared_with == first_run.id
    assert set(compared.table("findings")["rule"]) > set(alone.table("findings")["rule"])
