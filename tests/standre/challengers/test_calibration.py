"""Appendices A to C of S. Bernegger, Generic framework for a coherent integration of experience
and exposure rating in reinsurance."""

import numpy as np
import pytest
from scipy import optimize, stats

from standre.challengers.calibration import (
    Prior,
    calibrate_continuous,
    calibrate_counts,
    calibrate_probability,
    calibrate_scale,
    logistic_link,
)
from standre.errors import InputError

YEARS = np.arange(-12, 0)
COUNTS = np.array([3, 4, 6, 7, 10, 10, 7, 8, 12, 8, 18, 13])
EXPECTED = np.array(
    [10.46, 10.53, 11.71, 11.87, 12.77, 14.2, 14.8, 15.21, 16.18, 16.9, 18.81, 19.91]
)
WITH_TREND = Prior(1, 1 / 11)


def posterior_mode(log_density, prior=WITH_TREND):
    """(a, b) by a general optimiser on SciPy's own densities."""

    def cost(point):
        a, b = point
        penalty = a**2 / prior.scale_variance + b**2 / prior.trend_variance
        return penalty / 2 - log_density(a + b * (YEARS + 6.5)).sum()

    options = {"xatol": 1e-8, "fatol": 1e-12}
    return optimize.minimize(cost, [-0.1, 0.01], method="Nelder-Mead", options=options).x


def test_scale_of_example_c1():
    fit = calibrate_continuous(COUNTS, EXPECTED, EXPECTED, YEARS, level="period")
    assert round(fit.scale, 3) == -0.486
    assert 22.686 * np.exp(fit.at(1)) == pytest.approx(13.957, abs=0.01)


def test_trend_of_example_c1():
    """The paper's simulated variances are not printed. Its slope is that of one CV in all years."""
    variances = EXPECTED**2 / EXPECTED.mean()
    fit = calibrate_continuous(COUNTS, EXPECTED, variances, YEARS, level="annual", prior=WITH_TREND)
    assert round(fit.trend, 4) == 0.0569
    assert fit.scale == pytest.approx(-0.537, rel=0.006)
    assert 22.686 * np.exp(fit.at(1)) == pytest.approx(20.317, rel=0.003)
    assert fit.reference_year == -6.5


def test_poisson_scale_of_example_c1_is_the_same_on_every_route():
    scale = calibrate_scale(COUNTS.tolist(), EXPECTED.tolist())
    assert type(scale) is float
    assert round(scale, 4) == -0.4873
    assert calibrate_scale([COUNTS.sum()], [EXPECTED.sum()]) == pytest.approx(scale)
    assert calibrate_counts(COUNTS, EXPECTED, YEARS).scale == pytest.approx(scale, abs=1e-6)


@pytest.mark.parametrize(
    ("count", "expected", "variance"), [(0, 3, 1), (0, 1e-6, 4), (1e7, 2, 100), (5, 9, 1e-8)]
)
def test_poisson_scale_solves_the_equation_of_table_b1(count, expected, variance):
    c = calibrate_scale([count], [expected], variance)
    assert c / variance + expected * np.exp(c) == pytest.approx(count, abs=1e-5)


@pytest.mark.parametrize(
    ("family", "factor", "log_density"),
    [
        ("poisson", 1, lambda mean: stats.poisson.logpmf(COUNTS, mean)),
        ("negative_binomial", 2, lambda mean: stats.nbinom.logpmf(COUNTS, mean, 0.5)),
        ("gamma", 0.6, lambda mean: stats.gamma.logpdf(COUNTS, mean / 0.6, scale=0.6)),
    ],
)
def test_count_families_find_the_posterior_mode(family, factor, log_density):
    fit = calibrate_counts(
        COUNTS, EXPECTED, YEARS, family=family, panjer_factor=factor, prior=WITH_TREND
    )
    mode = posterior_mode(lambda c: log_density(EXPECTED * np.exp(c)))
    assert (fit.scale, fit.trend) == pytest.approx(mode, abs=1e-5)


def test_binomial_scale_is_the_best_number_of_trials():
    counts, trials = [190, 230, 205], np.arange(230, 900)
    fit = calibrate_counts(counts, [100] * 3, [1, 2, 3], family="binomial", panjer_factor=0.6)
    posterior = sum(stats.binom.logpmf(n, trials, 0.4) for n in counts)
    best = trials[np.argmax(posterior - np.log(trials / 250) ** 2 / 2)]
    assert 250 * np.exp(fit.scale) == pytest.approx(best, abs=0.5)


def test_binomial_trials_never_fall_below_a_count():
    fit = calibrate_counts([9, 0, 0], [4] * 3, [1, 2, 3], family="binomial", panjer_factor=0.2)
    assert 5 * np.exp(fit.scale) == pytest.approx(9)


def test_the_gamma_family_copes_with_loss_free_years():
    fit = calibrate_counts([0, 0, 1], [2] * 3, [1, 2, 3], family="gamma")
    assert calibrate_scale([0, 0, 1], [2] * 3) < fit.scale < 0


@pytest.mark.parametrize("family", ["binomial", "negative_binomial"])
def test_the_logistic_link_finds_the_posterior_mode(family):
    fit = calibrate_probability(
        COUNTS, [20] * 12, [0.6] * 12, YEARS, family=family, prior=WITH_TREND
    )
    law = stats.binom if family == "binomial" else stats.nbinom

    def chance(c):
        return 0.6 * np.exp(c) / (0.6 * np.exp(c) + 0.4 * np.exp(-c))

    mode = posterior_mode(lambda c: law.logpmf(COUNTS, 20, chance(c)))
    assert (fit.scale, fit.trend) == pytest.approx(mode, abs=1e-5)
    assert logistic_link(0.6, fit.scale) == pytest.approx(chance(fit.scale))


def test_claim_level_families_find_the_posterior_mode():
    sigma = np.sqrt(np.log1p(1 / EXPECTED))
    densities = {
        "normal": lambda c: stats.norm.logpdf(COUNTS, EXPECTED + c, np.sqrt(EXPECTED)),
        "lognormal": lambda c: stats.lognorm.logpdf(
            COUNTS, sigma, scale=EXPECTED * np.exp(c - sigma**2 / 2)
        ),
    }
    for family, density in densities.items():
        fit = calibrate_continuous(
            COUNTS, EXPECTED, EXPECTED, YEARS, family=family, prior=WITH_TREND
        )
        assert (fit.scale, fit.trend) == pytest.approx(posterior_mode(density), abs=1e-5)


@pytest.mark.parametrize("level", ["claim", "annual", "period"])
def test_averages_lose_nothing_in_the_normal_family(level):
    fit = calibrate_continuous(
        [1, 2, 6, 7], [0] * 4, [2] * 4, [1, 1, 1, 2], family="normal", level=level
    )
    assert fit.scale == pytest.approx(8 / 3)


@pytest.mark.parametrize(
    "call",
    [
        lambda: calibrate_scale([], []),
        lambda: calibrate_scale([1, 2], [1]),
        lambda: calibrate_scale([-1], [1]),
        lambda: calibrate_scale([1, 1], [1, 0]),
        lambda: calibrate_scale([0], [0]),
        lambda: calibrate_scale([1], [np.nan]),
        lambda: calibrate_scale(["one"], [1]),
        lambda: calibrate_scale([1], [1], 0),
        lambda: calibrate_counts([1], [1], [1], panjer_factor=2),
        lambda: calibrate_counts([1], [1], [1], family="binomial"),
        lambda: calibrate_counts([1], [1], [1], prior=WITH_TREND),
        lambda: calibrate_continuous([0], [1], [1], [1]),
        lambda: calibrate_continuous([1], [1], [1], [1], level="month"),
        lambda: calibrate_probability([3], [2], [0.5], [1]),
        lambda: calibrate_probability([1], [2], [1], [1]),
    ],
)
def test_bad_input_is_refused(call):
    with pytest.raises(InputError):
        call()


@pytest.mark.parametrize("variance", [0.05, 4])
def test_the_search_weighs_the_prior_variance_as_the_closed_form_does(variance):
    searched = calibrate_counts([3, 4, 6], [10] * 3, [1, 2, 3], prior=Prior(variance))
    assert searched.scale == pytest.approx(calibrate_scale([3, 4, 6], [10] * 3, variance), abs=1e-6)
