"""Progress on standard error."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager

from flows.runner.tracker import Watcher
from standre_app.cli.terminal import say

_NOTICEABLE_SECONDS = 1.0


def progress() -> AbstractContextManager[Watcher]:
    """A bar on a terminal; in a log, a line for each task that takes a while."""
    return _bar() if sys.stderr.isatty() else _lines()


def time_left(elapsed: float, done: int, total: int) -> str:
    """At the pace so far, which `elapsed` gives in seconds.

    >>> time_left(10, 1, 4), time_left(100, 1, 4), time_left(10, 4, 4)
    ('about 30 s left', 'about 5 min left', '')
    """
    if not 0 < done < total:
        return ""
    seconds = max(1, elapsed * (total - done) / done)
    return f"about {seconds:.0f} s left" if seconds < 120 else f"about {seconds / 60:.0f} min left"


@contextmanager
def _bar() -> Iterator[Watcher]:
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

    columns = (
        TextColumn("{task.description:<24}", markup=False),
        BarColumn(),
        TaskProgressColumn(),
        TimeElapsedColumn(),
        TextColumn("{task.fields[left]}"),
    )
    display = Progress(
        *columns, console=Console(stderr=True), transient=True, redirect_stdout=False
    )

    class Bar(Watcher):
        def task(self, name: str) -> None:
            for shown in display.task_ids:
                display.remove_task(shown)
            display.add_task(name, total=None, left="")

        def batches(self, done: int, total: int) -> None:
            for shown in display.tasks:
                left = time_left(shown.elapsed or 0.0, done, total)
                display.update(shown.id, completed=done, total=total, left=left)

    with display:
        yield Bar()


class _Lines(Watcher):
    def __init__(self) -> None:
        self._name = ""
        self._tenths = 0
        self._started = time.monotonic()
        self._timer: threading.Timer | None = None

    def task(self, name: str) -> None:
        self.close()
        self._name, self._tenths, self._started = name, 0, time.monotonic()
        self._timer = threading.Timer(_NOTICEABLE_SECONDS, say, [f"{name} ..."])
        self._timer.start()

    def batches(self, done: int, total: int) -> None:
        tenths = 10 * done // max(total, 1)
        if tenths != self._tenths and self._timer and self._timer.finished.is_set():
            left = time_left(time.monotonic() - self._started, done, total)
            say(f"{self._name}: {done / total:.0%}{left and ', '}{left}")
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
