"""The mean excess and the Pareto alpha above each of many thresholds, for choosing a severity.

Above a threshold from which the losses are Pareto, the alpha stays level and the mean excess rises
in a straight line. A loss from the cap on is only known to reach the cap, as in the fits.
"""

import math
from typing import NamedTuple

import numpy as np
import scipy

from standre.arrays import FloatArray, IntArray
from standre.distributions.gen_pareto import GenPareto

CONFIDENCE = 0.9
_THRESHOLDS, _LEAST_OBSERVATIONS, _NODES = 20, 3, 2000


class Tail(NamedTuple):
    """What the scenarios from one threshold on say. An alpha that they do not determine is NaN."""

    observations: int
    mean_excess: float
    alpha: float
    alpha_low: float
    alpha_high: float


def trial_thresholds(losses: FloatArray, observations: IntArray, lowest: float) -> FloatArray:
    """From `lowest` in equal ratios, to just below the loss that three observations reach.

    A threshold that is itself a loss would make the alpha above it too high.
    """
    largest = np.zeros(observations.max(initial=0) + 1)
    np.maximum.at(largest, observations, losses)
    largest = np.sort(largest[largest > 0])
    if len(largest) < _LEAST_OBSERVATIONS:
        return np.empty(0)
    highest = largest[-_LEAST_OBSERVATIONS]
    return np.geomspace(lowest, highest, _THRESHOLDS if highest > lowest else 1, endpoint=False)


def scenarios_tail(
    losses: FloatArray,
    frequencies: FloatArray,
    observations: IntArray,
    threshold: float,
    cap: float | None = None,
) -> Tail:
    """The weighted mean excess, and the Pareto alpha of greatest likelihood with its interval.

    With n equal weights, n times the true over the estimated alpha is gamma distributed, and the
    interval is exact. Unequal weights count as the number of equal ones that is as precise.

    Args:
        losses: The scenarios' severities, of shape (scenarios,). One must reach the threshold.
        frequencies: Their weights.
        observations: A number for each, from 0. Those with the same number count as one.
        threshold: In the unit of the losses.
        cap: The largest possible loss, if there is one.

    >>> tail = scenarios_tail(np.exp([0.25, 0.5, 0.75]), np.ones(3), np.arange(3), 1.0)
    >>> tail.observations, round(tail.alpha, 9), round(tail.alpha_low, 2), round(tail.alpha_high, 2)
    (3, 2.0, 0.55, 4.2)
    """
    reached, limit = losses >= threshold, cap or math.inf
    amounts, weights = np.minimum(losses[reached], limit), frequencies[reached]
    mean_excess = float(np.average(amounts - threshold, weights=weights))
    count = len(np.unique(observations[reached]))
    uncensored = np.bincount(observations[reached], weights * (amounts < limit))
    logs = float(weights @ np.log(amounts / threshold))
    if not (logs > 0 and uncensored.any()):
        return Tail(count, mean_excess, math.nan, math.nan, math.nan)
    alpha, size = float(uncensored.sum() / logs), uncensored.sum() ** 2 / (uncensored @ uncensored)
    low, high = scipy.special.gammaincinv(size, [(1 - CONFIDENCE) / 2, (1 + CONFIDENCE) / 2])
    return Tail(count, mean_excess, alpha, float(alpha * low / size), float(alpha * high / size))


def model_tail(severity: GenPareto, threshold: float) -> tuple[float, float]:
    """The mean excess and the alpha that `scenarios_tail` would find in very many of its losses.

    >>> [round(figure, 4) for figure in model_tail(GenPareto(1, 3, 3), 4)]
    [2.0, 3.0]
    """
    above = severity.above(threshold)
    at_cap = float(above.exceedance(above.cap)) if above.cap else 0.0
    # The mean logarithm, by the midpoint rule in the fourth root of the exceedance probability.
    edges = np.linspace(at_cap**0.25, 1, _NODES + 1)
    roots = (edges[1:] + edges[:-1]) / 2
    logs = np.diff(edges**4) @ np.log(above.exceeded_with(roots**4) / threshold)
    logs += at_cap * math.log(above.cap / threshold) if above.cap else 0.0
    return above.mean - threshold, float((1 - at_cap) / logs) if logs > 0 else math.nan
