"""Who watches a run, and who runs its tasks."""

from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager, nullcontext
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    import pandas as pd

    from tasks.pipeline.store import Store

T = TypeVar("T")


class Watcher:
    """Is told how far a run has come. This one keeps it to itself; a subclass may show it."""

    def task(self, name: str) -> None:
        """A task begins."""

    def batches(self, done: int, total: int) -> None:
        """The current task has come this far."""


class Tracker:
    """Runs each task as a plain call. The flows put Prefect in its place."""

    def __init__(self, watcher: Watcher | None = None, prefect_run_id: str | None = None) -> None:
        self.watcher = watcher or Watcher()
        self.prefect_run_id = prefect_run_id

    def task(
        self,
        name: str,
        work: Callable[[], T],
        after: Iterable[str] = (),
        cached: Callable[[T], bool] = lambda outcome: False,
    ) -> T:
        """Do `work`, which follows the tasks `after`; `cached` tells from its outcome if it was."""
        self.watcher.task(name)
        return work()

    def holding(self, store: "Store") -> AbstractContextManager[None]:
        """Is entered while the run holds the store's lock."""
        return nullcontext()

    def findings(self, table: "pd.DataFrame") -> None:
        """Is given the findings once, when the run ends, even if they are what ends it."""
