"""The automations that watch the deployed flows, and tell a notification block.

They follow the states of flow runs, for which the server makes the events itself. So they need no
WebSocket, but for the one that misses a heartbeat.
"""

import re
from datetime import timedelta
from typing import Any
from uuid import UUID

import httpx
from prefect.blocks.notifications import CustomWebhookNotificationBlock
from prefect.client.orchestration import SyncPrefectClient, get_client
from prefect.events.schemas.automations import AutomationCore
from prefect.exceptions import ObjectNotFound
from prefect.settings import PREFECT_API_URL

from flows.disclosure import NOT_READY, READY, REFUSED
from flows.server import Server, ServerError
from standre.errors import InputError

# Three of Prefect's heartbeats, which come every three minutes.
PATIENCE = timedelta(minutes=10)
_WEBHOOK = "standre"
_ENDS = ("Completed", "Failed", "Crashed", "Cancelled", "deleted")
_DEPLOYED_FLOWS = [
    {"prefect.resource.role": "flow", "prefect.resource.name": ["quality-gate", "sst-run"]},
    {"prefect.resource.role": "deployment"},
]
_WHICH = "{{ deployment.name }}, flow run {{ flow_run.name }}: {{ flow_run|ui_url }}"


def install(target: str, patience: timedelta = PATIENCE) -> list[str]:
    """Make or replace the automations on the configured server. Returns their names."""
    if not PREFECT_API_URL.value():
        raise InputError("Notifications need a Prefect server of your own. Set PREFECT_API_URL.")
    with Server(wanted=False).connected(), get_client(sync_client=True) as client:
        try:
            made = automations(_block(client, target), patience)
            for automation in made:
                earlier = client.read_automations_by_name(automation.name)
                client.create_automation(automation)
                for each in earlier:
                    client.delete_automation(each.id)
        except httpx.HTTPError as error:
            raise ServerError(f"Prefect's server did not take the automations: {error}") from error
    return [automation.name for automation in made]


def automations(block: UUID, patience: timedelta) -> list[AutomationCore]:
    """One for each thing that a person should hear of, and one that ends a silent run."""

    def telling(
        subject: str, trigger: dict[str, Any], text: str = "{{ flow_run.state.message }}"
    ) -> AutomationCore:
        notice = {"subject": f"standre: {subject}", "body": f"{text}\n\n{_WHICH}"}
        action = {"type": "send-notification", "block_document_id": block} | notice
        return _automation(subject, trigger, action)

    crash = {"type": "change-flow-run-state", "state": "CRASHED"}
    return [
        telling("the case is refused", _on("Failed", f"{REFUSED}*")),
        telling("a run has failed", _on("Failed", f"!{REFUSED}*")),
        telling("a run has crashed", _on("Crashed")),
        telling("the case is missing", _on("Missing")),
        telling(
            "a run has not started",
            _unless(("Running", *_ENDS), after=("Late", "Pending"), within=patience),
            "It is overdue. Is the worker running?",
        ),
        telling("a run is ready to sign", _on("Completed", f"{READY}*")),
        telling("a run is not ready to sign", _on("Completed", f"{NOT_READY}*")),
        _automation(
            "a run has fallen silent",
            _unless(("*",), after=("heartbeat",), within=patience),
            crash | {"message": "Its heartbeat has stopped, as after a kill or a power cut."},
        ),
    ]


def _automation(name: str, trigger: dict[str, Any], action: dict[str, Any]) -> AutomationCore:
    return AutomationCore.model_validate(
        {
            "name": f"standre: {name}",
            "description": "Made by `standre notify`, which replaces it when it is run again.",
            "trigger": {"type": "event", "match_related": _DEPLOYED_FLOWS} | trigger,
            "actions": [action],
        }
    )


def _on(state: str, message: str = "") -> dict[str, Any]:
    """When a flow run enters that state, with a message that fits the pattern."""
    match = {"prefect.state-message": message} if message else {}
    return {"expect": _events(state), "match": match, "for_each": ["prefect.resource.id"]}


def _unless(expected: tuple[str, ...], after: tuple[str, ...], within: timedelta) -> dict[str, Any]:
    """When a flow run does not follow one thing with another in time."""
    return {
        "posture": "Proactive",
        "match": {"prefect.resource.id": "prefect.flow-run.*"},
        "after": _events(*after),
        "expect": _events(*expected),
        "for_each": ["prefect.resource.id"],
        "within": within,
    }


def _events(*names: str) -> list[str]:
    return [f"prefect.flow-run.{name}" for name in names]


def _block(client: SyncPrefectClient, target: str) -> UUID:
    if re.match(r"https?://[^/\s]+\S*$", target):
        webhook = CustomWebhookNotificationBlock.model_validate(
            {
                "name": _WEBHOOK,
                # As a secret, since a webhook's address is its password.
                "url": "{{address}}",
                "secrets": {"address": target},
                "json_data": {"subject": "{{subject}}", "text": "{{subject}}\n{{body}}"},
            }
        )
        # Not as a coroutine, which Prefect would make of it in a notebook.
        webhook.save(_WEBHOOK, overwrite=True, _sync=True)  # type: ignore[call-arg]
        target = f"{webhook.get_block_type_slug()}/{_WEBHOOK}"
    if not re.fullmatch(r"[\w-]+/[\w-]+", target):
        raise InputError(
            "Give a webhook's address, which begins with http:// or https://, or a notification "
            "block as TYPE/NAME, such as ms-teams-webhook/actuaries."
        )
    kind, name = target.split("/")
    try:
        block = client.read_block_document_by_name(name, kind, include_secrets=False)
    except ObjectNotFound:
        raise InputError(f"Prefect has no block {target}. `prefect block ls` lists them.") from None
    if not block.block_schema or "notify" not in block.block_schema.capabilities:
        raise InputError(f"The block {target} cannot send notifications.")
    return block.id
