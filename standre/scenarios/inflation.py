"""INFL A and INFL B, the shocks to expected claims inflation (§9.2.1)."""

import numpy as np

from standre.arrays import FloatArray
from standre.prescribed.load import InflationShock
from standre.yield_curve import YieldCurve


def inflation_changes(shock: InflationShock, years: int) -> FloatArray:
    """Δπ for the years 0, 1, ..."""
    changes, listed = np.zeros(years), shock.inflation[:years]
    changes[: len(listed)] = listed
    return changes


def rate_changes(shock: InflationShock, years: int) -> FloatArray:
    """Δi for the terms 0, 1, ...

    The table ends in "0.8% etc". After its last term we take the smaller of that figure and the
    mean change in inflation, by which the section's background explains the table.
    """
    terms = np.arange(1, years)
    later = np.cumprod(1 + inflation_changes(shock, years)[1:]) ** (1 / terms) - 1
    changes = np.minimum(later, shock.later_rates)
    listed = shock.rates[: len(terms)]
    changes[: len(listed)] = listed
    return np.append(0.0, changes)


def inflation_impact(
    payments: FloatArray, impact_factor: float, curve: YieldCurve, shock: InflationShock
) -> float:
    """The change in the best estimate of payments due at the end of years 1, 2, ...

    Args:
        payments: Expected, not discounted, of one segment and currency, of shape (years,).
        impact_factor: The segment's claims inflation for one point of consumer price inflation.
        curve: Of that currency, before the shock.
        shock: INFL A or INFL B.

    Returns:
        The discounted increase, in the unit of the payments.

    >>> no_interest = YieldCurve(np.ones(1), np.zeros(1))
    >>> shock = InflationShock(inflation=[0.1], rates=[], later_rates=0)
    >>> round(inflation_impact(np.array([60.0, 40.0]), 1.5, no_interest, shock), 9)
    15.0
    """
    terms = np.arange(len(payments))
    inflated = np.cumprod(1 + impact_factor * inflation_changes(shock, len(payments)))
    shocked = curve.discount(1) / (1 + curve.spot(terms) + rate_changes(shock, len(terms))) ** terms
    return float(payments @ (inflated * shocked)) - curve.present_value(payments)
