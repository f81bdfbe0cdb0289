"""A simulated figure that keeps its sampling error by group, so that figures can be paired."""

import math
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field

from standre.arrays import FloatArray


@dataclass(frozen=True, eq=False)
class Estimate:
    """A figure and its sampling error. Sums, differences and ratios of such figures have theirs.

    Two models that were simulated on the same batches err together, batch by batch, and so their
    difference has a far smaller error than either. Figures from other batches count as independent.

    Attributes:
        value: The figure.
        errors: For each set of batches, what each independent group of them adds to the error.

    >>> import numpy as np
    >>> before = Estimate(10.0, {"seed 1": np.array([3.0, -4.0])})
    >>> after = Estimate(12.0, {"seed 1": np.array([3.0, -4.5])})
    >>> before.se, (after - before).value, (after - before).se
    (5.0, 2.0, 0.5)
    """

    value: float
    errors: Mapping[Hashable, FloatArray] = field(default_factory=dict, repr=False)

    @property
    def se(self) -> float:
        """The standard error."""
        return math.sqrt(sum(float((each**2).sum()) for each in self.errors.values()))

    def __add__(self, other: "Estimate | float") -> "Estimate":
        other = _estimate(other)
        return self._joined(self.value + other.value, 1.0, other, 1.0)

    def __sub__(self, other: "Estimate | float") -> "Estimate":
        return self + -other

    def __rsub__(self, other: float) -> "Estimate":
        return -self + other

    def __neg__(self) -> "Estimate":
        return self * -1.0

    def __mul__(self, other: "Estimate | float") -> "Estimate":
        other = _estimate(other)
        return self._joined(self.value * other.value, other.value, other, self.value)

    def __truediv__(self, other: "Estimate | float") -> "Estimate":
        """The error is to first order, which needs a divisor that is well away from 0."""
        other = _estimate(other)
        ratio = self.value / other.value
        return self._joined(ratio, 1 / other.value, other, -ratio / other.value)

    __radd__ = __add__
    __rmul__ = __mul__

    def _joined(self, value: float, slope: float, other: "Estimate", its: float) -> "Estimate":
        """A function of two figures, from its value and its slope in each."""
        errors = {batches: slope * each for batches, each in self.errors.items()}
        for batches, each in other.errors.items():
            errors[batches] = errors.get(batches, 0.0) + its * each
        return Estimate(value, errors)


def _estimate(figure: Estimate | float) -> Estimate:
    return figure if isinstance(figure, Estimate) else Estimate(float(figure))
