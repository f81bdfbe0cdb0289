import io
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import xlsxwriter

from schemas.reading import limits
from tests.schemas.reading import books

LAUGHS = "a0: &a0 [x, x, x, x, x, x, x, x, x]\n" + "".join(
    f"a{i + 1}: &a{i + 1} [{', '.join([f'*a{i}'] * 9)}]\n" for i in range(12)
)


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        pytest.param(LAUGHS, "100,000 values", id="aliases of aliases"),
        pytest.param("a: " + "[" * 50_000, "20 levels", id="nesting"),
        pytest.param("a: &a 1\nb: [" + "*a, " * 2000 + "]", "1,000 aliases", id="aliases"),
        pytest.param("#" * 1_000_001, "1,000,000 bytes", id="size"),
    ],
)
def test_settings_past_a_limit_are_refused(folder, text, limit):
    assert f"more than the limit of {limit}" in folder.add_settings(text).refusal()


def test_a_file_that_is_too_large_is_refused_unread(folder):
    with (folder.path / "fx_rates.csv").open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    assert "limit of 500,000,000 bytes" in folder.refusal()


def test_too_many_rows_or_columns_are_refused(folder):
    folder.write("fx_rates.csv", "currency,rate" + "\n" * (limits.ROWS + 1))
    assert "limit of 5,000,000 rows" in folder.refusal()
    folder.write("fx_rates.csv", "currency,rate" + "," * limits.COLUMNS)
    assert "limit of 1,000 columns" in folder.refusal()


def test_the_manual_states_every_limit():
    page = (Path(__file__).parents[3] / "docs" / "files.md").read_text("utf-8")
    table = page.partition("## Limits")[2]
    for name, limit in vars(limits).items():
        if name.isupper() and name != "MEGABYTE":
            stated = f"{limit // limits.MEGABYTE} MB" if name.endswith("BYTES") else f"{limit:,}"
            assert f"| {stated} |" in table, name


LONG = "x" * 30_000
UNPACKED, TEXT = "500,000,000 bytes when unpacked", "200,000,000 bytes of text"


def repeated_in_parquet():
    """A megabyte or less, which holds 120 GB of text."""
    texts = pa.DictionaryArray.from_arrays(np.zeros(4_000_000, np.int32), [LONG])
    content = io.BytesIO()
    pq.write_table(pa.table({"currency": texts}), content, store_schema=False)
    return content.getvalue()


def differences_in_parquet():
    content = io.BytesIO()
    options = {"use_dictionary": False, "column_encoding": "DELTA_BYTE_ARRAY"}
    table = pa.table({"currency": [LONG] * 1000})
    with pq.ParquetWriter(content, table.schema, **options) as writer:
        for _ in range(18):
            writer.write_table(table)
    return content.getvalue()


def repeated_in_xlsx():
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        book.add_worksheet().write_column(0, 0, [LONG] * 7000)
    return content.getvalue()


def repeated_in_ods(text, rows):
    cell = (
        f'<table:table-cell office:value-type="string"><text:p>{text}</text:p></table:table-cell>'
    )
    return books.ods(
        f'<table:table-row table:number-rows-repeated="{rows}">{cell}</table:table-row>'
    )


@pytest.mark.parametrize(
    ("suffix", "content", "limit"),
    [
        ("parquet", repeated_in_parquet, UNPACKED),
        pytest.param("parquet", differences_in_parquet, UNPACKED, marks=pytest.mark.slow),
        ("xlsx", repeated_in_xlsx, TEXT),
        pytest.param("xlsb", lambda: books.xlsb(repeated_in_xlsx()), TEXT, marks=pytest.mark.slow),
        ("ods", lambda: repeated_in_ods(LONG, 1_000_000), TEXT),
        ("ods", lambda: repeated_in_ods('<text:s text:c="2000000000"/>', 1), TEXT),
        ("ods", lambda: repeated_in_ods("x", 10**9), "5,000,000 rows"),
    ],
)
def test_a_small_file_that_stands_for_too_much_is_refused(folder, suffix, content, limit):
    assert f"limit of {limit}" in folder.write(f"fx_rates.{suffix}", content()).refusal()


def test_a_label_that_a_wide_table_repeats_counts_too(folder, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 1_000_000)
    header = ",".join(map(str, range(1, 41)))
    folder.write("payment_patterns.csv", f"component,segment,{header}\nAER,{LONG},{header}")
    assert "bytes when unpacked" in folder.refusal()
