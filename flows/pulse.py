"""Noticing that Prefect's server has gone, and then no longer waiting for it.

Prefect's client tries each request for a minute, or for seven if the server's machine is silent,
and at exit it waits for every event and log line. Shorter limits would fail a server that is only
busy. So we watch the server, and give up once it is gone. That takes two of Prefect's private
names, which is why its version is pinned.
"""

import contextvars
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from functools import partial
from typing import Any, TypeVar

import httpx
from prefect.client.orchestration import get_client
from prefect.context import SyncClientContext
from prefect.settings import PREFECT_CLIENT_MAX_RETRIES, temporary_settings

from flows.server import Server, ServerError

T = TypeVar("T")

_SILENCE_SECONDS = 15
# An embedded server whose process lives is merely short of a core.
_EMBEDDED_SILENCE_SECONDS = 300


class Pulse:
    """Asks the server every second. It is `lost` while it has been silent for too long."""

    def __init__(self, server: Server) -> None:
        self.lost = False
        self.last_answer = time.monotonic()
        self._server = server
        self._ended = threading.Event()

    @contextmanager
    def watching(self) -> Iterator[None]:
        """Within this, a request of Prefect's client raises a `ServerError` once it is lost."""
        with SyncClientContext() as context:
            http: Any = context.client._client
            http.send = partial(self.call, http.send)
            _in_background(self._watch)
            try:
                yield
            finally:
                self._ended.set()

    def call(self, function: Callable[..., T], *arguments: Any, **options: Any) -> T:
        """Wait for a function that talks to the server, for as long as that is not lost."""
        if not self.lost:
            outcome = _in_background(partial(function, *arguments, **options))
            while not self.lost:
                if wait([outcome], timeout=0.2).done:
                    return outcome.result()
        raise ServerError("Prefect's server has stopped answering.")

    def _watch(self) -> None:
        silent_since = None
        with temporary_settings({PREFECT_CLIENT_MAX_RETRIES: 0}):
            client = get_client(sync_client=True, httpx_settings={"timeout": _SILENCE_SECONDS})
            with client:
                while not self._ended.wait(1):
                    asked = time.monotonic()
                    if _answers(partial(client.request, "GET", "/ready")):
                        self.lost, self.last_answer, silent_since = False, asked, None
                    else:
                        silent_since = silent_since or asked
                        self.lost = time.monotonic() - silent_since >= self._patience()

    def _patience(self) -> float:
        if not self._server.is_in_use:
            return _SILENCE_SECONDS
        return _EMBEDDED_SILENCE_SECONDS if self._server.is_alive else 0


def abandon_unsent() -> None:
    """Let Python end without waiting for the events and log lines that are still queued."""
    from prefect._internal.concurrency.services import _active_services

    for service in list(_active_services):
        if service._done_event:
            service._stop()
            service._done_event.set()


def _answers(ask: Callable[[], object]) -> bool:
    """A server that has lost its database answers with an error of its own."""
    try:
        ask()
    except httpx.HTTPStatusError as error:
        return not error.response.is_server_error
    except httpx.HTTPError:
        return False
    return True


def _in_background(function: Callable[[], T]) -> Future[T]:
    """In a thread that, unlike those of an executor, does not keep Python from ending."""
    outcome: Future[T] = Future()

    def work() -> None:
        try:
            outcome.set_result(function())
        except BaseException as error:
            outcome.set_exception(error)

    threading.Thread(target=contextvars.copy_context().run, args=[work], daemon=True).start()
    return outcome
