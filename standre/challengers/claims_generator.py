"""A generative claims model with the nine features of Bernegger's example C.3.

The paper fixes the features' means and leaves their distributions open. Here counts are Poisson,
amounts lognormal, the incurred lag normal and the other lags gamma. A claim is known once its
reporting lag has passed, and is then adjusted and paid evenly over its paid lag.
"""

import numpy as np
from numpy.typing import ArrayLike

from standre.arrays import FloatArray
from standre.challengers.iterative_calibration import Family, Features

# The closed count and the paid amount follow from these: they are watched, not calibrated.
CALIBRATED_FEATURES: dict[str, Family] = {
    "count": "count",
    "incurred": "lognormal",
    "reporting_lag": "lognormal",
    "incurred_lag": "normal",
    "paid_lag": "lognormal",
    "adjustments": "lognormal",
    "payments": "lognormal",
}
_AMOUNT_SIGMA = 0.5
_INCURRED_LAG_SD = 2.0
_LAG_SHAPE = 2.0


def generate_claims(means: Features, histories: int, random: np.random.Generator) -> Features:
    """What is known in the middle of the year after the last, by history and occurrence year.

    Args:
        means: The mean of each of `CALIBRATED_FEATURES`, of shape (years,). Lags are in years.
        histories: How many times to simulate all the years.
        random: The source of random numbers.

    Returns:
        Each feature, of shape (histories, years). `count` and `closed` are numbers of claims. The
        others are means over the known claims, and NaN without any.
    """
    years = len(means["count"])
    cells = histories * years
    cell = np.repeat(np.arange(cells), random.poisson(np.tile(means["count"], histories)))

    def mean_of(feature: str) -> FloatArray:
        return means[feature][cell % years]

    age = years - cell % years + 0.5 - random.random(len(cell))
    reporting_lag = random.gamma(_LAG_SHAPE, mean_of("reporting_lag") / _LAG_SHAPE)
    known = reporting_lag <= age
    cell, age, reporting_lag = cell[known], age[known], reporting_lag[known]
    paid_lag = random.gamma(_LAG_SHAPE, mean_of("paid_lag") / _LAG_SHAPE)
    progress = np.minimum((age - reporting_lag) / paid_lag, 1.0)
    incurred = random.lognormal(np.log(mean_of("incurred")) - _AMOUNT_SIGMA**2 / 2, _AMOUNT_SIGMA)
    by_claim: dict[str, ArrayLike] = {
        "incurred": incurred,
        "paid": incurred * progress,
        "reporting_lag": reporting_lag,
        "incurred_lag": random.normal(mean_of("incurred_lag"), _INCURRED_LAG_SD),
        "paid_lag": paid_lag,
        "adjustments": random.poisson(mean_of("adjustments") * progress),
        "payments": random.poisson(mean_of("payments") * progress),
    }

    def total(values: ArrayLike) -> FloatArray:
        return np.bincount(cell, values, cells).astype(np.float64).reshape(histories, years)

    count = total(np.ones(len(cell)))
    divisor = np.where(count > 0, count, np.nan)
    averages = {feature: total(values) / divisor for feature, values in by_claim.items()}
    return {"count": count, "closed": total(np.floor(progress)), **averages}
