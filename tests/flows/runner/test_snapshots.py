"""The year, the gate's snapshot, and runs of single steps beside whole ones."""

import shutil
import sys
from pathlib import Path

import pytest

import standre
from flows.handover import handed_over
from flows.runner.execute import Request, admit
from flows.runner.tracker import Tracker
from schemas.reading import limits
from standre.errors import InputError
from standre_app.cli.tables import show
from tasks.pipeline import digests
from tasks.pipeline.store import Store


@pytest.mark.parametrize("command", [("check",), ("run", "--untracked", "--step", "discounting")])
def test_a_case_of_another_year_is_refused_and_the_year_fills_the_path(space, command):
    for year in (2026, 2027):
        shutil.copytree(space.case, space.folder / f"sst {year}")
    path = space.folder / "sst {year}"
    stale = space.standre(*command, path, "--year", 2027)
    assert stale.exit_code == 3
    assert "current_year: this case is for 2026, and the year asked for is 2027" in stale.stderr
    assert "case.yaml, row" in stale.stderr
    assert "Give --year" in space.standre(*command, path).stderr
    assert space.standre(*command, path, "--year", 2026).exit_code == 0


def test_a_run_is_as_strict_as_the_gate_that_its_snapshot_passed(signable):
    snapshot = admit(Request(signable.case, signable.out, strict=True), Tracker())
    assert signable.run(snapshot=snapshot, steps=("discounting",)).manifest.strict


def test_the_latest_snapshot_is_that_of_the_case_that_is_named(space):
    with pytest.raises(InputError, match="has no snapshot of"):
        space.run(snapshot="latest")
    other = shutil.copytree(space.case, space.folder / "other")
    for case, seed in [(space.case, 5), (space.case, 6), (other, 7)]:
        admit(Request(case, space.out, (f"simulation.seed={seed}",)), Tracker())
    shutil.rmtree(space.case)
    options = ("--untracked", "--snapshot", "latest", "--step", "discounting")
    assert space.standre("run", space.case, *options).exit_code == 0
    assert standre.open_run(space.out, 2).manifest.seed == 6


def test_only_other_inputs_or_a_stricter_gate_make_a_new_run(signable, signable_run):
    signable.run(steps=("discounting",), overrides=("simulation.seed=2",))
    signable.edit("case.yaml", "# An invented", "# A made-up")
    assert signable.run(only_if_changed=True, strict=True).id == signable_run.id
    signable.edit("aep_plan.csv", "0.75", "0.76")
    lenient = signable.run(only_if_changed=True)
    assert lenient.id != signable_run.id
    assert signable.run(only_if_changed=True, strict=True).id != lenient.id


def test_single_steps_never_stand_in_for_a_whole_run(space, first_run):
    fragment = space.run(steps=("aer",), force=("aer",))
    assert space.standre("clean", "--keep", 1).exit_code == 0
    assert Store(space.out).run_ids() == [first_run.id, fragment.id]
    assert first_run.id in space.standre("verify").stdout
    assert space.standre("export", space.folder / "run.zip").exit_code == 0
    assert standre.open_run(space.folder / "run.zip").id == first_run.id

    shutil.rmtree(space.out / "runs" / first_run.id)
    assert space.standre("export", space.folder / "none.zip").exit_code == 3
    assert "not a whole run" in space.standre("verify").stderr
    assert "not a whole run" in space.standre("export", space.folder / "2.zip", "--run", 2).stderr


def test_show_never_answers_from_another_case(space, first_run):
    space.run(steps=("aer",), overrides=("simulation.seed=2",))
    space.edit("balance_sheet.csv", "529", "530")
    for _ in ("other settings", "another table"):
        shown = space.standre("show", "risk")
        assert (shown.exit_code, shown.stdout) == (3, "")
        assert f"--run {first_run.id}" in shown.stderr
        space.run(steps=("aer",))


def test_in_a_terminal_show_names_its_run(space, first_run, capsys, monkeypatch):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    show("findings", space.out)
    assert f"SST 2026: run {first_run.id}; ES " in capsys.readouterr().err


def test_the_gate_lifts_no_safeguard_of_the_deployment_that_it_starts():
    safeguards = {"strict": True, "year": 2026, "confidential": True}
    assert not handed_over(Request(Path(), Path()), False).keys() & safeguards.keys()
    careful = Request(Path(), Path(), strict=True, year=2026)
    assert handed_over(careful, True).items() >= safeguards.items()


def test_the_manifest_hashes_the_bytes_that_were_read(space, monkeypatch):
    before = {path.name: digests.of_file(path) for path in space.case.iterdir()}
    read_bytes = limits.read_bytes

    def read_and_then_change(path: Path, *limit):
        content = read_bytes(path, *limit)
        path.write_bytes(b"saved just afterwards")
        return content

    monkeypatch.setattr(limits, "read_bytes", read_and_then_change)
    assert space.run(steps=("discounting",)).manifest.case.files == before
