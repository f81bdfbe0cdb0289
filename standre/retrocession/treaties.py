"""The kinds of treaty and what each pays.

A new kind is a subclass of `Treaty` here, with its settings turned into it in `schemas/terms.py`.
It states how an event's loss counts towards its year (`PerEventTreaty` only), and what is
recovered and what premium falls due on the year's total. The engine knows nothing else of it.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from numbers import Integral, Real
from typing import NamedTuple

import numpy as np

from standre.arguments import array, instance, instances, number, numbers, store
from standre.arrays import FloatArray
from standre.errors import InputError


class Segment(NamedTuple):
    """An IE1 or NE model segment, or the attritional losses of an AEP model segment."""

    name: str
    attritional: bool = False


@dataclass(frozen=True)
class RetroYear:
    """The part of the current accident year that one contract period covers (§7.5).

    Args:
        name: Of the retro year.
        intervals: The lengths of the parts into which the year is cut, a(k). They sum to 1.
        shares: For each interval, the proportion that is covered of a loss in it, b(k).
        selected_annual_share: The proportion of an annual aggregate that is covered (§7.6).
            Left out, it is the mean of `shares` over the year.

    >>> RetroYear("from April", intervals=(0.25, 0.75), shares=(0.0, 1.0)).annual_share
    0.75
    """

    name: str
    intervals: tuple[float, ...]
    shares: tuple[float, ...]
    selected_annual_share: float | None = None

    def __post_init__(self) -> None:
        instance(self.name, "name", str)
        intervals = numbers(self.intervals, "intervals", "from 0 to 1")
        shares = array(self.shares, "shares", intervals.shape, "from 0 to 1")
        if abs(intervals.sum() - 1) > 1e-5:
            raise InputError(f"they sum to {intervals.sum():g}, not to 1.", column="intervals")
        if self.selected_annual_share is not None:
            number(self.selected_annual_share, "selected_annual_share", "from 0 to 1")
        store(self, intervals=tuple(intervals.tolist()), shares=tuple(shares.tolist()))

    def share_at(self, dates: FloatArray) -> FloatArray:
        """The proportion covered of losses that occur at these times between 0 and 1."""
        interval = np.zeros(dates.shape, dtype=np.intp)
        for start in np.cumsum(self.intervals[:-1]):
            interval += dates >= start
        return np.asarray(self.shares, dtype=np.float64).take(interval)

    @property
    def annual_share(self) -> float:
        """The proportion of an annual aggregate that falls to this retro year (§7.6)."""
        if self.selected_annual_share is not None:
            return self.selected_annual_share
        return math.fsum(a * b for a, b in zip(self.intervals, self.shares, strict=True))


@dataclass(frozen=True, kw_only=True)
class Treaty(ABC):
    """What all treaties share. Amounts are at 100%, before `share`.

    A plain treaty is annual (AC2 of §4.3.1): `segments` names AEP model segments, and it sees their
    aggregate with all IE1 and NE segments that belong to them. `prior_losses` is what the
    contract's annual conditions have already counted (§7.4).
    """

    name: str
    segments: tuple[str, ...]
    order: int
    share: float = 1.0
    retro_year: RetroYear | None = None
    prior_losses: float = 0.0

    def __post_init__(self) -> None:
        instance(self.name, "name", str)
        try:
            self.check_terms()
        except InputError as error:
            raise error.at(key={"treaty": self.name}) from None

    def check_terms(self) -> None:
        """Refuse terms that mean nothing. A kind with terms of its own extends this."""
        instance(self.order, "order", Integral)
        if self.retro_year is not None:
            instance(self.retro_year, "retro_year", RetroYear)
        store(self, segments=instances(self.segments, "segments", str))
        store(self, share=number(self.share, "share", "from 0 to 1"))
        self._check_amounts("prior_losses")

    def _check_amounts(self, *terms: str) -> None:
        store(self, **{term: number(getattr(self, term), term, "zero or more") for term in terms})

    @abstractmethod
    def payable(self, counted: FloatArray) -> FloatArray:
        """What the contract pays at 100% once its annual conditions have counted this much."""

    @property
    @abstractmethod
    def annual_limit(self) -> float:
        """The most that the contract pays at 100%; may be infinite."""

    def premium_due(self, counted: FloatArray) -> FloatArray:
        """The loss-dependent premium less commission at 100%, for this year's counted losses."""
        return np.zeros_like(counted)

    def recovery(self, counted: FloatArray) -> FloatArray:
        """The reinsurers' share of this year's counted losses: f(prior + S) − f(prior)."""
        if self.prior_losses:
            return self.share * (self.payable(self.prior_losses + counted) - self.paid_before)
        return self.share * self.payable(counted)

    def variable_premium(self, counted: FloatArray) -> FloatArray:
        """What the buyer pays on top of fixed premiums; a commission received is negative."""
        return self.share * self.premium_due(counted)

    @cached_property
    def paid_before(self) -> float:
        """What the contract pays at 100% on the prior losses alone."""
        return float(self.payable(np.asarray(self.prior_losses, dtype=np.float64)))

    @property
    def annual_share(self) -> float:
        """The proportion of an annual aggregate that the treaty sees (§7.6)."""
        return 1.0 if self.retro_year is None else self.retro_year.annual_share

    @property
    def layer(self) -> tuple[float, float]:
        """From where to where the treaty responds to the loss that it sees."""
        return 0.0, math.inf

    def covered(self, aep_segment_of: Mapping[str, str]) -> tuple[Segment, ...]:
        """The losses that the treaty applies to."""
        events = sorted(name for name, aep in aep_segment_of.items() if aep in self.segments)
        attritional = (Segment(name, attritional=True) for name in sorted(set(self.segments)))
        return (*attritional, *map(Segment, events))


@dataclass(frozen=True, kw_only=True)
class PerEventTreaty(Treaty):
    """A treaty with per-event conditions (PEC and AC1): `segments` names IE1 and NE segments."""

    attachment: float
    cover: float

    def check_terms(self) -> None:
        super().check_terms()
        self._check_amounts("attachment")
        store(self, cover=number(self.cover, "cover", "positive", unlimited=True))

    @property
    def layer(self) -> tuple[float, float]:
        return self.attachment, self.attachment + self.cover

    def covered(self, aep_segment_of: Mapping[str, str]) -> tuple[Segment, ...]:
        return tuple(map(Segment, sorted(set(self.segments))))

    def layer_loss(self, losses: FloatArray) -> FloatArray:
        """How much of each event's loss counts: min(cover, max(0, loss − attachment))."""
        return np.clip(losses - self.attachment, 0.0, self.cover)


@dataclass(frozen=True, kw_only=True)
class ExcessOfLoss(PerEventTreaty):
    """A layer on the sum of each event's losses to the segments.

    With L the year's layer losses, it pays min(annual limit, max(0, L − aggregate deductible)).

    Args:
        name: Unique among a model's treaties.
        segments: The IE1 and NE model segments that it covers.
        order: Treaties apply by ascending order; those of one order see the same loss.
        share: The placed share, from 0 to 1. All amounts are at 100%, in the model's unit.
        retro_year: The contract period. Left out, the treaty covers the whole year.
        prior_losses: Earlier losses to the layer, before the aggregate deductible (§7.4).
        attachment: The part of each event's loss that is retained.
        cover: The most that one event counts; `math.inf` for no limit.
        aggregate_deductible: The part of the year's layer losses that is retained.
        premium: The base of the reinstatement premiums.
        reinstatements: Each one's rate on `premium`, pro rata to amount: (1.0, 0.5) is two, at
            100% and 50%, and () is none. Left out, they are unlimited and free.

    >>> layer = ExcessOfLoss(name="XL", segments=("fire",), attachment=20, cover=30, premium=6,
    ...                      reinstatements=(1.0,))
    >>> counted = np.array([15.0, 90.0])
    >>> layer.recovery(counted).tolist(), layer.variable_premium(counted).tolist()
    ([15.0, 60.0], [3.0, 6.0])
    """

    order: int = 1
    aggregate_deductible: float = 0.0
    premium: float = 0.0
    reinstatements: tuple[float, ...] | None = None

    def check_terms(self) -> None:
        super().check_terms()
        self._check_amounts("aggregate_deductible", "premium")
        if self.reinstatements is not None:
            rates = numbers(
                instances(self.reinstatements, "reinstatements", Real),
                "reinstatements",
                "zero or more",
            )
            if self.cover == math.inf:
                raise InputError("an unlimited cover has none.", column="reinstatements")
            store(self, reinstatements=tuple(rates.tolist()))

    @property
    def annual_limit(self) -> float:
        if self.reinstatements is None:
            return math.inf
        return self.cover * (1 + len(self.reinstatements))

    def payable(self, counted: FloatArray) -> FloatArray:
        return np.clip(counted - self.aggregate_deductible, 0.0, self.annual_limit)

    def premium_due(self, counted: FloatArray) -> FloatArray:
        due = np.zeros_like(counted)
        paid = self.payable(self.prior_losses + counted)
        end = 0.0
        for rate, run in groupby(self.reinstatements or ()):
            start, end = max(end, self.paid_before), end + self.cover * len(list(run))
            if rate and end > start:
                due += self.premium * rate / self.cover * (paid.clip(start, end) - start)
        return due


@dataclass(frozen=True)
class ProfitCommission:
    """`rate` of what is left of the premium after losses, commission and `expenses` (a rate)."""

    rate: float
    expenses: float = 0.0

    def __post_init__(self) -> None:
        number(self.rate, "rate", "from 0 to 1")
        number(self.expenses, "expenses", "from 0 to 1")


@dataclass(frozen=True, kw_only=True)
class QuotaShare(Treaty):
    """Cedes `share` of the aggregate.

    Commissions (§4.6) are rates on `premium`, the contract's subject premium, and depend on the
    contract's loss ratio (prior losses + S) / premium.

    Args:
        name: Unique among a model's treaties.
        segments: The AEP model segments that it covers, with their IE1 and NE segments.
        order: Treaties apply by ascending order; those of one order see the same loss.
        share: The placed share, from 0 to 1. All amounts are at 100%, in the model's unit.
        retro_year: The contract period. Left out, the treaty covers the whole year.
        prior_losses: Subject losses that the contract has had already (§7.4).
        premium: The subject premium.
        sliding_scale: Points (loss ratio, commission), joined by straight lines and flat outside.
        profit_commission: A share of what is left of the premium.

    >>> treaty = QuotaShare(name="QS", segments=("motor",), share=0.5, premium=100,
    ...                     sliding_scale=((0.5, 0.3), (0.7, 0.2)))
    >>> treaty.variable_premium(np.array([40.0, 60.0, 90.0])).round(9).tolist()
    [-15.0, -12.5, -10.0]
    """

    order: int = 2
    premium: float = 0.0
    sliding_scale: tuple[tuple[float, float], ...] = ()
    profit_commission: ProfitCommission | None = None

    def check_terms(self) -> None:
        super().check_terms()
        self._check_amounts("premium")
        points = instances(self.sliding_scale, "sliding_scale", tuple, list, np.ndarray)
        scale = array(points, "sliding_scale", (len(points), 2), "zero or more")
        if (np.diff(scale[:, 0]) <= 0).any() or (scale[:, 1] > 1).any():
            raise InputError(
                "needs rising loss ratios, and commissions from 0 to 1.", column="sliding_scale"
            )
        store(self, sliding_scale=tuple(map(tuple, scale.tolist())))
        if self.profit_commission is not None:
            instance(self.profit_commission, "profit_commission", ProfitCommission)
        if self.has_commission and not self.premium:
            raise InputError("a commission needs a premium above 0.", column="premium")

    @property
    def annual_limit(self) -> float:
        return math.inf

    @property
    def has_commission(self) -> bool:
        return bool(self.sliding_scale) or self.profit_commission is not None

    def payable(self, counted: FloatArray) -> FloatArray:
        return counted

    def premium_due(self, counted: FloatArray) -> FloatArray:
        commission = np.zeros_like(counted)
        if not self.has_commission:
            return commission
        loss_ratio = (self.prior_losses + counted) / self.premium
        if self.sliding_scale:
            ratios, rates = zip(*self.sliding_scale, strict=True)
            commission += np.interp(loss_ratio, ratios, rates)
        if profit := self.profit_commission:
            commission += profit.rate * np.maximum(1 - loss_ratio - commission - profit.expenses, 0)
        return -self.premium * commission


@dataclass(frozen=True, kw_only=True)
class StopLoss(Treaty):
    """Pays min(cover, max(0, S − attachment)) of the aggregate S.

    Args:
        name: Unique among a model's treaties.
        segments: The AEP model segments that it covers, with their IE1 and NE segments.
        order: Treaties apply by ascending order; those of one order see the same loss.
        share: The placed share, from 0 to 1. All amounts are at 100%, in the model's unit.
        retro_year: The contract period. Left out, the treaty covers the whole year.
        prior_losses: Subject losses that the contract has had already (§7.4).
        attachment: The part of the annual loss that is retained.
        cover: The most that it pays; `math.inf` for no limit.
        expected_loss: What an inward one is priced to pay. It plays no part in what it pays.

    >>> treaty = StopLoss(name="SL", segments=("fire",), attachment=330, cover=60, share=0.5)
    >>> treaty.recovery(np.array([300.0, 350.0, 500.0])).tolist()
    [0.0, 10.0, 30.0]
    """

    attachment: float
    cover: float
    order: int = 3
    expected_loss: float = 0.0

    def check_terms(self) -> None:
        super().check_terms()
        self._check_amounts("attachment", "expected_loss")
        store(self, cover=number(self.cover, "cover", "positive", unlimited=True))

    @property
    def annual_limit(self) -> float:
        return self.cover

    @property
    def layer(self) -> tuple[float, float]:
        bottom = self.attachment - self.prior_losses
        return max(bottom, 0.0), max(bottom + self.cover, 0.0)

    def payable(self, counted: FloatArray) -> FloatArray:
        return np.clip(counted - self.attachment, 0.0, self.cover)
