"""Real servers on loopback, for as long as a test needs them."""

import json
import os
import shutil
import subprocess
import tempfile
import threading
import uuid
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import psutil
import pytest

from tests.machine import PATIENCE_SECONDS, free_port

LOOPBACK = "127.0.0.1"


def kill(process):
    """With all that it has started, as a power cut would."""
    with suppress(psutil.NoSuchProcess):
        for each in (process, *process.children(recursive=True)):
            with suppress(psutil.NoSuchProcess):
                each.kill()
    process.wait()


class Postgres:
    """A database of its own. The server refuses to run as root."""

    def __init__(self, programs, folder):
        self._programs, self._folder, self._port = programs, folder, free_port()
        self._user = "nobody" if hasattr(os, "geteuid") and os.geteuid() == 0 else None
        if self._user:
            shutil.chown(folder, self._user)
        self.url = f"postgresql+asyncpg://prefect@{LOOPBACK}:{self._port}/postgres"

    def _run(self, program, *arguments):
        command = [self._programs / program, *arguments]
        return subprocess.check_output(command, cwd=self._folder, user=self._user, encoding="utf-8")

    def start(self):
        self._run("initdb", "-D", "data", "-U", "prefect", "-A", "trust", "-E", "UTF8", "--no-sync")
        options = f"-h {LOOPBACK} -p {self._port} -k '' -F"
        waiting = ("-t", str(PATIENCE_SECONDS))
        self._run("pg_ctl", "start", "-D", "data", "-l", "log", "-o", options, *waiting)

    def stop(self):
        self._run("pg_ctl", "stop", "-D", "data", "-m", "immediate", "-t", str(PATIENCE_SECONDS))

    def dump(self):
        """Every row of every table, as text."""
        place = ("-h", LOOPBACK, "-p", str(self._port), "-U", "prefect")
        return self._run("pg_dump", *place, "postgres")


@contextmanager
def postgres():
    debian = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    if not (initdb := debian[-1] if debian else shutil.which("initdb")):
        pytest.skip("PostgreSQL is not installed: there is no initdb (apt-get install postgresql)")
    # Not under pytest's folder, which only its owner may enter.
    with tempfile.TemporaryDirectory(prefix="standre-postgres-") as folder:
        database = Postgres(Path(initdb).resolve().parent, folder)
        database.start()
        try:
            yield database
        finally:
            database.stop()


@contextmanager
def s3_bucket(monkeypatch):
    """The client gets dummy keys, and neither a profile nor a machine's metadata to look at."""
    from moto.server import ThreadedMotoServer

    server = ThreadedMotoServer(LOOPBACK, port=0, verbose=False)
    server.start()
    try:
        endpoint = f"http://{LOOPBACK}:{server.get_host_and_port()[1]}"
        for name in [name for name in os.environ if name.startswith(("AWS_", "FSSPEC_"))]:
            monkeypatch.delenv(name)
        for name, value in {
            "AWS_ENDPOINT_URL": endpoint,
            "AWS_ACCESS_KEY_ID": "dummy",
            "AWS_SECRET_ACCESS_KEY": "dummy",
            "AWS_EC2_METADATA_DISABLED": "true",
            "AWS_CONFIG_FILE": os.devnull,
            "AWS_SHARED_CREDENTIALS_FILE": os.devnull,
            "no_proxy": LOOPBACK,
        }.items():
            monkeypatch.setenv(name, value)
        import boto3

        name = f"sst-{uuid.uuid4().hex[:8]}"
        boto3.session.Session().client("s3", "us-east-1").create_bucket(Bucket=name)
        yield f"s3://{name}"
    finally:
        server.stop()


class _Handler(BaseHTTPRequestHandler):
    def body(self):
        return self.rfile.read(int(self.headers.get("Content-Length", 0)))

    def answer(self, status, content=b""):
        self.send_response(status)
        self.send_header("Content-Type", "application/json")
        self.send_header("Content-Length", str(len(content)))
        self.end_headers()
        self.wfile.write(content)

    def log_message(self, *arguments):
        pass


@contextmanager
def _serving(handler):
    with ThreadingHTTPServer((LOOPBACK, 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://{LOOPBACK}:{server.server_port}"
        finally:
            server.shutdown()


@contextmanager
def webhook():
    """Its address, and the list of all that is posted to it."""
    received = []

    class Hook(_Handler):
        def do_POST(self):
            received.append(json.loads(self.body()))
            self.answer(200)

    with _serving(Hook) as address:
        yield f"{address}/hook", received


@contextmanager
def proxy_without_websockets(origin):
    """The address of a proxy that passes plain requests on to `origin`."""
    import httpx

    class Proxy(_Handler):
        def relay(self):
            if "Upgrade" in self.headers:
                return self.answer(403)
            headers = {name: value for name, value in self.headers.items() if name != "Host"}
            found = httpx.request(
                self.command,
                origin + self.path,
                headers=headers,
                content=self.body(),
                timeout=PATIENCE_SECONDS,
                trust_env=False,
            )
            return self.answer(found.status_code, found.content)

        do_GET = do_POST = do_PUT = do_PATCH = do_DELETE = relay

    with _serving(Proxy) as address:
        yield address
