import pandas as pd
import pytest

from flows.runner import bundle
from tasks.pipeline import parquet
from tasks.pipeline.records import DamageError
from tasks.pipeline.run import MANIFEST, open_run
from tests.flows.runner.test_audit import forged


def test_a_table_that_would_unpack_beyond_the_limit_is_refused_unread(space, tmp_path, monkeypatch):
    vast = pd.DataFrame({"segment": "x" * 60_000, "year": range(1920, 2020), "amount": 1.0})
    run = forged(open_run(space.out), "aep_exclusions", vast.astype({"year": "Int64"}))
    (run.folder / MANIFEST).write_bytes(run.manifest.sealed())
    bundle._pack(run, tmp_path / "vast.zip")
    monkeypatch.setattr(bundle, "_LARGEST_TABLE", 5_000_000)
    monkeypatch.delattr(parquet, "decode")
    refusal = pytest.raises(DamageError, match=r"exclusions\.parquet would unpack")
    with refusal, bundle.opened(tmp_path / "vast.zip"):
        pass
