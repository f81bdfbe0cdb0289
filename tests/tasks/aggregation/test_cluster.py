"""Dask, with a real scheduler and worker processes on loopback."""

import socket
import subprocess
import sys

import distributed
import psutil
import pytest

from flows.faults import is_passing, machine_fault
from standre.aggregation.engine import simulate
from standre.errors import InputError
from tasks.aggregation import cluster
from tasks.pipeline.step import Resources
from tests.machine import free_port
from tests.standre.aggregation.models import TOWER

YEARS = 2_000_000
# A scheduler and a worker in one process, so that one kill ends both.
CLUSTER = """
import asyncio, sys
from distributed import Scheduler, Worker

async def main():
    place = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    async with Scheduler(port=int(sys.argv[1]), dashboard=False, **place) as scheduler:
        async with Worker(scheduler.address, nthreads=1, **place):
            print(flush=True)
            await scheduler.finished()

asyncio.run(main())
"""


def figures(map_jobs=None, **options):
    results = simulate(TOWER, years=YEARS, map_jobs=map_jobs, **options)
    grid = [each.tobytes() for each in results.distribution]
    return results.risk, results.treaties, results.allocation, grid


def test_a_local_cluster_stays_on_loopback_and_survives_a_killed_worker_bit_for_bit():
    with (
        cluster.scheduler("local", workers=2) as address,
        distributed.Client(address, set_as_default=False) as client,
        cluster.job_map(Resources(dask=address)) as map_jobs,
    ):
        ids = client.run(lambda: psutil.Process().pid)
        workers = {name: psutil.Process(pid) for name, pid in ids.items()}
        listening = {
            connection.laddr.ip
            for process in (psutil.Process(), *workers.values())
            for connection in process.net_connections()
            if connection.status == psutil.CONN_LISTEN
        }
        assert listening == {"127.0.0.1"}

        killed = []

        def kill_the_worker_that_holds_the_model(done, total):
            if done >= total / 4 and not killed:
                holders = next(on for key, on in client.who_has().items() if "first" in key)
                killed.append(workers[holders[0]])
                killed[0].kill()

        on_workers = figures(map_jobs, progress=kill_the_worker_that_holds_the_model)
    assert not killed[0].is_running()
    assert on_workers == figures()


def test_a_scheduler_that_does_not_answer_is_refused(monkeypatch):
    monkeypatch.setattr(cluster, "_PATIENCE_SECONDS", 1)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        resources = Resources(dask=f"tcp://127.0.0.1:{silent.getsockname()[1]}")
        with pytest.raises(InputError, match="no scheduler answers"), cluster.job_map(resources):
            pass


def test_a_run_stops_when_the_last_worker_has_left(monkeypatch):
    with (
        cluster.scheduler("local", workers=1) as address,
        distributed.Client(address, set_as_default=False) as client,
        cluster.job_map(Resources(dask=address)) as map_jobs,
    ):
        monkeypatch.setattr(cluster, "_PATIENCE_SECONDS", 1)
        client.retire_workers(list(client.nthreads()), close_workers=True)
        with pytest.raises(InputError, match="has no workers"):
            figures(map_jobs)


def test_a_lost_scheduler_is_a_fault_that_is_tried_again(monkeypatch):
    port = free_port()
    resources = Resources(dask=f"tcp://127.0.0.1:{port}")
    with subprocess.Popen(
        [sys.executable, "-c", CLUSTER, str(port)], stdout=subprocess.PIPE
    ) as host:
        try:
            host.stdout.readline()
            with pytest.raises(ConnectionError) as midway, cluster.job_map(resources) as map_jobs:
                figures(map_jobs, progress=lambda done, total: host.kill())
        finally:
            host.kill()
    monkeypatch.setattr(cluster, "_PATIENCE_SECONDS", 1)
    with pytest.raises(ConnectionError) as still_away, cluster.job_map(resources):
        pass
    for lost in (midway.value, still_away.value):
        assert is_passing(lost)
        assert machine_fault(lost).startswith("The connection to the Dask scheduler at")
