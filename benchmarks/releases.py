"""Today's code and that of format 1's commit, each run in processes of its own."""

import compileall
import io
import os
import subprocess
import sys
import tarfile
from pathlib import Path
from typing import NamedTuple

from benchmarks.measuring import measured_command

CHECKOUT = Path(__file__).parents[1]
FORMAT_1 = "8672192844cbfca69956cc8a5049220282104ad2"
_PACKAGES = ("standre_app", "flows", "tasks", "schemas", "standre")


class Release(NamedTuple):
    name: str
    source: Path

    def python(self, *arguments, **variables):
        """The row of one process. Its result is what it printed."""
        # Without `site`, an installed standre cannot lend the other release a module.
        path = os.pathsep.join([str(self.source), *(p for p in sys.path[1:] if _is_library(p))])
        command = [sys.executable, "-S", *map(str, arguments)]
        env = os.environ | variables | {"PYTHONPATH": path}
        return measured_command(command, cwd=self.source, env=env)

    def standre(self, *arguments, **variables):
        return self.python("-m", "flows.cli", *arguments, **variables)


def both_releases(folder):
    """That of format 1, from the repository's history, and today's. Both are compiled."""
    archive = subprocess.run(["git", "archive", FORMAT_1], cwd=CHECKOUT, capture_output=True)
    if archive.returncode:
        raise SystemExit("The part `company` needs a clone with the project's whole history.")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder, filter="data")
    releases = Release("released", folder), Release("today", CHECKOUT)
    for path in (each.source / package for each in releases for package in _PACKAGES):
        compileall.compile_dir(path, quiet=2)
    return releases


def _is_library(path):
    return Path(path).resolve() != CHECKOUT.resolve()
