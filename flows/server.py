"""The Prefect server of a run: the user's own if one is configured, or else an embedded one."""

import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Self

LOOPBACK = "127.0.0.1"
_START_SECONDS = 600
_STOP_SECONDS = 15


class ServerError(Exception):
    """Prefect's server cannot be reached, or did not start."""


class Server:
    """Starts the embedded server at once, before this process has paid for importing Prefect.

    That server ends when its standard input closes, so it cannot outlive this process, however
    this ends. It ends at once if the user turns out to have a server.
    """

    def __init__(self, wanted: bool = True) -> None:
        self._wanted = wanted and not os.environ.get("PREFECT_API_URL")
        self._process: subprocess.Popen[bytes] | None = None
        self._cleanup = ExitStack()
        self.is_in_use = False

    @property
    def is_alive(self) -> bool:
        """Whether the embedded server's process is there."""
        return self._process is not None and self._process.poll() is None

    def __enter__(self) -> Self:
        if self._wanted:
            self._log = self._cleanup.enter_context(tempfile.TemporaryFile())
            self._process = self._cleanup.enter_context(
                subprocess.Popen(
                    [sys.executable, "-P", str(Path(__file__).with_name("embedded.py")), LOOPBACK],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    stderr=self._log,
                    # Ctrl-C must reach this process alone, which still has states to record.
                    start_new_session=True,
                    creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
                )
            )
            self._cleanup.callback(_stop, self._process)
        return self

    def __exit__(self, *error: object) -> None:
        self._cleanup.close()

    @contextmanager
    def connected(self) -> Iterator[None]:
        """Within this, Prefect talks to a server that answers."""
        from prefect.settings import PREFECT_API_URL, temporary_settings

        if url := PREFECT_API_URL.value():
            if fault := _health():
                raise ServerError(f"The Prefect server at {url} does not answer: {fault}")
            yield
            return
        self.is_in_use = True
        # A company's proxy must not be asked for an address on this machine.
        bypass = os.environ.get("no_proxy") or os.environ.get("NO_PROXY")
        os.environ["no_proxy"] = ",".join(filter(None, (bypass, LOOPBACK)))
        with temporary_settings({PREFECT_API_URL: f"http://{LOOPBACK}:{self._port()}/api"}):
            deadline = time.monotonic() + _START_SECONDS
            while fault := _health():
                if time.monotonic() > deadline or (self._process and self._process.poll()):
                    raise self._failure(fault)
                time.sleep(0.1)
            yield

    def _port(self) -> int:
        assert self._process is not None
        assert self._process.stdout is not None
        deadline = time.monotonic() + _START_SECONDS
        watchdog = threading.Timer(_START_SECONDS, self._process.kill)
        watchdog.start()
        try:
            line = self._process.stdout.readline()
        finally:
            watchdog.cancel()
        if not line.strip().isdigit():
            late = time.monotonic() >= deadline
            raise self._failure(f"it took over {_START_SECONDS} s" if late else "it ended")
        return int(line)

    def _failure(self, fault: object) -> ServerError:
        self._log.seek(0)
        last_words = self._log.read().decode(errors="replace").strip().splitlines()[-3:]
        return ServerError("\n".join([f"Prefect's server did not start: {fault}", *last_words]))


def _health() -> Exception | None:
    from prefect.client.orchestration import get_client

    with get_client(sync_client=True) as client:
        try:
            client.hello()
        except Exception as fault:
            return fault
    return None


def _stop(process: subprocess.Popen[bytes]) -> None:
    try:
        with suppress(subprocess.TimeoutExpired):
            process.communicate(timeout=_STOP_SECONDS)
    finally:
        process.kill()
