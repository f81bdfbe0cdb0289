"""A Prefect server on PostgreSQL, with a password and a worker, as docs/deployment.md has it."""

import json
import subprocess
import sys
from contextlib import suppress

import httpx
import psutil

from flows.offline import SILENCE
from tests.machine import PATIENCE_SECONDS, ROOT, free_port
from tests.servers import LOOPBACK, kill

GATE, SST = "quality-gate/annual-gate", "sst-run/annual-sst"
FINAL = {"COMPLETED", "FAILED", "CRASHED", "CANCELLED"}
LOGIN = ("actuary", "invented-password")


class Site:
    def __init__(self, folder, machine, database, notices, eventually):
        from prefect.client.base import PrefectHttpxSyncClient

        self.folder, self.machine, self.database, self.notices = folder, machine, database, notices
        self._eventually, self._port, self._processes = eventually, free_port(), {}
        self.origin = f"http://{LOOPBACK}:{self._port}"
        self.env = machine.env | SILENCE
        self.env |= {
            "PREFECT_API_URL": f"{self.origin}/api",
            "PREFECT_SERVER_API_AUTH_STRING": ":".join(LOGIN),
            "PREFECT_API_AUTH_STRING": ":".join(LOGIN),
            "PREFECT_SERVER_DATABASE_CONNECTION_URL": database.url,
            "PREFECT_SERVER_DATABASE_TIMEOUT": str(PATIENCE_SECONDS),
            "PREFECT_SERVER_DATABASE_CONNECTION_TIMEOUT": str(PATIENCE_SECONDS),
            "PREFECT_SERVER_SERVICES_SCHEDULER_MAX_SCHEDULED_TIME": "P400D",
            "PREFECT_SERVER_SERVICES_SCHEDULER_LOOP_SECONDS": "5",
            "PREFECT_SERVER_SERVICES_EVENT_PERSISTER_FLUSH_INTERVAL": "1",
            "PREFECT_WORKER_QUERY_SECONDS": "1",
        }
        # Prefect's own client, since a busy server answers 503 and expects the request again.
        self.client = PrefectHttpxSyncClient(
            base_url=f"{self.origin}/api", auth=LOGIN, timeout=PATIENCE_SECONDS, trust_env=False
        )

    def wait(self, condition):
        def checked():
            for name, process in self._processes.items():
                assert process.poll() is None, (self.folder / f"{name}.log").read_text()
            return condition()

        return self._eventually(checked, pause=0.5)

    def _start(self, command, ready):
        name = command.split()[0]
        with (self.folder / f"{name}.log").open("a") as log:
            arguments = [sys.executable, "-m", "prefect", *command.split()]
            self._processes[name] = psutil.Popen(
                arguments, env=self.env, cwd=self.folder, stdout=log, stderr=log
            )

        def answers():
            with suppress(httpx.HTTPError):
                return self.client.get(ready)

        self.wait(answers)

    def start_server(self):
        self._start(f"server start --host {LOOPBACK} --port {self._port} --no-ui", "/ready")

    def start_worker(self):
        command = "worker start --pool standre --type process --install-policy never"
        self._start(command, "/work_pools/standre")

    def kill(self, name):
        if process := self._processes.pop(name, None):
            kill(process)

    def close(self):
        self.kill("worker")
        self.kill("server")
        self.client.close()

    def python(self, *arguments, **env):
        command = [sys.executable, *map(str, arguments)]
        return subprocess.check_output(command, env=self.env | env, cwd=ROOT, encoding="utf-8")

    def deploy(self, text):
        (self.folder / "prefect.yaml").write_text(text, encoding="utf-8")
        file = ("--prefect-file", self.folder / "prefect.yaml")
        self.python("-m", "prefect", "--no-prompt", "deploy", "--all", *file)

    def deployment(self, name):
        return self.client.get(f"/deployments/name/{name}").json()

    def find(self, kind, **filters):
        return self.client.post(f"/{kind}/filter", json=filters).json()

    def of(self, kind, run):
        return self.find(kind, flow_runs={"id": {"any_": [run["id"]]}})

    def runs(self, name):
        """The oldest first."""
        found = self.find("flow_runs", deployments={"id": {"any_": [self.deployment(name)["id"]]}})
        return sorted(found, key=lambda run: run["created"])

    def start(self, name, on=None, env=None, **parameters):
        """As the scheduler would on that day, or else now."""
        body = {"parameters": json.loads(json.dumps(parameters, default=str))}
        if on:
            body["state"] = {
                "type": "SCHEDULED",
                "state_details": {"scheduled_time": f"{on}T05:00Z"},
            }
        if env:
            body["job_variables"] = {"env": SILENCE | env}
        path = f"/deployments/{self.deployment(name)['id']}/create_flow_run"
        return self.client.post(path, json=body).json()

    def ended(self, run):
        """The name and the message of its final state."""

        def final():
            state = self.client.get(f"/flow_runs/{run['id']}").json()["state"]
            return state["type"] in FINAL and (state["name"], state["message"])

        return self.wait(final)

    def tasks(self, run, count):
        def recorded():
            found = [task for task in self.of("task_runs", run) if task["state_type"] in FINAL]
            return len(found) >= count and {task["name"]: task for task in found}

        return self.wait(recorded)

    def told(self, run, subject=""):
        """The subject and the text of the first notice about a flow run."""

        def fits(notice):
            return f"flow run {run['name']}:" in notice["text"] and subject in notice["subject"]

        notice = self.wait(lambda: next(filter(fits, self.notices), None))
        return notice["subject"].removeprefix("standre: "), notice["text"]

    def stored(self, words, after):
        """Those of the words that the database holds, once the end of that flow run is in it."""
        query = {
            "event": {"name": ["prefect.flow-run.Completed"]},
            "resource": {"id": [f"prefect.flow-run.{after['id']}"]},
        }
        self.wait(lambda: self.find("events", filter=query)["events"])
        text = self.database.dump().replace("\\", "")
        return [word for word in words if word in text]
