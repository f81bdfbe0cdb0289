"""A frequency for a risk with few losses or none (M. Fackler, Premium rating without losses)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from standre.arguments import number, numbers
from standre.arrays import FloatArray
from standre.errors import InputError

# The published functions meet some conditions with equality, so values copied from the paper's
# table, at three decimals, miss them by up to this much.
_ROUNDING = 2e-3


@dataclass(frozen=True)
class AmendingFunction:
    """Replaces a small loss count n by `first_values[n]`, and a larger one by n + `added`.

    >>> AmendingFunction((0.5,))(np.arange(3.0))
    array([0.5, 1. , 2. ])
    """

    first_values: tuple[float, ...]
    added: float = 0.0

    def __call__(self, counts: FloatArray) -> FloatArray:
        amended = counts + self.added
        for count, value in enumerate(self.first_values):
            amended[counts == count] = value
        return amended

    @classmethod
    def geometric(cls, dimension: int, *, second_order: bool) -> Self:
        """Continues d, d + 1, ... down to no losses as a geometric sequence (section 4.4)."""
        ratio = (dimension + 1) / dimension
        growth = ratio * (dimension + 1) / (dimension + 2) if second_order else 1.0
        steps = ratio * growth ** np.arange(1, dimension + 1)
        return cls(tuple((dimension / np.cumprod(steps))[::-1].tolist()))

    def faults(self) -> list[str]:
        """The conditions of admissibility (Definition 6.1) that the function breaks.

        >>> AmendingFunction((0.25,)).faults()
        ['the first loss must not more than double it']
        """
        counts = np.arange(len(self.first_values) + 3.0)
        values = self(counts)
        if (values <= 0).any():
            return ["it must be positive"]
        ratios = values[1:] / values[:-1]
        slack = 1 + _ROUNDING
        conditions = {
            "it must equal the count once that is large": self.added == 0,
            "it must rise with every loss": (ratios > 1).all(),
            "it must not fall below the count": (values >= counts).all(),
            "each further loss must raise it by no larger a factor than the one before": (
                ratios[1:] <= ratios[:-1] * slack
            ).all(),
            "it must not rise faster than the count": (
                ratios[1:] <= counts[2:] / counts[1:-1] * slack
            ).all(),
            "the first loss must not more than double it": ratios[0] <= 2 * slack,
        }
        return [condition for condition, holds in conditions.items() if not holds]


AMENDING_FUNCTIONS = {
    "plus1": AmendingFunction((), added=1.0),
    "min": AmendingFunction.geometric(1, second_order=False),
    "max2": AmendingFunction.geometric(2, second_order=False),
    "so2": AmendingFunction.geometric(2, second_order=True),
    "max3": AmendingFunction.geometric(3, second_order=False),
    "so3": AmendingFunction.geometric(3, second_order=True),
}


def amending_function(function: str | Sequence[float]) -> AmendingFunction:
    """One of the paper's six by name, or an admissible one from its values at 0, 1, ... losses.

    `plus1` is the paper's yardstick. It is offered by name although it is not admissible.
    """
    if isinstance(function, str):
        if function not in AMENDING_FUNCTIONS:
            raise InputError(
                f"{function!r} is not an amending function. Choose from "
                f"{', '.join(AMENDING_FUNCTIONS)}, or list your own values for 0, 1, ... losses.",
                column="function",
            )
        return AMENDING_FUNCTIONS[function]
    own = AmendingFunction(tuple(numbers(function, "function").tolist()))
    if faults := own.faults():
        raise InputError(
            f"the amending function is not admissible: {'; '.join(faults)}.", column="function"
        )
    return own


def amended_sample_mean(
    count: float, years: float, function: str | Sequence[float] = "max2"
) -> float:
    """The frequency of a risk with few losses or none (Definition 4.1).

    It is count / years, but a small count is first raised, so that a loss-free risk gets a price.

    Args:
        count: The number of losses observed, a whole number from 0.
        years: The observation period, in years of today's volume; see `volume_weighted_years`.
        function: The amending function: plus1, min, max2, so2, max3 or so3, or your own values for
            0, 1, ... losses.

    Returns:
        The expected number of losses a year.

    Raises:
        InputError: The count or years are out of range, or the function is not admissible.

    >>> round(amended_sample_mean(0, 10), 4)
    0.0889
    >>> amended_sample_mean(7, 10)
    0.7
    """
    losses = np.array([number(count, "count", "a count")])
    return float(amending_function(function)(losses)[0]) / number(years, "years", "positive")


def reported_volumes(volumes: ArrayLike, lag_factors: ArrayLike) -> FloatArray:
    """The part of each year's volume whose losses are known by now (section 4.5).

    Args:
        volumes: Of shape (years,), from the oldest year to the latest, in any one unit.
        lag_factors: The share of a year's losses that is known, from the latest year backwards.
            Older years count as fully reported.

    Returns:
        Volumes in the same order and unit.
    """
    latest_first = numbers(volumes, "volumes", "zero or more")[::-1].copy()
    reported = numbers(lag_factors, "lag_factors", "from 0 to 1")
    if (np.diff(reported) < 0).any():
        raise InputError("must not fall: start with the latest year.", column="lag_factors")
    latest_first[: len(reported)] *= reported[: len(latest_first)]
    return latest_first[::-1]


def volume_weighted_years(
    volumes: ArrayLike, current_volume: float, lag_factors: ArrayLike = ()
) -> float:
    """The observation period in years of today's volume (Definition 3.1).

    Args:
        volumes: Of shape (years,), from the oldest year to the latest, in any one unit.
        current_volume: That of the year to be rated, in the same unit.
        lag_factors: As in `reported_volumes`.

    >>> volume_weighted_years([1, 1, 2], 2, lag_factors=[0.5])
    1.5
    """
    if not (total := float(reported_volumes(volumes, lag_factors).sum())):
        raise InputError("at least one year with reported volume is needed.", column="volumes")
    return total / number(current_volume, "current_volume", "positive")
