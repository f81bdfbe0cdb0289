"""The quantiles of many beta distributions at once, several times as fast as SciPy's.

For X with the shapes a and b, log P[X > x] is concave in t = log(x / (1 − x)), whatever the shapes.
So Halley's method in t finds a quantile in two or three steps from a rough start. The probability
itself comes from the continued fraction in NIST's Digital Library of Mathematical Functions, §8.17.
"""

import math

import numpy as np
import scipy

from standre.arrays import FloatArray
from standre.compiled import compiled

# Beyond these shapes, the differences of log-gamma functions would lose digits.
_LEAST_SHAPE = 0.01
_LARGEST_SHAPE = 1e5
# Halley's method triples the digits with each step, so one this small leaves an error near 1e-12.
_LAST_STEP = 1e-4
_MOST_STEPS = 12
_MOST_TERMS = 150


def beta_exceeded_with(a: FloatArray, b: FloatArray, levels: FloatArray) -> FloatArray:
    """The values that beta variables of the shapes `a` and `b` exceed with these probabilities.

    >>> beta_exceeded_with(np.array([1.0]), np.array([2.0]), np.array([0.25])).round(12).tolist()
    [0.5]
    """
    values = _by_halleys_method(a, b, levels)
    if (left := np.flatnonzero(np.isnan(values))).size:
        values[left] = scipy.special.betainccinv(a[left], b[left], levels[left])
    return values


@compiled
def _by_halleys_method(
    shapes_a: FloatArray, shapes_b: FloatArray, levels: FloatArray
) -> FloatArray:
    """NaN where the method does not settle."""

    def continued_fraction(a: float, b: float, x: float) -> float:
        """P[X < x] in units of x^a (1 − x)^b / B(a, b). It converges quickly below the mean."""
        top, earlier_top, bottom, earlier_bottom = 1.0, 1.0, 1 - (a + b) * x / (a + 1), 1.0
        for m in range(1, _MOST_TERMS):
            even = m * (b - m) * x / ((a + 2 * m - 1) * (a + 2 * m))
            odd = -(a + m) * (a + b + m) * x / ((a + 2 * m) * (a + 2 * m + 1))
            earlier_top, earlier_bottom = top + even * earlier_top, bottom + even * earlier_bottom
            top, bottom = earlier_top + odd * top, earlier_bottom + odd * bottom
            product = top * earlier_bottom
            if abs(product - earlier_top * bottom) < 1e-13 * abs(product):
                return top / (a * bottom)
        return math.nan

    def rough_logit(a: float, b: float, level: float, log_beta: float) -> float:
        """Abramowitz and Stegun, 26.2.22 and 26.5.22; for small shapes, the tails' first terms."""
        if min(a, b) < 1:
            from_below = (math.log((1 - level) * a) + log_beta) / a
            from_above = -(math.log(level * b) + log_beta) / b
            if from_below < math.log(0.2 / max(b, 1.0)):
                return from_below
            return from_above if b < 1 else math.log((a - math.log(level)) / b)
        root = math.sqrt(-2 * math.log(level))
        z = root - (2.30753 + 0.27061 * root) / (1 + root * (0.99229 + 0.04481 * root))
        of_a, of_b, bend = 1 / (2 * a - 1), 1 / (2 * b - 1), (z * z - 3) / 6
        h = 2 / (of_a + of_b)
        w = z * math.sqrt(h + bend) / h + (of_b - of_a) * (bend + 5 / 6 - 2 / (3 * h))
        return math.log(a / b) + 2 * w

    values = np.empty(levels.size)
    for i in range(levels.size):
        values[i] = math.nan
        # A level above a half is the upper tail of 1 − X.
        is_mirrored = levels[i] > 0.5
        a, b = (shapes_b[i], shapes_a[i]) if is_mirrored else (shapes_a[i], shapes_b[i])
        level = 1 - levels[i] if is_mirrored else levels[i]
        if not (min(a, b) >= _LEAST_SHAPE and max(a, b) <= _LARGEST_SHAPE and level > 0):
            continue
        log_beta = math.lgamma(a) + math.lgamma(b) - math.lgamma(a + b)
        t = rough_logit(a, b, level, log_beta)
        for _ in range(_MOST_STEPS):
            odds = math.exp(t)
            x, rest = odds / (1 + odds), 1 / (1 + odds)
            density = math.exp(a * t - (a + b) * math.log1p(odds) - log_beta)
            if x < (a + 1) / (a + b + 2):
                above = 1 - density * continued_fraction(a, b, x)
            else:
                above = density * continued_fraction(b, a, rest)
            if not above > 0:
                break
            hazard = density / above
            newtons_step = math.log(above / level) / hazard
            step = newtons_step / max(0.5, 1 + newtons_step * (hazard + a - (a + b) * x) / 2)
            t += step
            # The distribution of t is narrow for large shapes, and the step must be small for it.
            if abs(newtons_step) * math.sqrt(1 + min(a, b)) < _LAST_STEP:
                values[i] = 1 / (1 + math.exp(t if is_mirrored else -t))
                break
    return values
