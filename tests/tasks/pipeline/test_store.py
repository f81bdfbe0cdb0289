import hashlib
import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pandera.errors
import pyarrow.parquet as pq
import pytest

from schemas.reading.case import read_case
from schemas.tables.catalogue import INPUT_TABLES
from schemas.tables.columns import boolean, integer, number, text
from schemas.tables.spec import Table
from standre.errors import InputError
from tasks.pipeline import cases, digests, parquet
from tasks.pipeline.records import FORMAT, DamageError
from tasks.pipeline.run import open_run
from tasks.pipeline.store import Store

TABLE = Table(
    "sample",
    "",
    ("name",),
    (
        text("", name="name"),
        number("", name="value"),
        number("", name="maybe", optional=True),
        integer("", name="year", optional=True),
        boolean("", name="flag"),
    ),
)
ROWS = [
    {"name": "Zürich =1+1", "value": np.inf, "maybe": 0.1 + 0.2, "year": 2**53 + 1, "flag": True},
    {"name": "", "value": -1e-300, "year": pd.NA},
]


@pytest.fixture
def store(tmp_path):
    store = Store(tmp_path / "out")
    with store.locked():
        yield store


@pytest.mark.parametrize("rows", [ROWS, []])
def test_a_table_comes_back_exactly_and_with_the_same_digest(store, rows):
    frame = TABLE.frame(rows)
    artefact = store.put(TABLE, frame, "step", {})
    pd.testing.assert_frame_equal(store.get(artefact), frame, check_exact=True)
    assert store.put(TABLE, store.get(artefact), "step", {}) == artefact


def test_the_digest_sees_the_last_bit_and_where_one_text_ends():
    def digest(names, value):
        return digests.of_result(TABLE.frame({"name": n, "value": value} for n in names))

    assert digest(["ab", "c"], 1.0) != digest(["a", "bc"], 1.0)
    assert digest(["a"], 1.0) != digest(["a"], np.nextafter(1.0, 2))
    assert digest(["a"], np.nan) == digest(["a"], -np.nan)


@pytest.mark.parametrize("odd", ["", "a, b", 'a", "b', "a\\", "Zürich", "a\n", "\x7f"])
def test_a_long_text_column_has_the_digest_of_its_json(odd):
    texts = [*map(str, range(1500)), odd]
    data = json.dumps(texts).encode()
    expected = hashlib.sha256(json.dumps(["name", len(data)]).encode() + data).hexdigest()
    column = pd.concat([pd.Series(texts[:9], dtype="str"), pd.Series(texts[9:], dtype="str")])
    assert digests.of_result(column.to_frame("name")) == expected


@pytest.mark.parametrize(
    "frame",
    [
        TABLE.frame([ROWS[0], ROWS[0]]),
        TABLE.frame([{"name": "a", "value": np.nan}]),
        TABLE.frame(ROWS[:1]).astype({"year": float}),
    ],
    ids=["repeated key", "missing number", "wrong type"],
)
def test_a_table_that_does_not_fit_its_schema_is_not_stored(store, frame):
    with pytest.raises(pandera.errors.SchemaError):
        store.put(TABLE, frame, "step", {})
    assert not list(store.folder.rglob("*.parquet"))


def test_a_stored_input_has_the_digest_of_one_that_is_read_anew(first_run):
    stored = first_run.manifest.case.tables
    tables = {name: first_run.store.get_input(artefact) for name, artefact in stored.items()}
    assert first_run.store.contents(tables) == {n: digests.of_input(t) for n, t in tables.items()}


def test_each_file_names_its_step_inputs_and_format(first_run):
    for name, artefact in first_run.manifest.artefacts.items():
        metadata = pq.read_schema(first_run.store.folder / artefact.path).metadata
        assert metadata[b"standre.format"] == str(FORMAT).encode()
        assert metadata[b"standre.table"] == name.encode()
        assert metadata[b"standre.step"] == artefact.step.encode()
        if step := first_run.manifest.steps.get(artefact.step):
            assert json.loads(metadata[b"standre.inputs"]) == step.basis.reads


@pytest.mark.parametrize("pattern", ["store.json", "runs/*/manifest.json"])
def test_a_newer_format_is_refused(space, pattern):
    (path,) = space.out.glob(pattern)
    path.write_text(json.dumps(json.loads(path.read_text()) | {"format": FORMAT + 1}))
    with pytest.raises(InputError, match=r"newer release.*Upgrade"):
        open_run(space.out)


def test_a_file_of_a_newer_format_is_refused(monkeypatch):
    monkeypatch.setattr(parquet, "FORMAT", FORMAT + 1)
    with pytest.raises(InputError, match="newer release"):
        parquet.decode(parquet.encode(TABLE.frame(), "sample", "step", {}), "sample")


def test_a_file_in_the_way_of_the_store_is_refused(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="a file is in the way"):
        Store(tmp_path / "file" / "out")


def test_a_run_gives_back_its_case_from_the_store_alone(space):
    read, stored = read_case(space.case), open_run(space.out).case
    assert replace(stored, tables={}) == replace(read, tables={})
    for name, table in read.tables.items():
        pd.testing.assert_frame_equal(stored.tables[name], table, check_exact=True, obj=name)


def test_a_run_opens_after_a_release_has_changed_the_tables(first_run, monkeypatch):
    rates = INPUT_TABLES["fx_rates"]
    later = replace(rates, columns=(*rates.columns, text("", name="source", optional=True)))
    monkeypatch.setattr(cases, "INPUT_TABLES", {"fx_rates": later, "sample": TABLE})
    run = open_run(first_run.store.folder)
    assert run.case.tables["sample"].empty
    assert set(run.case.tables["fx_rates"]["source"]) == {""}
    assert run.case.tables["fx_rates"]["rate"].equals(run.table("fx_rates")["rate"])


def test_a_run_is_found_by_its_id_or_number_and_an_edited_table_is_not_shown(space, first_run):
    assert open_run(space.out, "1").id == open_run(space.out, first_run.id).id == first_run.id
    with pytest.raises(InputError, match="no run '2'"):
        open_run(space.out, "2")
    risk = first_run.table("risk").assign(es=1.0)
    risk.to_parquet(space.out / first_run.manifest.artefacts["risk"].path)
    with pytest.raises(DamageError, match=r"risk\.parquet was changed"):
        open_run(space.out).table("risk")
