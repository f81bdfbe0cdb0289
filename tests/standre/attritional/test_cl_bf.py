from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from standre import InputError, cl_bf

NAN = float("nan")
TRIANGLES = pd.read_csv(Path(__file__).parents[2] / "data" / "triangles.csv")


def classic(name):
    cells = TRIANGLES[TRIANGLES["triangle"] == name]
    return cells.pivot(index="origin", columns="dev", values="cumulative").to_numpy(
        float, copy=True
    )


def latest(triangle):
    return np.array([row[~np.isnan(row)][-1] for row in triangle])


@pytest.mark.parametrize(
    ("name", "reserve", "one_year_sd"),
    [
        ("MW2008", 2237826.107, 81080.5468),
        ("GenIns", 18680855.61, 1778967.6633576),
        ("RAA", 52135.23, 25181.950944),
    ],
)
def test_chain_ladder_gives_the_merz_wuethrich_figures(name, reserve, one_year_sd):
    fit = cl_bf(classic(name))
    assert fit.ultimate - latest(classic(name)).sum() == pytest.approx(reserve, rel=1e-7)
    assert fit.one_year_sd == pytest.approx(one_year_sd, rel=1e-9)


def re_reserved_ultimates(triangle, priors, bf_years, fit, paths):
    """Draw next year's diagonal with process and parameter error, and reserve each path anew."""
    rng = np.random.default_rng(1)
    cells = np.repeat(triangle[None], paths, axis=0)
    size = len(triangle)

    def volume(year):
        return np.broadcast_to(priors, (paths, size)) if year <= bf_years else cells[:, :, year - 1]

    for year in range(1, size):
        origin = size - year
        own, seen = volume(year)[0, origin], volume(year)[0, :origin].sum()
        rate = rng.normal(fit.increments[year], np.sqrt(fit.variances[year] / seen), paths)
        increment = rng.normal(rate * own, np.sqrt(fit.variances[year] * own))
        cells[:, origin, year] = cells[:, origin, year - 1] + increment
    for year in range(2, size):
        known = size - year + 1
        paid = (cells[:, :known, year] - cells[:, :known, year - 1]).sum(axis=1)
        rate = paid / volume(year)[:, :known].sum(axis=1)
        cells[:, known:, year] = (
            cells[:, known:, year - 1] + rate[:, None] * volume(year)[:, known:]
        )
    return cells[:, :, -1].sum(axis=1)


@pytest.mark.parametrize("bf_years", [1, 3, 6, 9])
def test_bf_years_agree_with_simulated_re_reserving(bf_years):
    triangle, priors = classic("GenIns"), np.linspace(4.6e6, 6.2e6, 10)
    fit = cl_bf(triangle, priors, bf_years)
    ultimates = re_reserved_ultimates(triangle, priors, bf_years, fit, paths=60_000)
    assert ultimates.mean() == pytest.approx(fit.ultimate, rel=5e-4)
    assert ultimates.std() == pytest.approx(fit.one_year_sd, rel=0.01)


def test_an_all_zero_triangle_has_no_reserve_and_no_risk():
    fit = cl_bf(classic("RAA") * 0)
    assert (fit.ultimate, fit.one_year_sd) == (0, 0)


def test_a_flat_tail_has_no_variance():
    triangle = classic("RAA")
    triangle[:, 5:] = triangle[:, 4:5] + 0 * triangle[:, 5:]
    fit = cl_bf(triangle)
    assert fit.variances[5:].tolist() == [0] * 5
    assert fit.one_year_sd == pytest.approx(cl_bf(triangle[:, :5]).one_year_sd)


@pytest.mark.parametrize("start", [0, -50])
def test_a_cell_after_no_volume_stays_out_of_the_estimates(start):
    triangle, unrecorded = classic("RAA"), classic("RAA")
    triangle[2, 0], unrecorded[2, 0] = start, NAN
    fit = cl_bf(triangle)
    others = np.delete(triangle[:9], 2, axis=0)
    assert fit.increments[1] == pytest.approx(others[:, 1].sum() / others[:, 0].sum() - 1)
    assert np.argwhere(fit.without_volume).tolist() == [[2, 1]]
    assert fit.one_year_sd == cl_bf(unrecorded).one_year_sd


def test_nothing_is_projected_from_a_negative_cumulative():
    triangle = classic("RAA")
    triangle[9, 0] = -100
    fit, without = cl_bf(triangle), cl_bf(triangle[:9])
    assert fit.ultimate == pytest.approx(without.ultimate - 100)
    assert fit.one_year_sd == pytest.approx(without.one_year_sd)


def test_a_book_in_run_off_equals_one_whose_last_years_have_no_losses():
    triangle = classic("MW2008")
    empty = triangle.copy()
    empty[6:] *= 0
    assert cl_bf(triangle[:6]).one_year_sd == pytest.approx(cl_bf(empty).one_year_sd)


def test_a_trapezoid_estimates_its_last_variance():
    fit = cl_bf([[100, 160], [100, 140], [100, NAN]])
    # s² = (10² + 10²) / 100, and the new cell has variance s² · 100 · (1 + 100 / 200).
    assert fit.one_year_sd == pytest.approx(np.sqrt(2 * 100 * 1.5))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (([1, 2, 3],), "origins as rows"),
        (([[1, 2], [1]],), "equal length"),
        (([[1, NAN, 3], [1, 2, NAN], [1, NAN, NAN]],), "row 0, column 1"),
        (([[1, 2], [NAN, NAN]],), "row 1 .* is empty"),
        (([[1, 2], [1, NAN]],), "no variance"),
        (([[1, 2], [1, 3]], None, 1), "needs a prior"),
        (([[1, 2], [1, 3]], [1, 1], -1), "whole number"),
    ],
)
def test_what_the_formula_does_not_cover_is_refused(arguments, cause):
    with pytest.raises(InputError, match=cause):
        cl_bf(*arguments)


def test_the_benchmark_cv_does_not_depend_on_the_unit():
    nan = float("nan")
    cells = np.array([[10, 16, 18, 19], [11, 15, 18, nan], [9, 17, nan, nan], [12, nan, nan, nan]])
    assert cl_bf(cells / 1000).one_year_sd == pytest.approx(cl_bf(cells).one_year_sd / 1000)


def test_the_third_development_year_is_the_first_to_follow_macks_rule():
    nan = float("nan")
    fit = cl_bf([[10, 16, 18, 19], [11, 15, 18, nan], [9, 17, nan, nan], [12, nan, nan, nan]])
    _, first, second, third = fit.variances
    assert second < first
    assert third == pytest.approx(second**2 / first)
