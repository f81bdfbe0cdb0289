"""The ES of a sum of risks under a Gaussian copula, with scenarios.

Given the copula's variables of the tabulated risks, the sum of the normal risks is normal, and so
is integrated in closed form; so are the scenarios. What is left has one dimension for each
tabulated risk, and is integrated on randomly shifted lattices, whose spread gives the error.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from standre.aggregation.histogram import TAIL
from standre.arrays import FloatArray
from standre.distributions.discrete import Discrete

# The ES of a standard normal.
NORMAL_ES = NormalDist().pdf(NormalDist().inv_cdf(TAIL)) / TAIL
# Of the ES. Points are added until the standard error is below it.
_PRECISION = 1e-4
_LATTICES, _FIRST_POINTS, _MOST_POINTS = 16, 2**10, 2**19
# Steps with no rational relation, one for each dimension, so that the points spread evenly.
_STEPS = np.sqrt([2.0, 3.0, 5.0, 7.0, 11.0]) % 1
# The points are drawn this much wider than a standard normal, and weighted, to reach the tails.
_WIDENING = 1.6


@dataclass(frozen=True)
class Normal:
    """A centred normal risk with this ES at 99%."""

    es: float


Risk = Normal | Discrete


class Scenario(NamedTuple):
    """A loss that is added with this probability. At most one scenario occurs in a year."""

    probability: float
    loss: float


class Estimate(NamedTuple):
    value: float
    error: float
    """One standard error."""


def joint_shortfall(
    risks: Sequence[Risk], correlations: FloatArray, scenarios: Sequence[Scenario] = ()
) -> Estimate:
    """The ES at 99% of the sum of the risks and of the scenario that occurs, not centred again.

    Args:
        risks: At most five of them are `Discrete`.
        correlations: The copula's matrix, in the order of the risks. It may be singular.
        scenarios: Independent of the risks.

    >>> round(joint_shortfall([Normal(30), Normal(40)], np.eye(2)).value, 6)
    50.0
    """
    total = _Sum(risks, correlations, scenarios)
    count = _FIRST_POINTS
    # The ES is the least value of v + E(loss − v)⁺ / 1%, so an error in v hardly matters.
    retention = total.value_at_risk(total.points(0, count))
    sums = total.excess(total.points(0, count), retention)
    while True:
        estimates = retention + sums / count / TAIL
        value, error = estimates.mean(), estimates.std(ddof=1) / math.sqrt(_LATTICES)
        if error <= _PRECISION * abs(value) or count >= _MOST_POINTS:
            return Estimate(float(value), float(error))
        for start in range(count, 2 * count, _FIRST_POINTS):
            sums += total.excess(total.points(start, start + _FIRST_POINTS), retention)
        count *= 2


class _Points(NamedTuple):
    """Arrays by lattice and point. `losses` has one for each tabulated risk."""

    weights: FloatArray
    losses: list[FloatArray]
    mean: FloatArray
    """Of the sum of all risks, at this point."""


class _Sum:
    def __init__(
        self, risks: Sequence[Risk], correlations: FloatArray, scenarios: Sequence[Scenario]
    ) -> None:
        self._tables = [risk for risk in risks if isinstance(risk, Discrete)]
        tabulated = np.array([isinstance(risk, Discrete) for risk in risks])
        deviations = np.array([r.es / NORMAL_ES if isinstance(r, Normal) else 0.0 for r in risks])
        values, vectors = np.linalg.eigh(correlations[np.ix_(tabulated, tabulated)])
        kept = values > 1e-10
        # The tabulated risks' variables, and the normal risks' sum, on independent factors.
        self._loadings = vectors[:, kept] * np.sqrt(values[kept])
        covariances = correlations[tabulated] @ deviations
        self._slopes = covariances @ vectors[:, kept] / np.sqrt(values[kept])
        variance = deviations @ correlations @ deviations - self._slopes @ self._slopes
        self._deviation = math.sqrt(max(variance, 0.0))
        none = Scenario(1 - math.fsum(each.probability for each in scenarios), 0.0)
        self._scenarios = [each for each in (none, *scenarios) if each.probability > 0]
        # The same for every call, so that two results differ only as their inputs do.
        self._shifts = np.random.default_rng(0).random((_LATTICES, 1, int(kept.sum())))

    def points(self, start: int, stop: int) -> _Points:
        from scipy.special import ndtr, ndtri

        steps = _STEPS[: self._shifts.shape[-1]]
        uniform = (self._shifts + np.arange(start, stop)[:, None] * steps) % 1
        factors = _WIDENING * ndtri(uniform.clip(1e-16))
        weights = (_WIDENING * np.exp(factors**2 * (_WIDENING**-2 - 1) / 2)).prod(axis=-1)
        losses = [
            -table.quantile(ndtr(-(factors @ loadings)))
            for table, loadings in zip(self._tables, self._loadings, strict=True)
        ]
        return _Points(weights, losses, sum(losses, factors @ self._slopes))

    def value_at_risk(self, points: _Points) -> float:
        from scipy.optimize import brentq
        from scipy.special import ndtr

        def beyond(level: float) -> float:
            chance = 0.0
            for probability, loss in self._scenarios:
                gap = points.mean + loss - level
                exceeds = ndtr(gap / self._deviation) if self._deviation else gap > 0
                chance += probability * float((points.weights * exceeds).mean())
            return chance - TAIL

        reach = 10 * self._deviation + max(abs(loss) for _, loss in self._scenarios) + 1e-9
        low, high = points.mean.min() - reach, points.mean.max() + reach
        return float(brentq(beyond, low, high, rtol=1e-10, maxiter=500))

    def excess(self, points: _Points, retention: float) -> FloatArray:
        """For each lattice, the sum over its points of an estimate of E(loss − retention)⁺."""
        excess = np.zeros_like(points.mean)
        for probability, loss in self._scenarios:
            excess += probability * self._positive_part(points.mean + loss - retention)
        # A heavy tail would swamp the estimate. Each risk's own excess is known exactly, so the
        # points need to estimate only what the other risks add to it.
        known = 0.0
        for table, losses in zip(self._tables, points.losses, strict=True):
            own = max(retention, -table.quantile(np.array([TAIL]))[0])
            excess -= np.maximum(losses - own, 0)
            known += table.stop_loss(own)
        return np.asarray((points.weights * excess + known).sum(axis=1))

    def _positive_part(self, mean: FloatArray) -> FloatArray:
        """E(mean + N)⁺, where N is what the points leave open of the normal risks."""
        from scipy.special import ndtr

        if not self._deviation:
            return np.maximum(mean, 0)
        z = mean / self._deviation
        density = np.exp(-(z**2) / 2) / math.sqrt(2 * math.pi)
        return np.asarray(mean * ndtr(z) + self._deviation * density)
