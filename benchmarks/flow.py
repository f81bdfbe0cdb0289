"""The whole flow on `worked`, from the command to the report, and step by step."""

import shutil
import subprocess
import sysconfig
from tempfile import TemporaryDirectory

from benchmarks.cases import CASES
from benchmarks.measuring import Row, timed

_LISTED_FROM_SECONDS = 0.1


def step_by_step(_seeds):
    from tasks.pipeline.run import open_run  # not in the processes whose memory is measured

    with TemporaryDirectory() as tracked, TemporaryDirectory() as untracked:
        yield _command("with Prefect's embedded server", tracked)
        yield _command("`--untracked`", untracked, "--untracked")
        seconds = {name: run.seconds for name, run in open_run(untracked).manifest.steps.items()}
        slow = {name: each for name, each in seconds.items() if each >= _LISTED_FROM_SECONDS}
        for name, each in slow.items():
            yield Row(f"… its step `{name}`", each)
        rest = sum(seconds.values()) - sum(slow.values())
        yield Row(f"… its {len(seconds) - len(slow)} other steps", rest)
        yield _command("`--untracked`, all cached", untracked, "--untracked")


def _command(what, out, *options):
    program = shutil.which("standre", path=sysconfig.get_path("scripts"))
    command = [program, "run", CASES / "worked", "--out", out, *options]
    run = timed(subprocess.run, command, check=True, capture_output=True)
    return Row(f"`standre run` on `worked`, {what}", run.wall)
