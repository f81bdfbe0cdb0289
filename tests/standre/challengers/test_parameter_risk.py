"""SAV/Gisler, Schätzung der Parameter, B.1, B.2 and B.5."""

import numpy as np
import pytest

from standre.challengers.parameter_risk import (
    calendar_year_correlation,
    claim_size_cv,
    frequency_parameter_variance,
    normal_claims_cv,
    parameter_variance,
    ultimate_claim_size_cvs,
)
from standre.errors import InputError

MOTOR_LIABILITY_CVS = [
    [6.1, 7.1, 8.1, 8.5, 9.1, 9.7, 10.1, 10.2, 10.2, 10.9],
    [6.1, 7.6, 8.1, 9.0, 10.0, 10.3, 10.6, 10.6, 11.2],
    [5.8, 6.9, 8.4, 8.9, 9.4, 9.5, 9.5, 10.3],
    [5.8, 7.4, 8.9, 9.5, 9.6, 9.6, 10.4],
    [5.7, 7.8, 9.0, 9.0, 9.2, 9.9],
    [6.6, 8.5, 8.8, 9.1, 9.8],
    [6.6, 8.5, 9.2, 10.1],
    [5.2, 7.2, 8.7],
    [5.4, 7.5],
    [5.7],
]
EXPECTED_CLAIMS = np.array([300.0, 400, 600, 700, 1000])


def simulate(histories):
    """Counts and amounts under model assumptions A.1, with gamma claims of CV 2."""
    random = np.random.default_rng(1)
    frequency, size = (random.gamma(1 / v, v, (histories, 5)) for v in (0.004, 0.002))
    counts = random.poisson(EXPECTED_CLAIMS * frequency)
    return counts, size * random.gamma(counts / 4, 4)


def test_extrapolated_cvs_of_the_motor_liability_table():
    """The paper's forecasts stay flat after development year 7, so that is where this ends."""
    triangle = np.array([(row + [np.nan] * 10)[:8] for row in MOTOR_LIABILITY_CVS])
    published = [10.2, 10.6, 10.3, 10.7, 10.6, 10.9, 11.9, 10.8, 10.6, 10.4]
    # Both the data and the forecasts are printed to one decimal.
    assert ultimate_claim_size_cvs(triangle) == pytest.approx(published, abs=0.1)


def test_claim_size_cv_of_gamma_claims():
    assert claim_size_cv(np.random.default_rng(1).gamma(0.25, 7, 200_000)) == pytest.approx(2, 0.01)


def test_formula_28_is_unbiased():
    estimates = [
        parameter_variance(EXPECTED_CLAIMS, amounts / EXPECTED_CLAIMS, counts, claim_cv=2)
        for counts, amounts in zip(*simulate(12_000), strict=True)
    ]
    assert np.mean(estimates) == pytest.approx(1.004 * 1.002 - 1, rel=0.05)
    assert min(estimates) < 0


def test_formula_32_is_unbiased_where_the_printed_one_is_a_quarter_too_high():
    estimates = [frequency_parameter_variance(n, 7 * EXPECTED_CLAIMS) for n in simulate(12_000)[0]]
    assert np.mean(estimates) == pytest.approx(0.004, rel=0.03)


def test_formula_3_is_the_cv_of_the_simulated_year():
    amounts = simulate(100_000)[1][:, 0]
    assert normal_claims_cv(0.006008, 2, 300) == pytest.approx(amounts.std() / 300, rel=0.01)


def test_correlations_after_formula_41():
    """The paper prints 11% for the first."""
    assert calendar_year_correlation(0.03, 0.03, 0.01) == pytest.approx(0.10)
    assert calendar_year_correlation(0.03, 0.03, 0.03) == pytest.approx(0.50)


@pytest.mark.parametrize(
    ("estimate", "need"),
    [
        (lambda: claim_size_cv([3]), "at least 2"),
        (lambda: parameter_variance([1], [0.7], [50], 2), "at least 2"),
        (lambda: parameter_variance([1, 1], [0.7, 0.6], [50], 2), "equally long"),
        (lambda: frequency_parameter_variance([0, 0], [1, 1]), "at least one claim"),
    ],
)
def test_too_little_data_says_what_is_needed(estimate, need):
    with pytest.raises(InputError, match=need):
        estimate()


def test_a_development_year_without_a_factor_leaves_the_cvs_as_they_are():
    assert ultimate_claim_size_cvs(np.array([[0.0, 2.0], [5.0, np.nan]])).tolist() == [2, 5]
