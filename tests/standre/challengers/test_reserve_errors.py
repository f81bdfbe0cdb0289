"""Mack's and Merz-Wüthrich's errors. References are the output of the R package ChainLadder."""

import re

import numpy as np
import pandas as pd
import pytest

from standre.attritional.cl_bf import cl_bf
from standre.challengers.reserve_errors import one_year_error, ultimate_error

# Reinsurance Association of America, general liability.
RAA_ROWS = [
    [5012, 8269, 10907, 11805, 13539, 16181, 18009, 18608, 18662, 18834],
    [106, 4285, 5396, 10666, 13782, 15599, 15496, 16169, 16704],
    [3410, 8992, 13873, 16141, 18735, 22214, 22863, 23466],
    [5655, 11555, 15766, 21266, 23425, 26083, 27067],
    [1092, 9565, 15836, 22169, 25955, 26180],
    [1513, 6445, 11702, 12935, 15852],
    [557, 4020, 10946, 12314],
    [1351, 6947, 13112],
    [3133, 5395],
    [2063],
]
RAA = np.array([row + [np.nan] * (10 - len(row)) for row in RAA_ROWS])


def test_macks_error_of_raa():
    assert ultimate_error(cl_bf(RAA)).total[-1] == pytest.approx(26909.01, abs=0.005)


def test_the_example_of_gislers_b4_where_our_copy_of_its_triangle_is_sound(shared):
    """Some cells are garbled, which moves the other origins and the totals. It prints integers."""
    text = (shared / "spec" / "sav-gisler-parameter-estimation.txt").read_text(encoding="utf-8")
    rows = re.findall(r"(?m)^(?:19|20)\d\d((?:\t[\d']+){21})", text)
    triangle = np.array([row.replace("'", "").split() for row in rows], dtype=float)
    triangle[np.add.outer(np.arange(29), np.arange(21)) > 28] = np.nan
    fit, origins = cl_bf(triangle), [*range(1990 - 1979, 1998 - 1979), 2007 - 1979]
    mack = [257, 275, 301, 328, 336, 506, 495, 589, 1328]
    one_year = [181, 90, 107, 129, 68, 377, 91, 252, 801]
    np.testing.assert_allclose(ultimate_error(fit).total[origins], mack, rtol=0.01, atol=0.5)
    np.testing.assert_allclose(one_year_error(fit).total[origins], one_year, rtol=0.01, atol=0.5)


def test_every_error_in_the_reference_file(shared):
    cells = pd.read_csv(shared / "data" / "triangles.csv")
    references = pd.read_csv(shared / "data" / "triangle_reference.csv").dropna(subset="reference")
    errors = references.query("last_sigma == 'mack' and quantity != 'cl_reserve'")
    assert len(errors) == 5
    for row in errors.itertuples():
        triangle = cells[cells["triangle"] == row.triangle]
        fit = cl_bf(triangle.pivot(index="origin", columns="dev", values="cumulative"))
        error = {"mack_se": ultimate_error, "cdr_se": one_year_error}[row.quantity](fit)
        assert error.total[-1] == pytest.approx(row.reference, abs=0.005)


@pytest.mark.parametrize("origin", range(1, 10))
def test_each_origin_has_the_closed_forms_of_mack_and_merz_wuethrich(origin):
    fit, first = cl_bf(RAA), 10 - origin
    ultimate, sums = fit.projected[origin, -1], fit.observed_volumes[first:]
    spread = ultimate**2 * (fit.variances / (1 + fit.increments) ** 2)[first:]
    process, parameter = spread / fit.projected[origin, first - 1 : -1], spread / sums
    mack = ultimate_error(fit)
    assert mack.process[origin] ** 2 == pytest.approx(process.sum())
    assert mack.parameter[origin] ** 2 == pytest.approx(parameter.sum())
    diagonal = np.diag(RAA[::-1])[first - 1 : -1]
    later = (diagonal / (diagonal + sums) * parameter)[1:].sum()
    assert one_year_error(fit).total[origin] ** 2 == pytest.approx(
        process[0] + parameter[0] + later
    )


@pytest.mark.parametrize("bf_years", [0, 3, 9])
def test_the_one_year_total_is_the_benchmark_and_less_than_the_ultimate(bf_years):
    fit = cl_bf(RAA, np.linspace(18_000, 24_000, 10), bf_years)
    assert one_year_error(fit).total[-1] == pytest.approx(fit.one_year_sd)
    assert (one_year_error(fit).total <= ultimate_error(fit).total + 1e-9).all()


def test_the_process_error_with_bf_years_matches_a_simulated_run_off():
    priors = np.linspace(18_000, 24_000, 10)
    fit, random = cl_bf(RAA, priors, 3), np.random.default_rng(1)
    cumulative = np.zeros(200_000)
    cumulative += RAA[9, 0]
    for year in range(1, 10):
        volume = priors[9] if year <= 3 else np.maximum(cumulative, 0)
        cumulative += random.normal(
            fit.increments[year] * volume, np.sqrt(fit.variances[year] * volume), len(cumulative)
        )
    assert ultimate_error(fit).process[9] == pytest.approx(cumulative.std(), rel=0.005)
