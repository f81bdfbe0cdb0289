"""Years drawn by textbook Monte Carlo: no strata, no importance sampling, and no weights."""

from dataclasses import dataclass

import numpy as np
import scipy

from standre.aggregation.model import (
    IE1,
    EventLossTable,
    Model,
    NatCatCurve,
    NatCatSource,
    YearLossTable,
)
from standre.arrays import FloatArray, IntArray
from standre.distributions.gen_pareto import GenPareto
from standre.distributions.lognormal import Lognormal

Random = np.random.Generator


@dataclass(frozen=True, eq=False)
class Losses:
    """A list of losses: one row for each segment that a contract event hits. Arrays are by row.

    Attributes:
        events: The number of the contract event. A layer adds up the rows that share one.
        years: The simulated year.
        dates: From 0 to 1 within that year.
        segments: The position of the segment in `model.aep_segment_of`.
        amounts: Not discounted.
    """

    events: IntArray
    years: IntArray
    dates: FloatArray
    segments: IntArray
    amounts: FloatArray


def draw_ie2(model: Model, count: int, random: Random) -> FloatArray:
    """The loss of IE2 in each of `count` years."""
    if not model.ie2:
        return np.zeros(count)
    years = _years_of(random.poisson(model.ie2.frequency, count))
    losses = _gen_pareto(model.ie2.severity, 1 - random.random(years.size))
    return np.bincount(years, losses, count).astype(np.float64)


def draw_losses(model: Model, count: int, random: Random) -> Losses:
    """The event losses of IE1 and NE in `count` years."""
    listing = _Listing(list(model.aep_segment_of))
    if model.ie1 and model.ie1.frequency:
        _ie1(model.ie1, model.copulas.ie1_clayton_theta, count, random, listing)
    for source in model.nat_cat.sources if model.nat_cat else ():
        _nat_cat(source, count, random, listing)
    return listing.losses()


class _Listing:
    """Collects the rows of `Losses`, and hands out event numbers."""

    def __init__(self, segments: list[str]) -> None:
        self._segments = segments
        self._event_count = 0
        whole, real = np.zeros(0, np.int64), np.zeros(0)
        self._blocks = [(whole, whole, real, whole, real)]

    def new_events(self, count: int) -> IntArray:
        self._event_count += count
        return np.arange(self._event_count - count, self._event_count)

    def add(
        self,
        segment: str,
        events: IntArray,
        years: IntArray,
        dates: FloatArray,
        amounts: FloatArray,
    ) -> None:
        hit = np.flatnonzero(amounts)
        position = np.full(hit.size, self._segments.index(segment))
        self._blocks.append((events[hit], years[hit], dates[hit], position, amounts[hit]))

    def losses(self) -> Losses:
        return Losses(*(np.concatenate(column) for column in zip(*self._blocks, strict=True)))


def _years_of(event_counts: IntArray) -> IntArray:
    return np.repeat(np.arange(event_counts.size), event_counts)


def draw_attritional(
    model: Model, count: int, random: Random
) -> tuple[FloatArray, dict[str, FloatArray]]:
    """The loss of AER, and of each AEP segment, in each of `count` years.

    The AEP segments are joined first, and then their sum is joined to AER (§5.9).
    """
    copulas, aep = model.copulas, {}
    rho = copulas.aer_aep_correlation
    pair = np.array([[1, rho], [rho, 1]])
    of_aer, of_aep = _t_copula(pair, copulas.aer_aep_degrees_of_freedom, count, random)
    if model.aep and model.aep.segments:
        levels = _t_copula(model.aep.correlation, copulas.aep_degrees_of_freedom, count, random)
        losses = np.array(list(map(_lognormal, model.aep.segments.values(), levels)))
        from_best_to_worst = np.argsort(losses.sum(axis=0))
        rank_of_year = np.argsort(np.argsort(of_aep))
        aep = dict(
            zip(model.aep.segments, losses[:, from_best_to_worst[rank_of_year]], strict=True)
        )
    return _lognormal(model.aer, of_aer) if model.aer else np.zeros(count), aep


def _t_copula(correlation: FloatArray, freedom: float, count: int, random: Random) -> FloatArray:
    """Probabilities of shape (variables, count)."""
    centre = np.zeros(len(correlation))
    normals = random.multivariate_normal(centre, correlation, count, check_valid="ignore")
    spread = np.sqrt(random.chisquare(freedom, count) / freedom)
    return np.asarray(scipy.special.stdtr(freedom, normals.T / spread))


def _lognormal(loss: Lognormal, levels: FloatArray) -> FloatArray:
    """§5.4.2."""
    variance = np.log1p((loss.sd / loss.mean) ** 2) if loss.sd else 0.0
    scores = scipy.special.ndtri(levels.clip(1e-16, 1 - 1e-16))
    return np.asarray(loss.mean * np.exp(np.sqrt(variance) * scores - variance / 2))


def _gen_pareto(severity: GenPareto, exceedances: FloatArray) -> FloatArray:
    """§6.14.2.1."""
    tail = severity.alpha_tail
    growth = tail / severity.alpha_initial * (exceedances ** (-1 / tail) - 1)
    return np.asarray(np.minimum(severity.threshold * (1 + growth), severity.cap or np.inf))


def _ie1(ie1: IE1, theta: float, count: int, random: Random, listing: _Listing) -> None:
    """§6.12.1, with each info event cut into contract events (§7.5)."""
    frequencies = np.full(count, ie1.frequency)
    if extra_variance := (ie1.count_variance or ie1.frequency) - ie1.frequency:
        frequencies = random.gamma(
            ie1.frequency**2 / extra_variance, extra_variance / ie1.frequency, count
        )
    years = _years_of(random.poisson(frequencies))
    chances = ie1.probabilities / ie1.probabilities.sum()
    hits = ie1.patterns[random.choice(chances.size, years.size, p=chances)]
    frailty = random.gamma(1 / theta, size=years.size)
    # The j-th contract events of an info event are one event, whichever segments they hit.
    most = max(len(segment.contract_events) for segment in ie1.segments)
    events = listing.new_events(most * years.size).reshape(most, years.size)
    dates = random.random((most, years.size))

    for segment, is_hit in zip(ie1.segments, hits.T, strict=True):
        hit = np.flatnonzero(is_hit)
        # Marshall and Olkin's sample of the Clayton copula. As chances of exceedance it is flipped.
        clayton = (1 + random.exponential(size=hit.size) / frailty[hit]) ** (-1 / theta)
        losses = _gen_pareto(segment.severity, clayton)
        chances = np.array(segment.contract_events) / sum(segment.contract_events)
        last_piece = random.choice(chances.size, hit.size, p=chances)
        sizes = 1 - random.random((chances.size, hit.size))
        sizes[np.arange(chances.size)[:, np.newaxis] > last_piece] = 0
        for piece, amounts in enumerate(losses * sizes / sizes.sum(axis=0)):
            when = dates[0 if segment.same_date else piece, hit]
            listing.add(segment.name, events[piece, hit], years[hit], when, amounts)


def _nat_cat(source: NatCatSource, count: int, random: Random, listing: _Listing) -> None:
    known_dates = None
    if isinstance(source, NatCatCurve):
        years = _years_of(random.poisson(source.frequency, count))
        losses = _gen_pareto(source.severity, 1 - random.random((years.size, 1)))
    elif isinstance(source, EventLossTable):
        # Each event's occurrences in all years together are Poisson, and fall in any of them.
        rows = np.repeat(np.arange(source.rates.size), random.poisson(source.rates * count))
        years = random.integers(count, size=rows.size)
        losses = _with_secondary_uncertainty(source, rows, random)
    else:
        years, rows = _whole_years(source, count, random)
        losses = source.losses[rows]
        known_dates = None if source.dates is None else source.dates[rows]
    events, dates = listing.new_events(years.size), random.random(years.size)
    if known_dates is not None:
        dates = np.where(np.isnan(known_dates), dates, known_dates)
    for segment, amounts in zip(source.segments, losses.T, strict=True):
        listing.add(segment, events, years, dates, amounts)


def _whole_years(table: YearLossTable, count: int, random: Random) -> tuple[IntArray, IntArray]:
    """Each simulated year takes one of the table's, or none. Gives each event's year and row."""
    chances = np.append(table.weights, max(1 - table.weights.sum(), 0.0))
    taken = random.choice(chances.size, count, p=chances / chances.sum())
    by_year = np.argsort(table.years, kind="stable")
    first = np.searchsorted(table.years[by_year], taken, "left")
    years = _years_of(np.searchsorted(table.years[by_year], taken, "right") - first)
    number_in_year = np.arange(years.size) - np.searchsorted(years, years)
    return years, by_year[first[years] + number_in_year]


def _with_secondary_uncertainty(
    table: EventLossTable, rows: IntArray, random: Random
) -> FloatArray:
    """Beta losses up to `max_losses`, or gamma ones without, of shape (rows, segments)."""
    losses = table.losses[rows]
    if table.sds is None:
        return losses
    tops = np.full(losses.shape, np.inf) if table.max_losses is None else table.max_losses[rows]
    uncertain = (table.sds[rows] > 0) & (losses > 0) & (losses < tops)
    is_tied = (uncertain.sum(axis=1) > 1) & (
        random.random(rows.size) < table.tie_probabilities[rows]
    )
    levels = np.where(is_tied, random.random(rows.size), np.nan)[np.nonzero(uncertain)[0]]
    mean, variance, top = losses[uncertain], table.sds[rows][uncertain] ** 2, tops[uncertain]
    drawn = np.empty(mean.size)

    for bounded in (True, False):
        for tied in (True, False):
            some = (np.isfinite(top) == bounded) & (np.isfinite(levels) == tied)
            m, v, t, level = mean[some], variance[some], top[some], levels[some]
            if bounded:
                # A variance beyond what a beta can have gives a loss of all or nothing.
                size = np.maximum(m * (t - m) / v - 1, 1e-6)
                a, b = size * m / t, size * (1 - m / t)
                unit = scipy.special.betaincinv(a, b, level) if tied else random.beta(a, b)
                drawn[some] = t * unit
            else:
                shape = m**2 / v
                unit = scipy.special.gammaincinv(shape, level) if tied else random.gamma(shape)
                drawn[some] = unit * v / m
    losses[uncertain] = drawn
    return losses
