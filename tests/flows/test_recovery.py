"""After any mishap the next run gives the identical result, and earlier runs are intact."""

import errno
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import standre
from flows.runner.verify import verify
from tasks.pipeline.run import open_run
from tasks.pipeline.store import Store
from tests.machine import ROOT

OTHER_SEED = ("--untracked", "--set", "simulation.seed=2")
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and limits")


def results(run):
    return {name: step.writes for name, step in run.manifest.steps.items()}


def assert_recovers(space, first_run):
    assert Store(space.out).run_ids() == [first_run.id]
    assert results(space.run()) == results(first_run)
    assert verify(open_run(space.out, first_run.id)).faults == []
    assert not Store(space.out).unfinished.exists()


def forget_steps(space):
    for path in space.out.glob("steps/*/*"):
        if path.parent.name != "gate":
            path.unlink()


def test_deleted_and_edited_artefacts_are_made_again_to_the_byte(space, first_run):
    paths = sorted(space.out.rglob("*.parquet"))
    for path in paths[::2]:
        path.unlink()
    for path in paths[1::2]:
        path.write_bytes(path.read_bytes().replace(b"PAR1", b"PAR2"))
    assert "aer  " in space.standre("status", space.case).stdout
    assert "fresh" not in space.standre("status", space.case).stdout
    assert_recovers(space, first_run)


@pytest.mark.parametrize(
    ("mishap", "status", "message"),
    [
        (OSError(errno.ENOSPC, "No space left on device"), 1, "The disk is full"),
        (KeyboardInterrupt(), 130, "Interrupted"),
    ],
)
def test_a_mishap_in_every_single_write_of_a_run(space, monkeypatch, mishap, status, message):
    """Each attempt gets one write further than the last, until one succeeds."""
    arguments = ("run", space.case, *OTHER_SEED, "--step", "sampling")
    sync, allowed, attempts = os.fsync, 0, 0

    def failing(descriptor):
        nonlocal allowed
        allowed -= 1
        if allowed < 0:
            raise mishap
        sync(descriptor)

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", failing)
        while (result := space.standre(*arguments)).exit_code:
            assert (result.exit_code, message in result.stderr) == (status, True)
            assert len(Store(space.out).run_ids()) == 1
            allowed, attempts = 1, attempts + 1
    assert attempts > len(open_run(space.out).manifest.steps["sampling"].writes)
    recovered = open_run(space.out)
    assert verify(recovered).faults == verify(open_run(space.out, "1")).faults == []
    forget_steps(space)
    again = space.run(steps=("sampling",), overrides=("simulation.seed=2",))
    assert results(again) == results(recovered)


@posix
def test_the_operating_system_refusing_to_write_the_report(space, first_run):
    import resource

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000))

    env = os.environ | {"PYTHONDONTWRITEBYTECODE": "1"}
    process = space.start("run", space.case, "--untracked", env=env, preexec_fn=limit)
    errors = process.communicate()[1]
    assert (process.returncode, "The disk is full" in errors) == (1, True), errors
    assert_recovers(space, first_run)


@pytest.mark.parametrize("name", ["new", "empty", "new.xlsx"])
def test_init_leaves_no_half_of_a_case_on_a_full_disk(tmp_path, monkeypatch, name):
    def half_written(*arguments):
        (path,) = (each for each in arguments if str(each).startswith(str(tmp_path)))
        path.touch()
        raise OSError(errno.ENOSPC, "No space left on device")

    (tmp_path / "empty").mkdir()
    monkeypatch.setattr("shutil.copyfile", half_written)
    monkeypatch.setattr(Path, "write_bytes", half_written)
    with pytest.raises((OSError, standre.InputError), match=r"No space left on device\)?\.?$"):
        standre.init(tmp_path / name, example="startup")
    assert list(tmp_path.rglob("*")) == [tmp_path / "empty"]


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_full_disk_prints_no_traceback_for_a_workbook_or_the_output():
    script = """
import typer, xlsxwriter
from standre_app.cli.exits import guarded

def command():
    print("an answer")
    with xlsxwriter.Workbook("/dev/full", {"in_memory": True}) as book:
        book.add_worksheet().write_column(0, 0, range(10_000))

typer.run(guarded(command))
"""
    env = os.environ | {"PYTHONUNBUFFERED": ""}
    with Path("/dev/full").open("w") as full:
        options = {"stdout": full, "stderr": subprocess.PIPE, "text": True}
        done = subprocess.run([sys.executable, "-c", script], cwd=ROOT, env=env, **options)
    assert (done.returncode, len(done.stderr.splitlines())) == (1, 1), done.stderr
    assert done.stderr.startswith("The disk is full")


@posix
@pytest.mark.parametrize("moment", ["steps/discounting/*", "steps/ie1_model/*", ".unfinished/2*"])
def test_kill_9_in_the_middle_of_a_run(space, first_run, moment):
    """The run kills itself at its next write, since a watcher on a busy machine may be too late."""
    forget_steps(space)
    script = f"""
import os, pathlib, signal, sys
from standre_app.cli import main

def kill(event, arguments):
    if event == "os.rename" and any(pathlib.Path("out").glob({moment!r})):
        os.kill(os.getpid(), signal.SIGKILL)

sys.addaudithook(kill)
main()
"""
    command = [sys.executable, "-c", script, "run", "case", "--untracked", "--out", "out"]
    env = os.environ | {"PYTHONPATH": str(ROOT)}
    assert subprocess.run(command, cwd=space.folder, env=env).returncode == -signal.SIGKILL
    assert_recovers(space, first_run)


@posix
def test_ctrl_c_stops_a_long_sampling(space, first_run):
    years = ("--set", "simulation.years=500000000")
    with space.start("run", space.case, "--untracked", *years) as process:
        assert any(line.startswith("sampling") for line in process.stderr)
        process.send_signal(signal.SIGINT)
        errors = process.stderr.read()
    assert (process.returncode, "Traceback" in errors) == (130, False), errors
    assert_recovers(space, first_run)


def test_a_second_run_on_the_folder_says_that_it_waits_and_then_runs(space):
    with Store(space.out).locked():
        process = space.start("run", space.case, "--untracked", "--step", "aer")
        assert any("Another run is using" in line for line in process.stderr)
        assert len(Store(space.out).run_ids()) == 1
    process.communicate()
    assert process.returncode == 0
    assert len(Store(space.out).run_ids()) == 2


def test_a_run_outlasts_a_scanner_that_holds_its_new_files(space, monkeypatch):
    replace, held = Path.replace, set()

    def denied_once(source, target):
        if source.is_dir() and source not in held:
            held.add(source)
            raise PermissionError(errno.EACCES, "Access is denied")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", denied_once)
    run = space.run(steps=("discounting",))
    assert (len(held), verify(open_run(space.out, run.id)).faults) == (1, [])
