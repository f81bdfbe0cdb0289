"""Where the batches are simulated: in threads here, or on the workers of a Dask scheduler."""

import asyncio
import importlib.util
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from functools import partial
from typing import Any

from standre.aggregation.engine import Job, JobMap, Outcome, in_order, in_threads
from standre.errors import InputError
from tasks.pipeline.step import Resources

_LOOPBACK = "127.0.0.1"
_PATIENCE_SECONDS = 30
# The schedulers that this process has reached. If one of them falls silent, it is worth another
# try. An address that has never answered is taken for a wrong one.
_HAVE_ANSWERED: set[str] = set()


def threads_of(resources: Resources) -> JobMap | None:
    """The `map_jobs` of a simulation in this process. None leaves the number to the engine."""
    return in_threads(resources.workers) if resources.workers else None


@contextmanager
def job_map(resources: Resources) -> Iterator[JobMap | None]:
    """The `map_jobs` of a simulation, for these resources."""
    if resources.dask is None:
        yield threads_of(resources)
        return
    with scheduler(resources.dask, resources.workers) as address, _client(address) as client:
        yield partial(_on_workers, client)


@contextmanager
def scheduler(address: str, workers: int | None = None) -> Iterator[str]:
    """The address of a scheduler: the given one, or for "local" a new one on this machine.

    Work that simulates many times starts it once, and passes the address on in its resources.
    """
    if address != "local":
        yield address
        return
    # Processes, since Dask's threaded cluster probes an outside address to find its own.
    with _distributed().LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        processes=True,
        host=_LOOPBACK,
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": f"{_LOOPBACK}:0"},
        worker_dashboard_address=f"{_LOOPBACK}:0",
    ) as cluster:
        yield cluster.scheduler_address


def _distributed() -> Any:
    if importlib.util.find_spec("distributed") is None:
        raise InputError('--dask needs Dask. In the project\'s folder: pip install ".[dask]"')
    return importlib.import_module("distributed")


@contextmanager
def _client(address: str) -> Iterator[Any]:
    distributed = _distributed()
    try:
        client = distributed.Client(address, timeout=_PATIENCE_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        if address in _HAVE_ANSWERED:
            raise _lost(address) from error
        raise InputError(f"--dask: no scheduler answers at {address} ({error}).") from error
    _HAVE_ANSWERED.add(address)
    with client:
        try:
            _require_a_worker(client)
            yield client
        except (Exception, asyncio.CancelledError) as error:
            # Dask has many errors for this, depending on what the client was doing.
            if client.status != "running" or isinstance(error, _connection_errors(distributed)):
                raise _lost(address) from error
            raise


def _connection_errors(distributed: Any) -> tuple[type[BaseException], ...]:
    return distributed.comm.CommClosedError, CancelledError, asyncio.CancelledError


def _lost(address: str) -> ConnectionError:
    return ConnectionError(f"The connection to the Dask scheduler at {address} was lost.")


def _on_workers(
    client: Any, function: Callable[[Job], Outcome], jobs: Sequence[Job]
) -> Iterator[Outcome]:
    # The model travels once, as a task and not as scattered data: the scheduler can then make it
    # anew when the worker that held it dies.
    shared = client.submit(_first, [function], pure=False)

    def submit(job: Job) -> Callable[[], Outcome]:
        return partial(_outcome, client, client.submit(_run, shared, job, pure=False))

    return in_order(submit, jobs, ahead=4 * max(1, sum(client.nthreads().values())))


def _outcome(client: Any, future: Any) -> Any:
    """Wait for a batch as long as a worker is left. Dask alone would wait for ever."""
    while True:
        try:
            return future.result(timeout=_PATIENCE_SECONDS)
        except TimeoutError:
            if future.status == "error":
                raise
            _require_a_worker(client)


def _require_a_worker(client: Any) -> None:
    try:
        client.wait_for_workers(1, timeout=_PATIENCE_SECONDS)
    except TimeoutError as error:
        address = client.scheduler.address
        raise InputError(f"--dask: the scheduler at {address} has no workers.") from error


def _first(functions: Sequence[Callable[[Job], Outcome]]) -> Callable[[Job], Outcome]:
    return functions[0]


def _run(function: Callable[[Job], Outcome], job: Job) -> Outcome:
    return function(job)
