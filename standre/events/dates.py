"""The calendar of a simulated year: 365 days, in twelve months that count as equally long.

So an interval of 0.25 or 0.5 years ends with March or June, as whoever writes it means.
"""

import numpy as np

from standre.arrays import FloatArray

MONTH_LENGTHS = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)


def month_and_day(days_of_year: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The month and the day in it, both from 1, of days from 1 to 365.

    A day outside those is the first or the last.

    >>> [each.tolist() for each in month_and_day(np.array([1, 181, 182, 366]))]
    [[1.0, 6.0, 7.0, 12.0], [1.0, 30.0, 1.0, 31.0]]
    """
    days, ends = np.floor(days_of_year).clip(1, 365), np.cumsum(MONTH_LENGTHS)
    index = np.searchsorted(ends, days)
    return (index + 1).astype(np.float64), (days - (ends - MONTH_LENGTHS)[index]).astype(np.float64)


def time_of_year(months: FloatArray, days: FloatArray) -> FloatArray:
    """Noon of each day, from 0 at the start of the year to 1 at its end.

    Args:
        months: From 1 to 12, of shape (events,). NaN gives NaN.
        days: Of the month, from 1. NaN is the middle of the month.

    >>> time_of_year(np.array([6.0, 7, 7, np.nan]), np.array([30, 1, np.nan, 1])).round(3).tolist()
    [0.499, 0.501, 0.542, nan]
    """
    lengths = np.take(MONTH_LENGTHS, np.nan_to_num(months, nan=1).astype(np.int64) - 1)
    within = np.where(np.isnan(days), 0.5, (np.minimum(days, lengths) - 0.5) / lengths)
    return np.asarray((months - 1 + within) / 12)
