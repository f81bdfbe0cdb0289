"""A remembered triangle is always that of the tables at hand."""

import numpy as np
import pytest

from schemas.tables.catalogue import INPUT_TABLES
from tasks.attritional.layouts import layouts_of

ARGUMENTS = ("motor", None, 2026, "paid")


@pytest.fixture
def tables():
    cells = [(2024, 0, 10.0), (2024, 1, 15.0), (2025, 0, 12.0)]
    triangles = INPUT_TABLES["triangles"].frame(
        {"segment": "motor", "origin": origin, "development": year, "cumulative": amount}
        for origin, year, amount in cells
    )
    history = [{"segment": "motor", "origin": 2025, "prior_ultimate": 20.0}]
    return triangles, INPUT_TABLES["aer_history"].frame(history)


def test_a_table_that_is_edited_in_place_is_laid_out_again(tables):
    triangles, history = tables
    assert layouts_of(*tables)(*ARGUMENTS).latest.tolist() == [15, 12]
    triangles.loc[2, "cumulative"] = 13.0
    assert layouts_of(*tables)(*ARGUMENTS).latest.tolist() == [15, 13]
    history.loc[0, "prior_ultimate"] = 21.0
    assert layouts_of(*tables)(*ARGUMENTS).priors[1] == 21


def test_what_one_caller_does_to_its_triangle_reaches_no_other(tables):
    layouts_of(*tables)(*ARGUMENTS).cumulative[:] = np.nan
    assert layouts_of(*tables)(*ARGUMENTS).latest.tolist() == [15, 12]
