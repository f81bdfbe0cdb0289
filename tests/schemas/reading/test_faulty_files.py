"""Inputs that release 0.1 misread or refused. Each replaces its tables in the case `worked`."""

import shutil
from pathlib import Path

import pandas as pd
import pytest

from schemas.case import PLACE_COLUMNS
from schemas.reading.case import read_case

CASES = Path(__file__).parents[2] / "cases"


@pytest.fixture(scope="module")
def worked():
    return read_case(CASES / "worked")


@pytest.fixture
def read(tmp_path):
    def with_files_of(name):
        path = shutil.copytree(CASES / "worked", tmp_path / name)
        for file in (CASES / "faults" / "files" / name).iterdir():
            (path / f"{file.stem}.csv").unlink(missing_ok=True)
            shutil.copy(file, path)
        return read_case(path)

    return with_files_of


def loud(case):
    return [f"{f.severity} {f.rule}: {f}" for f in case.findings if f.severity != "info"]


def assert_same_tables(case, expected):
    """Up to the last bit, in which the numbers that the .xls file holds are off."""
    for name, rows in expected.tables.items():
        given, wanted = (
            each.drop(columns=list(PLACE_COLUMNS)) for each in (case.tables[name], rows)
        )
        pd.testing.assert_frame_equal(given, wanted, rtol=1e-15, atol=0)


@pytest.mark.parametrize(
    "name",
    [
        *("curve_corner_heading", "german_headings", "notes_below", "origin_labels"),
        *("quarterly_months", "two_row_header", "wide_heading_unknown", "xls_file"),
    ],
)
def test_another_layout_gives_the_same_tables(read, worked, name):
    case = read(name)
    assert_same_tables(case, worked)
    assert loud(case) == []


def test_quarters_are_named_as_such(read):
    (finding,) = read("quarterly_months").findings
    assert "read as quarters, and the year ends are taken" in finding.message


def test_stddev_is_the_secondary_uncertainty(read):
    assert read("unread_sd_column").tables["event_losses"]["sd"].tolist() == [18, 55, 130]


def test_selected_cov_is_the_cv(read):
    assert read("unread_cv_column").tables["aer_segments"]["cv"].tolist() == [0.3] * 4


def test_dashes_on_the_oldest_diagonals_are_unknown_cells(read, worked):
    case, whole = read("dash_unknown_diagonals"), worked.tables["triangles"]
    known = whole[whole["origin"] + whole["development"] >= 2019]
    columns = ["segment", "origin", "development", "cumulative"]
    assert (
        case.tables["triangles"][columns].to_numpy().tolist() == known[columns].to_numpy().tolist()
    )
    (warning,) = loud(case)
    assert "the 24 cells of" in warning
    assert "dashes, and are read as unknown" in warning


@pytest.mark.parametrize(
    ("name", "start", "cause"),
    [
        (
            "part_year_diagonal",
            "critical",
            '"2025-09-30", is in September 2025 and not at a year end',
        ),
        ("months_9_21", "critical", "do not end at a year end: the latest is in September 2025"),
        (
            "title_currency",
            "warning stated_currency",
            "speaks of USD, but the figures are read in CHF",
        ),
        ("hidden_row", "warning hidden_cells", "is hidden"),
    ],
)
def test_one_cause_gets_one_message(read, name, start, cause):
    (finding,) = loud(read(name))
    assert finding.startswith(start)
    assert cause in finding


def test_a_hidden_row_is_read_and_named(read):
    case = read("hidden_row")
    assert case.findings[0].row in case.tables["aer_reserves"]["row"].tolist()


def test_an_event_twice_in_a_year_counts_twice(read):
    case = read("event_twice_in_year")
    assert case.tables["year_losses"]["amount"].tolist() == [30, 41]
    assert loud(case) == []
