"""Deterministic discounting (§5.7)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from standre.arrays import FloatArray


@dataclass(frozen=True)
class YieldCurve:
    """Annually compounded spot rates: linear between the terms, flat outside them.

    Attributes:
        terms: In years, ascending, of shape (terms,).
        rates: The spot rate of each; 0.01 for 1%.
    """

    terms: FloatArray
    rates: FloatArray

    def spot(self, terms: ArrayLike) -> FloatArray:
        """The rate for each of `terms` years, in the same shape."""
        return np.asarray(np.interp(np.asarray(terms, dtype=float), self.terms, self.rates))

    def discount(self, terms: ArrayLike) -> FloatArray:
        """Today's value of 1 paid after each of `terms` years."""
        return np.asarray((1 + self.spot(terms)) ** -np.asarray(terms, dtype=float))

    def present_value(self, payments: FloatArray) -> float:
        """The value of payments at the end of years 1, 2, ...

        >>> flat = YieldCurve(np.array([1.0]), np.array([0.25]))
        >>> round(flat.present_value(np.array([0.5, 0.5])), 12)
        0.72
        """
        return float(payments @ self.discount(np.arange(1, len(payments) + 1)))
