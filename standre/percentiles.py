"""Where an outcome lies in the distribution that was predicted for it.

Each function gives a probability from 0 to 1. Under a right model it is about uniform, so that
values near either end speak against the model. An outcome that can occur exactly counts half.
"""

import math

import scipy

from standre.distributions.gen_pareto import GenPareto
from standre.distributions.lognormal import Lognormal


def of_amount(predicted: Lognormal, actual: float) -> float:
    """The percentile of an attritional loss or loss ratio.

    >>> round(of_amount(Lognormal(mean=100, sd=10), 125.49), 3)
    0.99
    """
    if not predicted.sd:
        return 0.5 if math.isclose(actual, predicted.mean) else float(actual > predicted.mean)
    if actual <= 0:
        return 0.0
    score = math.log(actual / predicted.mean) / predicted.sigma + predicted.sigma / 2
    return float(scipy.special.ndtr(score))


def of_count(mean: float, actual: int, variance: float | None = None) -> float:
    """The percentile of a Poisson count, or with a larger `variance` of a negative binomial one.

    >>> round(of_count(mean=1, actual=0), 4)
    0.1839
    """

    def at_most(count: int) -> float:
        if count < 0:
            return 0.0
        if variance is None or not variance > mean > 0:
            return float(scipy.special.pdtr(count, mean))
        return float(scipy.special.betainc(mean**2 / (variance - mean), count + 1, mean / variance))

    return (at_most(actual - 1) + at_most(actual)) / 2


def of_ranked_loss(severity: GenPareto, actual: float, rank: int, count: int) -> float:
    """The percentile of the loss that is number `rank`, from the smallest, of `count` losses.

    >>> round(of_ranked_loss(GenPareto(1, 1, 1), actual=2, rank=3, count=3), 9)
    0.125
    """
    below = 1 - float(severity.exceedance(actual))
    return float(scipy.special.betainc(rank, count + 1 - rank, below))


def median_ranked_loss(severity: GenPareto, rank: int, count: int) -> float:
    """The amount at which `of_ranked_loss` is one half. A mean may not exist in a heavy tail."""
    return float(severity.quantile(scipy.special.betaincinv(rank, count + 1 - rank, 0.5)))
