"""Running the SST flow in this process, until Prefect has recorded all of it or is gone."""

import logging
import os
import time
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any
from uuid import UUID

from flows.disclosure import WITHHELD, is_confidential
from flows.runner.execute import Request, check, planned, read
from flows.runner.tracker import Watcher
from flows.server import Server, ServerError
from schemas.addresses import full_address
from tasks.pipeline.graph import model_graph
from tasks.pipeline.run import Run
from tasks.pipeline.store import Store

if TYPE_CHECKING:
    from flows.pulse import Pulse
    from flows.tracking import Caller

# How long we wait for the next task state to be stored, and not for all of them.
_RECORDING_SECONDS = 60
_INTERRUPTED_SECONDS = 5
# The server stores the states of tasks in batches, so it may have taken the last ones with it.
_BATCH_SECONDS = 10

log = logging.getLogger("standre")


def launch(request: Request, server: Server, watcher: Watcher, confidential: bool = False) -> Run:
    """A run that finishes is returned, whatever becomes of the server meanwhile."""
    planned(request, model_graph())
    # Bad input is refused here, without the wait for a server; the flow finds the verdict cached.
    watcher.task("gate")
    if not request.snapshot:
        request = replace(request, ingested=read(request, Store(request.out)))
    check(request, steps_too=False).stop_if_barred()
    watcher.task("starting Prefect")
    # The summary takes the place of Prefect's log, which still goes to its server.
    if "PREFECT_LOGGING_LEVEL" not in os.environ:
        os.environ.setdefault("PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL", "CRITICAL")
        os.environ.setdefault("PREFECT_LOGGING_HANDLERS_DEBUG_LEVEL", "CRITICAL")

    from flows.pulse import Pulse
    from flows.sst import sst_run
    from flows.tracking import CALLER, Caller

    caller, pulse = Caller(watcher, request), Pulse(server)
    patience, is_closed = _RECORDING_SECONDS, False
    with server.connected(), pulse.watching():
        token = CALLER.set(caller)
        try:
            sst_run(**_parameters(request, is_confidential(confidential)), return_state=True)
            is_closed = True
        except KeyboardInterrupt:
            patience, is_closed = _INTERRUPTED_SECONDS, not pulse.lost
            raise
        except Exception as error:
            # Our own errors are in `caller`, so this one is Prefect's.
            if not (caller.run or caller.error):
                raise ServerError(f"Prefect did not start the run: {error}") from error
        finally:
            CALLER.reset(token)
            watcher.task("recording in Prefect")
            _wait_for_history(caller, pulse, is_closed, patience)
    if caller.error or not caller.run:
        raise caller.error or ServerError("Prefect did not start the run.")
    return caller.run


def _parameters(request: Request, confidential: bool) -> dict[str, Any]:
    """What Prefect shows of the request, which itself reaches the flow through `CALLER`."""
    names = ("steps", "force", "strict", "snapshot", "workers", "year")
    shown = {name: getattr(request, name) for name in names} | {"confidential": confidential}
    if confidential:
        return shown | {"case": WITHHELD, "out": WITHHELD}
    return shown | {
        "case": full_address(request.case),
        "out": str(request.out.absolute()),
        "overrides": request.ingested.overrides if request.ingested else (),
        "dask": request.dask,
    }


def _wait_for_history(caller: "Caller", pulse: "Pulse", is_closed: bool, patience: float) -> None:
    """Until Prefect has it all. Otherwise, say what it lacks."""
    from flows.pulse import abandon_unsent

    tasks = _unrecorded(caller, pulse, patience)
    lacking = [
        *["its final state, so that it may still show as Running"] * (not is_closed),
        *[f"the states and logs of the tasks {', '.join(tasks)}"] * bool(tasks),
        *(f"the artifact {key}" for key in caller.unsent),
    ]
    if lacking or pulse.lost:
        abandon_unsent()
    if lacking and caller.flow_run_id:
        finished = f"Run {caller.run.id} is finished and stored. " if caller.run else ""
        cause = "has stopped answering" if pulse.lost else "has not stored everything"
        message = "%sPrefect's server %s. Of its flow run %s, it may lack %s."
        log.warning(message, finished, cause, caller.flow_run_id, "; ".join(lacking))


def _unrecorded(caller: "Caller", pulse: "Pulse", patience: float) -> list[str]:
    """Task states travel as events, which are lost if either side stops before they are stored."""
    from prefect.client.orchestration import get_client
    from prefect.client.schemas.filters import FlowRunFilter, FlowRunFilterId
    from prefect.events.worker import EventsWorker
    from prefect.logging.handlers import APILogWorker

    from flows.tracking import SERVER_FAULTS

    if not caller.flow_run_id:
        return []
    this_run = FlowRunFilter(id=FlowRunFilterId(any_=[UUID(caller.flow_run_id)]))
    with suppress(*SERVER_FAULTS), get_client(sync_client=True) as client:
        pulse.call(APILogWorker.drain_all, timeout=patience, at_exit=False)
        pulse.call(EventsWorker.drain_all, timeout=patience, at_exit=False)
        waiting, deadline = list(caller.tasks), time.monotonic() + patience
        while True:
            found = client.read_task_runs(flow_run_filter=this_run)
            final = {each.name for each in found if each.state and each.state.is_final()}
            if final.intersection(waiting):
                waiting = [name for name in waiting if name not in final]
                deadline = time.monotonic() + patience
            if not waiting or time.monotonic() > deadline:
                return waiting
            time.sleep(0.2)
    return [name for name, end in caller.tasks.items() if end > pulse.last_answer - _BATCH_SECONDS]
