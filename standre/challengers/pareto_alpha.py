"""The Pareto alpha of a few large losses (SAV/Gisler, Schätzung der Parameter, B.3)."""

import numpy as np
from numpy.typing import ArrayLike

from standre.arguments import number, numbers
from standre.arrays import FloatArray
from standre.errors import InputError


def _log_excesses(losses: ArrayLike, threshold: float) -> FloatArray:
    amounts = numbers(losses, "losses", "positive")
    return np.log(amounts[amounts >= number(threshold, "threshold", "positive")] / threshold)


def unbiased_pareto_alpha(losses: ArrayLike, threshold: float) -> float:
    """The alpha of the losses that reach the threshold, by formula (33).

    Maximum likelihood overstates it by n / (n - 1), and so makes a thin sample's tail too light.

    Args:
        losses: Amounts of shape (losses,), in any one unit. Those below the threshold are left out.
        threshold: Where the Pareto distribution starts, in the same unit.

    >>> unbiased_pareto_alpha([np.e] * 4, 1.0)
    0.75
    """
    excesses = _log_excesses(losses, threshold)
    if len(excesses) < 2 or not excesses.any():
        raise InputError(
            f"a Pareto alpha needs at least 2 losses that reach the threshold of {threshold:g}, "
            f"not all of them equal to it; there are {len(excesses)}."
        )
    return (len(excesses) - 1) / float(excesses.sum())


def credibility_weight(count: int, kappa: float) -> float:
    """The weight of an alpha from this many losses, where market alphas have CV 1 / √kappa.

    >>> credibility_weight(10, 16)
    0.32
    """
    return max(number(count, "count", "a count") - 2, 0) / (
        max(count - 1, 1) + number(kappa, "kappa", "positive")
    )


def credibility_pareto_alpha(
    losses: ArrayLike, threshold: float, prior_alpha: float, kappa: float
) -> float:
    """The unbiased alpha of the losses that reach the threshold, blended with a market alpha (35).

    Args:
        losses: Amounts of shape (losses,), in any one unit. Those below the threshold are left out.
        threshold: Where the Pareto distribution starts, in the same unit.
        prior_alpha: The market's alpha for such business.
        kappa: One over the squared CV of alphas between companies: 16 for 25%. The larger, the more
            weight the market gets.

    Returns:
        A Pareto alpha between the losses' own and the market's. Fewer than three losses get no
        weight, so then it is the market's.

    Raises:
        InputError: An argument is not positive, or three or more losses all equal the threshold.

    >>> round(credibility_pareto_alpha([np.e] * 10, 1.0, prior_alpha=2.0, kappa=16), 3)
    1.648
    """
    prior = number(prior_alpha, "prior_alpha", "positive")
    weight = credibility_weight(len(_log_excesses(losses, threshold)), kappa)
    if not weight:
        return prior
    return weight * unbiased_pareto_alpha(losses, threshold) + (1 - weight) * prior
