"""The historical estimators of the loss ratio (§5.6.2)."""

import math

from standre.arrays import FloatArray


def historical_loss_ratio(premiums: FloatArray, loss_ratios: FloatArray) -> tuple[float, float]:
    """The premium-weighted mean and its CV; the CV is NaN without two years or a positive mean.

    Args:
        premiums: Of shape (years,), in any one unit.
        loss_ratios: Of each year; 0.6 for 60%.

    >>> import numpy as np
    >>> [round(x, 6) for x in historical_loss_ratio(np.ones(3), np.array([0.4, 0.5, 0.6]))]
    [0.5, 0.2]
    """
    weights = premiums / premiums.sum()
    mean = float(weights @ loss_ratios)
    if (weights > 0).sum() < 2 or mean <= 0:
        return mean, math.nan
    variance = weights @ (loss_ratios - mean) ** 2 / (1 - weights @ weights)
    return mean, math.sqrt(variance) / mean
