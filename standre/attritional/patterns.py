"""The payment patterns that a triangle of paid losses implies (§5.5.3 e, §5.5.4 f).

They follow the triangle's CL-BF fit as far as it reaches, and a tail from there. The standard
leaves the method to the reinsurer. Our tail is the usual exponential one: the excess of the
development factors over 1 shrinks by a constant ratio from year to year.
"""

from dataclasses import dataclass

import numpy as np

from standre.arrays import FloatArray
from standre.attritional.cl_bf import ClBf
from standre.errors import InputError

TAIL_YEARS = 50
# The decay of a tail whose own cannot be estimated, and the slowest that is believed.
DEFAULT_DECAY, SLOWEST_DECAY = 0.7, 0.9
_LEAST_POINTS = 3
_NEGLIGIBLE_SHARE = 1e-6


@dataclass(frozen=True)
class Tail:
    """Development after the triangle's last year.

    `factor` takes that year's cumulative to the ultimate. Each year's payment is `decay` times
    that of the year before.
    """

    factor: float
    decay: float

    @property
    def payments(self) -> FloatArray:
        """By year after the triangle's last, for a cumulative of 1 in that one.

        >>> Tail(factor=1.2, decay=0.5).payments[:3].round(6).tolist()
        [0.1, 0.05, 0.025]
        """
        weights = self.decay ** np.arange(TAIL_YEARS)
        return np.asarray((self.factor - 1) * weights / weights.sum())


def fitted_tail(fit: ClBf) -> Tail:
    """The tail from a straight line through the logarithms of the later factors less 1.

    It uses the later half of the development years, and at least three. A triangle whose last
    two years show no growth is taken as settled.
    """
    path = expected_path(fit)
    growth = np.diff(path) / np.where(path[:-1] > 0, path[:-1], np.inf)
    if not (growth[-2:] > 0).any():
        return Tail(1.0, DEFAULT_DECAY)
    years = np.flatnonzero(growth > 0)
    years = years[-max(_LEAST_POINTS, len(growth) // 2) :]
    logs = np.log(growth[years])
    decay = DEFAULT_DECAY
    if len(years) > 1:
        decay = min(float(np.exp(np.polyfit(years, logs, 1)[0])), SLOWEST_DECAY)
    later = len(growth) + np.arange(TAIL_YEARS)
    extrapolated = np.exp(logs.mean()) * decay ** (later - years.mean())
    return Tail(float(np.prod(1 + extrapolated)), decay)


def expected_path(fit: ClBf) -> FloatArray:
    """A new origin's expected cumulatives by development year, in an arbitrary unit.

    >>> from standre.attritional.cl_bf import cl_bf
    >>> expected_path(cl_bf([[100, 160], [100, 140], [100, np.nan]])).tolist()
    [1.0, 1.5]
    """
    path = np.ones(len(fit.increments))
    if fit.bf_years and len(path) > 1:
        # The increments of the BF years are shares of the prior, so the first cell must be too.
        first, priors = fit.projected[:, 0], fit.volumes[:, 1]
        known = ~np.isnan(first) & (priors > 0)
        path[0] = first[known].sum() / (priors[known].sum() or 1.0)
    for year in range(1, len(path)):
        volume = 1.0 if year <= fit.bf_years else path[year - 1]
        path[year] = path[year - 1] + fit.increments[year] * volume
    return path


def new_business_pattern(fit: ClBf, tail: Tail) -> FloatArray:
    """The shares of a new year's losses that are paid in its years 1, 2, ...: AEP's pattern."""
    path = expected_path(fit)
    return _as_shares(np.append(np.diff(path, prepend=0.0), path[-1] * tail.payments))


def run_off_pattern(fit: ClBf, tail: Tail, ages: FloatArray | None = None) -> FloatArray:
    """The shares of the outstanding losses that are paid in years 1, 2, ...: AER's pattern.

    `ages` are the development years that the origins have reached. They are needed for a
    trapezoid, whose oldest origins are already some way into the tail.
    """
    reached = fit.latest if ages is None else np.asarray(ages, dtype=int)
    payments = np.zeros(fit.projected.shape[1] + TAIL_YEARS)
    for cumulatives, age in zip(fit.projected, reached, strict=True):
        by_development = np.append(
            np.diff(cumulatives, prepend=0.0), max(cumulatives[-1], 0.0) * tail.payments
        )
        outstanding = by_development[age + 1 :]
        payments[: len(outstanding)] += outstanding
    return _as_shares(payments)


def mean_term(shares: FloatArray) -> float:
    """The mean time of payment, in years from the reference date.

    >>> mean_term(np.array([0.5, 0.5]))
    1.5
    """
    return float(shares @ np.arange(1, len(shares) + 1))


def _as_shares(payments: FloatArray) -> FloatArray:
    """A year of net recoveries pays nothing, and the far end is cut off where it is negligible."""
    paid = np.maximum(payments, 0.0)
    if not paid.sum() > 0:
        raise InputError("the triangle expects no further payment, so it implies no pattern.")
    still_to_pay = np.cumsum(paid[::-1])[::-1] / paid.sum()
    paid = paid[still_to_pay > _NEGLIGIBLE_SHARE]
    return np.asarray(paid / paid.sum())
