"""Bias and error of the amended sample mean (Fackler, sections 6 to 8).

Every frequency here is the expected number of losses in the whole observation period.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import comb, inf

import numpy as np
import scipy

from standre.arguments import number, numbers, require_matching
from standre.arrays import FloatArray
from standre.challengers.amended_mean import AmendingFunction, amending_function
from standre.errors import InputError


@dataclass(frozen=True)
class PoissonCounts:
    """Independent losses."""

    contagion = 0.0
    largest_frequency = inf

    def probabilities(self, frequency: float, size: int) -> FloatArray:
        """The chances of 0, 1, ..., size - 1 losses."""
        counts = np.arange(size)
        return np.asarray(np.exp(-frequency) * frequency**counts / scipy.special.factorial(counts))


@dataclass(frozen=True)
class BinomialCounts:
    """At most one loss in each trial, such as a year of a stop loss."""

    trials: int

    def __post_init__(self) -> None:
        number(number(self.trials, "trials", "a count"), "trials", "positive")

    @property
    def contagion(self) -> float:
        return -1 / self.trials

    @property
    def largest_frequency(self) -> float:
        return self.trials

    def probabilities(self, frequency: float, size: int) -> FloatArray:
        """The chances of 0, 1, ..., size - 1 losses."""
        chance, trials = frequency / self.trials, int(self.trials)
        return np.array(
            [comb(trials, n) * chance**n * (1 - chance) ** max(trials - n, 0) for n in range(size)]
        )


@dataclass(frozen=True)
class NegativeBinomialCounts:
    """Poisson years whose frequencies vary independently, by a gamma factor of this shape."""

    shape: float
    volumes: Sequence[float]

    largest_frequency = inf

    def __post_init__(self) -> None:
        number(self.shape, "shape", "positive")
        require_matching(1, volumes=numbers(self.volumes, "volumes", "positive"))

    @property
    def _shares(self) -> FloatArray:
        return np.array([volume / sum(self.volumes) for volume in self.volumes])

    @property
    def contagion(self) -> float:
        return float(self._shares @ self._shares) / self.shape

    def probabilities(self, frequency: float, size: int) -> FloatArray:
        """The exact chances of 0, 1, ..., size - 1 losses in all years together."""
        counts = np.arange(size)
        total = (counts == 0).astype(np.float64)
        for mean in frequency * self._shares:
            chance = mean / (self.shape + mean)
            ways = scipy.special.binom(self.shape + counts - 1, counts)
            total = np.convolve(total, ways * chance**counts * (1 - chance) ** self.shape)[:size]
        return np.asarray(total, dtype=np.float64)


Counts = PoissonCounts | BinomialCounts | NegativeBinomialCounts
_POISSON = PoissonCounts()


@dataclass(frozen=True)
class Accuracy:
    """The amended count as an estimator of the expected count (Proposition 7.5)."""

    bias: float
    mse_delta: float
    sample_variance: float

    @property
    def mse(self) -> float:
        """`mse_delta` is by how much this exceeds the error of the plain count."""
        return self.sample_variance + self.mse_delta


def _bias_and_error_terms(
    function: AmendingFunction, frequency: float
) -> tuple[FloatArray, FloatArray]:
    """What each small count adds to the bias and to the MSE, for each unit of its probability."""
    counts = np.arange(len(function.first_values), dtype=np.float64)
    amendment = function(counts) - counts - function.added
    return amendment, (amendment + 2 * (counts - frequency + function.added)) * amendment


def accuracy(
    function: str | Sequence[float], frequency: float, counts: Counts = _POISSON
) -> Accuracy:
    """Bias and mean squared error at a true frequency.

    Args:
        function: The amending function, as in `amended_sample_mean`.
        frequency: The true expected number of losses in the whole observation period.
        counts: The distribution of the number of losses.

    Returns:
        The bias in losses, and the errors in squared losses.

    >>> round(accuracy("max2", 1.0).mse, 2)  # the plain count has 1
    0.68
    """
    amending = amending_function(function)
    if number(frequency, "frequency", "zero or more") > counts.largest_frequency:
        raise InputError("cannot exceed the number of trials.", column="frequency")
    bias, error = _bias_and_error_terms(amending, frequency)
    probabilities = counts.probabilities(frequency, len(bias) + 1)[:-1]
    return Accuracy(
        bias=amending.added + float(bias @ probabilities),
        mse_delta=amending.added**2 + float(error @ probabilities),
        sample_variance=frequency + counts.contagion * frequency**2,
    )


def negative_binomial_bounds(frequency: float, shape: float, years: int) -> FloatArray:
    """Lowest and highest chance (columns) of no loss and of one (rows), whatever the volumes.

    This is Proposition 6.4: the extremes are equal volumes, and one year that holds them all.

    Args:
        frequency: The true expected number of losses in the whole observation period.
        shape: Of the gamma factor on a year's frequency: 1 over its squared CV.
        years: The number of years observed.

    Returns:
        Probabilities of shape (2, 2).
    """
    number(frequency, "frequency", "zero or more")
    shapes = number(shape, "shape", "positive") * np.array([number(years, "years", "positive"), 1])
    no_loss = (shapes / (shapes + frequency)) ** shapes
    odds_of_one = shapes * frequency / (shapes + frequency)
    return np.array([no_loss, no_loss * odds_of_one[::-1]])


def worst_accuracy(
    function: str | Sequence[float], frequency: float, shape: float, years: int, homogeneity: float
) -> Accuracy:
    """Upper bounds under negative binomial counts whose volumes are not known (Corollary 8.1).

    Args:
        function: An amending function that changes the counts 0, or 0 and 1.
        frequency: The true expected number of losses in the whole observation period.
        shape: Of the gamma factor on a year's frequency: 1 over its squared CV.
        years: The number of years observed.
        homogeneity: The squared sum of the volumes over the sum of their squares, from 1 to
            `years`.
    """
    amending = amending_function(function)
    bias, error = _bias_and_error_terms(amending, frequency)
    if len(bias) not in (1, 2):
        raise InputError("the bounds hold for dimensions 1 and 2 only.", column="function")
    bounds = negative_binomial_bounds(frequency, shape, years)[: len(bias)]
    contagion = 1 / (number(homogeneity, "homogeneity", "positive") * shape)
    return Accuracy(
        bias=float(bias @ bounds[:, 1]),
        mse_delta=float((error[:, None] * bounds).max(axis=1).sum()),
        sample_variance=frequency + contagion * frequency**2,
    )


def critical_frequency(function: str | Sequence[float], counts: Counts = _POISSON) -> float:
    """The frequency from which amending beats the sample mean; infinite if never (Definition 8.2).

    Args:
        function: The amending function, as in `amended_sample_mean`.
        counts: The distribution of the number of losses.

    Returns:
        An expected number of losses in the whole observation period.

    >>> round(critical_frequency("min"), 6)
    0.25
    """

    def mse_delta(frequency: float) -> float:
        return accuracy(function, frequency, counts).mse_delta

    # Beyond the dimension every term of the sum is negative.
    dimension = len(amending_function(function).first_values)
    grid = np.linspace(0, min(dimension + 1, counts.largest_frequency), 200)
    first_better = next((point for point in grid if mse_delta(point) < 0), None)
    if first_better is None:
        return inf
    return float(scipy.optimize.brentq(mse_delta, first_better - grid[1], first_better))
