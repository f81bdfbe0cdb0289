"""A distribution on finitely many points, and the forms in which it is handed over (§8.1)."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from standre.aggregation.histogram import TAIL
from standre.arrays import FloatArray
from standre.errors import InputError

_SLICES_PER_TAIL_SLICE = round(1 / TAIL)


@dataclass(frozen=True, eq=False)
class Discrete:
    """Results and their distribution function, as in the table `distribution`.

    Attributes:
        x: The possible results, strictly increasing. Losses are negative.
        cdf: The probability of a result of at most x. It ends at 1.

    >>> coin = Discrete.of([-3, 1], [0.25, 0.75])
    >>> coin.mean, coin.es
    (0.0, 3.0)
    """

    x: FloatArray
    cdf: FloatArray

    @classmethod
    def of(cls, results: ArrayLike, weights: ArrayLike | None = None) -> Self:
        """From results in any order. The weights are scaled to sum to 1; by default, all equal."""
        x, position = np.unique(np.asarray(results, dtype=float), return_inverse=True)
        summed = np.bincount(position, None if weights is None else np.asarray(weights, float))
        if not (np.isfinite(x).all() and (summed >= 0).all() and summed.sum() > 0):
            raise InputError("a distribution needs finite results, and weights from 0, not all 0.")
        cumulative = np.cumsum(summed[summed > 0])
        return cls(x[summed > 0], cumulative / cumulative[-1])

    @property
    def probabilities(self) -> FloatArray:
        return np.diff(self.cdf, prepend=0.0)

    @property
    def mean(self) -> float:
        return float(self.probabilities @ self.x)

    @property
    def es(self) -> float:
        """The mean loss in the worst 1% of years. It is centred only if the distribution is."""
        return float(_shortfalls(self.x, self.cdf))

    def centred(self) -> Self:
        return type(self)(self.x - self.mean, self.cdf)

    def quantile(self, levels: FloatArray) -> FloatArray:
        """The least result at which the distribution function reaches each level."""
        return np.asarray(self.x[np.searchsorted(self.cdf, levels).clip(max=self.x.size - 1)])

    def stop_loss(self, retention: float) -> float:
        """The expected part of the loss above `retention`."""
        return float(self.probabilities @ np.maximum(-self.x - retention, 0))

    def slice_means(self, count: int) -> FloatArray:
        """The mean of each of `count` equally likely slices, the worst first.

        They have the distribution's mean, and their worst 1% average its ES.

        >>> Discrete.of([-100, 0], [0.015, 0.985]).slice_means(100)[:3].round(9).tolist()
        [-100.0, -50.0, 0.0]
        """
        check_slice_count(count)
        edges = np.arange(count + 1) / count
        integral = np.append(0.0, np.cumsum(self.probabilities * self.x))
        means = np.diff(np.interp(edges, np.append(0.0, self.cdf), integral)) * count
        # Without this, slices within one point would differ from it by the sum's rounding.
        lowest = self.x[np.searchsorted(self.cdf, edges[:-1], "right").clip(max=self.x.size - 1)]
        return np.asarray(means.clip(lowest, self.quantile(edges[1:])))

    def pooled(self, probability: float) -> Self:
        """The worst years, of this probability in all, as one point at their mean.

        Up to a probability of 1%, that keeps the mean and the ES.

        >>> Discrete.of([-30, -10, 0], [0.001, 0.003, 0.996]).pooled(0.004).x.tolist()
        [-15.0, 0.0]
        """
        if self.cdf[0] >= probability:
            return self
        weights = np.diff(np.minimum(self.cdf, probability), prepend=0.0)
        rest = self.cdf > probability
        worst = weights @ self.x / probability
        if rest.any() and worst >= self.x[rest][0]:  # What is pooled was lost in rounding.
            return type(self)(self.x[rest], self.cdf[rest])
        return type(self)(np.append(worst, self.x[rest]), np.append(probability, self.cdf[rest]))

    def es_error(self, draws: int) -> float:
        """The standard error of the ES from so many independent draws, for many draws."""
        excess = np.maximum(self.quantile(np.array([TAIL]))[0] - self.x, 0)
        variance = self.probabilities @ (excess - self.probabilities @ excess) ** 2
        return math.sqrt(variance / draws) / TAIL

    def resampled_es(self, draws: int, repeats: int, seed: int) -> FloatArray:
        """The ES from so many independent draws, in each of `repeats` trials."""
        rng = np.random.default_rng(seed)
        # Only the worst 1% of the draws count, so all the milder points are drawn as one.
        kept = min(int(np.searchsorted(self.cdf, 10 * TAIL)) + 2, self.x.size)
        counts = rng.multinomial(draws, self.probabilities[:kept], size=repeats)
        return _shortfalls(self.x[:kept], np.cumsum(counts, axis=1) / draws)


def check_slice_count(count: int) -> None:
    """Refuse a number of slices of which 1% is no whole number."""
    if count < _SLICES_PER_TAIL_SLICE or count % _SLICES_PER_TAIL_SLICE:
        raise InputError(
            f"The number of simulations must be a multiple of {_SLICES_PER_TAIL_SLICE}, so that "
            f"the worst 1% are whole simulations; {count:,} is not."
        )


def _shortfalls(x: FloatArray, cdfs: FloatArray) -> FloatArray:
    return np.asarray(-np.diff(np.minimum(cdfs, TAIL), prepend=0.0) @ x / TAIL)
