"""Moment aggregation and disaggregation (§5.4.3), and the scaling of a CV by volume (§5.6.3)."""

import math

import numpy as np

from standre.arrays import FloatArray


def aggregate_sd(sds: FloatArray, correlations: FloatArray) -> float:
    """The standard deviation of a sum (§5.4.3.1).

    Args:
        sds: Of the parts, of shape (parts,), in any one unit.
        correlations: Between the parts, of shape (parts, parts).

    >>> aggregate_sd(np.array([3.0, 4.0]), np.eye(2))
    5.0
    """
    return math.sqrt(max(float(sds @ correlations @ sds), 0.0))


def disaggregate_sd(sd: float, means: FloatArray, correlations: FloatArray) -> FloatArray:
    """The standard deviations of parts with one common CV that add up to `sd` (§5.4.3.2).

    Args:
        sd: Of the sum.
        means: Of the parts, of shape (parts,). Only their proportions matter.
        correlations: Between the parts, of shape (parts, parts).

    Returns:
        Of shape (parts,), in the unit of `sd`.

    >>> disaggregate_sd(5, np.array([30.0, 40.0]), np.eye(2)).tolist()
    [3.0, 4.0]
    """
    return sd * means / (aggregate_sd(means, correlations) or 1.0)


def mean_discount_factor(means: FloatArray, factors: FloatArray) -> float:
    """The discount factor of a sum (§5.4.4); the plain average where nothing is expected.

    Args:
        means: Of the parts, not discounted, in one currency, of shape (parts,).
        factors: The discount factor of each.
    """
    if not len(factors):
        return 1.0
    return float(np.average(factors, weights=means if means.any() else None))


def volume_scaling(outside_volume: float, own_volume: float, correlation: float) -> float:
    """The factor that turns the CV of an outside portfolio into that of a similar own one.

    The larger is taken to consist of equal, equally correlated copies of the smaller (§5.6.3).

    Args:
        outside_volume: Reserves or premium of the portfolio whose CV is known.
        own_volume: The same measure of the own portfolio, in the same unit.
        correlation: Between two copies of the smaller, from 0 to 1.

    >>> volume_scaling(100, 25, correlation=0), volume_scaling(25, 100, correlation=0)
    (2.0, 0.5)
    """
    copies = max(outside_volume, own_volume) / min(outside_volume, own_volume)
    factor = math.sqrt(copies / (1 + (copies - 1) * correlation))
    return factor if outside_volume >= own_volume else 1 / factor
