"""The commands on the example, as a user waits for them, and the flow step by step."""

import os
import shutil
import sys
import sysconfig
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from benchmarks.cases import EXAMPLE, write_enlarged
from benchmarks.measuring import Row, measured_command, timed

_LISTED_FROM_SECONDS = 0.3
_REPEATS = 3
_STANDRE = shutil.which("standre", path=sysconfig.get_path("scripts"))
_EMPTY_FLOW = """
import sys
from flows.offline import stay_offline
stay_offline()
from prefect import flow, task

@flow
def empty():
    for number in range(int(sys.argv[1])):
        task(lambda: None, name=f"task {number}")()

empty()
"""


def step_by_step(_seeds):
    from tasks.pipeline.run import open_run  # not in the processes whose memory is measured
    from tasks.report.publish import publish

    with TemporaryDirectory() as name:
        folder = Path(name)
        os.environ["PREFECT_HOME"] = str(folder / "prefect")
        os.environ["PREFECT_SERVER_EPHEMERAL_STARTUP_TIMEOUT_SECONDS"] = "300"
        out = ("--out", folder / "out")
        yield _median("`standre run`, the first on a machine", [["run", EXAMPLE, *out]])
        fresh = [("run", EXAMPLE, "--out", folder / f"tracked {n}") for n in range(_REPEATS)]
        yield (tracked := _median("`standre run`, all steps, on the embedded server", fresh))
        tasks = len(open_run(folder / "out").manifest.steps) + 3  # with ingest, gate and report
        empty = median(
            measured_command([sys.executable, "-c", _EMPTY_FLOW, str(tasks)]).wall
            for _ in range(_REPEATS)
        )
        ratio = f"the run takes {tracked.wall / empty:.2f} times as long"
        yield Row(
            f"An empty flow of {tasks} tasks on Prefect's embedded server", empty, result=ratio
        )

        whole = ("run", EXAMPLE, "--untracked", "--out")
        yield _median("`run --untracked`, all steps", [(*whole, folder / "untracked")])
        run = open_run(folder / "untracked")
        seconds = {name: step.seconds for name, step in run.manifest.steps.items()}
        slow = {name: each for name, each in seconds.items() if each >= _LISTED_FROM_SECONDS}
        yield from (Row(f"… its step `{name}`", each) for name, each in slow.items())
        rest = sum(seconds.values()) - sum(slow.values())
        yield Row(f"… its {len(seconds) - len(slow)} other steps", rest)
        yield Row("… its report and workbook", timed(publish, run, folder).wall)

        alphas = (f"ie1.segments.damage.alpha_tail=1.8{n + 1}" for n in range(_REPEATS))
        reruns = [(*whole, folder / "out", "--set", alpha) for alpha in alphas]
        yield _median("`run --untracked` after one changed alpha", reruns)
        yield _median("`run --untracked`, all cached", [(*whole, folder / "out")] * _REPEATS)
        yield _median("`standre status`", [("status", EXAMPLE, *out)] * _REPEATS)
        yield _median("`standre sensitivity`", [("sensitivity", *out)])


def ten_times(_seeds):
    with TemporaryDirectory() as name:
        for copies in (1, 10):
            case = Path(name) / f"case {copies}"
            write_enlarged(case, copies)
            command = ("run", case, "--untracked", "--out", Path(name) / f"out {copies}")
            yield _median(f"`run --untracked`, {copies} × the rows and segments", [command])


def _median(what, commands):
    runs = [measured_command([_STANDRE, *command]) for command in commands]
    return Row(what, median(run.wall for run in runs), None, max(run.peak for run in runs))
