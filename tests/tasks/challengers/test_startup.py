"""The start-up without large losses, as its README runs it."""

import json
import subprocess
import sys
from pathlib import Path

STARTUP = Path(__file__).parents[3] / "data" / "startup"


def test_the_start_up_runs_to_a_report_that_names_its_challengers(tmp_path):
    options = ["--set", "challengers.selected=[calibration, layer_rating]"]
    options += ["--set", "simulation.years=10000", "--out", tmp_path, "--untracked", "--json"]
    command = [
        sys.executable,
        "-c",
        "from standre_app.cli import main; main()",
        "run",
        STARTUP,
        *options,
    ]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    assert done.returncode == 0, done.stderr
    report = Path(json.loads(done.stdout)["report"]).read_text("utf-8")
    for name in ("challengers.calibration", "challengers.layer_rating", "loss_free_segments"):
        assert name in report
