"""Tracked runs with no set-up, on the real embedded server."""

import json
import signal
import sqlite3
import sys
from contextlib import closing, suppress

import filelock
import psutil
import pytest

from flows import server
from flows.runner.verify import verify
from tasks.pipeline.run import open_run
from tests.machine import PATIENCE_SECONDS

pytestmark = pytest.mark.xdist_group("prefect")
LONG = ("--set", "simulation.years=500000000")


def query(machine, sql, *values):
    with closing(sqlite3.connect(machine.home / "prefect.db", PATIENCE_SECONDS)) as database:
        return database.execute(sql, values).fetchall()


def task_states(machine, flow_run):
    return dict(
        query(machine, "SELECT name, state_name FROM task_run WHERE flow_run_id=?", flow_run)
    )


def alive(processes):
    def is_alive(process):
        with suppress(psutil.NoSuchProcess):
            return process.status() != psutil.STATUS_ZOMBIE

    return [process for process in processes if is_alive(process)]


def servers_of(process):
    servers = psutil.Process(process.pid).children(recursive=True)
    assert servers
    return servers


def test_the_demo_runs_through_prefect_even_after_a_kill_in_its_first_start(
    space, machine, eventually
):
    if not (machine.home / "prefect.db").exists():
        with space.start("run", space.case, env=machine.env) as process:
            eventually(lambda: any(machine.home.glob("prefect.db*")))
            servers = servers_of(process)
            process.kill()
        eventually(lambda: not alive(servers))

    (space.folder / "standre-demo").mkdir()
    with space.start("demo", "--json", env=machine.env) as process:
        servers = eventually(lambda: psutil.Process(process.pid).children())
        printed, errors = process.communicate()
    assert (process.returncode, "Traceback" in errors) == (0, False), errors
    assert not alive(servers)
    assert not any((space.folder / "standre-demo").iterdir())
    assert (space.folder / "standre-demo-2" / "case.yaml").is_file()

    run, summary = open_run(space.out), json.loads(printed)
    assert (summary["run"], summary["report"]) == (run.id, str(run.report))
    assert run.manifest.tracked
    assert verify(run).faults == []
    flow_run = run.manifest.prefect_run_id
    names = {"computed": "Completed", "cached": "Cached"}
    assert task_states(machine, flow_run) == {
        "ingest": "Completed",
        "gate": "Cached",
        **{step: names[state] for step, state in summary["steps"].items()},
        "report": "Completed",
    }
    assert query(machine, "SELECT state_name FROM flow_run WHERE id=?", flow_run) == [
        ("Completed",)
    ]
    artifacts = dict(query(machine, "SELECT key, data FROM artifact WHERE flow_run_id=?", flow_run))
    es = run.table("risk").set_index("scope").loc["total", "es"]
    assert f"{es:,.2f}" in artifacts["standre-figures"].replace("\\", "")
    assert "standre-findings" in artifacts
    machine.assert_stayed_on_loopback()


def test_kill_9_in_a_tracked_run_leaves_no_server_and_no_lock(space, machine, eventually):
    with space.start("run", space.case, *LONG, env=machine.env) as process:
        assert any(line.startswith("sampling") for line in process.stderr)
        servers = servers_of(process)
        process.kill()
    eventually(lambda: not alive(servers))
    assert "Another run" not in space.standre("clean").stderr
    assert space.standre("verify").exit_code == 0


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_in_a_tracked_run_is_recorded_and_leaves_no_server(space, machine, eventually):
    latest = "SELECT id, state_name FROM flow_run WHERE start_time NOT NULL ORDER BY created DESC"
    with space.start("run", space.case, *LONG, env=machine.env) as process:
        assert any(line.startswith("sampling") for line in process.stderr)
        flow_run, _ = query(machine, latest)[0]
        # After Ctrl-C the command waits only briefly for states that are still on their way.
        eventually(lambda: task_states(machine, flow_run).get("aer") == "Cached", pause=0.5)
        servers = servers_of(process)
        process.send_signal(signal.SIGINT)
        errors = process.stderr.read()
    assert (process.returncode, "Traceback" in errors) == (130, False), errors
    assert not alive(servers)
    assert query(machine, latest)[0] == (flow_run, "Crashed")
    assert space.standre("verify").exit_code == 0


def test_bad_input_is_refused_without_waiting_for_the_server(space, machine):
    process = space.start("run", space.case, "--set", "simulation.seed=x", env=machine.env)
    errors = process.communicate()[1]
    assert process.returncode == 3
    assert "simulation.seed" in errors
    assert "starting Prefect" not in errors


def test_a_server_that_cannot_start_in_time_is_given_up(tmp_path, monkeypatch):
    monkeypatch.setenv("PREFECT_HOME", str(tmp_path))
    monkeypatch.delenv("PREFECT_API_URL", raising=False)
    monkeypatch.setattr(server, "_START_SECONDS", 1)
    with (
        filelock.FileLock(tmp_path / "standre-database.lock"),
        server.Server() as embedded,
        pytest.raises(server.ServerError, match="took over 1 s"),
    ):
        embedded._port()
