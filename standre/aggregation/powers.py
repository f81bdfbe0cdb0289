"""Powers of stratified probabilities, each of which lies close to its neighbours."""

import math

import numpy as np

from standre.arrays import FloatArray
from standre.compiled import compiled
from standre.distributions.gen_pareto import GenPareto

_BLOCK = 32
# Within this distance, the terms that the series leaves out are below 1e-16 of its sum.
_NEAR = 1 / 64


def losses_exceeded_with(severity: GenPareto, probabilities: FloatArray) -> FloatArray:
    """`severity.exceeded_with`, for probabilities that mostly come in order."""
    scale, least = severity.scale, severity.threshold
    losses = powers(probabilities, -1 / severity.alpha_tail, scale, least - scale)
    return losses if severity.cap is None else losses.clip(least, severity.cap, out=losses)


@compiled
def powers(bases: FloatArray, exponent: float, factor: float, shift: float) -> FloatArray:
    """factor × bases ** exponent + shift, for positive bases, to the last digit or two.

    Of each block of neighbours, only the middle one x is raised to the power. The others are
    x(1 + d) with a small d, and follow from the binomial series of (1 + d) ** exponent. A block
    that is spread too widely for that is worked out in full.

    >>> powers(np.array([0.25, 0.04]), -0.5, 10.0, 1.0).round(12).tolist()
    [21.0, 51.0]
    """
    c1 = exponent
    c2 = c1 * (exponent - 1) / 2
    c3 = c2 * (exponent - 2) / 3
    c4 = c3 * (exponent - 3) / 4
    c5 = c4 * (exponent - 4) / 5
    c6 = c5 * (exponent - 5) / 6
    c7 = c6 * (exponent - 6) / 7
    c8 = c7 * (exponent - 7) / 8
    near = _NEAR / max(1.0, abs(exponent))
    results = np.empty(bases.size)
    for start in range(0, bases.size, _BLOCK):
        block, into = bases[start : start + _BLOCK], results[start : start + _BLOCK]
        middle = block[block.size // 2]
        near_ones = 0
        if abs(block[0] - middle) <= near * middle:
            at_middle, reciprocal = factor * math.exp(math.log(middle) * exponent), 1 / middle
            for i in range(block.size):
                d = (block[i] - middle) * reciprocal
                near_ones += abs(d) <= near
                higher = c5 + d * (c6 + d * (c7 + d * c8))
                series = 1 + d * (c1 + d * (c2 + d * (c3 + d * (c4 + d * higher))))
                into[i] = at_middle * series + shift
        if near_ones < block.size:
            for i in range(block.size):
                into[i] = factor * math.exp(math.log(block[i]) * exponent) + shift
    return results
