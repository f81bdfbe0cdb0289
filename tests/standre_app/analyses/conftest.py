import shutil
from pathlib import Path

import pytest

from flows.runner.execute import Request, execute

CASES = Path(__file__).parents[2] / "cases"


@pytest.fixture(scope="session")
def run_of(tmp_path_factory):
    """A finished run of a reference case, with each named file put through a function."""
    out = tmp_path_factory.mktemp("out")

    def run(name, *overrides, everywhere=lambda text: text, **edits):
        folder = tmp_path_factory.mktemp("case") / name
        shutil.copytree(CASES / name, folder)
        for path in folder.iterdir():
            edit = edits.get(path.stem, lambda text: text)
            path.write_text(edit(everywhere(path.read_text("utf-8"))), "utf-8")
        return execute(Request(folder, out, ("simulation.years=20000", *overrides)))

    return run
