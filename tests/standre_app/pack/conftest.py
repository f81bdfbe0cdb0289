"""Real runs and their packs, each made once."""

import shutil
import subprocess
from functools import cache
from pathlib import Path

import pytest

import standre
from flows.runner.execute import Request, execute
from tests.tasks.report.conftest import BUILDERS, FOLDERS

SIMULATIONS = 5000


@pytest.fixture(scope="session")
def filed(tmp_path_factory):
    """The run of a case, with settings overridden and files put through functions."""
    out = tmp_path_factory.mktemp("out")

    def run(name, *overrides, **edits):
        folder = tmp_path_factory.mktemp(name)
        if name in BUILDERS:
            BUILDERS[name](folder)
        else:
            shutil.copytree(FOLDERS[name], folder, dirs_exist_ok=True)
        for table, edit in edits.items():
            path = folder / f"{table}.csv"
            path.write_text(edit(path.read_text("utf-8") if path.exists() else ""), "utf-8")
        return execute(Request(folder, out, ("simulation.years=4000", *overrides), workers=1))

    return run


@pytest.fixture(scope="session")
def packed(filed, tmp_path_factory):
    """A case's run, and the folder of its pack."""

    @cache
    def pack(name):
        run, folder = filed(name), tmp_path_factory.mktemp("pack")
        standre.pack(folder, run.store.folder, run=run.id, simulations=SIMULATIONS, workers=1)
        return run, folder

    return pack


@pytest.fixture(scope="session")
def libreoffice(tmp_path_factory):
    """Convert files to a format; gives the new files."""
    if not shutil.which("soffice"):
        pytest.skip("LibreOffice is not on the PATH")
    profile = f"-env:UserInstallation={tmp_path_factory.mktemp('profile').as_uri()}"

    def convert(files, suffix):
        folder = tmp_path_factory.mktemp("converted")
        command = ["soffice", profile, "--headless", "--convert-to", suffix, "--outdir", folder]
        subprocess.run([*command, *files], check=True, capture_output=True)
        return [folder / f"{Path(file).stem}.{suffix}" for file in files]

    return convert


@pytest.fixture(scope="session")
def pages_of():
    """The text of each page of a PDF."""
    if not shutil.which("pdftotext"):
        pytest.skip("poppler's pdftotext is not on the PATH")

    def read(path):
        done = subprocess.run(["pdftotext", "-layout", path, "-"], check=True, capture_output=True)
        return done.stdout.decode().split("\f")[:-1]

    return read
