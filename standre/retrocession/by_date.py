"""A layer's annual terms, used up by its events in the order of their dates."""

from collections.abc import Callable

import numpy as np

from standre.arrays import FloatArray, IntArray
from standre.retrocession.events import ratio
from standre.retrocession.treaties import PerEventTreaty


def paid_by_event(
    treaty: PerEventTreaty,
    counts: FloatArray,
    years: IntArray,
    dates: FloatArray,
    counted: FloatArray,
    recovery: FloatArray,
) -> FloatArray:
    """Each event's recovery. `counts` are the events'; `counted` and `recovery` are by year."""
    of_year, recovered = counted[years], recovery[years]
    paid = counts * ratio(recovered, of_year)
    # The order is of no account in a year with one event, or that pays nothing or everything.
    in_doubt = np.flatnonzero(
        (counts != of_year) & (recovered != 0) & (recovered != treaty.share * of_year)
    )
    paid[in_doubt] = _increments(
        treaty.recovery, counts[in_doubt], years[in_doubt], dates[in_doubt]
    )
    return paid


def premium_by_event(
    treaty: PerEventTreaty, counts: FloatArray, years: IntArray, dates: FloatArray
) -> FloatArray:
    """The premium that each event makes due, at the factor for its date."""
    return _increments(treaty.variable_premium, counts, years, dates) * treaty.premium_factor(dates)


def _increments(
    of_count: Callable[[FloatArray], FloatArray],
    counts: FloatArray,
    years: IntArray,
    dates: FloatArray,
) -> FloatArray:
    """By how much each event raises a function of its year's running count.

    All years take their first event together, then their second, and so on. One running sum over
    all years would lose small losses behind a huge one.

    >>> capped, years = lambda count: count.clip(max=10), np.zeros(3, dtype=int)
    >>> _increments(capped, np.array([8.0, 6.0, 1.0]), years, np.array([0.5, 0.2, 0.9])).tolist()
    [4.0, 6.0, 0.0]
    """
    by_date = np.argsort(2 * years + dates, kind="stable")
    events_a_year = np.bincount(years)
    left = events_a_year[events_a_year > 0]
    turn, running = np.cumsum(left) - left, np.zeros(left.size)
    before = of_count(running)
    increments = np.empty(counts.size)
    while left.size:
        event = by_date[turn]
        running = running + counts[event]
        after = of_count(running)
        increments[event] = after - before
        more = left > 1
        turn, left, running, before = turn[more] + 1, left[more] - 1, running[more], after[more]
    return increments
