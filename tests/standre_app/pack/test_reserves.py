"""LibreOffice calculates the workbooks from their inputs alone, and gets the product's figures."""

from datetime import datetime
from types import SimpleNamespace

import numpy as np
import openpyxl
import pytest

from schemas.tables.inputs.attritional import AerSegmentRow
from standre.attritional.cl_bf import cl_bf
from standre_app.pack.cl_bf_sheets import BF_YEARS_ROW, ClBfSheets
from standre_app.pack.filing import Filing
from standre_app.pack.reserves import file_names, write_triangle
from tasks.pipeline.step import Inputs
from tasks.report.contents import Contents
from tasks.report.sheets import new_workbook

pytestmark = pytest.mark.xdist_group("pack")


@pytest.fixture
def recalculated(libreoffice, tmp_path):
    """openpyxl saves formulas without their values, so LibreOffice has to calculate them."""

    def of(paths, edit=lambda book: None):
        (tmp_path / "bare").mkdir()
        bare = [tmp_path / "bare" / path.name for path in paths]
        for path, target in zip(paths, bare, strict=True):
            book = openpyxl.load_workbook(path)
            edit(book)
            book.save(target)
        return [values(path) for path in libreoffice(bare, "xlsx")]

    return of


def values(path):
    """Every number. A formula that fails gives none, and so is missed."""
    book = openpyxl.load_workbook(path, data_only=True)
    cells = (cell for sheet in book for row in sheet.iter_rows(min_row=5) for cell in row)
    return {
        f"{c.parent.title}!{c.coordinate}": c.value
        for c in cells
        if c.data_type == "n" and c.value is not None
    }


def test_the_example_s_workbooks_equal_the_run(packed, recalculated):
    run, folder = packed("example")
    benchmark = run.table("aer_benchmark").set_index("segment")
    paths = [folder / "reserves" / name for name in file_names(benchmark.index).values()]
    assert sorted(paths) == sorted((folder / "reserves").iterdir())
    for path, cells, (_, row) in zip(paths, recalculated(paths), benchmark.iterrows(), strict=True):
        expected = list(row[["ultimate", "reserve", "one_year_sd", "cv"]])
        assert [cells[f"Result!B{n}"] for n in range(8, 12)] == pytest.approx(expected, rel=1e-10)
        assert cells == pytest.approx(values(path), rel=1e-9, abs=1e-9)
        sheet = openpyxl.load_workbook(path)["Result"]
        assert sheet["B11"].data_type == "f"
        assert "reconstruction" in sheet["A2"].value


def test_the_case_s_exclusions_are_in_the_workbook(filed, recalculated, tmp_path):
    cell = "segment,origin,development,rationale\nUS auto,2018,2,A commutation."
    diagonal = "segment,calendar_year,rationale\nUS auto,2022,A new system."
    run = filed("worked", excluded_cells=lambda _: cell, excluded_diagonals=lambda _: diagonal)
    inputs, path = Inputs(run.case.tables, run.case.settings), tmp_path / "excluded.xlsx"
    (segment,) = inputs.rows(AerSegmentRow, segment="US auto")
    write_triangle(Filing(Contents(run), []), inputs, segment, path)
    (cells,) = recalculated([path])
    cv = run.table("aer_benchmark").set_index("segment")["cv"]["US auto"]
    assert cells["Result!B11"] == pytest.approx(cv, rel=1e-10)
    assert (cells["Included!D8"], cells["Included!C8"], cells["Included!C11"]) == (0, 1, 0)
    texts = [each.value for each in openpyxl.load_workbook(path)["Result"]["A"]]
    assert "Origin 2018, development year 2: A commutation." in texts


def triangle(seed):
    """A trapezoid with origins free of losses, negative cells, lost diagonals and exclusions."""
    rng = np.random.default_rng(seed)
    origins, years = 9, rng.integers(5, 10)
    cells = np.cumsum(rng.gamma(2, 50, (origins, years)) / np.arange(1, years + 1) ** 2, axis=1)
    cells[rng.integers(origins), : rng.integers(4)] = rng.choice([0, -5])
    calendar = np.add.outer(np.arange(origins), np.arange(years))
    cells[(calendar >= origins) | (calendar < rng.integers(3))] = np.nan
    excluded = rng.random(cells.shape) < 0.15
    excluded[rng.integers(2) :, rng.integers(1, years)] = True  # One cell is left, or none.
    priors = rng.normal(200, 120, origins)
    fit = cl_bf(cells, priors, rng.integers(4), excluded=excluded)
    return laid_out(cells, priors), fit


def laid_out(cells, priors):
    return SimpleNamespace(
        origins=list(range(2000, 2000 + len(cells))),
        cumulative=cells,
        priors=priors,
        paid=np.zeros(len(cells)),
    )


def write(path, triangle, fit):
    sheets = ClBfSheets(triangle, fit)
    with new_workbook(path, "", datetime(2026, 1, 1)) as book:
        result = book.sheet("Result").worksheet
        result.write_number(BF_YEARS_ROW, 1, fit.bf_years)
        result.write_formula(5, 1, f"=SQRT(SUM({sheets.variances}))", None, fit.one_year_sd)
        sheets.write(book, SimpleNamespace(head=lambda *texts: None))
    return path


def test_every_formula_of_awkward_triangles_gives_the_library_s_value(recalculated, tmp_path):
    paths = [write(tmp_path / f"{seed}.xlsx", *triangle(seed)) for seed in range(12)]
    for path, cells in zip(paths, recalculated(paths), strict=True):
        assert cells == pytest.approx(values(path), rel=1e-9, abs=1e-9), path.name


def test_a_reviewer_s_edits_reach_the_result(recalculated, tmp_path):
    given, fit = triangle(3)
    excluded = ~fit.used & ~fit.without_volume
    index, year = np.argwhere(fit.used)[5]
    excluded[index, year], cells = True, given.cumulative.copy()
    cells[4, 2] *= 1.5

    def edit(book):
        book["Included"].cell(6 + index, 2 + year, 0)
        book["Cumulative"].cell(6 + 4, 2 + 2, cells[4, 2])
        book["Result"].cell(BF_YEARS_ROW + 1, 2, fit.bf_years + 1)

    (found,) = recalculated([write(tmp_path / "edited.xlsx", given, fit)], edit)
    expected = cl_bf(cells, given.priors, fit.bf_years + 1, excluded=excluded).one_year_sd
    assert found["Result!B6"] == pytest.approx(expected, rel=1e-10)
    assert expected != pytest.approx(fit.one_year_sd, rel=0.01)
