"""Running the pipeline's tasks as Prefect tasks, and showing their outcome as artifacts."""

import errno
import time
from collections.abc import Callable, Iterable
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any, TypeVar, cast
from uuid import UUID

import pandas as pd
from prefect import task
from prefect.artifacts import (
    create_markdown_artifact,
    create_progress_artifact,
    update_progress_artifact,
)
from prefect.cache_policies import NO_CACHE
from prefect.client.schemas.objects import State
from prefect.runtime import flow_run
from prefect.states import Completed

from flows.headline import headline
from flows.runner.tracker import Tracker, Watcher
from tasks.pipeline.run import Run
from tasks.report.text import markdown

T = TypeVar("T")

RETRY_DELAYS = [2.0, 10.0]
_PASSING = {errno.EAGAIN, errno.EBUSY, errno.EIO, errno.ESTALE}
_WINDOWS_FILE_IN_USE = {32, 33}
_FINDINGS_SHOWN = 200
_PROGRESS_SECONDS = 2.0


@dataclass
class Caller:
    """The command that started a flow in its own process, and what it must wait for."""

    watcher: Watcher = field(default_factory=Watcher)
    flow_run_id: str | None = None
    tasks: int = 0


CALLER: ContextVar[Caller] = ContextVar("caller")


def is_passing(error: object) -> bool:
    """Whether trying again may help: never with bad input, a full disk or a fault of ours.

    >>> is_passing(ConnectionResetError()), is_passing(OSError(errno.ENOSPC, "full"))
    (True, False)
    """
    if isinstance(error, ConnectionError | TimeoutError):
        return True
    return isinstance(error, OSError) and (
        error.errno in _PASSING or getattr(error, "winerror", None) in _WINDOWS_FILE_IN_USE
    )


def _worth_retrying(task: object, task_run: object, state: State[Any]) -> bool:
    return is_passing(state.data)


class _Progress(Watcher):
    """Passes progress on, and shows that of a long task in Prefect."""

    def __init__(self, watcher: Watcher) -> None:
        self._watcher = watcher
        self._artifact: UUID | None = None
        self._shown = 0.0

    def task(self, name: str) -> None:
        self._watcher.task(name)
        self._artifact, self._shown = None, time.monotonic()

    def batches(self, done: int, total: int) -> None:
        self._watcher.batches(done, total)
        if time.monotonic() - self._shown > _PROGRESS_SECONDS or (self._artifact and done == total):
            if self._artifact:
                update_progress_artifact(self._artifact, 100 * done / total)
            else:
                self._artifact = cast(UUID, create_progress_artifact(100 * done / total))
            self._shown = time.monotonic()


class PrefectTracker(Tracker):
    """The store decides what is cached, and Prefect is told. It keeps no result of its own."""

    def __init__(self) -> None:
        self._caller = CALLER.get(Caller())
        self._caller.flow_run_id = flow_run.get_id()
        self._states: dict[str, State[Any]] = {}
        super().__init__(_Progress(self._caller.watcher), self._caller.flow_run_id)

    def task(
        self,
        name: str,
        work: Callable[[], T],
        after: Iterable[str] = (),
        cached: Callable[[T], bool] = lambda outcome: False,
    ) -> T:
        self.watcher.task(name)
        outcomes: list[T] = []

        @task(
            name=name,
            task_run_name=name,
            cache_policy=NO_CACHE,
            persist_result=False,
            retries=len(RETRY_DELAYS),
            retry_delay_seconds=RETRY_DELAYS,
            retry_condition_fn=_worth_retrying,
        )
        def tracked() -> State[Any]:
            outcomes.append(work())
            return Completed(name="Cached") if cached(outcomes[-1]) else Completed()

        self._caller.tasks += 1
        state = tracked(wait_for=[self._states[parent] for parent in after], return_state=True)
        self._states[name] = state
        state.result()
        return outcomes[-1]

    def findings(self, table: pd.DataFrame) -> None:
        columns = ["severity", "rule", "file", "row", "column", "message", "waived_by"]
        shown = table[columns].head(_FINDINGS_SHOWN).astype(object).fillna("")
        more = f"\n\nThe first {len(shown)} of {len(table)}." if len(table) > len(shown) else ""
        text = _markdown_table(columns, shown.to_numpy()) + more if len(table) else "No findings."
        create_markdown_artifact(text, key="standre-findings", description="Findings")


def show_figures(run: Run) -> None:
    settings = run.manifest.case.settings
    title = markdown(f"{settings['company']}, SST {settings['current_year']}: run {run.id}")
    table = _markdown_table(["Figure", f"{settings['sst_currency']} m", "Remark"], headline(run))
    report = f"Report: {markdown(str(run.report))}" if run.report else "A run of single steps."
    create_markdown_artifact(
        f"# {title}\n\n{table}\n\n{report}", key="standre-figures", description="Headline figures"
    )


def _markdown_table(header: list[str], rows: Iterable[Iterable[object]]) -> str:
    head, *body = ([markdown(str(cell)) for cell in row] for row in (header, *rows))
    return "\n".join(f"| {' | '.join(row)} |" for row in (head, ["---"] * len(head), *body))
