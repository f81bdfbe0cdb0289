"""The input of the aggregation (§7.3): every component's distribution, and the treaties.

Amounts are in one unit of the caller's choice, usually millions, and losses are positive. Each part
checks itself when it is made, and takes lists in place of arrays and tuples. What concerns the
model as a whole is checked in `limits.py`.
"""

import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from standre.arguments import array, instance, instances, names, number, numbers, store
from standre.arrays import BoolArray, FloatArray, IntArray
from standre.distributions.gen_pareto import GenPareto
from standre.distributions.lognormal import Lognormal
from standre.errors import InputError
from standre.prescribed.load import Copulas, prescribed
from standre.retrocession.treaties import Treaty

_ROUNDING = 1e-6


@dataclass(frozen=True, eq=False)
class AEP:
    """The attritional losses of the current year (§5).

    Args:
        segments: The annual loss of each AEP model segment, by its name, not discounted.
        correlation: The matrix of the t-copula that joins them (§5.9), of shape
            (segments, segments) and in their order. It may be singular.

    >>> AEP({"property": Lognormal(220, 30)}, [[1.0]]).correlation.shape
    (1, 1)
    """

    segments: Mapping[str, Lognormal]
    correlation: FloatArray

    def __post_init__(self) -> None:
        instance(self.segments, "segments", Mapping)
        names(tuple(self.segments), "segments")
        instances(self.segments.values(), "segments", Lognormal)
        size = len(self.segments)
        matrix = array(self.correlation, "correlation", (size, size))
        if size and not (
            np.allclose(matrix, matrix.T)
            and np.allclose(matrix.diagonal(), 1)
            and np.linalg.eigvalsh(matrix)[0] > -_ROUNDING
        ):
            raise _refusal(
                "the correlations of the AEP model segments are not symmetric and positive "
                "semi-definite with a diagonal of 1 (§5.8.1)."
            )
        store(self, segments=dict(self.segments), correlation=matrix)


@dataclass(frozen=True)
class IE1Segment:
    """An IE1 model segment.

    Args:
        name: What per-event treaties call it.
        severity: The loss to the segment from an event that hits it, not discounted.
        aep_segment: The AEP model segment whose quota shares and stop losses cover it.
        contract_events: The probabilities that an event counts as 1, 2, ... events under a
            per-event treaty (§7.5). They sum to 1.
        same_date: Whether those contract events share one date, and so their retro years.
    """

    name: str
    severity: GenPareto
    aep_segment: str
    contract_events: tuple[float, ...] = (1.0,)
    same_date: bool = False

    def __post_init__(self) -> None:
        instance(self.name, "name", str)
        instance(self.severity, "severity", GenPareto)
        instance(self.aep_segment, "aep_segment", str)
        chances = numbers(self.contract_events, "contract_events", "from 0 to 1")
        if not _is_one(chances.sum()):
            raise _refusal(
                f"the probabilities of the contract events of {self.name} must sum to 1."
            )
        store(self, contract_events=tuple(chances.tolist()))


@dataclass(frozen=True, eq=False)
class IE1:
    """The large events of the current year, other than modelled nat cat (§6.2.2).

    Args:
        frequency: The expected number of events a year, whichever segments they hit.
        segments: The model segments.
        patterns: True or false, of shape (patterns, segments): a row for each set of segments
            that one event can hit.
        probabilities: Of each pattern, of shape (patterns,). They sum to 1.
        count_variance: The variance of the annual number of events. Above `frequency` the
            count is negative binomial; left out, it is Poisson.

    >>> fire = IE1Segment("fire", GenPareto(5, 1.3, 1.8), aep_segment="property")
    >>> IE1(4.0, [fire], patterns=[[True]], probabilities=[1.0]).patterns.shape
    (1, 1)
    """

    frequency: float
    segments: tuple[IE1Segment, ...]
    patterns: BoolArray
    probabilities: FloatArray
    count_variance: float | None = None

    def __post_init__(self) -> None:
        frequency = number(self.frequency, "frequency", "zero or more")
        segments = instances(self.segments, "segments", IE1Segment)
        names([segment.name for segment in segments], "segments")
        probabilities = numbers(self.probabilities, "probabilities", "zero or more")
        shape = probabilities.size, len(segments)
        patterns = array(self.patterns, "patterns", shape, "true or false").astype(np.bool_)
        all_hit = patterns[probabilities > 0].any(axis=1).all()
        if frequency > 0 and not (all_hit and _is_one(probabilities.sum())):
            raise _refusal(
                "the IE1 patterns must each hit a segment, with probabilities that sum to 1."
            )
        variance = self.count_variance
        if variance is not None and number(variance, "count_variance") < frequency:
            raise _refusal(
                f"the variance of the IE1 count, {variance:g}, must not be below its mean, "
                f"{frequency:g}."
            )
        store(self, frequency=frequency, segments=segments)
        store(self, patterns=patterns, probabilities=probabilities)


@dataclass(frozen=True)
class IE2:
    """The large events that strike the reserves of prior years (§6.2.1). No treaty applies to them.

    Args:
        frequency: The expected number of events a year. The count is Poisson.
        severity: The loss from one event, net of retrocession and discounted.
    """

    frequency: float
    severity: GenPareto

    def __post_init__(self) -> None:
        store(self, frequency=number(self.frequency, "frequency", "zero or more"))
        instance(self.severity, "severity", GenPareto)


@dataclass(frozen=True, eq=False)
class EventLossTable:
    """Nat cat events that occur independently of one another, each any number of times a year.

    Args:
        name: Of the source. It seeds the source's random numbers.
        segments: The NE model segments that the columns stand for.
        rates: The expected number of occurrences a year, of shape (events,).
        losses: Mean losses, not discounted, of shape (events, segments).
        sds: Standard deviations of the losses (secondary uncertainty), of the same shape. Where
            one is positive, the loss is beta on [0, max_loss], or gamma if that is infinite. The
            segments of one event take the same quantile. Left out, all losses are certain.
        max_losses: The largest possible losses, of the same shape. Left out, they are infinite.
        independent_sds: The part of each of `sds` that is independent between the segments, of
            the same shape. It loosens their tie: see `tie_probabilities`. Left out, it is 0.
    """

    name: str
    segments: tuple[str, ...]
    rates: FloatArray
    losses: FloatArray
    sds: FloatArray | None = None
    max_losses: FloatArray | None = None
    independent_sds: FloatArray | None = None

    def __post_init__(self) -> None:
        instance(self.name, "name", str)
        segments = names(self.segments, "segments")
        rates = numbers(self.rates, "rates", "zero or more")
        shape = rates.size, len(segments)
        losses = array(self.losses, "losses", shape, "zero or more")
        store(self, segments=segments, rates=rates, losses=losses)
        if self.sds is not None:
            store(self, sds=array(self.sds, "sds", shape, "zero or more"))
        if self.max_losses is not None:
            tops = array(self.max_losses, "max_losses", shape, "zero or more", unlimited=True)
            if (losses > tops * (1 + _ROUNDING)).any():
                raise _refusal(f"{_called(self.name)} has a mean loss above its max_loss.")
            store(self, max_losses=tops)
        if self.independent_sds is not None:
            parts = array(self.independent_sds, "independent_sds", shape, "zero or more")
            if (parts > (0.0 if self.sds is None else self.sds) * (1 + _ROUNDING)).any():
                raise InputError(
                    "are a part of sds, and cannot be larger.", column="independent_sds"
                )
            store(self, independent_sds=parts)

    @property
    def tie_probabilities(self) -> FloatArray:
        """For each event, the chance that its segments take one quantile and not each their own.

        Independent parts I of the deviations add in squares and correlated parts C add plainly,
        so the event's whole loss has the deviation √ΣI² + ΣC. The chance is the correlation that
        gives this, exactly so where the segments' distributions have the same shape.

        >>> table = EventLossTable("", ("a", "b"), [1, 1], [[9, 9], [9, 9]], sds=[[2, 2], [2, 2]],
        ...                        independent_sds=[[0, 0], [2, 2]])
        >>> table.tie_probabilities.round(9).tolist()
        [1.0, 0.0]
        """
        chances = np.ones(self.rates.size)
        if self.sds is None or self.independent_sds is None:
            return chances
        independent = np.linalg.norm(self.independent_sds, axis=1)
        wanted = (independent + (self.sds - self.independent_sds).sum(axis=1)) ** 2
        untied, tied = (self.sds**2).sum(axis=1), self.sds.sum(axis=1) ** 2
        np.divide(
            wanted - untied, tied - untied, chances, where=(tied > untied) & (independent > 0)
        )
        return chances.clip(0, 1)


@dataclass(frozen=True, eq=False)
class YearLossTable:
    """Simulated years of nat cat events, of which each year of the aggregation draws one, whole.

    Args:
        name: Of the source. It seeds the source's random numbers.
        segments: The NE model segments that the columns stand for.
        weights: The probability of each of the table's years, of shape (years,). What is
            missing to 1 is the probability of a year without loss.
        years: Each event's year, as its position in `weights` from 0, of shape (events,).
        losses: Not discounted, of shape (events, segments).
        dates: When each event occurs, from 0 at the start of the year to 1 at its end, of shape
            (events,). An event with NaN, or in a table without dates, gets a uniform one.
    """

    name: str
    segments: tuple[str, ...]
    weights: FloatArray
    years: IntArray
    losses: FloatArray
    dates: FloatArray | None = None

    def __post_init__(self) -> None:
        instance(self.name, "name", str)
        segments = names(self.segments, "segments")
        weights = numbers(self.weights, "weights", "zero or more")
        years = numbers(self.years, "years", "a count").astype(np.int64)
        losses = array(self.losses, "losses", (years.size, len(segments)), "zero or more")
        if weights.sum() > 1 + _ROUNDING:
            raise _refusal(
                f"the weights of {_called(self.name)} sum to {weights.sum():g}, which is above 1."
            )
        if (years >= weights.size).any():
            raise InputError(
                f"{years.max()} is no position among {weights.size} weights; the first is 0.",
                column="years",
            )
        store(self, segments=segments, weights=weights, years=years, losses=losses)
        if self.dates is not None:
            try:
                dates = np.asarray(self.dates, dtype=np.float64)
            except (TypeError, ValueError):
                raise InputError("must hold numbers only.", column="dates") from None
            array(np.where(np.isnan(dates), 0.0, dates), "dates", years.shape, "from 0 to 1")
            # The very end of the year still belongs to its last interval.
            store(self, dates=np.minimum(dates, 1 - 1e-9))


@dataclass(frozen=True)
class NatCatCurve:
    """A frequency-severity model of one NE segment.

    Args:
        name: Of the source. It seeds the source's random numbers.
        segment: The NE model segment.
        frequency: The expected number of events a year. The count is Poisson.
        severity: The loss from one event, not discounted.
    """

    name: str
    segment: str
    frequency: float
    severity: GenPareto

    def __post_init__(self) -> None:
        instance(self.name, "name", str)
        instance(self.segment, "segment", str)
        store(self, frequency=number(self.frequency, "frequency", "zero or more"))
        instance(self.severity, "severity", GenPareto)

    @property
    def segments(self) -> tuple[str, ...]:
        return (self.segment,)


NatCatSource = EventLossTable | YearLossTable | NatCatCurve


@dataclass(frozen=True, eq=False)
class NatCat:
    """The natural catastrophes of the current year: the component NE (§2.11).

    Args:
        aep_segment_of: For each NE model segment, the AEP model segment whose quota shares and
            stop losses cover it.
        sources: Event loss tables, year loss tables and curves, independent of one another.
    """

    aep_segment_of: Mapping[str, str]
    sources: tuple[NatCatSource, ...]

    def __post_init__(self) -> None:
        instance(self.aep_segment_of, "aep_segment_of", Mapping)
        instances([*self.aep_segment_of, *self.aep_segment_of.values()], "aep_segment_of", str)
        sources = instances(self.sources, "sources", EventLossTable, YearLossTable, NatCatCurve)
        for (_, name), count in Counter((type(each), each.name) for each in sources).items():
            if count > 1:
                raise _refusal(
                    f"{count} nat cat sources of one kind are called {name}; rename them."
                )
        for source in sources:
            if unknown := sorted(set(source.segments).difference(self.aep_segment_of)):
                raise _refusal(
                    f"{_called(source.name)} has losses to {', '.join(unknown)}, which is not in "
                    "nat_cat.segments."
                )
        store(self, aep_segment_of=dict(self.aep_segment_of), sources=sources)


@dataclass(frozen=True, eq=False, kw_only=True)
class Model:
    """All that the aggregation needs. A component that is left out is absent.

    All amounts, the treaties' too, are in one unit of your choice, and so are the results.

    Args:
        copulas: The parameters of the copulas; by default those that the standard prescribes.
        aer: The reserves of prior years after one year, net and discounted.
        aep: The attritional losses of the current year.
        ie1: The large events of the current year.
        ie2: The large events of prior years.
        nat_cat: The modelled natural catastrophes of the current year.
        discount_factor: d_AEP of §7.4, such as 0.95. It applies to AEP, IE1, NE and to all that
            treaties pay or charge.
        inward: Treaties that the company has written (§4.7). The losses that they cover are the
            cedant's, of which the company bears what these treaties pay.
        outward: The retrocession.

    >>> Model(aer=Lognormal(mean=900, sd=54)).copulas.aer_aep_correlation
    0.23
    """

    copulas: Copulas = field(default_factory=lambda: prescribed().copulas)
    aer: Lognormal | None = None
    aep: AEP | None = None
    ie1: IE1 | None = None
    ie2: IE2 | None = None
    nat_cat: NatCat | None = None
    discount_factor: float = 1.0
    inward: tuple[Treaty, ...] = ()
    outward: tuple[Treaty, ...] = ()

    def __post_init__(self) -> None:
        copulas = instance(self.copulas, "copulas", Copulas)
        if abs(number(copulas.aer_aep_correlation, "aer_aep_correlation")) > 1:
            raise InputError("must lie between −1 and 1.", column="aer_aep_correlation")
        for name in ("aer_aep_degrees_of_freedom", "aep_degrees_of_freedom", "ie1_clayton_theta"):
            number(getattr(copulas, name), name, "positive")
        kinds = {"aer": Lognormal, "aep": AEP, "ie1": IE1, "ie2": IE2, "nat_cat": NatCat}
        for name, kind in kinds.items():
            if getattr(self, name) is not None:
                instance(getattr(self, name), name, kind)
        for segment in self.ie1.segments if self.ie1 else ():
            if self.nat_cat and segment.name in self.nat_cat.aep_segment_of:
                raise _refusal(
                    f"{segment.name} is both an IE1 and an NE model segment; rename one."
                )
        store(self, discount_factor=number(self.discount_factor, "discount_factor", "positive"))
        for side in ("inward", "outward"):
            store(self, **{side: instances(getattr(self, side), side, Treaty)})

    @property
    def aep_segment_of(self) -> dict[str, str]:
        """The AEP model segment of every IE1 and NE segment."""
        ie1 = {each.name: each.aep_segment for each in self.ie1.segments} if self.ie1 else {}
        return ie1 | (dict(self.nat_cat.aep_segment_of) if self.nat_cat else {})


def _refusal(reason: str) -> InputError:
    return InputError(reason, rule="model")


def _called(source: str) -> str:
    return f"the nat cat source {source}".strip()


def _is_one(total: float) -> bool:
    return math.isclose(total, 1, abs_tol=10 * _ROUNDING)
