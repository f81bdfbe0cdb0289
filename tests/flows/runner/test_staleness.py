"""Which steps an edit makes stale, on the real steps, and that `status` says so beforehand."""

import csv
import json
import os
import random
import shutil
from pathlib import Path

import pandas as pd
import pytest
import yaml

from flows.runner import keys
from flows.runner.compute import evaluate
from flows.runner.execute import Request, read
from flows.runner.status import status
from flows.runner.verify import verify
from schemas.reading.all_tables import read_all_tables
from schemas.reading.case import read_case
from standre.errors import InputError
from tasks.pipeline import readings
from tasks.pipeline.graph import model_graph
from tasks.pipeline.store import Store

ROOT = Path(__file__).parents[3]
ATTRITIONAL = {"discounting", "aer_benchmark", "aep_benchmark", "aer", "aep"}


@pytest.fixture(autouse=True)
def short_report(monkeypatch, first_run):
    """Drawing the report would take most of each run's time, and no key depends on it."""

    def publish(run, folder):
        (folder / "report.html").write_text(run.id)
        return folder / "report.html"

    monkeypatch.setattr("tasks.report.publish.publish", publish)


def foretold(space, *overrides):
    return status(read_case(space.case, overrides), Store(space.out), model_graph())


def having(states, *wanted):
    return {name for name, each in states.items() if each.state in wanted}


def rerun(space, *overrides):
    """The steps that a run computes, which must be as `status` foretold."""
    states = foretold(space, *overrides)
    computed = having(space.run(overrides=overrides).manifest.steps, "computed")
    assert having(states, "stale") <= computed <= having(states, "stale", "waiting")
    return computed


def rewrite(path, change):
    with path.open(newline="", encoding="utf-8") as file:
        header, *rows = csv.reader(file)
    change(header, rows)
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([header, *rows])


def test_an_empty_store_has_only_stale_steps_and_status_does_not_create_it(space):
    shutil.rmtree(space.out)
    assert having(foretold(space), "stale") == set(model_graph().steps)
    assert not space.out.exists()


def test_editing_the_balance_sheet_reruns_no_sampling(space):
    space.edit("balance_sheet.csv", "529", "530")
    assert foretold(space)["cash_flows"].reason == "changed: table balance_sheet"
    computed = rerun(space)
    assert "cash_flows" in computed
    assert not computed & {"sampling", *ATTRITIONAL}


def test_changing_a_treaty_on_the_gross_basis_reruns_no_attritional_calibration(space):
    space.edit("case.yaml", "attachment: 10", "attachment: 12")
    assert "retrocession.risk XL 1.attachment (10.0 -> 12.0)" in foretold(space)["sampling"].reason
    computed = rerun(space)
    assert "sampling" in computed
    assert not computed & {"programme_fits", "challengers", *ATTRITIONAL}


def test_a_step_that_reproduces_its_tables_leaves_their_readers_cached(space):
    space.edit("yield_curves.csv", "CHF,1,", "NOK,1,0.01\nCHF,1,")
    assert foretold(space)["aer"].state == "waiting"
    computed = rerun(space)
    assert "discounting" in computed
    assert not computed & {"aer", "aep", "sampling"}


def test_row_order_comments_file_format_and_place_rerun_no_calculation(space, first_run):
    def shuffled_with_comments(header, rows):
        random.Random(1).shuffle(rows)
        header.append("rationale")
        for row in rows:
            row.append("as agreed")

    for path in space.case.glob("*.csv"):
        rewrite(path, shuffled_with_comments)
    pd.read_csv(space.case / "fx_rates.csv").to_parquet(space.case / "fx_rates.parquet")
    (space.case / "fx_rates.csv").unlink()
    motor = (
        "    motor: {aep_segment: casualty, threshold: 4.2, alpha_initial: 3.5, alpha_tail: 2.6}\n"
    )
    space.edit("case.yaml", motor, "")
    space.edit("case.yaml", "    damage:", f"    # first for once\n{motor}    damage:")
    space.edit("case.yaml", "ie2: {", "ie2: {rationale: prudent, ")
    space.case = space.case.rename(space.folder / "moved case")
    space.out = space.out.rename(space.folder / "moved out")

    assert having(foretold(space), "fresh") == set(model_graph().steps)
    run = space.run()
    assert not having(run.manifest.steps, "computed")
    assert run.manifest.gate_key == first_run.manifest.gate_key
    # What plays no part in a key is nevertheless that of this run.
    assert set(run.table("triangles")["rationale"]) == {"as agreed"}
    assert "prudent" in run.case.rationales.values()
    before, after = first_run.table("findings"), run.table("findings")
    on_rationales = before["step"] == "calibrated_model"
    assert set(before["message"][~on_rationales]) <= set(after["message"])
    assert before["row"].tolist() != after["row"].tolist()


def test_reordering_the_treaties_reruns_nothing_and_findings_follow_their_treaty(space):
    def place(run):
        findings = run.table("findings").set_index("rule")
        return findings.loc["threshold_above_attachment", "column"]

    space.edit("case.yaml", "attachment: 10", "attachment: 3")
    assert place(space.run()) == "retrocession.0.attachment"
    settings = yaml.safe_load((space.case / "case.yaml").read_text(encoding="utf-8"))
    settings["retrocession"].reverse()
    (space.case / "case.yaml").write_text(yaml.safe_dump(settings), encoding="utf-8")
    run = space.run()
    assert not having(run.manifest.steps, "computed")
    assert (place(run), verify(run).faults) == ("retrocession.3.attachment", [])


def test_going_back_to_an_earlier_input_finds_the_earlier_artefacts(space):
    assert {"ie2_model", "sampling"} <= rerun(space, "ie2.alpha_tail=2.2")
    assert having(foretold(space), "fresh") == set(model_graph().steps)
    assert rerun(space) == set()


def test_tables_are_read_again_only_if_their_files_or_a_setting_for_them_changed(
    space, monkeypatch
):
    def is_read(*overrides):
        calls.clear()
        case = read(Request(space.case, space.out, overrides), Store(space.out)).case
        whole = read_case(space.case, overrides)
        assert (case.settings, case.findings) == (whole.settings, whole.findings)
        for name, table in whole.tables.items():
            pd.testing.assert_frame_equal(case.tables[name], table, check_exact=True, obj=name)
        return bool(calls)

    calls = []
    monkeypatch.setattr(
        readings, "read_all_tables", lambda *given: calls.append(1) or read_all_tables(*given)
    )
    space.edit("aep_plan.csv", "\nUS liability,", "\nus  Liability,")
    assert is_read()
    assert "spelling" in set(space.run(steps=("treaty_rates",)).table("findings")["rule"])
    space.edit("case.yaml", "attachment: 10", "attachment: 12")
    assert not is_read("ie2.alpha_tail=2.2")
    assert is_read("amounts_in=thousands")
    assert is_read("ie1.segments.Other={aep_segment: casualty}")
    for path in space.out.glob("artefacts/ingest/*/as_if.parquet"):
        path.write_bytes(b"damaged")
    assert is_read()


def test_a_step_runs_alone_with_its_stale_ancestors(space):
    run = space.run(steps=("calibrated_model",), overrides=("ie2.alpha_tail=2.2",))
    assert having(run.manifest.steps, "computed") == {"ie2_model", "calibrated_model"}
    assert "sampling" not in run.manifest.steps
    assert run.report is None
    assert foretold(space, "ie2.alpha_tail=2.2")["sampling"].reason == "changed: table ie2_model"


def test_a_forced_step_is_computed_and_what_follows_stays_cached(space):
    assert having(space.run(force=("aer",)).manifest.steps, "computed") == {"aer"}


@pytest.mark.parametrize("option", ["steps", "force"])
def test_a_mistyped_step_is_refused_with_the_nearest(space, option):
    with pytest.raises(InputError, match="Did you mean sampling"):
        space.run(**{option: ("samplng",)})


def test_another_version_of_numpy_makes_every_step_stale(space, monkeypatch):
    installed = keys.versions(*keys.NUMERICAL)
    monkeypatch.setattr(keys, "versions", lambda *names: installed | {"numpy": "9.9"})
    assert {each.reason for each in foretold(space).values()} == {"changed: version of numpy"}


def test_changed_code_makes_the_steps_that_reach_it_stale_and_a_comment_does_not(space):
    copy = space.folder / "source"
    for package in ("standre_app", "flows", "tasks", "schemas", "standre"):
        shutil.copytree(ROOT / package, copy / package)

    def reasons_after(file, addition):
        with (copy / file).open("a", encoding="utf-8") as source:
            source.write(addition)
        env = os.environ | {"PYTHONPATH": str(copy)}
        printed, errors = space.start("status", space.case, "--json", env=env).communicate()
        assert printed, errors
        steps = json.loads(printed)["steps"]
        return {name: step["reason"] for name, step in steps.items() if step["state"] == "stale"}

    with (copy / "standre/prescribed/2022.toml").open("a", encoding="utf-8") as figures:
        figures.write("\n# a comment\n")
    assert reasons_after("standre/errors.py", '\n# a comment\n"""A docstring."""\n') == {}
    stale = reasons_after("standre/balance_sheet/mvm.py", "\ndef outstanding(x):\n    return x\n")
    assert stale["mvm"] == "changed: code standre.balance_sheet.mvm"
    assert not stale.keys() & {"sampling", *ATTRITIONAL}
    stale = reasons_after("standre/prescribed/2022.toml", "\n[impact_factors.X]\nMotor = 0.5\n")
    assert stale["aer"] == "changed: code prescribed figures"


SCALED = [
    ("aep_history", "loss_ratio"),
    ("aep_plan", "premium"),
    ("aer_history", "prior_ultimate"),
    ("aer_reserves", "best_estimate"),
    ("as_if", "exposure"),
    ("balance_sheet", "amount"),
    ("large_losses", "amount"),
    ("scenarios", "gross"),
    ("yield_curves", "rate"),
]
SETTINGS = {
    "simulation.seed": (1, 2),
    "expected_result": (20, 25),
    "ie2.alpha_tail": (2.4, 2.1),
    "ie1.segments.motor.alpha_initial": (3.5, 3.0),
    "ie1.segments.damage.threshold": (4.0, 4.5),
    "ie1.basis": ("gross", "netgross"),
    "retrocession.0.cover": (15, 14),
    "retrocession.2.share": (0.2, 0.3),
    "scenarios.inflation.both": ("false", "true"),
    "mvm.cost_of_capital": (0.06, 0.05),
}


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_after_random_edits_the_cached_result_is_that_of_a_run_from_scratch(space, seed):
    rng = random.Random(seed)
    original = shutil.copytree(space.case, space.folder / "original")
    overrides = {}

    def scale():
        table, column = rng.choice(SCALED)

        def change(header, rows):
            at = header.index(column)
            row = rng.choice([row for row in rows if row[at]])
            row[at] = repr(float(row[at]) * rng.uniform(1.0, 1.1))

        rewrite(space.case / f"{table}.csv", change)

    def shuffle():
        rewrite(space.case / f"{rng.choice(SCALED)[0]}.csv", lambda _, rows: rng.shuffle(rows))

    def override():
        name = rng.choice(sorted(SETTINGS))
        overrides[name] = rng.choice(SETTINGS[name])

    def go_back():
        shutil.copy(original / f"{rng.choice(SCALED)[0]}.csv", space.case)

    def damage():
        path = rng.choice(
            sorted([*space.out.glob("artefacts/*/*/*"), *space.out.glob("steps/*/*")])
        )
        path.unlink() if rng.random() < 0.5 else path.write_bytes(path.read_bytes()[:-9])

    for turn in range(4):
        for edit in rng.choices([scale, shuffle, override, go_back, damage], [3, 1, 3, 1, 2], k=3):
            edit()
        case = read_case(space.case, [f"{name}={value}" for name, value in overrides.items()])
        cached = evaluate(case, Store(space.out))
        scratch = evaluate(case, Store(space.folder / f"scratch {turn}"))
        assert cached.keys() == scratch.keys() == model_graph().writers.keys()
        for name, table in scratch.items():
            pd.testing.assert_frame_equal(cached[name], table, check_exact=True, obj=name)
        assert not having(status(case, Store(space.out), model_graph()), "stale", "waiting")
    assert len(Store(space.out).run_ids()) == 1
