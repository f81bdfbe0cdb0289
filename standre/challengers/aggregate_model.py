"""The aggregate model of the SST for direct insurers (SAV/Gisler, part A), without sampling."""

from collections.abc import Sequence
from math import isfinite

import numpy as np
from numpy.typing import ArrayLike

from standre.arguments import numbers, require_matching
from standre.arrays import FloatArray
from standre.distributions.gen_pareto import GenPareto
from standre.distributions.lognormal import Lognormal
from standre.errors import InputError

_POINTS = 2**14
# Exceedance probabilities that cut a severity into slices, ever thinner in the tail.
_SLICES = np.append(np.geomspace(1, 1e-12, _POINTS), 0)

_Atoms = tuple[FloatArray, FloatArray]


def aggregate_shortfall(
    normal_claims: Lognormal,
    big_claims: Sequence[tuple[float, GenPareto]] = (),
    scenario_probabilities: ArrayLike = (),
    scenario_losses: ArrayLike = (),
    *,
    event_rates: ArrayLike = (),
    event_losses: ArrayLike = (),
    level: float = 0.99,
) -> float:
    """Centred expected shortfall of one lognormal, compound Poisson claims, and scenarios.

    `big_claims` are pairs of frequency and severity, and the events are further big claims of a
    fixed size each (A.4). The three parts are independent (A.5), and at most one scenario happens
    in a year (A.6).

    >>> round(aggregate_shortfall(Lognormal(100, 0), [], [0.005], [200]), 1)
    99.0
    """
    chances = numbers(scenario_probabilities, "scenario_probabilities", "from 0 to 1")
    losses = numbers(scenario_losses, "scenario_losses", "zero or more")
    require_matching(0, scenario_probabilities=chances, scenario_losses=losses)
    if chances.sum() > 1:
        raise InputError(
            f"Scenarios that exclude each other cannot have a total probability of "
            f"{chances.sum():g}; it must be at most 1."
        )
    numbers([frequency for frequency, _ in big_claims], "frequency", "zero or more")
    rates = numbers(event_rates, "event_rates", "zero or more")
    sizes = numbers(event_losses, "event_losses", "zero or more")
    require_matching(0, event_rates=rates, event_losses=sizes)
    claims = [(frequency, severity) for frequency, severity in big_claims if frequency]
    mean = normal_claims.mean + sum(f * s.mean for f, s in claims)
    mean += float(chances @ losses + rates @ sizes)
    if not isfinite(mean):
        raise InputError("An uncapped tail alpha of 1 or less has no finite expected shortfall.")
    if mean == 0:
        return 0.0
    normal = normal_claims.stratum_means(_POINTS), np.full(_POINTS, 1 / _POINTS)
    scenarios = np.append(losses, 0), np.append(chances, 1 - chances.sum())
    events = [
        (severity.mean_between(_SLICES[1:], _SLICES[:-1]), -frequency * np.diff(_SLICES))
        for frequency, severity in claims
    ]
    events.append((sizes, rates))
    # The exact mean stands in for all beyond the quantile, so the grid can stop there. Markov's
    # inequality gives a first end, and the coarse quantile a tighter one.
    end = 1.01 * mean / (1 - level)
    for _ in range(2):
        step = end / _POINTS
        probabilities = _convolve(normal, scenarios, events, step)
        index = int(np.argmax(np.cumsum(probabilities) >= level))
        end = 1.5 * (index + 2) * step
    quantile = index * step
    shortfall_below = step * float(np.arange(index, 0, -1) @ probabilities[:index])
    return quantile + (mean - quantile + shortfall_below) / (1 - level) - mean


def _convolve(normal: _Atoms, scenarios: _Atoms, events: list[_Atoms], step: float) -> FloatArray:
    # Tilting damps the sums that would wrap around the end of the transform.
    tilt = np.exp(-10 * np.arange(_POINTS) / _POINTS)

    def transform(atoms: _Atoms) -> np.typing.NDArray[np.complex128]:
        return np.fft.rfft(_on_grid(*atoms, step) * tilt, 2 * _POINTS)

    total = transform(normal) * transform(scenarios)
    for atoms in events:
        total *= np.exp(transform(atoms) - atoms[1].sum())
    return np.asarray(np.fft.irfft(total)[:_POINTS] / tilt)


def _on_grid(amounts: FloatArray, weights: FloatArray, step: float) -> FloatArray:
    """Splits each weight between its two neighbouring points so that the mean is kept."""
    upper_share, position = np.modf(np.minimum(amounts / step, _POINTS))
    lower = position.astype(np.int64)
    grid = np.zeros(_POINTS + 2)
    np.add.at(grid, lower, weights * (1 - upper_share))
    np.add.at(grid, lower + 1, weights * upper_share)
    return grid[:_POINTS]
