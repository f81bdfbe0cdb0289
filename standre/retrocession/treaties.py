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
from typing import NamedTuple

import numpy as np

from standre.arrays import FloatArray


class Segment(NamedTuple):
    """An IE1 or NE model segment, or the attritional losses of an AEP model segment."""

    name: str
    attritional: bool = False


@dataclass(frozen=True)
class RetroYear:
    """The part of the current accident year that one contract period covers (§7.5).

    The year is cut into `intervals`, the a(k) that sum to 1. Of a loss that occurs in interval k,
    this retro year covers the proportion `shares[k]`, b(k).

    >>> RetroYear("from April", intervals=(0.25, 0.75), shares=(0.0, 1.0)).annual_share
    0.75
    """

    name: str
    intervals: tuple[float, ...]
    shares: tuple[float, ...]
    selected_annual_share: float | None = None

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
    `reinstatements` holds each one's rate on `premium`, pro rata to amount; None is unlimited
    and free. `prior_losses` are earlier losses to the layer, before the aggregate deductible.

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


@dataclass(frozen=True, kw_only=True)
class QuotaShare(Treaty):
    """Cedes `share` of the aggregate.

    Commissions (§4.6) are rates on `premium`, the contract's subject premium, and depend on the
    contract's loss ratio (prior losses + S) / premium. `sliding_scale` holds points (loss ratio,
    commission), joined by straight lines and flat outside them.

    >>> treaty = QuotaShare(name="QS", segments=("motor",), share=0.5, premium=100,
    ...                     sliding_scale=((0.5, 0.3), (0.7, 0.2)))
    >>> treaty.variable_premium(np.array([40.0, 60.0, 90.0])).round(9).tolist()
    [-15.0, -12.5, -10.0]
    """

    order: int = 2
    premium: float = 0.0
    sliding_scale: tuple[tuple[float, float], ...] = ()
    profit_commission: ProfitCommission | None = None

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

    `expected_loss` is what an inward one is priced to pay. It plays no part in what it pays.

    >>> treaty = StopLoss(name="SL", segments=("fire",), attachment=330, cover=60, share=0.5)
    >>> treaty.recovery(np.array([300.0, 350.0, 500.0])).tolist()
    [0.0, 10.0, 30.0]
    """

    attachment: float
    cover: float
    order: int = 3
    expected_loss: float = 0.0

    @property
    def annual_limit(self) -> float:
        return self.cover

    @property
    def layer(self) -> tuple[float, float]:
        bottom = self.attachment - self.prior_losses
        return max(bottom, 0.0), max(bottom + self.cover, 0.0)

    def payable(self, counted: FloatArray) -> FloatArray:
        return np.clip(counted - self.attachment, 0.0, self.cover)
