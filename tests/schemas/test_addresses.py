"""URLs: refused where a folder is needed, and else read and written on a real S3 server."""

import sys

import fsspec
import pytest

import standre
from standre.errors import InputError
from tasks.pipeline import digests
from tasks.pipeline.cases import ingest
from tests.machine import ROOT

WORKED = ROOT / "tests" / "cases" / "worked"


def storage():
    return fsspec.filesystem("s3", skip_instance_cache=True)


@pytest.mark.parametrize("url", ["s3://sst/2026", "S3://sst", "file:///sst", "abfs://sst/"])
def test_a_url_is_refused_where_a_folder_is_needed(url, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for call in (
        lambda: standre.run(WORKED, url, tracked=False),
        lambda: standre.demo(url, tracked=False),
        lambda: standre.init(url),
        lambda: standre.runs(url),
        lambda: standre.clean(url),
        lambda: standre.sign(url, name="Someone"),
    ):
        with pytest.raises(InputError, match="is a URL, and this needs a folder"):
            call()
    assert list(tmp_path.iterdir()) == []


def test_a_case_at_a_url_is_the_same_case(bucket, space, first_run):
    storage().put(str(space.case), f"{bucket}/2026/Müller & Söhne", recursive=True)
    url = f"{bucket}/{{year}}/Müller & Söhne"
    run = standre.run(url, space.out, tracked=False, year=2026, steps=["sampling"])
    assert {step.state for step in run.manifest.steps.values()} == {"cached"}
    assert run.manifest.case.files == first_run.manifest.case.files
    assert run.manifest.case.source == url.format(year=2026)

    storage().pipe(f"{bucket}/2026/Müller & Söhne/fx_rates.csv", b"currency,rate\nEUR,much\n")
    with pytest.raises(InputError, match=r"fx_rates\.csv, row 2, rate"):
        standre.open_case(url.format(year=2026))


def test_a_workbook_is_read_from_a_url(bucket, tmp_path):
    book = standre.init(tmp_path / "case.xlsx")
    storage().put(str(book), f"{bucket}/case.xlsx")
    case = standre.open_case(f"{bucket}/case.xlsx")
    assert case.table("aep_plan").equals(standre.open_case(book).table("aep_plan"))
    assert ingest(case.path).files == {"case.xlsx": digests.of_file(book)}


def test_a_bundle_is_published_once_and_verified_where_it_lies(bucket, space, first_run):
    url = f"{bucket}/sst.zip"
    assert space.standre("export", url).stdout.strip() == url
    assert first_run.id in space.standre("verify", url).stdout
    assert "exists already" in space.standre("export", url).stderr
    storage().pipe(url, storage().cat(url).replace(b"Worked Re", b"Forged Re"))
    assert space.standre("verify", url).exit_code == 4


def test_what_is_not_there_is_refused_by_its_url(bucket, space):
    for arguments, cause in [
        (("check", f"{bucket}/absent"), "no such folder or file"),
        (("verify", f"{bucket}/absent.zip"), "There is no file"),
        (("export", f"{bucket}-absent/sst.zip"), "cannot be reached"),
        (("check", "nonsense://sst"), "no URL that fsspec knows"),
    ]:
        result = space.standre(*arguments)
        assert result.exit_code == 3, result.stderr
        assert (cause in result.stderr, arguments[1] in result.stderr) == (True, True), (
            result.stderr
        )


def test_without_the_extra_a_url_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "upath", None)
    with pytest.raises(InputError, match=r"pip install \"\.\[storage\]\""):
        standre.open_case("memory://case")
