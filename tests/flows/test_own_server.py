"""Tracked runs on a user's own server, which is on SQLite here, and which may die."""

import json
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing, contextmanager

import pytest

import standre
from flows.offline import SILENCE
from tests.flows.test_embedded_server import query
from tests.machine import PATIENCE_SECONDS, ROOT

pytestmark = pytest.mark.xdist_group("prefect")


@contextmanager
def own_server(machine):
    """Its process, and the environment of its clients."""
    command = [sys.executable, "-P", ROOT / "flows" / "embedded.py", "127.0.0.1"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, env=machine.env | SILENCE, **pipes) as process:
        url = f"http://127.0.0.1:{int(process.stdout.readline())}/api"
        try:
            yield process, machine.env | SILENCE | {"PREFECT_API_URL": url}
        finally:
            process.kill()


@pytest.fixture(scope="module")
def env(machine):
    with own_server(machine) as (_, env):
        yield env


def python(script, space, env):
    command = [sys.executable, "-c", script]
    return subprocess.check_output(command, env=env, cwd=space.folder, text=True).splitlines()


def test_the_flows_give_values_and_errors_and_retry_only_a_passing_fault(
    space, machine, env, eventually
):
    script = """
import errno
import pytest
import flows.tracking
from flows.runner.compute import Computation
from flows.sst import quality_gate, sst_run
from standre import InputError

flows.tracking.RETRY_DELAYS[:] = [0, 0]
faults, advance = [], Computation.advance

def flaky(self, step, force=False):
    if step.name == "aer" and faults:
        raise faults.pop()
    return advance(self, step, force)

Computation.advance = flaky
print(sst_run("case", "out", snapshot=quality_gate("case", "out"), steps=["discounting"]))
with pytest.raises(InputError, match="Did you mean aer"):
    sst_run("case", "out", steps=["aerr"])
for fault in OSError(errno.EIO, "away"), ZeroDivisionError(), OSError(errno.ENOSPC, "full"):
    faults.append(fault)
    state = sst_run("case", "out", steps=["aer"], force=["aer"], return_state=True)
    print(state.name, state.state_details.flow_run_id, state.message)
"""
    run_id, *ends = python(script, space, env)
    assert run_id == standre.open_run(space.out, 2).id
    states, ids, messages = zip(*(line.split(maxsplit=2) for line in ends), strict=True)
    assert states == ("Completed", "Failed", "Failed")
    assert messages[2].startswith("The disk is full")

    def attempts(flow_run):
        ended = "name='aer' AND state_type IN ('COMPLETED', 'FAILED')"
        sql = f"SELECT run_count FROM task_run WHERE flow_run_id=? AND {ended}"
        return eventually(lambda: query(machine, sql, flow_run))[0][0]

    assert [attempts(each) for each in ids] == [2, 1, 1]
    traces = "SELECT count(*) FROM log WHERE flow_run_id=? AND message LIKE '%Traceback%'"
    assert [query(machine, traces, each)[0][0] for each in ids] == [0, 1, 0]
    keys = query(machine, "SELECT key FROM artifact WHERE flow_run_id=? AND key NOT NULL", ids[0])
    assert keys == [("standre-step-findings",)]


def test_a_daily_look_tells_of_the_same_refusal_once_a_week(space, env):
    script = """
from datetime import date
import flows.tracking
from flows.sst import quality_gate

def look(day, **options):
    flows.tracking.scheduled_day = lambda: date(2026, 3, day)
    options = {"only_if_changed": True, "year": 2027} | options
    print(quality_gate("case", "out", return_state=True, **options).name)

look(1), look(7), look(8), look(9), look(9, only_if_changed=False)
look(10, year=2028), look(11, year=2026), look(12, year=2028)
"""
    unchanged = ["Failed", "StillRefused", "Failed", "StillRefused", "Failed"]
    assert python(script, space, env) == [*unchanged, "Failed", "Unchanged", "Failed"]


def test_a_run_goes_on_with_a_dask_scheduler_that_was_lost_and_has_come_back(space, machine, env):
    script = """
import subprocess, sys
import standre
from tests.machine import free_port
from tests.tasks.aggregation.test_cluster import CLUSTER

port, clusters = free_port(), []

def start():
    command = [sys.executable, "-c", CLUSTER, str(port)]
    clusters.append(subprocess.Popen(command, stdout=subprocess.PIPE))
    clusters[-1].stdout.readline()

class PowerCut(standre.Watcher):
    def batches(self, done, total):
        if done and len(clusters) == 1:
            clusters[0].kill()
            clusters[0].wait()
            start()

case = standre.open_case("case").changed({"simulation.years": 600_000})
try:
    start()
    run = case.run("out", steps="sampling", dask=f"tcp://127.0.0.1:{port}", progress=PowerCut())
finally:
    for each in clusters:
        each.kill()
local = case.run("out", steps="sampling", force="sampling", tracked=False)
print(len(clusters), run.table("risk").equals(local.table("risk")))
print(run.manifest.prefect_run_id)
"""
    outcome, flow_run = python(script, space, env)
    assert outcome == "2 True"
    attempts = "SELECT run_count FROM task_run WHERE flow_run_id=? AND name='sampling'"
    assert query(machine, attempts, flow_run)[0][0] > 1


def test_a_confidential_run_leaves_no_name_or_figure_in_the_database(space, machine, env):
    script = """
import logging, shutil
import pytest
import standre
from flows.runner.compute import Computation

logging.getLogger("standre").setLevel("INFO")
shutil.move("case", "Heimlich case")
case = standre.open_case("Heimlich case").changed({"company": "Heimlich Re", "simulation.seed": 8})
advance = Computation.advance

def telling(self, step, force=False):
    logging.getLogger("standre.steps").info("Heimlich decides")
    if force:
        raise KeyError("Heimlich segment")
    return advance(self, step, force)

Computation.advance = telling
run = case.run("out")
with pytest.raises(KeyError, match="Heimlich"):
    case.run("out", force=["aer"])
print(run.id, f"{run.es:.2f}", sep="\\n")
"""
    switched = env | {"STANDRE_CONFIDENTIAL": "1", "PREFECT_LOGGING_EXTRA_LOGGERS": "standre"}
    run_id, es = python(script, space, switched)
    with closing(sqlite3.connect(machine.home / "prefect.db", PATIENCE_SECONDS)) as database:
        text = "\n".join(database.iterdump()).replace("\\", "")
    words = [run_id, "KeyError", "Heimlich", es]
    assert [word for word in words if word in text] == [run_id, "KeyError"]


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize("fate", ["SIGKILL", "SIGSTOP"], ids=["killed", "silent"])
def test_a_run_outlives_its_server_and_says_what_prefect_lacks(space, machine, eventually, fate):
    with own_server(machine) as (server, env), machine.pausing() as is_midway:
        process = space.start("run", space.case, "--set", "simulation.seed=2", "--json", env=env)
        eventually(lambda: is_midway() or process.poll() is not None)
        server.send_signal(getattr(signal, fate))
        machine.resume()
        printed, errors = process.communicate()
    assert (process.returncode, "Traceback" in errors) == (0, False), errors
    run = standre.open_run(space.out)
    assert (json.loads(printed)["run"], bool(run.verify())) == (run.id, True)
    assert f"Run {run.id} is finished and stored. Prefect's server has stopped answering" in errors
    for lacking in (run.manifest.prefect_run_id, "final state", "mvm", "standre-figures"):
        assert lacking in errors
