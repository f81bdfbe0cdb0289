"""Moment aggregation and disaggregation (§5.4.3), and the scaling of a CV by volume (§5.6.3)."""

import math

import numpy as np

from standre.arrays import FloatArray


def aggregate_sd(sds: FloatArray, correlations: FloatArray) -> float:
    """The standard deviation of a sum (§5.4.3.1).

    >>> aggregate_sd(np.array([3.0, 4.0]), np.eye(2))
    5.0
    """
    return math.sqrt(max(float(sds @ correlations @ sds), 0.0))


def disaggregate_sd(sd: float, means: FloatArray, correlations: FloatArray) -> FloatArray:
    """The standard deviations of parts with one common CV that add up to `sd` (§5.4.3.2).

    >>> disaggregate_sd(5, np.array([30.0, 40.0]), np.eye(2)).tolist()
    [3.0, 4.0]
    """
    return sd * means / (aggregate_sd(means, correlations) or 1.0)


def mean_discount_factor(means: FloatArray, factors: FloatArray) -> float:
    """The discount factor of a sum (§5.4.4); the plain average where nothing is expected."""
    if not len(factors):
        return 1.0
    return float(np.average(factors, weights=means if means.any() else None))


def volume_scaling(outside_volume: float, own_volume: float, correlation: float) -> float:
    """The factor that turns the CV of an outside portfolio into that of a similar own one.

    The larger is taken to consist of equal, equally correlated copies of the smaller (§5.6.3).

    >>> volume_scaling(100, 25, correlation=0), volume_scaling(25, 100, correlation=0)
    (2.0, 0.5)
    """
    copies = max(outside_volume, own_volume) / min(outside_volume, own_volume)
    factor = math.sqrt(copies / (1 + (copies - 1) * correlation))
    return factor if outside_volume >= own_volume else 1 / factor
