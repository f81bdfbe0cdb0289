"""Event losses as many narrow strata, each at its own mean, so that every mean is exact."""

from typing import NamedTuple

import numpy as np
import scipy

from standre.aggregation.model import EventLossTable
from standre.arrays import FloatArray
from standre.distributions.gen_pareto import GenPareto

_RAREST = 1e-10
_LOG_WIDTH = 0.008
# Inverting a beta distribution is slow, so a long table gets fewer strata for each event.
_INVERSIONS = 40_000
_FEWEST_STRATA, _MOST_STRATA = 16, 256


class Strata(NamedTuple):
    """`edges` are exceedance probabilities that fall from 1 to 0; `amounts` lie between them."""

    edges: FloatArray
    amounts: FloatArray

    @property
    def masses(self) -> FloatArray:
        return -np.diff(self.edges)


def gen_pareto_strata(severity: GenPareto, fineness: float) -> Strata:
    """The loss exceeded with probability s is t + σ(s^(−1/α) − 1), up to the cap (§6.14.2.1).

    >>> strata = gen_pareto_strata(GenPareto(1, 1.2, 1.2), fineness=1)
    >>> round(float(strata.amounts @ strata.masses), 9)
    6.0
    """
    threshold, alpha = severity.threshold, severity.alpha_tail
    scale = threshold * alpha / severity.alpha_initial
    logs = np.arange(0, np.log(_RAREST), -_LOG_WIDTH / fineness)
    if severity.cap is None:
        last = threshold + scale * (np.exp(-logs[-1] / alpha) * alpha / (alpha - 1) - 1)
    else:
        at_cap = -alpha * np.log1p((severity.cap - threshold) / scale)
        logs, last = np.append(logs[logs > at_cap + 1e-9], at_cap), severity.cap
    widths, growth = np.diff(logs), np.exp(-logs[:-1] / alpha)
    growth *= scipy.special.exprel((1 - 1 / alpha) * widths) / scipy.special.exprel(widths)
    amounts = np.append(threshold + scale * (growth - 1), last)
    return Strata(np.append(np.exp(logs), 0.0), amounts)


def uncertain_count(table: EventLossTable) -> int:
    """The number of the table's losses that have secondary uncertainty."""
    return 0 if table.sds is None else int(np.count_nonzero(table.sds * table.losses))


def table_outcomes(table: EventLossTable, fineness: float) -> tuple[FloatArray, FloatArray]:
    """Losses by outcome and segment, and the outcomes' annual rates.

    An uncertain event has an outcome for each stratum of the quantile that its segments share.
    """
    if table.sds is None or not (count := uncertain_count(table)):
        return table.losses, table.rates
    strata = round(fineness * np.clip(_INVERSIONS // count, _FEWEST_STRATA, _MOST_STRATA))
    levels = np.concatenate([[0], scipy.special.ndtr(np.linspace(-3, 4.5, strata - 1)), [1]])
    tops = np.full(table.losses.shape, np.inf) if table.max_losses is None else table.max_losses
    is_random = (table.sds > 0) & (table.losses > 0) & (tops > table.losses)
    events = is_random.any(axis=1)

    spread = np.repeat(table.losses[events][:, :, np.newaxis], strata, axis=2)
    shares = _shares_of_mean(table.losses[is_random], table.sds[is_random], tops[is_random], levels)
    spread[is_random[events]] *= np.diff(shares).clip(min=0) / np.diff(levels)
    losses = spread.transpose(0, 2, 1).reshape(-1, len(table.segments))
    rates = np.outer(table.rates[events], np.diff(levels)).ravel()
    return np.vstack([table.losses[~events], losses]), np.append(table.rates[~events], rates)


def _shares_of_mean(
    means: FloatArray, sds: FloatArray, tops: FloatArray, levels: FloatArray
) -> FloatArray:
    """The Lorenz curves of beta losses up to `tops`, or gamma ones where those are infinite."""
    shares, bounded = np.empty((means.size, levels.size)), np.isfinite(tops)
    shape = ((means / sds)[~bounded] ** 2)[:, np.newaxis]
    shares[~bounded] = scipy.special.gammainc(shape + 1, scipy.special.gammaincinv(shape, levels))

    mean, sd = ((each / tops)[bounded][:, np.newaxis] for each in (means, sds))
    # At the largest sd there can be, the loss is all or nothing.
    concentration = np.maximum(mean * (1 - mean) / sd**2 - 1, 1e-6)
    a, b = concentration * mean, concentration * (1 - mean)
    quantiles = scipy.special.betaincinv(a, b, levels)
    # Where a quantile is rounded, as next to 1, the probability that it misses counts at its value.
    missed = levels - scipy.special.betainc(a, b, quantiles)
    shares[bounded] = scipy.special.betainc(a + 1, b, quantiles) + missed * quantiles / mean
    return shares
