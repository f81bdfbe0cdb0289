"""The aggregate model of the SST for direct insurers (SAV/Gisler, part A), without sampling."""

from collections.abc import Sequence
from math import isfinite

import numpy as np
from numpy.typing import ArrayLike

from standre.arguments import numbers, require_matching
from standre.distributions.gen_pareto import GenPareto
from standre.distributions.lognormal import Lognormal
from standre.errors import InputError
from standre.exact.lattice import Discrete, Lattice, Poisson, tail_of

_POINTS = 2**14
# Exceedance probabilities that cut a severity into slices, ever thinner in the tail.
_SLICES = np.append(np.geomspace(1, 1e-12, _POINTS), 0)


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
    parts = [
        Discrete(normal_claims.stratum_means(_POINTS), np.full(_POINTS, 1 / _POINTS)),
        Discrete(losses, chances),
        Poisson(sizes, rates),
    ]
    for frequency, severity in claims:
        slice_means = severity.mean_between(_SLICES[1:], _SLICES[:-1])
        parts.append(Poisson(slice_means, -frequency * np.diff(_SLICES)))
    # The lattice need only reach the quantile. Markov's inequality gives a first end, and the
    # quantile on that coarse lattice a tighter one.
    coarse = Lattice(1.01 * mean / (1 - level), 2 * _POINTS)
    quantile = tail_of(parts, coarse, 1 - level).value_at_risk
    fine = Lattice(1.5 * (quantile + 2 * coarse.step), 2 * _POINTS)
    return tail_of(parts, fine, 1 - level).centred_shortfall
