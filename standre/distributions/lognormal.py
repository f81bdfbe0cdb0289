"""The lognormal distribution of attritional losses, by its mean and standard deviation (§5.2)."""

import math
from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike

from standre.arguments import is_number
from standre.arrays import FloatArray
from standre.errors import InputError


@dataclass(frozen=True)
class Lognormal:
    """A lognormal amount. With a standard deviation of 0 it is the constant `mean`.

    Args:
        mean: The expected amount itself, not that of its logarithm; 0 or more.
        sd: The standard deviation of the amount, in the same unit.

    >>> round(float(Lognormal(mean=100, sd=10).quantile(0.99)), 2)
    125.49
    """

    mean: float
    sd: float

    def __post_init__(self) -> None:
        if not all(is_number(each) and 0 <= each < math.inf for each in (self.mean, self.sd)):
            raise InputError(
                "a lognormal needs a mean and a standard deviation of 0 or more, "
                f"not {self.mean} and {self.sd}."
            )
        if self.mean == 0 < self.sd:
            raise InputError(
                f"a lognormal with mean 0 cannot have the standard deviation {self.sd}."
            )

    @property
    def sigma(self) -> float:
        """The standard deviation of the logarithm."""
        return math.sqrt(math.log1p((self.sd / self.mean) ** 2)) if self.sd else 0.0

    def quantile(self, probability: ArrayLike) -> FloatArray:
        """The amount that is not exceeded with this probability."""
        probabilities = np.asarray(probability, dtype=np.float64)
        if self.sd == 0:
            return np.full(probabilities.shape, float(self.mean))
        scores = scipy.special.ndtri(probabilities)
        return np.asarray(self.mean * np.exp(self.sigma * scores - self.sigma**2 / 2))

    def stratum_means(self, count: int) -> FloatArray:
        """The mean over each of `count` strata of equal probability, in ascending order.

        >>> Lognormal(mean=100, sd=10).stratum_means(2).round(2).tolist()
        [92.05, 107.95]
        """
        if self.sd == 0:
            return np.full(count, float(self.mean))
        edges = scipy.special.ndtri(np.linspace(0, 1, count + 1))
        return np.asarray(self.mean * count * np.diff(scipy.special.ndtr(edges - self.sigma)))
