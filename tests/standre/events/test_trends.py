import numpy as np
import pytest
from scipy import stats

from standre.events.trends import frequency_trend, severity_trend

YEARS = np.arange(2010, 2025)
GROWING = dict(zip(YEARS.tolist(), 1.1 ** np.arange(15), strict=True))


def trend_of(counts):
    years = np.repeat(YEARS, counts).astype(float)
    return frequency_trend(years, [GROWING] * len(years))


def test_growth_in_exposure_raises_false_alarms_at_the_stated_rate():
    rng = np.random.default_rng(1)
    p_values = [trend_of(rng.poisson(list(GROWING.values()))).p_value for _ in range(400)]
    assert stats.kstest(p_values, "uniform").pvalue > 0.01


def test_a_trend_beyond_the_exposure_is_found_and_measured():
    trend = trend_of(np.round(100 * (1.1 * 1.05) ** np.arange(15)).astype(int))
    assert trend.annual_change == pytest.approx(0.05, abs=5e-4)
    assert trend.p_value < 1e-6


def test_the_severity_test_is_spearmans():
    rng = np.random.default_rng(2)
    years = rng.choice(YEARS, 300).astype(float)
    severities = 1.02 ** (years - 2010) * (1 + rng.pareto(2, 300))
    expected = stats.spearmanr(years, severities).pvalue
    assert severity_trend(years, severities).p_value == pytest.approx(expected, abs=1e-3)
    assert severity_trend(years, 1.07 ** (years - 2010)).annual_change == pytest.approx(0.07)


def test_two_neighbouring_years_show_a_trend_and_one_year_does_not():
    severities = np.array([1.0, 1.0, 2.0, 2.0])
    trend = severity_trend(np.array([2020.0, 2020.0, 2021.0, 2021.0]), severities)
    assert trend.annual_change == pytest.approx(1)
    assert severity_trend(np.full(4, 2020.0), severities) is None
