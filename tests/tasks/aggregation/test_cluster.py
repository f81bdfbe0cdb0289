"""Dask, with a real scheduler and worker processes on loopback."""

import socket

import distributed
import psutil
import pytest

from standre.aggregation.engine import simulate
from standre.errors import InputError
from tasks.aggregation import cluster
from tasks.pipeline.step import Resources
from tests.standre.aggregation.models import TOWER

YEARS = 2_000_000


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
