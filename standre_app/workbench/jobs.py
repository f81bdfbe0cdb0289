"""What takes too long to wait for: a run, a diff or a comparison."""

import logging
import threading
import traceback
from collections.abc import Callable
from typing import Any

from flows.faults import machine_fault
from flows.runner.tracker import Watcher
from flows.server import ServerError
from standre.errors import InputError
from tasks.pipeline.records import DamageError

log = logging.getLogger("standre")


class Job(Watcher):
    """Works in a thread of its own, and ends with a `result` or with `failures`.

    `about` is what it was started on, by which a page tells that the result is out of date.
    """

    def __init__(self, kind: str, work: Callable[[Watcher], Any], about: object) -> None:
        self.kind, self.about, self.is_running = kind, about, True
        self.tasks: list[str] = []
        self.share = 0.0
        self.result: Any = None
        self.failures: list[str] = []
        threading.Thread(target=self._do, args=(work,), daemon=True).start()

    def task(self, name: str) -> None:
        self.tasks.append(name)
        self.share = 0.0

    def batches(self, done: int, total: int) -> None:
        self.share = done / max(total, 1)

    def _do(self, work: Callable[[Watcher], Any]) -> None:
        try:
            self.result = work(self)
        except Exception as error:
            self.failures = in_words(error)
        finally:
            self.is_running = False


def in_words(error: Exception) -> list[str]:
    """What the page says of an error. A fault of ours also leaves its traceback in the terminal."""
    if isinstance(error, InputError):
        return [str(finding) for finding in error.findings]
    if isinstance(error, DamageError | ServerError):
        return [str(error)]
    if fault := machine_fault(error):
        return [fault]
    log.error("".join(traceback.format_exception(error)))
    return [f"This is a fault of standre, not of your input: {error!r}. See the terminal."]
