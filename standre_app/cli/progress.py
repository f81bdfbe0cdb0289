"""Progress on standard error."""

import sys
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager

from flows.runner.tracker import Watcher
from standre_app.cli.terminal import say

_NOTICEABLE_SECONDS = 1.0


def progress() -> AbstractContextManager[Watcher]:
    """A bar on a terminal; in a log, a line for each task that takes a while."""
    return _bar() if sys.stderr.isatty() else _lines()


@contextmanager
def _bar() -> Iterator[Watcher]:
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

    columns = (
        TextColumn("{task.description:<24}", markup=False),
        BarColumn(),
        TaskProgressColumn(),
        TimeElapsedColumn(),
    )
    display = Progress(
        *columns, console=Console(stderr=True), transient=True, redirect_stdout=False
    )

    class Bar(Watcher):
        def task(self, name: str) -> None:
            for shown in display.task_ids:
                display.remove_task(shown)
            display.add_task(name, total=None)

        def batches(self, done: int, total: int) -> None:
            for shown in display.task_ids:
                display.update(shown, completed=done, total=total)

    with display:
        yield Bar()


class _Lines(Watcher):
    def __init__(self) -> None:
        self._name = ""
        self._tenths = 0
        self._timer: threading.Timer | None = None

    def task(self, name: str) -> None:
        self.close()
        self._name, self._tenths = name, 0
        self._timer = threading.Timer(_NOTICEABLE_SECONDS, say, [f"{name} ..."])
        self._timer.start()

    def batches(self, done: int, total: int) -> None:
        tenths = 10 * done // max(total, 1)
        if tenths != self._tenths and self._timer and self._timer.finished.is_set():
            say(f"{self._name}: {done} of {total}")
        self._tenths = tenths

    def close(self) -> None:
        if self._timer:
            self._timer.cancel()


@contextmanager
def _lines() -> Iterator[Watcher]:
    lines = _Lines()
    try:
        yield lines
    finally:
        lines.close()
