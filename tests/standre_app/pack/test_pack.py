"""The command, and what it promises of its folder."""

import hashlib
import shutil

import docx
import openpyxl
import pytest

import standre
from standre_app.pack import build
from tests.promises.test_stored import FORMAT_1

pytestmark = pytest.mark.xdist_group("pack")

FEW = ("--simulations", "100")


@pytest.fixture
def out(packed, tmp_path):
    """An output folder of one test's own, with one small run."""
    bundle = standre.export(
        packed("no_reserves")[0].store.folder, tmp_path / "run.zip", run=packed("no_reserves")[0].id
    )
    shutil.unpack_archive(bundle, tmp_path / "out")
    bundle.unlink()
    return tmp_path / "out"


def test_the_list_has_every_file_with_its_hash(packed):
    run, folder = packed("example")
    listed = dict(
        line.split("  ")[::-1] for line in (folder / "SHA256SUMS").read_text().splitlines()
    )
    files = {path.relative_to(folder).as_posix(): path for path in folder.rglob("*.*")}
    assert listed == {name: hashlib.sha256(p.read_bytes()).hexdigest() for name, p in files.items()}
    assert {"sst-input.xlsx", "nonlife-simulations.csv", "documentation.docx", "board.html"} < set(
        listed
    )
    contents = (folder / "contents.txt").read_text("utf-8")
    assert run.manifest_sha256 in contents
    assert "DRAFT" in contents
    assert "DRAFT" in (folder / "board.html").read_text("utf-8")
    for path in folder.rglob("*.xlsx"):
        assert openpyxl.load_workbook(path, read_only=True).active["A3"].value.startswith("DRAFT")


def test_every_file_of_a_what_if_says_that_it_is_one(packed):
    _, folder = packed("no_reserves")  # Its number of years is overridden.
    for text in (
        docx.Document(folder / "documentation.docx").element.xml,
        openpyxl.load_workbook(folder / "sst-input.xlsx", read_only=True).active["A3"].value,
        (folder / "board.html").read_text("utf-8"),
        (folder / "contents.txt").read_text("utf-8"),
    ):
        assert "files in 1 setting" in text


def test_a_signed_run_is_no_draft(filed, tmp_path):
    run = filed("startup")
    standre.open_run(run.store.folder, run.id).sign("A. Signer", "Actuary")
    written = standre.open_run(run.store.folder, run.id).pack(tmp_path / "pack", simulations=100)
    assert not written.draft
    document = docx.Document(written.folder / "documentation.docx")
    for text in (
        document.element.xml + document.sections[0].header.paragraphs[0].text,
        (written.folder / "board.html").read_text("utf-8"),
        (written.folder / "contents.txt").read_text("utf-8"),
    ):
        assert "Signed by A. Signer, Actuary" in text
        assert "DRAFT" not in text


def test_nothing_is_overwritten_and_bad_options_are_refused(space):
    (space.folder / "taken").mkdir()
    (space.folder / "taken" / "mine.txt").write_text("mine")
    for arguments, message in (
        ((space.folder / "taken",), "overwrites nothing"),
        ((space.folder / "taken" / "mine.txt",), "overwrites nothing"),
        ((space.folder / "taken" / "mine.txt" / "pack",), "is a file"),
        ((space.out / "runs" / "pack",), "within the output folder"),
        (("s3://sst/pack",), "is a URL"),
        ((space.folder / "new", "--simulations", "150"), "multiple of 100"),
        ((space.folder / "new", "--prior", "1"), "which is not before"),
    ):
        result = space.standre("pack", *arguments)
        assert (result.exit_code, message in result.stderr) == (3, True), result.stderr
    assert [path.name for path in (space.folder / "taken").iterdir()] == ["mine.txt"]
    assert not (space.folder / "new").exists()


def test_a_damaged_run_has_no_pack(space):
    standre.open_run(space.out).report.write_text("changed")
    assert space.standre("pack", space.folder / "new").exit_code == 4


@pytest.mark.parametrize("fault", [OSError, KeyboardInterrupt])
def test_a_failure_leaves_no_half_pack(out, monkeypatch, fault):
    def fail(*arguments):
        raise fault

    monkeypatch.setattr(build, "board_page", fail)
    with pytest.raises(fault):
        standre.pack(out.parent / "pack", out, simulations=100)
    assert list(out.parent.iterdir()) == [out]


def test_last_year_s_run_is_compared(filed, tmp_path):
    before = filed("no_reserves", "current_year=2025", "expected_result=2.5")
    run = filed("no_reserves")
    options = {"run": run.id, "simulations": 100}
    written = standre.pack(tmp_path / "pack", run.store.folder, **options)
    assert written.prior == before.id
    board = (written.folder / "board.html").read_text("utf-8")
    assert "SST 2025" in board
    assert ">+4.00<" in board
    assert (
        "Why the figures moved" in docx.Document(written.folder / "documentation.docx").element.xml
    )


@pytest.mark.slow
def test_a_run_of_release_0_1_has_a_pack(tmp_path):
    run = standre.open_run(FORMAT_1 / "bundle.zip")
    written = run.pack(tmp_path / "pack", simulations=100)
    worst = (written.folder / "nonlife-simulations.csv").read_text().splitlines()[1]
    assert -float(worst) == pytest.approx(run.es, rel=1e-9)
    assert any(name.startswith("reserves/") for name in written.files)
    assert f"{run.es:.1f}" in (written.folder / "board.html").read_text("utf-8")
