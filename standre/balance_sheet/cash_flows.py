"""The insurance cash flows by currency (§8.2.5), and their long-term share (§8.3.2)."""

from collections.abc import Iterable, Mapping

import numpy as np

from standre.arrays import FloatArray
from standre.yield_curve import YieldCurve


def add_payments(streams: Iterable[FloatArray]) -> FloatArray:
    """The sum of payment streams that all start in year 1.

    >>> add_payments([np.ones(1), np.ones(2)]).tolist()
    [2.0, 1.0]
    """
    listed = list(streams)
    total = np.zeros(max(map(len, listed), default=0))
    for stream in listed:
        total[: len(stream)] += stream
    return total


def present_value(flows: Mapping[str, FloatArray], curves: Mapping[str, YieldCurve]) -> float:
    """The value of payments by currency, each on its own curve (§8.2.4)."""
    return sum(curves[currency].present_value(payments) for currency, payments in flows.items())


def longer_term_flows(
    value: float,
    shares: Mapping[str, float],
    patterns: Mapping[str, FloatArray],
    curves: Mapping[str, YieldCurve],
    discount_factor: float | None = None,
) -> dict[str, FloatArray]:
    """Spread a discounted balance sheet value over currencies and years (§8.2.5.6, §8.2.5.7).

    Args:
        value: Liabilities less assets, in the SST currency.
        shares: The share of each currency; they sum to 1.
        patterns: For each currency, the share paid at the end of years 1, 2, ...
        curves: The yield curve of each currency.
        discount_factor: Left out, the one under which the flows are worth `value`.

    Returns:
        By currency, the payments at the end of years 1, 2, ..., still in the SST currency.
    """
    unit = {currency: share * patterns[currency] for currency, share in shares.items()}
    factor = discount_factor or present_value(unit, curves)
    return {currency: value / factor * payments for currency, payments in unit.items()}


def short_term_flows(
    value: float, shares: Mapping[str, float], curves: Mapping[str, YieldCurve]
) -> dict[str, FloatArray]:
    """All is due at the end of the current year (§8.2.5.4).

    Args:
        value: Liabilities less assets, discounted, in the SST currency.
        shares: The share of each currency; they sum to 1.
        curves: The yield curve of each currency.

    Returns:
        By currency, one payment, still in the SST currency.
    """
    return {name: value * share / curves[name].discount([1]) for name, share in shares.items()}


def non_hedgeable_input(payments: FloatArray, after_year: int, trigger: float) -> tuple[float, int]:
    """BE tilde and χ, from the longer-term payments in the SST currency (§8.3.2).

    Args:
        payments: Due at the end of years 1, 2, ..., not discounted.
        after_year: Payments after this year are long-term.
        trigger: χ is 1 from this long-term share of all payments on, and else 0.

    >>> non_hedgeable_input(np.full(20, 5.0), after_year=15, trigger=0.1)
    (100.0, 1)
    """
    total, late = float(payments.sum()), float(payments[after_year:].sum())
    chi = late > 0 and late >= trigger * total * (1 - 1e-12)
    return (total if total >= 0 else max(late, 0.0)), int(chi)
