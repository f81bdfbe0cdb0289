"""Running the pipeline's tasks as Prefect tasks, and telling Prefect how the flow run ended."""

import logging
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any, TypeVar, cast
from uuid import UUID

import httpx
import pandas as pd
from prefect import task
from prefect.artifacts import (
    create_markdown_artifact,
    create_progress_artifact,
    update_progress_artifact,
)
from prefect.cache_policies import NO_CACHE
from prefect.client.orchestration import get_client
from prefect.client.schemas.objects import State
from prefect.exceptions import ObjectNotFound
from prefect.logging import get_run_logger
from prefect.runtime import deployment, flow_run
from prefect.states import Completed, Crashed, Failed

from flows.disclosure import Disclosure, is_confidential, keep_failure
from flows.faults import is_passing
from flows.reminders import STILL_REFUSED, forget_refusal, is_news
from flows.runner.execute import Request
from flows.runner.tracker import Tracker, Watcher
from flows.season import scheduled_day
from flows.server import ServerError
from standre.errors import InputError
from tasks.pipeline.run import Run
from tasks.pipeline.store import Store

T = TypeVar("T")

RETRY_DELAYS = [2.0, 10.0]
# The work goes on if the server does not: the store is the record, and Prefect only shows it.
SERVER_FAULTS = (httpx.HTTPError, ServerError)
_HOLDER = "flow-run.txt"
_PROGRESS_SECONDS = 2.0


@dataclass
class Caller:
    """The command that started a flow in its own process. It learns the outcome without Prefect.

    Attributes:
        request: In place of the flow's parameters, which cannot hold a case that is in memory.
        tasks: When each task ended, by `time.monotonic`.
        unsent: The keys of the artifacts that the server did not take.
    """

    watcher: Watcher = field(default_factory=Watcher)
    request: Request | None = None
    flow_run_id: str | None = None
    tasks: dict[str, float] = field(default_factory=dict)
    unsent: list[str] = field(default_factory=list)
    run: Run | None = None
    error: Exception | None = None


CALLER: ContextVar[Caller] = ContextVar("caller")


class _Progress(Watcher):
    """Passes progress on, and shows that of a long task in Prefect."""

    def __init__(self, watcher: Watcher) -> None:
        self._watcher = watcher
        self._artifact: UUID | None = None
        self._shown = 0.0
        self._is_heard = True

    def task(self, name: str) -> None:
        self._watcher.task(name)
        self._artifact, self._shown = None, time.monotonic()

    def batches(self, done: int, total: int) -> None:
        self._watcher.batches(done, total)
        is_due = time.monotonic() - self._shown > _PROGRESS_SECONDS
        if not self._is_heard or not (is_due or (self._artifact and done == total)):
            return
        try:
            if self._artifact:
                update_progress_artifact(self._artifact, 100 * done / total)
            else:
                self._artifact = cast(UUID, create_progress_artifact(100 * done / total))
        except SERVER_FAULTS:
            self._is_heard = False
        self._shown = time.monotonic()


class PrefectTracker(Tracker):
    """The store decides what is cached, and Prefect is told. It keeps no result of its own.

    No exception is left to Prefect, which would store its text and its traceback.
    """

    def __init__(self, confidential: bool = False) -> None:
        self.caller = CALLER.get(Caller())
        self.caller.flow_run_id = flow_run.get_id()
        self.disclosure = Disclosure(is_confidential(confidential))
        self._states: dict[str, State[Any]] = {}
        self._findings: pd.DataFrame | None = None
        super().__init__(_Progress(self.caller.watcher), self.caller.flow_run_id)

    def task(
        self,
        name: str,
        work: Callable[[], T],
        after: Iterable[str] = (),
        cached: Callable[[T], bool] = lambda outcome: False,
    ) -> T:
        self.watcher.task(name)
        outcomes: list[T] = []
        errors: list[Exception] = []

        @task(
            name=name,
            task_run_name=name,
            cache_policy=NO_CACHE,
            persist_result=False,
            retries=len(RETRY_DELAYS),
            retry_delay_seconds=RETRY_DELAYS,
            retry_condition_fn=lambda task, task_run, state: is_passing(errors[-1]),
        )
        def tracked() -> State[Any]:
            try:
                outcomes.append(work())
            except Exception as error:
                errors.append(error)
                return Failed(message=self.disclosure.failure(error))
            return Completed(name="Cached") if cached(outcomes[-1]) else Completed()

        parents = [self._states[parent] for parent in after]
        self._states[name] = state = tracked(wait_for=parents, return_state=True)
        self.caller.tasks[name] = time.monotonic()
        if not outcomes:
            raise errors[-1] if errors else ServerError(f"Prefect did not run {name}: {state}")
        return outcomes[-1]

    def findings(self, table: pd.DataFrame) -> None:
        self._findings = table

    @contextmanager
    def holding(self, store: Store) -> Iterator[None]:
        """A flow run whose id is still in the folder has died, since the lock is now ours."""
        if store.holds(_HOLDER):
            _mark_crashed(store.read(_HOLDER).decode(errors="replace"))
        store.write(_HOLDER, str(self.prefect_run_id).encode())
        try:
            yield
        finally:
            (store.folder / _HOLDER).unlink(missing_ok=True)

    def show(self, run: Run | None = None, is_fragment: bool = False) -> None:
        """Publish the findings, if the gate was reached, and the figures of a finished run."""
        findings, self._findings = self._findings, None
        for key, text in self.disclosure.artifacts(findings, run, is_fragment).items():
            description = "Headline figures" if key == "standre-figures" else "Findings"
            try:
                create_markdown_artifact(text, key=key, description=description)
            except SERVER_FAULTS:
                self.caller.unsent.append(key)

    def conclude(self, work: Callable[[], State[Any]], request: Request) -> Any:
        """The final state of `work`. To whoever called the flow, it is its value or its error."""
        try:
            with self.disclosure.logging():
                state = work()
        except Exception as error:
            if self.prefect_run_id is None:
                raise
            self.caller.error = error
            self.show(is_fragment=bool(request.steps))
            return self._failed(error, request)
        if self.prefect_run_id is None:
            return state.data
        if request.only_if_changed:
            forget_refusal(request.out, str(flow_run.get_flow_name()))
        return state

    def _failed(self, error: Exception, request: Request) -> State[Any]:
        message = self.disclosure.failure(error)
        is_known = (
            request.only_if_changed
            and isinstance(error, InputError)
            and not is_news(error, request.out, str(flow_run.get_flow_name()), scheduled_day())
        )
        if self.disclosure.confidential:
            if self.caller.request is None:
                message += f"\n{keep_failure(error, request.out, str(self.prefect_run_id))}"
            error = InputError(message) if isinstance(error, InputError) else RuntimeError(message)
        elif trace := self.disclosure.traceback(error):
            get_run_logger().error("%s", trace)
        return failed(message, error, STILL_REFUSED if is_known else "Failed")


def failed(message: str, error: Exception, name: str = "Failed") -> State[Any]:
    """The final state of a flow run, for whose caller it raises `error`."""
    if deployment.id:
        # A worker's process would log the error once more, as unexpected and with a traceback.
        runs_log = logging.getLogger("prefect.flow_runs")
        runs_log.addFilter(lambda record: error not in (record.exc_info or ()))
    return Failed(name=name, message=message, data=error)


def _mark_crashed(flow_run_id: str) -> None:
    """This also frees a concurrency slot that it held. It may be another server's."""
    with (
        suppress(ValueError, ObjectNotFound, *SERVER_FAULTS),
        get_client(sync_client=True) as client,
    ):
        dead = client.read_flow_run(UUID(flow_run_id))
        if dead.state and dead.state.is_running():
            message = "Its process ended without a word, as after a kill or a power cut."
            client.set_flow_run_state(dead.id, Crashed(message=message), force=True)
