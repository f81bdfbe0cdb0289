"""Tables written in random forms come back equal; damaged ones are refused, and never crash."""

import csv
import datetime
import io
import random
from decimal import Decimal
from pathlib import Path

import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from schemas.reading.case import read_case
from schemas.tables.catalogue import INPUT_TABLES
from schemas.writing.workbook import write_workbook
from standre.errors import InputError

EXAMPLE = Path(__file__).parents[3] / "data" / "example"
NAMES = ["NA", "001", "no", "Zürich Rück", "1e6", 'the "big" one', "a, b; c", "=1+1", "None", "€"]
NUMBER_FORMS = [("", "."), ("'", "."), ("’", "."), (",", "."), (".", ","), (" ", ","), ("", ",")]
TABLES = sorted(set(INPUT_TABLES) - {"triangles", "year_losses"})


def invented_value(column, rng):
    if column.choices:
        return rng.choice(column.choices)
    if column.name == "currency" or column.prices_amounts:
        return "" if column.optional else rng.choice(["CHF", "EUR"])
    if column.kind == "text":
        return rng.choice(NAMES)
    if column.kind == "boolean":
        return rng.random() < 0.5
    if column.kind == "integer":
        return rng.randint(1990, 2030) if column.unit == "year" else rng.randint(1, 60)
    return Decimal(rng.randint(-(10**7), 10**9)).scaleb(-rng.choice([1, 2, 4]))


def as_text(value, column, form, rng):
    group, mark = form
    if isinstance(value, Decimal):
        percent = column.unit == "fraction" and rng.random() < 0.5
        text = f"{abs(value).scaleb(2 * percent):,.4f}".translate({44: group, 46: mark})
        text += "%" * percent
        return text if value >= 0 else rng.choice(["-{}", "({})"]).format(text)
    if column.unit == "year":
        return rng.choice(["{}", "{}.0", "31.12.{}", "{}-01-01"]).format(value)
    return rng.choice([str.upper, str.lower, " {} ".format])(value) if column.choices else value


def as_native(value, column, rng):
    if column.unit == "year" and rng.random() < 0.5:
        return datetime.date(value, 12, 31)
    return float(value) if isinstance(value, Decimal) else value


def decorated(header, rows, rng):
    """With a title, margins, an extra column and empty rows."""
    margin = [""] * rng.randint(0, 2)
    lines = [
        [*margin, *row, extra] for row, extra in [(header, "Owner"), *((r, "x") for r in rows)]
    ]
    lines.insert(rng.randint(1, len(lines)), [])
    return [*rng.choice([[], [["Invented Re; SST 2026, draft"], []]]), *lines, []]


def xlsx(lines):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row, line in enumerate(lines, 1):
        for column, value in enumerate(line, 1):
            cell = book.active.cell(row, column, None if value == "" else value)
            if cell.data_type == "f":
                cell.data_type = "s"
    book.save(content)
    return content.getvalue()


def written(kind, columns, rows, rng):
    spell = rng.choice([str, str.upper, lambda name: name.replace("_", " ").title()])
    header, form = [spell(column.name) for column in columns], rng.choice(NUMBER_FORMS)
    if kind == "parquet":
        content = io.BytesIO()
        values = [[float(v) if isinstance(v, Decimal) else v for v in row] for row in rows]
        pq.write_table(pa.table(list(map(list, zip(*values, strict=True))), header), content)
        return content.getvalue()
    cells = [
        [
            as_native(value, column, rng)
            if kind == "xlsx" and rng.random() < 0.7
            else as_text(value, column, form, rng)
            for value, column in zip(row, columns, strict=True)
        ]
        for row in rows
    ]
    lines = decorated(header, cells, rng)
    if kind == "xlsx":
        return xlsx(lines)
    text = io.StringIO()
    ending = rng.choice(["\n", "\r\n", "\r"])
    csv.writer(text, delimiter=rng.choice(",;\t"), lineterminator=ending).writerows(lines)
    encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
    return text.getvalue().encode(encoding)


@pytest.mark.parametrize("seed", range(12))
def test_every_table_comes_back_equal_from_a_random_form(folder, seed):
    rng, expected = random.Random(seed), {}
    for name in TABLES:
        columns = rng.sample(INPUT_TABLES[name].columns, len(INPUT_TABLES[name].columns))
        rows = [[invented_value(c, rng) for c in columns] for _ in range(rng.randint(1, 6))]
        kind = rng.choice(["csv", "csv", "xlsx", "parquet"])
        folder.write(f"{name}.{kind}", written(kind, columns, rows, rng))
        expected[name] = [
            {
                c.name: float(value) if isinstance(value, Decimal) else value
                for c, value in zip(columns, row, strict=True)
            }
            for row in rows
        ]
    case = folder.read()
    assert [str(finding) for finding in case.findings if finding.severity != "info"] == []
    for name, rows in expected.items():
        read = case.tables[name].sort_values("row")[list(rows[0])]
        assert read.to_dict("records") == rows, name


def damaged(content, rng):
    content = bytearray(content)
    pieces = [b'"', b",", b";", b"\n", b"\x00", b"\xff", b"-", b"[", b"{", b": ", b"*a", b"9" * 30]
    pieces += [b"1e999", b".", b"Total", b"\t", b"&a ", b"- ", b"null", b"0", b"%", b"\x01"]
    for _ in range(rng.choice([1, 2, 10])):
        at = rng.randrange(len(content) + 1)
        content[at : at + rng.choice([0, 1, 3, 40])] = rng.choice([*pieces, b"", rng.randbytes(2)])
    return bytes(content[: rng.randrange(len(content) + 1)] if rng.random() < 0.1 else content)


def is_read_or_refused_with_a_place(path):
    try:
        findings = read_case(path).findings
    except InputError as error:
        findings = error.findings
        assert findings
    return all((f.file or f.table) and f.message and "\x01" not in str(f) for f in findings)


@pytest.mark.slow
@settings(max_examples=25)
@given(seed=st.integers(0, 10**9))
def test_damaged_tables_are_only_ever_refused(new_folder, seed):
    folder, rng = new_folder(), random.Random(seed)
    for file in sorted(EXAMPLE.glob("*.csv")):
        content, suffix = file.read_bytes()[:600], rng.choice(["csv"] * 6 + ["xlsx", "parquet"])
        if suffix != "csv":
            columns = INPUT_TABLES[file.stem].columns
            content = written(suffix, columns, [[invented_value(c, rng) for c in columns]], rng)
        folder.write(f"{file.stem}.{suffix}", damaged(content, rng))
    assert is_read_or_refused_with_a_place(folder.path)


@pytest.mark.slow
@settings(max_examples=60)
@given(seed=st.integers(0, 10**9))
def test_damaged_settings_are_only_ever_refused(tmp_path_factory, seed):
    path = tmp_path_factory.mktemp("case")
    content = damaged((EXAMPLE / "case.yaml").read_bytes(), random.Random(seed))
    (path / "case.yaml").write_bytes(content)
    assert is_read_or_refused_with_a_place(path)


@pytest.mark.parametrize("seed", range(10))
def test_a_damaged_workbook_is_only_ever_refused(tmp_path, example_workbook, seed):
    (tmp_path / "case.xlsx").write_bytes(damaged(example_workbook, random.Random(seed)))
    assert is_read_or_refused_with_a_place(tmp_path / "case.xlsx")


@pytest.fixture(scope="module")
def example_workbook(tmp_path_factory):
    path = tmp_path_factory.mktemp("book") / "case.xlsx"
    write_workbook(EXAMPLE, path)
    return path.read_bytes()
