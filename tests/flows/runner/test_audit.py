"""Verifying, exporting and cleaning."""

import errno
import os
import shutil
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from flows.runner import bundle
from flows.runner.clean import clean
from flows.runner.execute import Request, admit
from flows.runner.tracker import Tracker
from flows.runner.verify import relative_deviation, verify
from schemas.tables.catalogue import TABLES
from standre.errors import InputError
from tasks.pipeline.records import DamageError
from tasks.pipeline.run import MANIFEST, Run, open_run
from tasks.pipeline.store import Store


def test_a_change_to_any_one_file_of_a_run_fails_it(space):
    run = open_run(space.out)
    assert verify(run).faults == []
    tables = [run.manifest.artefacts[name].path for name in ("triangles", "risk", "findings")]
    assert len(run.manifest.files) >= 2
    for name in (*tables, *(f"runs/{run.id}/{file}" for file in run.manifest.files)):
        data = (space.out / name).read_bytes()
        (space.out / name).write_bytes(data + b" ")
        assert verify(run).faults == [f"{name} was changed after it was written."]
        (space.out / name).unlink()
        assert verify(run).faults == [f"{name} is missing."]
        (space.out / name).write_bytes(data)


@pytest.mark.parametrize("text", ["Other Re", '"'])
def test_an_edited_manifest_is_noticed(space, text):
    path = open_run(space.out).folder / MANIFEST
    path.write_text(path.read_text().replace("Worked Re", text))
    with pytest.raises(DamageError, match=r"manifest\.json"):
        open_run(space.out)


def forged(run, table, frame):
    """The run with another result, all of whose digests are in order."""
    step = run.manifest.steps[run.manifest.artefacts[table].step]
    with run.store.locked():
        artefact = run.store.put(TABLES[table], frame, step.writes[table].step, step.basis.reads)
    step = step.model_copy(update={"writes": step.writes | {table: artefact}})
    steps = run.manifest.steps | {artefact.step: step}
    return Run(run.store, run.manifest.model_copy(update={"steps": steps}))


def test_a_table_from_another_run_breaks_the_chain(space):
    run = open_run(space.out)
    faults = verify(forged(run, "risk", run.table("risk").assign(es=1.0))).faults
    assert "mvm read another risk than this run's." in faults


def test_recomputing_finds_a_forged_result_and_passes_over_rounding(space):
    run = open_run(space.out)
    for table, column, factor in (("cross_check", "exact", 0.99), ("other_data", "es", 1 + 1e-12)):
        frame = run.table(table)
        run = forged(run, table, frame.assign(**{column: frame[column] * factor}))
    assert verify(run).faults == []
    found = verify(run, recompute=True)
    assert found.faults == ["The recomputed cross_check differs by 0.01 of a value."]
    assert found.notes == ["other_data agrees but for rounding (1e-12)."]


def test_recomputing_names_other_code_once_and_says_how_to_reproduce_the_run(space):
    run = space.run(steps=("discounting",))
    steps = {}
    for name, step in run.manifest.steps.items():
        basis = step.basis.model_copy(update={"code": step.basis.code | {"standre": name}})
        steps[name] = step.model_copy(update={"basis": basis, "key": basis.key})
    older = Run(run.store, run.manifest.model_copy(update={"steps": steps}))
    found = verify(older, recompute=True)
    assert (found.faults, found.notes) == ([], ["Not as in the run: code standre."])
    (table, *_) = steps["discounting"].writes
    found = verify(forged(older, table, run.table(table)[1:]), recompute=True)
    assert f"rows, and the stored one {len(run.table(table)) - 1}." in found.faults[0]
    assert f"install standre {run.manifest.versions['standre']}" in found.notes[1]


@pytest.mark.parametrize("other", [{"a": [np.nan]}, {"a": [1.0]}, {"b": [np.inf]}, {"a": ["x"]}])
def test_only_finite_numbers_may_deviate(other):
    assert relative_deviation(pd.DataFrame({"a": [np.inf]}), pd.DataFrame(other)) == np.inf


def test_a_bundle_verifies_and_recomputes_without_the_case_or_the_store(space, tmp_path):
    bundle.export(open_run(space.out), tmp_path / "audit.zip")
    with pytest.raises(InputError, match="exists already"):
        bundle.export(open_run(space.out), tmp_path / "audit.zip")
    shutil.rmtree(space.folder)
    with bundle.opened(tmp_path / "audit.zip") as run:
        found = verify(run, recompute=True)
    assert (found.faults, found.notes) == ([], [])
    shutil.unpack_archive(tmp_path / "audit.zip", tmp_path / "unpacked")
    assert verify(open_run(tmp_path / "unpacked")).faults == []


def test_a_damaged_run_is_not_exported(space):
    run = open_run(space.out)
    run.report.unlink()
    with pytest.raises(DamageError, match="missing"):
        bundle.export(run, space.folder / "audit.zip")
    assert not list(space.folder.glob("audit*"))


def test_a_bundle_is_not_trusted(first_run, tmp_path, monkeypatch):
    (tmp_path / "temporary").mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "temporary"))
    bundle.export(first_run, tmp_path / "good.zip")
    with zipfile.ZipFile(tmp_path / "good.zip") as good:
        files = {name: good.read(name) for name in good.namelist()}

    def faults(changes):
        with zipfile.ZipFile(tmp_path / "bad.zip", "w", zipfile.ZIP_DEFLATED) as bad:
            for name, data in (files | changes).items():
                bad.writestr(name, data)
        try:
            with bundle.opened(tmp_path / "bad.zip") as run:
                return "".join(verify(run).faults)
        except DamageError as error:
            return str(error)

    risk, manifest = first_run.manifest.artefacts["risk"].path, f"runs/{first_run.id}/{MANIFEST}"
    outside = f"../../../escaped-{first_run.id}"
    climbing = first_run.manifest.model_copy(update={"files": {outside: "0" * 64}})
    assert faults({}) == ""
    assert "was changed" in faults({risk: b"not Parquet"})
    assert "does not account for ../escaped" in faults({"../escaped": b""})
    assert "cannot be read" in faults({manifest: climbing.sealed()})
    assert "cannot be read" in faults({manifest: b"[" * 100_000})
    assert "far more than a run" in faults({risk: bytes(100_000_000)})
    assert not list((tmp_path / "temporary").iterdir())
    (tmp_path / "bad.zip").write_bytes(b"no archive")
    with pytest.raises(DamageError, match="as a bundle"), bundle.opened(tmp_path / "bad.zip"):
        pass


def test_cleaning_removes_only_what_no_kept_run_uses(space, first_run):
    store = Store(space.out)
    second = space.run(steps=("ie2_model",), overrides=("ie2.alpha_tail=2.2",))
    compare = f"gate.compare_with={first_run.id}"
    third = space.run(steps=("ie2_model",), overrides=("ie2.alpha_tail=2.3", compare))
    space.edit("balance_sheet.csv", "529", "530")
    waiting = admit(Request(space.case, space.out), Tracker())
    (space.out / "artefacts" / "notes.txt").write_text("mine")
    only_second = space.out / second.manifest.artefacts["ie2_model"].path

    assert clean(store).runs == []
    foreseen = clean(store, keep=1, dry_run=True)
    assert verify(second).faults == []
    assert clean(store, keep=1) == foreseen
    assert store.run_ids() == [first_run.id, third.id]
    assert not only_second.exists()
    assert (space.out / "artefacts" / "notes.txt").exists()
    assert all(verify(open_run(space.out, each)).faults == [] for each in store.run_ids())
    last = space.run(snapshot=waiting, steps=("sampling",))
    assert {step.state for step in last.manifest.steps.values()} == {"cached"}


def test_cleaning_works_on_a_disk_that_has_no_room_for_a_folder(space, first_run, monkeypatch):
    dropped = [space.run(steps=("patterns",)).id for _ in range(2)]
    latest = space.run(steps=("patterns",)).id
    make = os.mkdir

    def only_existing(path, *options):
        if not Path(path).exists():
            raise OSError(errno.ENOSPC, "No space left on device")
        make(path, *options)

    monkeypatch.setattr(os, "mkdir", only_existing)
    assert clean(Store(space.out), keep=1).runs == dropped
    assert Store(space.out).run_ids() == [first_run.id, latest]


def test_nothing_is_cleaned_while_a_kept_manifest_cannot_be_read(space):
    (open_run(space.out).folder / MANIFEST).write_text("")
    before = set(space.out.rglob("*.parquet"))
    with pytest.raises(DamageError, match="Nothing was removed"):
        clean(Store(space.out))
    assert set(space.out.rglob("*.parquet")) == before
