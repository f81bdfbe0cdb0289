"""The input of the aggregation (§7.3): every component's distribution, and the treaties."""

from collections.abc import Mapping
from dataclasses import dataclass

from standre.arrays import BoolArray, FloatArray, IntArray
from standre.distributions.gen_pareto import GenPareto
from standre.distributions.lognormal import Lognormal
from standre.prescribed.load import Copulas
from standre.retrocession.treaties import Treaty


@dataclass(frozen=True, eq=False)
class AEP:
    """Undiscounted attritional losses by model segment. `correlation` may be singular."""

    segments: Mapping[str, Lognormal]
    correlation: FloatArray


@dataclass(frozen=True)
class IE1Segment:
    """An IE1 model segment. `contract_events[j]` is the probability of j + 1 of them (§7.5)."""

    name: str
    severity: GenPareto
    aep_segment: str
    contract_events: tuple[float, ...] = (1.0,)
    same_date: bool = False


@dataclass(frozen=True, eq=False)
class IE1:
    """The IE1 model of §6.2.2.

    `patterns` has a row for each set of segments that an event can hit, and a column for each
    segment. The count is Poisson, or negative binomial if `count_variance` exceeds `frequency`.
    """

    frequency: float
    segments: tuple[IE1Segment, ...]
    patterns: BoolArray
    probabilities: FloatArray
    count_variance: float | None = None


@dataclass(frozen=True)
class IE2:
    """The Poisson-Gen Pareto model of §6.2.1, net and discounted."""

    frequency: float
    severity: GenPareto


@dataclass(frozen=True, eq=False)
class EventLossTable:
    """Nat cat events that occur independently at their annual `rates`.

    `losses` holds mean losses, events by `segments`. Where `sds` is positive the loss is random:
    beta on [0, max_loss], or gamma where `max_losses` is absent or infinite. The segments of one
    event take the same quantile of their distributions.
    """

    name: str
    segments: tuple[str, ...]
    rates: FloatArray
    losses: FloatArray
    sds: FloatArray | None = None
    max_losses: FloatArray | None = None


@dataclass(frozen=True, eq=False)
class YearLossTable:
    """Simulated years of nat cat events. The weight that is missing to 1 is years without loss.

    `losses` holds events by `segments`, and `years` each event's position in `weights`.
    """

    name: str
    segments: tuple[str, ...]
    weights: FloatArray
    years: IntArray
    losses: FloatArray


@dataclass(frozen=True)
class NatCatCurve:
    """A Poisson-Gen Pareto model of one NE segment."""

    name: str
    segment: str
    frequency: float
    severity: GenPareto

    @property
    def segments(self) -> tuple[str, ...]:
        return (self.segment,)


NatCatSource = EventLossTable | YearLossTable | NatCatCurve


@dataclass(frozen=True, eq=False)
class NatCat:
    """The NE component (§2.11): independent sources, and each NE segment's AEP model segment."""

    aep_segment_of: Mapping[str, str]
    sources: tuple[NatCatSource, ...]


@dataclass(frozen=True, eq=False, kw_only=True)
class Model:
    """All that the aggregation needs. A component that is None is absent.

    AER and IE2 are discounted already. `discount_factor` is d_AEP, which applies to AEP, IE1, NE
    and all that treaties pay or charge (§7.4). Losses that an `inward` treaty covers are the
    cedant's, of which the reinsurer bears what those treaties pay (§4.7).
    """

    copulas: Copulas
    aer: Lognormal | None = None
    aep: AEP | None = None
    ie1: IE1 | None = None
    ie2: IE2 | None = None
    nat_cat: NatCat | None = None
    discount_factor: float = 1.0
    inward: tuple[Treaty, ...] = ()
    outward: tuple[Treaty, ...] = ()

    @property
    def aep_segment_of(self) -> dict[str, str]:
        """The AEP model segment of every IE1 and NE segment."""
        ie1 = {each.name: each.aep_segment for each in self.ie1.segments} if self.ie1 else {}
        return ie1 | (dict(self.nat_cat.aep_segment_of) if self.nat_cat else {})
