"""Whether a frequency-severity model lies materially below its scenarios' curve (§6.11.2).

Two things must both hold at a scenario's severity. The gap is **material**: the model has less
than half of the scenarios' exceedance frequency. And it is **not chance**: a large loss among few
observations may be bad luck, so the experience counts only at its lower confidence bound. The other
scenarios are statements and no observations, so they count in full.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from standre.arrays import BoolArray, FloatArray, IntArray
from standre.events.frequency import exceedance_frequencies

MATERIAL_SHARE = 0.5
# One-sided, at each severity. The rate for a whole curve is measured in benchmarks/tail.py.
SIGNIFICANCE = 0.01


@dataclass(frozen=True)
class Scenarios:
    """The scenarios behind one exceedance curve, one entry for each loss that one may cause.

    Attributes:
        severities: In millions.
        frequencies: Expected annual numbers, all positive.
        observed: Whether it is an experience scenario.
        events: A number for each scenario, from 0. The entries of one are a single observation.
    """

    severities: FloatArray
    frequencies: FloatArray
    observed: BoolArray
    events: IntArray

    def curve(self, amounts: FloatArray) -> FloatArray:
        """The annual number of scenarios that reach each amount (§6.11.3)."""
        return exceedance_frequencies(self.severities, self.frequencies, amounts)

    def least_frequencies(self, amounts: FloatArray) -> FloatArray:
        """At each amount, the exceedance frequency below which a model falls short.

        A loss seen once in ten years may well be a 100-year event, but hardly a 1,000-year one:

        >>> once = Scenarios(np.array([80.0]), np.array([0.1]), np.array([True]), np.array([0]))
        >>> round(1 / once.least_frequencies(np.array([80.0]))[0])
        995
        """
        whole = self.curve(amounts)
        experience, variance = self._experience(amounts)
        plausible = _lower_bound(experience, variance) + (whole - experience)
        return np.minimum(plausible, MATERIAL_SHARE * whole)

    def _experience(self, amounts: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The experience's curve, and its variance: the sum of the observations' squared parts."""
        weights = self.frequencies * self.observed
        squares, so_far = np.zeros(len(weights)), np.zeros(len(weights))
        for entry in np.argsort(-self.severities):
            before = so_far[self.events[entry]]
            so_far[self.events[entry]] += weights[entry]
            squares[entry] = (before + weights[entry]) ** 2 - before**2
        return (
            exceedance_frequencies(self.severities, weights, amounts),
            exceedance_frequencies(self.severities, squares, amounts),
        )


def _lower_bound(mean: FloatArray, variance: FloatArray) -> FloatArray:
    """That of a weighted sum of Poisson counts, as the quantile of a gamma with its moments.

    With equal weights it is the exact bound of a Poisson mean.
    """
    bound, seen = np.zeros(len(mean)), mean > 0
    scale = variance[seen] / mean[seen]
    bound[seen] = scale * scipy.special.gammaincinv(mean[seen] / scale, SIGNIFICANCE)
    return bound
