"""How far a simulated expected shortfall may lie from the exact one by chance."""

import math

import numpy as np

from standre.exact.lattice import TAIL, Discrete
from standre.exact.shortfalls import Exact

# A run has no loss beyond the one that it expects this many of once in some 20,000 runs.
_SURELY_SEEN = 10
# Below this share of the ES, a difference is of no consequence, however sure.
_NEGLIGIBLE = 1e-4


def tolerance(exact: Exact, simulated: float, es_se: float, years: int, plain: bool) -> float:
    """Five standard errors and the numerical error; more where the standard error is unsure.

    It rests on the years in the tail, so it is given more room when they are few. Plain sampling
    also mostly misses the rarest losses, and then understates both the ES and its error.
    """
    errors = 5 + 30 / math.sqrt(TAIL * years)
    allowed = errors * es_se + exact.error + _NEGLIGIBLE * exact.es
    if plain and simulated < exact.es:
        allowed += sum(_beyond(each, _SURELY_SEEN / years) for each in exact.events) / TAIL
    return allowed


def _beyond(losses: Discrete, rate: float) -> float:
    """The annual mean of the excess over the amount that is reached at this rate."""
    order = np.argsort(-losses.amounts)
    common = losses.amounts[order][np.cumsum(losses.masses[order]) > rate]
    level = common[0] if common.size else 0.0
    return float((np.maximum(losses.amounts - level, 0) * losses.masses).sum())
