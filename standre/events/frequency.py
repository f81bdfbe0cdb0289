"""The frequencies of the experience scenarios, and of IE1 (§6.6.9, §6.7)."""

from collections.abc import Mapping

import numpy as np

from standre.arrays import FloatArray
from standre.errors import InputError


def observable_exposures(
    exposures: Mapping[int, float], reporting_lag: int, current_year: int
) -> dict[int, float]:
    """The exposures of the years whose losses with this lag are known by now (§6.6.9.2)."""
    return {
        year: exposure
        for year, exposure in exposures.items()
        if year + reporting_lag < current_year
    }


def as_if_frequency(
    exposures: Mapping[int, float], year: int, reporting_lag: int, current_year: int
) -> float:
    """A historical loss's frequency in the current year, IBNyR included (§6.6.9).

    Args:
        exposures: By year, for the observation period and the current year, in any one unit.
        year: In which the loss occurred.
        reporting_lag: Whole years from then to its reporting year.
        current_year: The year that is modelled.

    Returns:
        Events a year; 0 for a year without exposure, whose losses make no scenario (§6.6.8.2).

    >>> as_if_frequency({2023: 1, 2024: 3, 2025: 4, 2026: 2}, 2023, 1, current_year=2026)
    0.5
    """
    if not exposures[year]:
        return 0.0
    observed = sum(observable_exposures(exposures, reporting_lag, current_year).values())
    return exposures[current_year] / observed


def frequency_with_uplift(frequencies: FloatArray) -> float:
    """The sum of the experience scenarios' frequencies plus its standard error (§6.7.1).

    Args:
        frequencies: The as-if frequency of each, in events a year, of shape (scenarios,).

    >>> frequency_with_uplift(np.full(9, 0.5))
    6.0
    """
    return float(frequencies.sum() + np.linalg.norm(frequencies))


def experience_scaling(frequency: float, experience: float, non_experience: float) -> float:
    """The factor on the experience scenarios that makes all IE1 scenarios sum to λ (§6.7.2).

    Args:
        frequency: λ, in events a year.
        experience: The summed as-if frequency of the experience scenarios.
        non_experience: That of all other IE1 scenarios in scope.

    >>> experience_scaling(frequency=6, experience=4, non_experience=1)
    1.25
    """
    if non_experience > frequency * (1 + 1e-12):
        raise InputError(
            f"the non-experience scenarios in scope have a frequency of {non_experience:.4g}, more "
            f"than the IE1 frequency of {frequency:.4g}, so §6.7.2 would give the experience "
            "scenarios negative frequencies. Lower the thresholds to bring more large losses into "
            "scope, or select ie1.frequency or a challenger for it (a company-specific adjustment)."
        )
    return max(frequency - non_experience, 0.0) / experience if experience else 1.0


def exceedance_frequencies(
    severities: FloatArray, frequencies: FloatArray, amounts: FloatArray
) -> FloatArray:
    """The summed frequency of the scenarios that reach each amount (§6.11.3, §6.13.4).

    Args:
        severities: Of shape (scenarios,), in any order and any one unit.
        frequencies: Of each, in events a year.
        amounts: At which to read the curve, in the same unit.

    >>> exceedance_frequencies(np.array([9.0, 5.0]), np.array([1.0, 2.0]), np.array([5.0, 6.0]))
    array([3., 1.])
    """
    order = np.argsort(severities)
    from_top = np.append(np.cumsum(frequencies[order][::-1])[::-1], 0.0)
    return from_top[np.searchsorted(severities[order], amounts)]
