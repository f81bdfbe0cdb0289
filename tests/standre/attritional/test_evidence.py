"""Exclusions, residuals and the patterns of a paid triangle."""

import numpy as np
import pytest

from standre import InputError, cl_bf
from standre.attritional import patterns
from standre.attritional.residuals import residuals

NAN = np.nan
SHARES = np.array([0.2, 0.3, 0.25, 0.15, 0.1])


def upper(square):
    origins, years = np.indices(square.shape)
    return np.where(origins + years < len(square), square, NAN)


def noisy(size=8, seed=3):
    random = np.random.default_rng(seed)
    return upper((100 * 0.6 ** np.arange(size) * random.gamma(30, 1 / 30, (size, size))).cumsum(1))


def test_an_excluded_increment_leaves_the_factor_and_the_variance_to_the_others():
    cells = [[100, 150], [100, 170], [100, 900], [100, NAN]]
    fit = cl_bf(cells, excluded=np.array(cells) == 900)
    assert fit.increments[1] == pytest.approx(0.6)
    assert fit.variances[1] == pytest.approx((10**2 + 10**2) / 100)
    assert fit.ultimate == pytest.approx(150 + 170 + 900 + 160)
    assert fit.one_year_sd**2 == pytest.approx(2 * 100 * (1 + 100 / 200))
    assert residuals(fit).standardised[2, 1] == pytest.approx((800 - 60) / np.sqrt(200))
    assert residuals(fit).variance_shares[2, 1] == 0


@pytest.mark.parametrize("excluded", [[[True]], [[0, 1], [0, 0]], [[True], [True, False]]])
def test_exclusions_of_another_form_are_refused(excluded):
    with pytest.raises(InputError, match="excluded"):
        cl_bf([[1, 2], [1, 3]], excluded=excluded)


def test_residuals_are_those_of_macks_link_ratios():
    cells = noisy()
    fit, ratios = cl_bf(cells), cells[:, 1:] / cells[:, :-1]
    mack = (ratios - 1 - fit.increments[1:]) * np.sqrt(cells[:, :-1] / fit.variances[1:])
    assert residuals(fit).standardised[:, 1:] == pytest.approx(mack, nan_ok=True, abs=1e-9)


@pytest.mark.parametrize("bf_years", [0, 2])
def test_the_cells_share_all_variance_but_that_of_the_extrapolated_year(bf_years):
    fit = cl_bf(noisy(), np.full(8, 250.0), bf_years)
    extrapolated = fit.one_year_variances[-1] / fit.one_year_sd**2
    assert np.nansum(residuals(fit).variance_shares) == pytest.approx(1 - extrapolated)


def test_an_outlier_has_the_largest_share():
    cells = noisy()
    cells[2, 3:] += 60
    shares = residuals(cl_bf(cells)).variance_shares
    assert np.unravel_index(np.nanargmax(shares), shares.shape) == (2, 3)


@pytest.mark.parametrize("bf_years", [0, 2])
def test_an_exact_triangle_gives_back_its_pattern(bf_years):
    ultimates = np.array([100.0, 120, 90, 150, 200])
    fit = cl_bf(upper(np.outer(ultimates, SHARES.cumsum())), 1.3 * ultimates, bf_years)
    none = patterns.Tail(1.0, 0.5)
    assert patterns.new_business_pattern(fit, none) == pytest.approx(SHARES)
    future = [
        sum(u * SHARES[5 - i + k] for i, u in enumerate(ultimates) if i > k) for k in range(4)
    ]
    assert patterns.run_off_pattern(fit, none) == pytest.approx(future / np.sum(future))


def test_the_tail_continues_factors_that_decay_exponentially():
    factors = 1 + 0.8 * 0.6 ** np.arange(200)
    tail = patterns.fitted_tail(cl_bf(upper(np.outer(np.ones(8), [1, *factors[:7].cumprod()]))))
    assert (tail.factor, tail.decay) == pytest.approx((factors[7:].prod(), 0.6))


def test_a_settled_triangle_has_no_tail_and_a_growing_one_a_finite_tail():
    settled = cl_bf(upper(np.outer(np.ones(5), [1, 2, 2.2, 2.2, 2.2])))
    assert patterns.fitted_tail(settled).factor == 1
    growing = cl_bf(upper(np.outer(np.ones(5), 1.01 ** np.arange(5) ** 2)))
    assert patterns.fitted_tail(growing).decay == patterns.SLOWEST_DECAY


def test_the_old_origins_of_a_trapezoid_have_paid_part_of_their_tail():
    fit = cl_bf([[50, 100], [50, 100], [50, NAN]])
    shares = patterns.run_off_pattern(fit, patterns.Tail(1.2, 0.5), np.array([2, 1, 0]))
    # Tail payments are 10, 5, 2.5, ...: the oldest origin has 10 of them left, the others 20.
    assert shares[:2] == pytest.approx(np.array([5 + 10 + 50, 2.5 + 5 + 10]) / 100, rel=1e-5)


def test_a_triangle_that_expects_no_payment_implies_no_pattern():
    fit = cl_bf([[100, 90], [100, 80], [100, NAN]])
    with pytest.raises(InputError, match="no further payment"):
        patterns.run_off_pattern(fit, patterns.fitted_tail(fit))
