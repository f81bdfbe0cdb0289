"""Tests for trends that the as-if adjustments have left (§6.6.10). The standard names no test."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from standre.arrays import FloatArray

_STEEPEST_LOG_SLOPE = 2.0


@dataclass(frozen=True)
class Trend:
    """A fitted trend.

    Attributes:
        annual_change: 0.05 for a rise of 5% a year.
        p_value: The two-sided chance of so clear a trend where there is none.
    """

    annual_change: float
    p_value: float


def frequency_trend(years: FloatArray, exposures: Sequence[Mapping[int, float]]) -> Trend | None:
    """The score test for a log-linear trend in Poisson counts.

    Each event comes with the exposures of the years in which it could have been seen. Without a
    trend its year is distributed in proportion to them, which allows for growth and for IBNyR.

    Args:
        years: Of each event, of shape (events,).
        exposures: For each event, those exposures by year.

    Returns:
        None if no event could have been seen in more than one year.
    """
    all_years = sorted({year for each in exposures for year in each})
    offsets = np.array(all_years, dtype=float) - all_years[0]
    weights = np.array([[each.get(year, 0.0) for year in all_years] for each in exposures])

    def score(slope: float) -> tuple[float, float]:
        year_probabilities = weights * np.exp(slope * (offsets - offsets.mean()))
        year_probabilities /= year_probabilities.sum(axis=1, keepdims=True)
        means = year_probabilities @ offsets
        return float((years - all_years[0] - means).sum()), float(
            (year_probabilities @ offsets**2 - means**2).sum()
        )

    excess, information = score(0.0)
    if information < 1e-9:
        return None
    slope = math.copysign(_STEEPEST_LOG_SLOPE, excess)
    if score(slope)[0] * excess <= 0:
        slope = scipy.optimize.brentq(
            lambda trial: score(trial)[0], -_STEEPEST_LOG_SLOPE, _STEEPEST_LOG_SLOPE
        )
    return Trend(math.expm1(slope), _two_sided_p_value(excess / math.sqrt(information)))


def severity_trend(years: FloatArray, severities: FloatArray) -> Trend | None:
    """The slope of the log severities, tested by Spearman's correlation, which outliers spare.

    Args:
        years: Of each event, of shape (events,).
        severities: The as-if loss of each, above 0.

    Returns:
        None if all years or all severities are equal.
    """
    if np.ptp(years) == 0 or np.ptp(severities) == 0:
        return None
    slope = np.polyfit(years - years.mean(), np.log(severities), 1)[0]
    correlation = np.corrcoef(_mid_ranks(years), _mid_ranks(severities))[0, 1]
    return Trend(math.expm1(slope), _two_sided_p_value(correlation * math.sqrt(len(years) - 1)))


def _mid_ranks(values: FloatArray) -> FloatArray:
    ordered = np.sort(values)
    return (np.searchsorted(ordered, values) + np.searchsorted(ordered, values, "right")) / 2


def _two_sided_p_value(normal_score: float) -> float:
    return math.erfc(abs(normal_score) / math.sqrt(2))
