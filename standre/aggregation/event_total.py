"""The distribution of an IE1 event's loss over all model segments (§6.12.4)."""

from collections.abc import Sequence

import numpy as np
import scipy
from numpy.typing import ArrayLike

from standre.aggregation.batch import weighted_choice
from standre.aggregation.copulas import clayton_margin
from standre.aggregation.lattice import lattice_axis
from standre.arrays import BoolArray, FloatArray
from standre.distributions.gen_pareto import GenPareto

_POINTS = 2**18
_RAREST = 1e-9


def exceedance(
    severities: Sequence[GenPareto],
    patterns: BoolArray,
    probabilities: ArrayLike,
    theta: float,
    amounts: ArrayLike,
) -> FloatArray:
    """P[Σ B(l)·X(l) >= amount], where the X(l) have a flipped Clayton copula.

    `patterns` has a row for each value of B, with the given probabilities. A pattern of one
    segment is exact. The others are integrated over a fixed lattice, to about 1% of their own
    probability.

    >>> pareto = GenPareto(1, 2, 2)
    >>> exceedance([pareto, pareto], np.eye(2, dtype=bool), [0.5, 0.5], 0.5, [2.0]).tolist()
    [0.25]
    """
    levels = np.asarray(amounts, dtype=np.float64)
    chances = np.asarray(probabilities, dtype=np.float64)
    joint = (patterns.sum(axis=1) > 1) & (chances > 0)
    result = np.zeros(levels.shape)
    for severity, hit in zip(severities, patterns.T, strict=True):
        result += chances[hit & ~joint].sum() * severity.exceedance(levels)
    if joint.any():
        totals, weights = _joint_totals(severities, patterns[joint], chances[joint], theta)
        order = np.argsort(totals)
        from_here_up = np.append(np.cumsum(weights[order][::-1])[::-1], 0.0)
        result += chances[joint].sum() * from_here_up[np.searchsorted(totals[order], levels)]
    return result


def _joint_totals(
    severities: Sequence[GenPareto], patterns: BoolArray, chances: FloatArray, theta: float
) -> tuple[FloatArray, FloatArray]:
    """Event totals and their weights.

    Large losses come from small values of the copula's gamma frailty, so the points are spread
    evenly over its logarithm.
    """
    low, high = np.log(scipy.special.gammaincinv(1 / theta, [_RAREST, 1 - _RAREST]))
    logarithms = low + (high - low) * (np.arange(_POINTS) + 0.5) / _POINTS
    frailties = np.exp(logarithms)
    weights = scipy.special.softmax(logarithms / theta - frailties)
    pattern = weighted_choice(chances, lattice_axis(0, _POINTS))
    totals = np.zeros(_POINTS)
    for number, (severity, in_pattern) in enumerate(zip(severities, patterns.T, strict=True), 1):
        hit = np.flatnonzero(in_pattern[pattern])
        margin = clayton_margin(theta, frailties[hit], -np.log(lattice_axis(number, _POINTS)[hit]))
        totals[hit] += severity.exceeded_with(margin)
    return totals, weights
