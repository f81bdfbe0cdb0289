import io
import json
import os
import re
import socket
from pathlib import Path

import pandas as pd
import pytest
import typer.main
from typer.testing import CliRunner

from schemas.reading.case import read_case
from standre_app.cli import app
from tasks.pipeline.run import open_run

ROOT = Path(__file__).parents[3]
HEAVY = {"prefect", "great_expectations", "pandera", "numba"}


def test_run_prints_the_figures_the_findings_and_the_report(space):
    result = space.standre("run", space.case, "--untracked", "--set", "simulation.seed=2")
    assert result.exit_code == 0, result.stderr
    run = open_run(space.out)
    total = run.table("risk").set_index("scope").loc["total"]
    items = run.table("sst_input").set_index("item")["value"]
    assert f"{total['es']:.2f}  standard error {total['es_se']:.2f}" in result.stdout
    assert re.search(rf"One-year risk +{total['es'] - 20:.2f}", result.stdout)
    assert re.search(rf"Market value margin +{items['mvm']:.2f}", result.stdout)
    assert "open warnings" in result.stdout
    assert result.stdout.endswith(f"Report: {run.report}\n")
    manifest = run.manifest
    assert (manifest.seed, manifest.overrides) == (2, ("simulation.seed=2",))
    assert (manifest.tracked, manifest.prefect_run_id) == (False, None)
    assert "case.yaml" in manifest.case.files

    listed = json.loads(space.standre("runs", "--json").stdout)["runs"]
    assert [each["overrides"] for each in listed] == [[], ["simulation.seed=2"]]
    assert f"{total['es']:.2f}  untracked, simulation.seed=2" in space.standre("runs").stdout


def test_json_is_all_that_goes_to_standard_output(space):
    arguments = ("run", space.case, "--untracked", "--step", "aer", "--force", "aer", "--json")
    printed = json.loads(space.standre(*arguments).stdout)
    assert list(printed) == ["run", "report", "steps"]
    assert (printed["steps"]["discounting"], printed["steps"]["aer"]) == ("cached", "computed")
    steps = json.loads(space.standre("status", space.case, "--json").stdout)["steps"]
    assert steps["aer"] == {"state": "fresh", "reason": "up to date"}


def test_show_gives_every_table_and_csv_at_full_precision(space, first_run):
    for table in first_run.tables:
        result = space.standre("show", table)
        assert len(result.stdout.splitlines()) == len(first_run.table(table)) + 1, table
    assert re.search(r"risk +sampling +9", space.standre("show").stdout)
    text = space.standre("show", "risk", "--format", "csv").stdout
    shown = pd.read_csv(io.StringIO(text))
    pd.testing.assert_frame_equal(shown, first_run.table("risk"), check_exact=True)
    mistyped = space.standre("show", "risks")
    assert (mistyped.exit_code, mistyped.stdout) == (3, "")
    assert "Did you mean risk" in mistyped.stderr


def test_show_says_when_a_table_is_from_before_a_run_of_single_steps(space, first_run):
    assert "aer_model" in space.standre("run", space.case, "--untracked", "--step", "aer").stdout
    assert f"earlier run {first_run.id}" in space.standre("show", "risk").stderr
    assert space.standre("show", "aer_model").stderr == ""
    assert space.standre("show", "risk", "--run", "2").exit_code == 3


@pytest.mark.parametrize("command", ["check", "status", "run"])
def test_bad_input_is_status_3_with_its_place_and_leaves_the_runs(space, first_run, command):
    space.edit("aep_plan.csv", "61.194", "sixty")
    result = space.standre(command, space.case, *(["--untracked"] if command == "run" else []))
    assert result.exit_code == 3
    assert "aep_plan.csv, row 2, premium" in result.output
    assert "Traceback" not in result.output
    assert space.standre("verify").stdout.startswith(f"Run {first_run.id} verifies")


def test_check_passes_a_warning_unless_it_is_strict(space):
    space.edit("aep_plan.csv", "61.194,0.75", "61.194,75")
    result = space.standre("check", space.case)
    assert result.exit_code == 0
    assert re.search(r"aep_plan.csv, row 2, loss_ratio: .*\[warning: \w+\]", result.stdout)
    assert space.standre("check", space.case, "--strict").exit_code == 3


def test_verify_is_status_4_for_a_damaged_run_and_0_for_its_earlier_bundle(space, first_run):
    exported = space.standre("export", space.folder / "audit.zip")
    (space.out / first_run.manifest.artefacts["risk"].path).unlink()
    for arguments in (["verify"], ["show", "risk"]):
        result = space.standre(*arguments)
        assert result.exit_code == 4
        assert "risk.parquet is missing" in result.stderr
    assert "is missing" in space.standre("runs").stdout
    result = space.standre("verify", space.folder / "audit.zip")
    assert result.exit_code == 0
    assert exported.stderr.splitlines()[-1] in result.stdout


def test_a_fault_of_ours_is_status_1_with_the_traceback_in_a_file(space, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(space.folder))
    monkeypatch.setattr("tasks.report.publish.publish", lambda run, folder: 1 / 0)
    result = space.standre("run", space.case, "--untracked", "--json")
    assert (result.exit_code, result.stdout) == (1, "")
    assert "ZeroDivisionError" in result.stderr
    assert "Traceback" not in result.stderr
    assert "Traceback" in Path(result.stderr.split("is in ")[-1].strip()).read_text()
    assert len(list(space.out.glob("runs/*"))) == 1


def test_users_text_cannot_steer_the_terminal(space):
    override = 'company="[red]A\\e[2JRe"'
    arguments = ("run", space.case, "--untracked", "--step", "aer", "--set", override)
    for result in (space.standre(*arguments), space.standre("runs")):
        assert "\x1b" not in result.output
        assert "[red]A" in result.output or result.exit_code == 3


@pytest.mark.parametrize("example", ["example", "netgross", "startup"])
def test_init_copies_an_example_and_never_overwrites(tmp_path, example):
    arguments = ["init", str(tmp_path / "mine"), "--example", example]
    assert CliRunner().invoke(app, arguments).exit_code == 0
    assert read_case(tmp_path / "mine").settings == read_case(ROOT / "data" / example).settings
    (tmp_path / "mine" / "case.yaml").write_text("edited")
    for more in ([], ["--xlsx"]):
        assert CliRunner().invoke(app, arguments + more).exit_code == 3
    assert (tmp_path / "mine" / "case.yaml").read_text() == "edited"


def test_init_writes_one_workbook(tmp_path):
    assert CliRunner().invoke(app, ["init", str(tmp_path), "--xlsx"]).exit_code == 0
    (workbook,) = tmp_path.iterdir()
    assert read_case(workbook).settings == read_case(ROOT / "data" / "example").settings


def imported(space, *arguments):
    env = os.environ | {"PYTHONPATH": str(ROOT), "PYTHONPROFILEIMPORTTIME": "1"}
    process = space.start(*arguments, env=env)
    errors = process.communicate()[1]
    assert process.returncode == 0, errors
    return set(re.findall(r"^import time:.*\| +(\w+)", errors, re.MULTILINE))


def test_quick_commands_import_no_heavy_library(space):
    assert not imported(space, "run", "--help") & {*HEAVY, "pandas", "numpy"}
    for arguments in (("status", space.case), ("show", "risk", "--format", "csv")):
        assert imported(space, *arguments) & {*HEAVY, "pandas"} == {"pandas"}


def test_a_changed_alpha_needs_neither_the_suites_nor_prefect(space):
    arguments = ("--untracked", "--step", "ie2_model", "--set", "ie2.alpha_tail=2.2")
    assert imported(space, "run", space.case, *arguments) & HEAVY == {"pandera"}


def test_a_configured_server_that_is_down_is_named_and_not_replaced(space):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{unused.getsockname()[1]}/api"
        home = space.folder / "prefect"
        home.mkdir()
        profile = f'active = "mine"\n[profiles.mine]\nPREFECT_API_URL = "{url}"\n'
        (home / "profiles.toml").write_text(profile)
        env = {k: v for k, v in os.environ.items() if not k.startswith("PREFECT_API")}
        env |= {"PYTHONPATH": str(ROOT), "PREFECT_HOME": str(home)}
        process = space.start("run", space.case, env=env)
        errors = process.communicate()[1]
    assert process.returncode == 1
    assert f"{url} does not answer" in errors
    assert not (home / "prefect.db").exists()


def test_the_manual_names_every_command_and_option():
    page = (ROOT / "docs" / "commands.md").read_text(encoding="utf-8")
    for name, command in typer.main.get_command(app).commands.items():
        assert f"standre {name}" in page
        for option in (o for p in command.params for o in p.opts if o.startswith("--")):
            assert option in page, f"{name} {option}"
