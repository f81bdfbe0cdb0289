"""Mack's ultimate error beside the one-year error (SAV/Gisler, B.4), on a CL-BF fit.

Without BF years these are the formulas of Mack (1993) and of Merz and Wüthrich (2008).
"""

from dataclasses import dataclass

import numpy as np

from standre.arrays import FloatArray
from standre.attritional.cl_bf import ClBf


@dataclass(frozen=True)
class ReserveError:
    """Standard errors of each origin's ultimate, and in the last place of their total."""

    process: FloatArray
    parameter: FloatArray

    @property
    def total(self) -> FloatArray:
        return np.hypot(self.process, self.parameter)


def ultimate_error(fit: ClBf) -> ReserveError:
    """The error over the whole run-off: every future cell is drawn, and nothing re-estimated.

    >>> from standre.attritional.cl_bf import cl_bf
    >>> ultimate_error(cl_bf([[100, 160], [100, 140], [100, np.nan]])).total.round(2)
    array([ 0.  ,  0.  , 17.32, 17.32])
    """
    return _error(fit, one_year=False)


def one_year_error(fit: ClBf) -> ReserveError:
    """The error of next year's re-estimate. Its total is the benchmark of §5.6.1."""
    return _error(fit, one_year=True)


def _error(fit: ClBf, *, one_year: bool) -> ReserveError:
    leverage = fit.leverage
    process, parameter = np.zeros((2, len(fit.latest) + 1))
    for year in np.flatnonzero(fit.observed_volumes):
        future = fit.latest < year
        drawn = fit.latest == year - 1 if one_year else future
        volumes, observed = fit.volumes[:, year] * drawn, fit.observed_volumes[year]
        re_estimated = (future & ~drawn) * fit.volumes[:, year] / (observed + volumes.sum())
        # How each origin's ultimate (rows) moves with each drawn cell (columns).
        slopes = leverage[:, [year]] * (np.eye(len(volumes)) + re_estimated[:, None])
        slopes = np.vstack([slopes, slopes.sum(axis=0)])
        process += fit.variances[year] * (slopes**2 @ volumes)
        parameter += fit.variances[year] * (slopes @ volumes) ** 2 / observed
    return ReserveError(np.sqrt(process), np.sqrt(parameter))
