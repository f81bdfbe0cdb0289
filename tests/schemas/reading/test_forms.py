"""Tables written in random forms come back equal; damaged ones are refused, and never crash."""

import random
from decimal import Decimal
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from schemas.reading.case import read_case
from schemas.tables.catalogue import INPUT_TABLES
from schemas.writing.workbook import write_workbook
from standre.errors import InputError
from tests.schemas.reading import forms

ROOT = Path(__file__).parents[3]
EXAMPLE = ROOT / "data" / "example"
# The reader keeps neither of these as it is given: it adds up one, and dates the other's events.
TABLES = sorted(set(INPUT_TABLES) - {"triangles", "year_losses"})


def assert_is_quiet(case):
    assert [str(finding) for finding in case.findings if finding.severity != "info"] == []


@pytest.mark.slow
@settings(max_examples=12)
@given(seed=st.integers(0, 10**9))
def test_every_table_comes_back_equal_from_a_random_mixture_of_forms(new_folder, seed):
    folder, rng, expected = new_folder(), random.Random(seed), {}
    for name in TABLES:
        table = INPUT_TABLES[name]
        columns = rng.sample(table.columns, len(table.columns))
        rows = forms.invented_rows(table, columns, rng)
        suffix = rng.choice(["csv", "csv", "csv", "xlsx", "xlsb", "parquet"])
        folder.write(f"{name}.{suffix}", forms.table_file(suffix, table, columns, rows, rng))
        expected[name] = [
            {
                c.name: float(value) if isinstance(value, Decimal) else value
                for c, value in zip(columns, row, strict=True)
            }
            for row in rows
        ]
    case = folder.read()
    assert_is_quiet(case)
    for name, rows in expected.items():
        read = case.tables[name].sort_values("row")[list(rows[0])]
        assert read.to_dict("records") == rows, name


@pytest.mark.slow
@settings(max_examples=40)
@given(seed=st.integers(0, 10**9))
def test_triangles_come_back_equal_from_a_random_mixture_of_forms(new_folder, seed):
    rng = random.Random(seed)
    suffix = rng.choice(["csv", "csv", "xlsx", "xlsb"])
    content, expected = forms.triangles_file(suffix, rng)
    case = new_folder().write(f"triangles.{suffix}", content).read()
    assert_is_quiet(case)
    read = case.tables["triangles"][["segment", "origin", "development", "cumulative"]]
    assert read.to_numpy().tolist() == expected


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
    return all((f.file or f.table) and f.message and str(f).isprintable() for f in findings)


@pytest.mark.slow
@settings(max_examples=25)
@given(seed=st.integers(0, 10**9))
def test_damaged_tables_are_only_ever_refused(new_folder, seed):
    folder, rng = new_folder(), random.Random(seed)
    for file in sorted(EXAMPLE.glob("*.csv")):
        content, suffix = (
            file.read_bytes()[:600],
            rng.choice(["csv"] * 6 + ["xlsx", "xlsb", "parquet"]),
        )
        if suffix != "csv":
            table = INPUT_TABLES[file.stem]
            rows = forms.invented_rows(table, table.columns, rng)
            content = forms.table_file(suffix, table, table.columns, rows, rng)
        folder.write(f"{file.stem}.{suffix}", damaged(content, rng))
    assert is_read_or_refused_with_a_place(folder.path)


ODD_CELLS = (
    *("", "", "", "-", "0", "1", "-3", "12", "0.25", "2025", "2026", "1e300", "9" * 20, "n/a", "%"),
    *("Total", "Source:", "#REF!", "31.12.2025", "30.06.2025", "1/2/2024", "2024 Q3", "2024/25"),
    *("Q0", "6M", "1Y", "CHF", "USD", "Euro", "in TUSD", "as at Q3 2025", "incremental", "claim"),
    *("segment", "origin", "lag", "payment date", "basis", "currency", "term", "rate (%)", "LLP"),
)


def scrambled(lines, rng):
    """With some cells, rows or whole columns replaced, moved or gone."""
    lines = [list(line) for line in lines]
    for _ in range(rng.choice([1, 2, 4, 12])):
        line = rng.choice(lines[: rng.choice([3, len(lines)])])
        at, action = rng.randrange(len(line) + 1), rng.random()
        if action < 0.6:
            line[at : at + 1] = [rng.choice(ODD_CELLS)]
        elif action < 0.7:
            lines.insert(rng.randrange(len(lines)), list(line))
        elif action < 0.8:
            lines = lines[: rng.randint(1, len(lines))]
        else:
            cells = rng.choice([[], [rng.choice(ODD_CELLS)]])
            for each in lines[rng.choice([0, 1]) :]:
                each[at : at + 1] = cells
    return lines


@pytest.mark.slow
@settings(max_examples=40)
@given(seed=st.integers(0, 10**9))
def test_scrambled_layouts_end_in_a_result_or_a_finding(new_folder, seed):
    folder, rng = new_folder(), random.Random(seed)
    layouts = {
        "triangles": forms.triangle_lines(rng)[0],
        "yield_curves": [["", "CHF", "Euro"], ["LLP", 20, 20], [1, 0.01, 0.02], [2, 0.01, 0.02]],
    }
    for name in rng.sample(TABLES, 3):
        table = INPUT_TABLES[name]
        rows = forms.invented_rows(table, table.columns, rng)
        layouts[name] = [[column.name for column in table.columns], *rows]
    for name, lines in layouts.items():
        suffix = rng.choice(["csv", "csv", "xlsx"])
        folder.write(f"{name}.{suffix}", forms.saved(suffix, scrambled(lines, rng), rng))
    assert is_read_or_refused_with_a_place(folder.path)


@pytest.mark.parametrize("seed", range(10))
def test_a_damaged_xls_file_is_only_ever_refused(folder, seed):
    content = (ROOT / "tests/cases/faults/files/xls_file/triangles.xls").read_bytes()
    rng, content = random.Random(seed), bytearray(content)
    for _ in range(rng.choice([1, 5, 50])):
        content[rng.randrange(len(content))] = rng.randrange(256)
    assert is_read_or_refused_with_a_place(folder.write("triangles.xls", bytes(content)).path)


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
