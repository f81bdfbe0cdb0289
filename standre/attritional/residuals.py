"""How the cells of a triangle bear on its CL-BF benchmark (§5.6.1).

The one-year variance is a weighted sum of the s²(k), and each s²(k) is a mean of squared
deviations. So it falls apart, exactly, into one part for each cell. A development year with a
single cell borrows its s² from earlier years, and its part belongs to no cell.
"""

from dataclasses import dataclass

import numpy as np

from standre.arrays import FloatArray
from standre.attritional.cl_bf import ClBf


@dataclass(frozen=True)
class Residuals:
    """Arrays by origin and development year, with NaN where no increment was observed."""

    actual: FloatArray
    """The increment."""
    expected: FloatArray
    """m(k) times the cell's volume."""
    standardised: FloatArray
    """Their difference in standard deviations, s(k)·√R; NaN where that is 0."""
    variance_shares: FloatArray
    """The cell's share of the one-year variance; 0 if the estimates do not use it."""


def residuals(fit: ClBf) -> Residuals:
    """The residuals of every observed increment, excluded ones too.

    >>> from standre.attritional.cl_bf import cl_bf
    >>> found = residuals(cl_bf([[100, 160], [100, 140], [100, np.nan]]))
    >>> found.standardised[:2, 1].round(3).tolist(), found.variance_shares[:2, 1].round(9).tolist()
    ([0.707, -0.707], [0.5, 0.5])
    """
    is_observed = np.arange(fit.projected.shape[1]) <= fit.latest[:, None]
    actual = np.where(is_observed, np.diff(fit.projected, axis=1, prepend=np.nan), np.nan)
    expected = np.where(np.isnan(actual), np.nan, fit.increments * fit.volumes)
    spread = np.sqrt(fit.variances * fit.volumes)
    standardised = (actual - expected) / np.where(spread > 0, spread, np.nan)

    counts = fit.used.sum(axis=0)
    # The squares of a development year's standardised residuals add up to its count less 1.
    within_year = np.nan_to_num(standardised) ** 2 * fit.used / np.maximum(counts - 1, 1)
    shares = within_year * (counts > 1) * variance_shares(fit)
    return Residuals(actual, expected, standardised, np.where(np.isnan(actual), np.nan, shares))


def variance_shares(fit: ClBf) -> FloatArray:
    """Each development year's share of the one-year variance; all 0 if there is none."""
    parts = fit.one_year_variances
    return parts / (parts.sum() or 1.0)
