"""Tests for trends that the as-if adjustments have left (§6.6.10). The standard names no test."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import scipy

from standre.arrays import FloatArray

_STEEPEST = 2.0


@dataclass(frozen=True)
class Trend:
    annual_change: float
    p_value: float


def frequency_trend(years: FloatArray, exposures: Sequence[Mapping[int, float]]) -> Trend | None:
    """The score test for a log-linear trend in Poisson counts.

    Each event comes with the exposures of the years in which it could have been seen. Without a
    trend its year is distributed in proportion to them, which allows for growth and for IBNyR.
    """
    span = sorted({year for each in exposures for year in each})
    offsets = np.array(span, dtype=float) - span[0]
    weights = np.array([[each.get(year, 0.0) for year in span] for each in exposures])

    def score(slope: float) -> tuple[float, float]:
        tilted = weights * np.exp(slope * (offsets - offsets.mean()))
        tilted /= tilted.sum(axis=1, keepdims=True)
        means = tilted @ offsets
        return float((years - span[0] - means).sum()), float((tilted @ offsets**2 - means**2).sum())

    excess, information = score(0.0)
    if information < 1e-9:
        return None
    slope = math.copysign(_STEEPEST, excess)
    if score(slope)[0] * excess <= 0:
        slope = scipy.optimize.brentq(lambda trial: score(trial)[0], -_STEEPEST, _STEEPEST)
    return Trend(math.expm1(slope), _two_sided(excess / math.sqrt(information)))


def severity_trend(years: FloatArray, severities: FloatArray) -> Trend | None:
    """The slope of the log severities, tested by Spearman's correlation, which outliers spare."""
    if np.ptp(years) == 0 or np.ptp(severities) == 0:
        return None
    slope = np.polyfit(years - years.mean(), np.log(severities), 1)[0]
    correlation = np.corrcoef(_mid_ranks(years), _mid_ranks(severities))[0, 1]
    return Trend(math.expm1(slope), _two_sided(correlation * math.sqrt(len(years) - 1)))


def _mid_ranks(values: FloatArray) -> FloatArray:
    ordered = np.sort(values)
    return (np.searchsorted(ordered, values) + np.searchsorted(ordered, values, "right")) / 2


def _two_sided(normal_score: float) -> float:
    return math.erfc(abs(normal_score) / math.sqrt(2))
