"""prefect.yaml on a real server with PostgreSQL and a worker. The tests share them, in order."""

import json
import shutil
from contextlib import ExitStack, closing
from datetime import datetime
from zoneinfo import ZoneInfo

import httpx
import pytest

import standre
from tasks.steps import STEPS
from tests.conftest import Workspace
from tests.flows.deployed import GATE, SST, Site
from tests.flows.runner.keys import key_pair
from tests.machine import ROOT, Machine
from tests.servers import postgres, proxy_without_websockets, webhook

pytestmark = pytest.mark.xdist_group("season")
SHIPPED = (ROOT / "prefect.yaml").read_text(encoding="utf-8")
REFUSED_AMOUNT = "321.75"
DIES_AFTER_A_HEARTBEAT = """
import os, sys, time
from prefect import flow, get_client
from prefect.flow_engine import run_flow

client = get_client(sync_client=True)
heartbeat = {
    "event": {"name": ["prefect.flow-run.heartbeat"]},
    "resource": {"id": [f"prefect.flow-run.{sys.argv[1]}"]},
}

@flow(name="sst-run")
def dying():
    while not client.request("POST", "/events/filter", json={"filter": heartbeat}).json()["events"]:
        time.sleep(0.5)
    os._exit(0)

run_flow(dying, client.read_flow_run(sys.argv[1]).model_copy(update={"parameters": {}}))
"""


@pytest.fixture(scope="module")
def site(eventually, tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    machine = Machine(folder)
    with ExitStack() as stack:
        database = stack.enter_context(postgres())
        hook, notices = stack.enter_context(webhook())
        site = stack.enter_context(closing(Site(folder, machine, database, notices, eventually)))
        site.start_server()
        site.start_worker()
        text = SHIPPED
        for old, new in {
            "case: data/example": f"case: {folder}/{{year}}/case",
            "out: standre-out": f"out: {folder}/{{year}}/out",
            "confidential: false": "confidential: true",
        }.items():
            assert old in text
            text = text.replace(old, new)
        site.deploy(text)
        site.python("-m", "standre_app.cli", "notify", hook)
        # Whatever today is, the scheduler's own runs must stay out of the tests' season.
        site.scheduled = site.wait(lambda: site.runs(GATE))
        site.client.post(f"/deployments/{site.deployment(GATE)['id']}/pause_deployment")
        yield site
    machine.assert_stayed_on_loopback()


def secrets(run):
    """Names and figures of a run, as a text would hold them."""
    segments = [name for name in run.table("aer_segments")["segment"] if " " in name]
    assert segments
    return [run.manifest.case.settings["company"], f"{run.es:.2f}", *segments]


def test_the_gate_is_scheduled_each_morning_of_the_season_behind_a_password(site):
    for run in site.scheduled:
        start = datetime.fromisoformat(run["expected_start_time"])
        start = start.astimezone(ZoneInfo("Europe/Zurich"))
        assert (start.month in (2, 3, 4), f"{start:%H:%M}") == (True, "06:00")
    form = json.dumps(site.deployment(SST)["parameter_openapi_schema"]["properties"]["steps"])
    assert json.dumps([step.name for step in STEPS]) in form
    assert httpx.post(f"{site.origin}/api/flow_runs/filter", trust_env=False).status_code == 401


def test_a_season(site, bucket, tmp_path):
    space = Workspace(site.folder / "2026")
    year = "current_year: 2026"

    def refusal(day):
        gate = site.start(GATE, on=day)
        assert site.ended(gate)[0] == "Failed"
        subject, text = site.told(gate)
        assert (subject, f"failures/{gate['id']}.txt" in text) == ("the case is refused", True)
        return (space.out / "failures" / f"{gate['id']}.txt").read_text(encoding="utf-8")

    # No data: quietly at first, and aloud once it is due.
    space.case.mkdir(parents=True)
    assert site.ended(site.start(GATE, on="2026-02-01"))[0] == "NoData"
    overdue = site.start(GATE, on="2026-04-01")
    assert (site.ended(overdue)[0], site.told(overdue)[0]) == ("Missing", "the case is missing")

    # Last year's data.
    shutil.copytree(ROOT / "data" / "example", space.case, dirs_exist_ok=True)
    space.edit("case.yaml", year, "current_year: 2025")
    assert "this case is for 2025, and the year asked for is 2026" in refusal("2026-04-02")
    space.edit("case.yaml", "current_year: 2025", year)

    # Bad data.
    plan = (space.case / "aep_plan.csv").read_text(encoding="utf-8")
    head, first, *_ = plan.splitlines()
    cells = dict(zip(head.split(","), first.split(","), strict=True))
    bad = ",".join((cells | {"premium": f"-{REFUSED_AMOUNT}"}).values())
    space.edit("aep_plan.csv", first, bad)
    assert REFUSED_AMOUNT in refusal("2026-04-03")
    assert site.runs(SST) == []
    space.edit("aep_plan.csv", bad, first)

    # Good data, with the gate behind a proxy. The worker is killed in the middle of the run.
    with site.machine.pausing() as is_midway, proxy_without_websockets(site.origin) as proxy:
        gate = site.start(GATE, on="2026-04-04", env={"PREFECT_API_URL": f"{proxy}/api"})
        assert site.ended(gate)[0] == "Completed"
        (killed,) = site.runs(SST)
        site.wait(is_midway)
        site.kill("worker")
    site.start_worker()

    # The next morning's look ends the dead run, and starts another.
    assert site.ended(site.start(GATE, on="2026-04-05"))[0] == "Completed"
    assert (site.ended(killed)[0], site.told(killed)[0]) == ("Crashed", "a run has crashed")
    sst = site.runs(SST)[1]
    assert site.ended(sst)[0] == "Completed"
    run = standre.open_run(space.out)
    assert (run.manifest.prefect_run_id, run.manifest.strict) == (sst["id"], True)
    subject, text = site.told(sst)
    assert (subject, run.manifest_sha256 in text) == ("a run is ready to sign", True)
    tasks = site.tasks(sst, len(run.manifest.steps) + 3)
    assert (tasks["aer"]["state_name"], tasks["sampling"]["state_name"]) == ("Cached", "Completed")
    sampling = {"id": tasks["sampling"]["id"], "input_type": "task_run"}
    assert sampling in tasks["mvm"]["task_inputs"]["wait_for"]

    # A file is saved again, and nothing in it has changed.
    (space.case / "aep_plan.csv").write_bytes(plan.replace("\n", "\r\n").encode())
    assert site.ended(site.start(GATE, on="2026-04-06"))[0] == "Unchanged"
    assert len(site.runs(SST)) == 2

    # One step is rerun on the snapshot, whatever has become of the files.
    shutil.rmtree(space.case)
    rerun = site.start(SST, on="2026-04-07", steps=["aer"], force=["aer"], snapshot="latest")
    assert site.ended(rerun)[0] == "Completed"
    steps = standre.open_run(space.out, 2).manifest.steps
    assert [name for name, step in steps.items() if step.state == "computed"] == ["aer"]

    # Sign-off and publication are of the whole run.
    private, public = key_pair(tmp_path)
    assert space.standre("clean", "--keep", 1).exit_code == 0
    assert space.standre("sign", "--name", "First Signer", "--key", private).exit_code == 0
    url = space.standre("export", f"{bucket}/2026").stdout.strip()
    assert url == f"{bucket}/2026/standre-{run.id}.zip"
    verified = space.standre("verify", url, "--public-key", public)
    assert (verified.exit_code, "Signed by First Signer" in verified.stdout) == (0, True)
    assert standre.open_run(url).es == run.es

    # Nobody was troubled without cause, and Prefect has learnt no name and no figure.
    assert len(site.notices) == 5
    words = [run.id, REFUSED_AMOUNT, "Traceback", *secrets(run)]
    assert site.stored(words, after=rerun) == [run.id]


def test_a_deployment_of_the_first_release_works_and_can_be_upgraded(site, space):
    site.deploy((ROOT / "tests/promises/prefect-0.1.yaml").read_text(encoding="utf-8"))
    earlier = len(site.runs(SST))
    out = space.out.rename(space.folder / "Müller & Söhne's out")
    gate = site.start(GATE, case=space.case, out=out, overrides=["simulation.seed=2"])
    assert site.ended(gate)[0] == "Completed"
    (sst,) = site.wait(lambda: site.runs(SST)[earlier:])
    assert site.ended(sst)[0] == "Completed"
    run = standre.open_run(out)
    assert (run.manifest.prefect_run_id, run.manifest.seed) == (sst["id"], 2)
    subject, text = site.told(sst)
    assert (subject, "[open warning: no_benchmark]" in text) == ("a run is not ready to sign", True)
    # It is not confidential, which shows that the season's search would have found something.
    assert site.stored(secrets(run)[:2], after=sst) == secrets(run)[:2]

    site.deploy(SHIPPED)
    assert site.deployment(SST)["global_concurrency_limit"] is None
    assert [each for each in site.find("automations") if each["name"] == "gate-passed"] == []


def test_a_hand_over_that_is_lost_fails_the_gate(site, space):
    places = {"case": space.case, "out": space.out, "strict": False, "year": None}
    gate = site.start(GATE, start="sst-run/renamed", only_if_changed=False, **places)
    assert site.ended(gate)[0] == "Failed"
    subject, text = site.told(gate)
    assert (subject, "no deployment sst-run/renamed" in text) == ("a run has failed", True)

    script = """
from flows import handover, server
handover._EVENT_SECONDS = 1
try:
    handover.announce({"snapshot": "case-0"})
except server.ServerError as error:
    print(error)
"""
    with proxy_without_websockets(site.origin) as proxy:
        deployed = {"PREFECT__RUNTIME__DEPLOYMENT__ID": site.deployment(GATE)["id"]}
        printed = site.python("-c", script, PREFECT_API_URL=f"{proxy}/api", **deployed)
    assert "did not reach Prefect's server" in printed


def test_without_a_worker_a_late_run_and_a_silent_one_are_told_of(site):
    site.kill("worker")
    script = """
from datetime import timedelta
from flows.notifications import install
install("custom-webhook/standre", timedelta(seconds=10))
"""
    site.python("-c", script)
    names = [each["name"] for each in site.find("automations")]
    assert len(names) == len(set(names))

    late, silent = site.start(GATE, on="2026-04-08"), site.start(SST)
    site.python("-c", DIES_AFTER_A_HEARTBEAT, silent["id"])
    assert site.told(late)[0] == "a run has not started"
    assert site.ended(silent)[0] == "Crashed"
    # It may have been late too, before its process was up.
    assert "Its heartbeat has stopped" in site.told(silent, "a run has crashed")[1]
