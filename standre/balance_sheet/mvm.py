"""The market value margin by the standard method (§8.3.1).

Every array holds the years k = 1, 2, ..., where year k runs from time k to k + 1.
"""

import numpy as np

from standre.arrays import FloatArray
from standre.balance_sheet.cash_flows import add_payments
from standre.yield_curve import YieldCurve


def outstanding(payments: FloatArray) -> FloatArray:
    """What is left at each time k of payments due at times 1, 2, ...

    >>> outstanding(np.array([5.0, 3.0, 2.0])).tolist()
    [5.0, 2.0]
    """
    return np.cumsum(payments[::-1])[::-1][1:]


def outstanding_once_earned(earned: FloatArray, payment_pattern: FloatArray) -> FloatArray:
    """The unexpired risk that has become prior-year business and is unpaid (§8.3.1.4).

    What is earned in year l joins at time l + 1, when its first payment has been made.

    Args:
        earned: The expected losses that are earned in each year, not discounted.
        payment_pattern: The share paid in the year of earning, and in each year after.

    >>> outstanding_once_earned(np.array([8.0, 4.0]), np.array([0.5, 0.25, 0.25])).tolist()
    [0.0, 4.0, 4.0, 1.0]
    """
    unpaid = outstanding(payment_pattern)
    if not (len(earned) and len(unpaid)):
        return np.zeros(0)
    return np.append(0.0, np.convolve(earned, unpaid))


def prior_year_exposure(
    aer_payments: FloatArray,
    aep_payments: FloatArray,
    unexpired: list[tuple[FloatArray, FloatArray]],
) -> FloatArray:
    """The unpaid losses of earned business at each time k: S̄(PY, k) of §8.3.1.4.

    Args:
        aer_payments: Expected at times 1, 2, ..., in the SST currency, not discounted.
        aep_payments: The same for the current accident year.
        unexpired: The two arguments of `outstanding_once_earned`, for each part of the unexpired
            risk.
    """
    later = [outstanding_once_earned(earned, pattern) for earned, pattern in unexpired]
    return add_payments([outstanding(aer_payments), outstanding(aep_payments), *later])


def cost_of_capital(capital: FloatArray, rate: float, curve: YieldCurve) -> FloatArray:
    """The cost of holding `capital` through each year, paid at its end and discounted.

    Args:
        capital: The one-year risk capital of each year, in the SST currency.
        rate: The cost of capital; 0.06 for 6% a year.
        curve: That of the SST currency.

    >>> cost_of_capital(np.array([100.0]), 0.06, YieldCurve(np.ones(1), np.ones(1))).tolist()
    [1.5]
    """
    return rate * capital * curve.discount(np.arange(2, len(capital) + 2))
