"""How uncertain the IE1 frequency is (FINMA, StandRe model background, sections 3.2 and 3.3)."""

import numpy as np
from numpy.typing import ArrayLike

from standre.arguments import numbers, require_matching
from standre.errors import InputError


def negative_binomial_moments(frequencies: ArrayLike) -> tuple[float, float]:
    """Mean and variance of a count that carries the estimation error in its variance (3.3).

    Args:
        frequencies: Of the experience scenarios, in events a year, before the uplift (§6.6.9).

    >>> negative_binomial_moments([0.25] * 4)
    (1.0, 1.25)
    """
    scenario_frequencies = numbers(frequencies, "frequencies", "positive")
    if not len(scenario_frequencies):
        raise InputError("it needs at least 1 experience scenario.")
    mean = float(scenario_frequencies.sum())
    return mean, mean + float(scenario_frequencies @ scenario_frequencies)


def uplift_coverage(
    frequencies: ArrayLike, expected_counts: ArrayLike, *, seed: int = 0, histories: int = 100_000
) -> float:
    """Chance that the uplifted frequency of §6.7.1 reaches the true one (3.2), by simulation.

    With many losses the chance tends to 84%.

    Args:
        frequencies: For each frequency segment and reporting lag, the events a year that one loss
            there stands for: current over observed exposure.
        expected_counts: The true expected number of such losses in the observation period, in the
            same shape.
        seed: Of the simulation.
        histories: How many observation periods to simulate.

    >>> round(uplift_coverage([0.2], [0.5]), 2)  # any loss at all covers it: 1 - exp(-0.5)
    0.39
    """
    weights = numbers(frequencies, "frequencies", "positive")
    means = numbers(expected_counts, "expected_counts", "zero or more")
    require_matching(1, frequencies=weights, expected_counts=means)
    generator = np.random.default_rng(seed)
    estimate, variance = np.zeros(histories), np.zeros(histories)
    for weight in np.unique(weights):
        counts = generator.poisson(means[weights == weight].sum(), histories)
        estimate += weight * counts
        variance += weight**2 * counts
    # Counts are whole, so exact ties have real probability and rounding must not decide them.
    return float(np.mean(estimate + np.sqrt(variance) >= (weights @ means) * (1 - 1e-12)))
