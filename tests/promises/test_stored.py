"""What users stored with a release opens whole. These files are never written again."""

import shutil
from pathlib import Path

import pytest

from flows.runner.bundle import opened
from flows.runner.compute import evaluate
from flows.runner.execute import Request, execute
from flows.runner.verify import verify
from tasks.pipeline.run import open_run
from tasks.pipeline.store import Store

FORMAT_1 = Path(__file__).with_name("format-1")


def total(run):
    return run.table("risk").set_index("scope").loc["total", "es"]


def test_a_bundle_of_format_1_verifies_and_gives_every_table():
    with opened(FORMAT_1 / "bundle.zip") as run:
        assert verify(run).faults == []
        assert {name: len(run.table(name)) for name in run.tables} == {
            name: artefact.rows for name, artefact in run.manifest.artefacts.items()
        }
        assert run.case.settings.company == "Example Re"
        assert "Example Re" in run.report.read_text(encoding="utf-8")


def test_the_inputs_in_a_bundle_of_format_1_still_compute(tmp_path):
    with opened(FORMAT_1 / "bundle.zip") as run:
        risk = evaluate(run.case, Store(tmp_path), ["risk"])["risk"].set_index("scope")
        assert risk.loc["total", "es"] == pytest.approx(total(run), rel=0.01)


@pytest.mark.parametrize("case", ["case", "case.xlsx"])
def test_a_case_of_format_1_runs_in_an_output_folder_of_format_1(tmp_path, case):
    shutil.unpack_archive(FORMAT_1 / "out.zip", tmp_path)
    stored = open_run(tmp_path)
    again = execute(Request(FORMAT_1 / case, tmp_path))
    assert total(again) == pytest.approx(total(stored), rel=0.01)
    assert verify(open_run(tmp_path, stored.id)).faults == []
