import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from flows.offline import stay_offline
from tests.machine import PATIENCE_SECONDS, Machine
from tests.servers import s3_bucket
from tests.slow import mark_if_slow

stay_offline()
# A shell's background job ignores Ctrl-C, and so would the commands that the tests interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")

ROOT = Path(__file__).parent.parent
CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "chrome"))), None)
OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]


def pytest_itemcollected(item):
    mark_if_slow(item)


@pytest.fixture(scope="session")
def shared():
    """The folder of public reference data that may lie beside the checkout."""
    folder = ROOT.parent / "shared"
    if not (folder / "data").is_dir():
        pytest.skip("the public reference data is not in ../shared")
    return folder


class Workspace:
    """A case and an output folder of one test's own."""

    def __init__(self, folder):
        self.folder, self.case, self.out = folder, folder / "case", folder / "out"

    def edit(self, file, old, new):
        text = (self.case / file).read_text(encoding="utf-8")
        assert old in text
        (self.case / file).write_text(text.replace(old, new, 1), encoding="utf-8")

    def run(self, **options):
        from flows.runner.execute import Request, execute

        return execute(Request(self.case, self.out, **options))

    def standre(self, *arguments):
        """A command in this process, with this output folder."""
        from typer.testing import CliRunner

        from standre_app.cli import app

        return CliRunner().invoke(app, [*map(str, arguments), "--out", str(self.out)])

    def start(self, *arguments, env=None, **options):
        """A command in a process of its own, with this output folder."""
        command = [sys.executable, "-m", "standre_app.cli", *map(str, arguments), "--out", self.out]
        return subprocess.Popen(
            command,
            cwd=self.folder,
            env=env or os.environ | {"PYTHONPATH": str(ROOT)},
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            **options,
        )


@pytest.fixture(scope="session")
def first_run(tmp_path_factory):
    """One untracked run of the worked case, with few years. Read it, and do not change it."""
    space = Workspace(tmp_path_factory.mktemp("first"))
    shutil.copytree(ROOT / "tests" / "cases" / "worked", space.case)
    space.edit("case.yaml", "years: 1000000", "years: 2000")
    return space.run()


@pytest.fixture
def space(first_run, tmp_path):
    """A copy of that case and its store, to edit and to run again."""
    shutil.copytree(first_run.store.folder.parent, tmp_path / "space")
    return Workspace(tmp_path / "space")


@pytest.fixture(scope="session")
def signable_run(tmp_path_factory):
    """As `first_run`, of the example, which has no open warning and no unconfirmed proposal."""
    space = Workspace(tmp_path_factory.mktemp("signable"))
    shutil.copytree(ROOT / "data" / "example", space.case)
    return space.run(strict=True)


@pytest.fixture
def signable(signable_run, tmp_path):
    """As `space`, of that run."""
    shutil.copytree(signable_run.store.folder.parent, tmp_path / "signable")
    return Workspace(tmp_path / "signable")


@pytest.fixture
def bucket(monkeypatch):
    """The URL of an empty bucket, on an S3 server on loopback."""
    with s3_bucket(monkeypatch) as url:
        yield url


@pytest.fixture(scope="session")
def eventually():
    """Wait for something true from another process, and return it."""

    def wait(condition, seconds=PATIENCE_SECONDS, pause=0.05):
        deadline = time.monotonic() + seconds
        while not (outcome := condition()):
            assert time.monotonic() < deadline, "waited in vain"
            time.sleep(pause)
        return outcome

    return wait


@pytest.fixture(scope="session")
def machine(tmp_path_factory):
    """One for all tests, so that Prefect's database is built once."""
    return Machine(tmp_path_factory.mktemp("machine"))


@pytest.fixture(scope="module")
def browser():
    if not CHROMIUM:
        pytest.skip("Chromium is not on the PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=CHROMIUM, args=OFFLINE, timeout=1000 * PATIENCE_SECONDS
        )


@pytest.fixture
def tab(browser):
    tab = browser.new_page(viewport={"width": 1280, "height": 720})
    tab.set_default_timeout(1000 * PATIENCE_SECONDS)
    yield tab
    tab.close()
