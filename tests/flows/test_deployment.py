"""prefect.yaml on a real server with a real worker, by the commands of docs/operations.md."""

import json
import shutil
import subprocess
import sys
from contextlib import ExitStack, contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path
from zoneinfo import ZoneInfo

import httpx
import psutil
import pytest

from flows.offline import SILENCE
from tasks.pipeline.run import open_run
from tasks.pipeline.store import Store
from tests.machine import PATIENCE_SECONDS, free_port

pytestmark = pytest.mark.xdist_group("prefect")
ROOT = Path(__file__).parents[2]
GATE, SST = "quality-gate/annual-gate", "sst-run/annual-sst"
FINAL = {"COMPLETED", "FAILED", "CRASHED", "CANCELLED"}


@contextmanager
def running(arguments, env, folder):
    with (folder / f"{arguments[0]}.log").open("w") as log:
        command = [sys.executable, "-m", "prefect", *arguments]
        process = psutil.Popen(command, env=env, cwd=folder, stdout=log, stderr=log)
        try:
            yield
        finally:
            with suppress(psutil.NoSuchProcess):
                for each in (*process.children(recursive=True), process):
                    with suppress(psutil.NoSuchProcess):
                        each.kill()
            process.wait()


class Deployed:
    def __init__(self, client, env, eventually):
        self.client, self.env, self._eventually = client, env, eventually

    def answers(self, path):
        with suppress(httpx.TransportError):
            return self.client.get(path).is_success

    def deployment(self, name):
        return self.client.get(f"/deployments/name/{name}").raise_for_status().json()

    def find(self, kind, **filters):
        return self.client.post(f"/{kind}/filter", json=filters).raise_for_status().json()

    def runs(self, name):
        return self.find("flow_runs", deployments={"id": {"any_": [self.deployment(name)["id"]]}})

    def start(self, name, **parameters):
        path = f"/deployments/{self.deployment(name)['id']}/create_flow_run"
        body = {"parameters": json.loads(json.dumps(parameters, default=str))}
        return self.client.post(path, json=body).raise_for_status().json()

    def wait(self, condition):
        return self._eventually(condition, pause=0.5)

    def ended(self, run):
        def state():
            found = self.client.get(f"/flow_runs/{run['id']}").json()["state_type"]
            return found in FINAL and found

        return self.wait(state)

    def of(self, kind, run_id):
        return self.find(kind, flow_runs={"id": {"any_": [run_id]}})

    def tasks(self, run_id, count):
        def recorded():
            found = [task for task in self.of("task_runs", run_id) if task["state_type"] in FINAL]
            return len(found) >= count and {task["name"]: task for task in found}

        return self.wait(recorded)


@pytest.fixture(scope="module")
def deployed(machine, eventually, tmp_path_factory):
    folder = tmp_path_factory.mktemp("deployment")
    port = free_port()
    url = f"http://127.0.0.1:{port}/api"
    env = (
        machine.env
        | SILENCE
        | {
            "PREFECT_API_URL": url,
            "PREFECT_SERVER_SERVICES_SCHEDULER_MAX_SCHEDULED_TIME": "P400D",
            "PREFECT_SERVER_SERVICES_SCHEDULER_LOOP_SECONDS": "2",
            "PREFECT_WORKER_QUERY_SECONDS": "1",
        }
    )
    with ExitStack() as stack:
        from prefect.client.base import PrefectHttpxSyncClient

        # On SQLite, a request that reads and then writes gets a 503 if the worker or the scheduler
        # wrote in between. That is Prefect's way to say "send it again", which its client does.
        client = stack.enter_context(
            PrefectHttpxSyncClient(
                base_url=url, timeout=PATIENCE_SECONDS, trust_env=False, raise_on_all_errors=False
            )
        )
        site = Deployed(client, env, eventually)
        server = f"server start --host 127.0.0.1 --port {port} --no-ui"
        stack.enter_context(running(server.split(), env, folder))
        site.wait(lambda: site.answers("/health"))
        worker = "worker start --pool standre --type process --install-policy never"
        stack.enter_context(running(worker.split(), env, folder))
        site.wait(lambda: site.answers("/work_pools/standre"))
        deploy = [sys.executable, "-m", "prefect", "--no-prompt", "deploy", "--all"]
        subprocess.run(deploy, env=env, cwd=ROOT, check=True)
        yield site
    machine.assert_stayed_on_loopback()


def test_the_next_yearly_gate_is_scheduled_and_sst_runs_go_one_at_a_time(deployed):
    scheduled = deployed.wait(lambda: [r for r in deployed.runs(GATE) if r["auto_scheduled"]])
    start = min(datetime.fromisoformat(run["expected_start_time"]) for run in scheduled)
    assert f"{start.astimezone(ZoneInfo('Europe/Zurich')):%d %B %H:%M}" == "01 March 06:00"
    assert 0 <= (start - datetime.now(UTC)).days <= 366
    assert deployed.deployment(SST)["global_concurrency_limit"]["limit"] == 1


def test_bad_data_start_no_sst_run_and_good_data_reach_a_report(deployed, space, first_run):
    space.out = space.out.rename(space.folder / "Müller & Söhne's out")
    bad = shutil.copytree(space.case, space.folder / "bad")
    plan = bad / "aep_plan.csv"
    plan.write_text(plan.read_text().replace("US liability", "US liabilities"))

    refused = deployed.start(GATE, case=bad, out=space.out)
    assert deployed.ended(refused) == "FAILED"
    assert deployed.tasks(refused["id"], 2)["gate"]["run_count"] == 1
    artifacts = deployed.of("artifacts", refused["id"])
    (findings,) = (each for each in artifacts if each["key"] == "standre-findings")
    assert "US liabilities" in findings["data"]

    passed = deployed.start(GATE, case=space.case, out=space.out, overrides=["simulation.seed=2"])
    assert deployed.ended(passed) == "COMPLETED"
    shutil.rmtree(space.case)
    (triggered,) = deployed.wait(lambda: deployed.runs(SST))
    assert deployed.ended(triggered) == "COMPLETED"
    run = open_run(space.out)
    assert (run.manifest.prefect_run_id, run.manifest.seed) == (triggered["id"], 2)
    assert "Worked Re" in run.report.read_text(encoding="utf-8")
    tasks = deployed.tasks(triggered["id"], len(run.manifest.steps) + 3)
    assert (tasks["aer"]["state_name"], tasks["sampling"]["state_name"]) == ("Cached", "Completed")
    assert {"id": tasks["sampling"]["id"], "input_type": "task_run"} in (
        tasks["mvm"]["task_inputs"]["wait_for"]
    )
    keys = {artifact["key"] for artifact in deployed.of("artifacts", triggered["id"])}
    assert {"standre-findings", "standre-figures"} <= keys
    assert len(deployed.runs(SST)) == 1

    by_hand = deployed.start(SST, case=bad, out=space.out)
    assert deployed.ended(by_hand) == "FAILED"
    assert set(deployed.tasks(by_hand["id"], 2)) == {"ingest", "gate"}
    assert Store(space.out).run_ids() == [first_run.id, run.id]


def test_on_the_users_server_a_step_is_rerun_and_only_a_passing_fault_retried(deployed, space):
    script = f"""
import errno
import flows.tracking
from flows.sst import sst_run
from flows.runner.compute import Computation

flows.tracking.RETRY_DELAYS[:] = [0, 0]
faults = [OSError(errno.EIO, "the share is away")]
advance = Computation.advance

def flaky(self, step, force):
    if step.name == "aer" and faults:
        raise faults.pop()
    return advance(self, step, force)

Computation.advance = flaky
for expected in ("Completed", "Failed"):
    state = sst_run({str(space.case)!r}, {str(space.out)!r}, steps=["aer"], force=["aer"],
                    return_state=True)
    assert state.name == expected
    print(state.state_details.flow_run_id)
    faults.append(ZeroDivisionError())
"""
    command = [sys.executable, "-c", script]
    printed = subprocess.check_output(command, env=deployed.env, cwd=space.folder, text=True)
    steps = open_run(space.out).manifest.steps
    assert [name for name, step in steps.items() if step.state == "computed"] == ["aer"]
    attempts = [deployed.tasks(run, len(steps) + 2)["aer"]["run_count"] for run in printed.split()]
    assert attempts == [2, 1]

    process = space.start("run", space.case, "--step", "discounting", env=deployed.env)
    errors = process.communicate()[1]
    assert process.returncode == 0, errors
    assert len(deployed.of("task_runs", open_run(space.out).manifest.prefect_run_id)) == 3
