"""From the gate to the SST run, in a way that cannot be lost unseen."""

import time
from typing import Any, cast

import httpx
from prefect.client.orchestration import get_client
from prefect.client.schemas.objects import FlowRun
from prefect.deployments import run_deployment
from prefect.events import emit_event
from prefect.exceptions import ObjectNotFound
from prefect.runtime import deployment, flow_run

from flows.runner.execute import Request
from flows.server import ServerError

GATE_PASSED = "standre.gate.passed"
_EVENT_SECONDS = 120


def handed_over(request: Request, confidential: bool) -> dict[str, Any]:
    """The gate's parameters for the run. They add to its deployment's safeguards, and lift none."""
    safeguards = {"strict": request.strict, "year": request.year, "confidential": confidential}
    return {name: value for name, value in safeguards.items() if value} | {
        "only_if_changed": request.only_if_changed,
        # They are in the snapshot, and those of the other deployment must not come on top.
        "overrides": None,
    }


def start_run(name: str, parameters: dict[str, Any]) -> str:
    """Schedule a run of that deployment for now, over plain HTTP. Returns Prefect's name for it."""
    try:
        started = run_deployment(
            name,
            parameters=parameters,
            timeout=0,
            as_subflow=False,
            # A request that is sent again starts no second run.
            idempotency_key=flow_run.get_id(),
        )
    except (ObjectNotFound, ValueError):
        raise ServerError(
            f"The case passed the gate, but there is no deployment {name} to run it. Deploy it, "
            "or mend the parameter `start`, which is FLOW/DEPLOYMENT."
        ) from None
    except httpx.HTTPError as error:
        raise ServerError(f"The case passed the gate, but {name} did not start: {error}") from None
    return cast(FlowRun, started).name


def announce(payload: dict[str, str]) -> None:
    """Emit the event on which a trigger starts the run.

    An event travels by WebSocket, and nothing confirms it. So a deployed gate looks it up.
    """
    resource = {"prefect.resource.id": f"standre.{payload['snapshot']}"}
    event = emit_event(GATE_PASSED, resource=resource, payload=payload)
    if deployment.id and not (event and _arrives(str(event.id))):
        raise ServerError(
            "The case passed the gate, but the event that starts the run did not reach Prefect's "
            "server. A proxy may not pass WebSockets on. Give the gate the parameter `start`, as "
            "today's prefect.yaml does, which needs none."
        )


def _arrives(event_id: str) -> bool:
    deadline = time.monotonic() + _EVENT_SECONDS
    query = {"filter": {"id": {"id": [event_id]}}}
    with get_client(sync_client=True) as client:
        while not client.request("POST", "/events/filter", json=query).json()["events"]:
            if time.monotonic() > deadline:
                return False
            time.sleep(1)
    return True
