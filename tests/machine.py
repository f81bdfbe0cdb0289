"""A user's machine for the tests that start Prefect."""

import os
import random
import shutil
import socket
from contextlib import contextmanager, suppress
from pathlib import Path

from flows.offline import SILENCE

ROOT = Path(__file__).parents[1]
# The one limit on any wait. It ends a test that hangs, and says nothing of speed.
PATIENCE_SECONDS = 900

# Loaded by every Python process under test. It notes each address, and lets only loopback through.
# It also holds a run for `Machine.pausing`.
RECORDER = """
import os, sys, time

def record(event, args):
    if event in ("socket.connect", "socket.bind", "socket.sendto"):
        host = args[1][0] if isinstance(args[1], tuple) else None
    elif event in ("socket.getaddrinfo", "socket.gethostbyname"):
        host = args[0].decode() if isinstance(args[0], bytes) else args[0]
    else:
        return
    if host is not None:
        with open(os.environ["RECORDED_HOSTS"], "a") as file:
            print(repr(host), file=file)
        if host not in ("127.0.0.1", "::1", "localhost"):
            raise PermissionError(f"{host} is not loopback")

def pause(event, args):
    if event == "os.rename" and os.path.join("steps", "sampling", "") in str(args[1]):
        if os.path.exists(flag := os.environ["PAUSE_FLAG"]):
            os.mkdir(os.path.join(flag, "reached"))
            while os.path.exists(flag):
                time.sleep(0.05)

sys.addaudithook(record)
sys.addaudithook(pause)
"""


def free_port():
    """Below the ports that the system hands out, which could be taken while a server starts."""
    for port in random.SystemRandom().sample(range(20_000, 30_000), 100):
        with suppress(OSError), socket.create_server(("127.0.0.1", port)):
            return port
    raise OSError("no free port")


class Machine:
    """A user's machine: a home for Prefect, nothing configured, and a record of its connections."""

    def __init__(self, folder):
        (folder / "sitecustomize.py").write_text(RECORDER)
        self.home, self._hosts = folder / "prefect", folder / "hosts.txt"
        self._pause = folder / "pause"
        self.env = {
            name: value
            for name, value in os.environ.items()
            if name not in SILENCE and not name.startswith("PREFECT_")
        } | {
            "PREFECT_HOME": str(self.home),
            "PYTHONPATH": os.pathsep.join([str(folder), str(ROOT)]),
            "RECORDED_HOSTS": str(self._hosts),
            "PAUSE_FLAG": str(self._pause),
            "no_proxy": "127.0.0.1",
        }

    @contextmanager
    def pausing(self):
        """A run stops when it has sampled, until `resume`. Yields whether one has stopped."""
        self._pause.mkdir()
        try:
            yield (self._pause / "reached").exists
        finally:
            self.resume()

    def resume(self):
        shutil.rmtree(self._pause, ignore_errors=True)

    def assert_stayed_on_loopback(self):
        hosts = set(self._hosts.read_text().split())
        assert "'127.0.0.1'" in hosts
        assert hosts <= {"'127.0.0.1'", "'::1'", "'localhost'"}
