"""Running the SST flow in this process, until Prefect has recorded all of it."""

import logging
import os
import time
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any, cast
from uuid import UUID

from flows.runner.execute import Request, admit, check, planned
from flows.runner.tracker import Tracker, Watcher
from flows.server import Server
from tasks.pipeline.graph import model_graph
from tasks.pipeline.run import Run, read_run
from tasks.pipeline.store import Store

if TYPE_CHECKING:
    from flows.tracking import Caller

_RECORDING_SECONDS = 60
_INTERRUPTED_SECONDS = 5

log = logging.getLogger("standre")


def launch(request: Request, server: Server, watcher: Watcher) -> Run:
    planned(request, model_graph())
    # Bad input is refused here, without the wait for a server; the flow finds the verdict cached.
    watcher.task("gate")
    if request.ingested:
        # A flow's parameters cannot hold a case that lives in memory, but they can name a snapshot.
        request = replace(request, snapshot=admit(request, Tracker()))
    else:
        check(request).stop_if_barred()
    watcher.task("starting Prefect")
    # The summary takes the place of Prefect's log, which still goes to its server.
    if "PREFECT_LOGGING_LEVEL" not in os.environ:
        os.environ.setdefault("PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL", "CRITICAL")

    from flows.sst import sst_run
    from flows.tracking import CALLER, Caller

    caller = Caller(watcher)
    CALLER.set(caller)
    paths = {"case": str(request.case.absolute()), "out": str(request.out.absolute())}
    parameters: dict[str, Any] = vars(request) | paths
    del parameters["ingested"]
    patience = _RECORDING_SECONDS
    with server.connected():
        try:
            run_id = cast(str, sst_run(**parameters))
        except KeyboardInterrupt:
            patience = _INTERRUPTED_SECONDS
            raise
        finally:
            watcher.task("recording in Prefect")
            if caller.flow_run_id and not _recorded(caller, patience):
                log.warning("Prefect's history of this run may be incomplete.")
    return read_run(Store(request.out), run_id)


def _recorded(caller: "Caller", seconds: float) -> bool:
    """Task states travel as events, which are lost if either side stops before they are stored."""
    import httpx
    from prefect.client.orchestration import get_client
    from prefect.client.schemas.filters import FlowRunFilter, FlowRunFilterId
    from prefect.events.worker import EventsWorker
    from prefect.logging.handlers import APILogWorker

    deadline = time.monotonic() + seconds
    APILogWorker.drain_all(timeout=seconds, at_exit=False)
    EventsWorker.drain_all(timeout=seconds, at_exit=False)
    this_run = FlowRunFilter(id=FlowRunFilterId(any_=[UUID(caller.flow_run_id)]))
    with suppress(httpx.HTTPError), get_client(sync_client=True) as client:
        while time.monotonic() < deadline:
            task_runs = client.read_task_runs(flow_run_filter=this_run)
            if sum(bool(t.state and t.state.is_final()) for t in task_runs) >= caller.tasks:
                return True
            time.sleep(0.2)
    return False
