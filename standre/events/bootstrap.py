"""The uncertainty of a fitted severity, by a parametric bootstrap."""

import numpy as np

from standre.arrays import FloatArray
from standre.distributions.fit import INITIAL_BOUNDS, fit_within, proposal_tail_bounds
from standre.distributions.gen_pareto import GenPareto


def refitted(severity: GenPareto, frequencies: FloatArray, rng: np.random.Generator) -> GenPareto:
    """The fit to as many new scenarios as there are `frequencies`, drawn from `severity` itself.

    The tail alpha keeps the bounds of a proposal, widened to the severity's own if need be.

    Args:
        severity: The fitted distribution, taken as the true one.
        frequencies: The scenarios' weights in the fit, of shape (scenarios,).
        rng: The source of random numbers.
    """
    losses = severity.quantile(rng.random(len(frequencies)))
    low, high = proposal_tail_bounds(severity.cap)
    tail = min(low, severity.alpha_tail), max(high, severity.alpha_tail)
    return fit_within(losses, frequencies, severity.threshold, INITIAL_BOUNDS, tail, severity.cap)
