"""Excess of loss for each event."""

import math
from dataclasses import dataclass, replace
from itertools import groupby
from numbers import Real

import numpy as np

from standre.arguments import array, instance, instances, numbers, store
from standre.arrays import FloatArray
from standre.errors import InputError
from standre.plain.payoffs import LayerPayoff
from standre.retrocession.treaties.base import PerEventTreaty, Treaty


@dataclass(frozen=True, kw_only=True)
class ExcessOfLoss(PerEventTreaty):
    """A layer on the sum of each event's losses to the segments.

    An event's loss X counts with min(cover, max(0, X − attachment)), if it reaches the franchise.
    With L the year's count, the layer pays min(annual limit, max(0, L − aggregate deductible)).
    The annual limit is the cover with its reinstatements, or `aggregate_limit` if that is less.

    Args:
        name: Unique among a model's treaties.
        segments: The IE1 and NE model segments that it covers.
        order: Treaties apply by ascending order; those of one order see the same loss.
        share: The placed share, from 0 to 1. All amounts are at 100%, in the model's unit.
        retro_year: The contract period. Left out, the treaty covers the whole year.
        prior_losses: Earlier losses to the layer, before the aggregate deductible (§7.4).
        premium: The base of the reinstatement premiums.
        attachment: The part of each event's loss that is retained.
        cover: The most that one event counts; `math.inf` for no limit.
        franchise: A smaller loss recovers nothing. From it on, the layer applies as usual.
        aggregate_deductible: The part of the year's count that is retained.
        aggregate_limit: The most that it pays in its year, after the aggregate deductible.
        reinstatements: Each one's rate on `premium`, pro rata to amount: (1.0, 0.5) is two, at
            100% and 50%, and () is none. Left out, they are unlimited and free.
        pro_rata_time: Whether a reinstatement is charged only for the unexpired part of the
            contract's period, from the date of the event.
        period: For `pro_rata_time`, inception and expiry in years from the start of the current
            year. Left out, it follows from the retro year, if that is on losses occurring.

    >>> layer = ExcessOfLoss(name="XL", segments=("fire",), attachment=20, cover=30, premium=6,
    ...                      reinstatements=(1.0,))
    >>> counted = np.array([15.0, 90.0])
    >>> layer.recovery(counted).tolist(), layer.variable_premium(counted).tolist()
    ([15.0, 60.0], [3.0, 6.0])
    """

    franchise: float = 0.0
    aggregate_deductible: float = 0.0
    aggregate_limit: float = math.inf
    reinstatements: tuple[float, ...] | None = None
    pro_rata_time: bool = False
    period: tuple[float, float] | None = None

    def check_terms(self) -> None:
        super().check_terms()
        self.check_amounts("franchise", "aggregate_deductible")
        self.check_limits("aggregate_limit")
        instance(self.pro_rata_time, "pro_rata_time", bool, np.bool_)
        if self.reinstatements is not None:
            listed = instances(self.reinstatements, "reinstatements", Real)
            rates = numbers(listed, "reinstatements", "zero or more")
            if self.cover == math.inf:
                raise InputError("an unlimited cover has none.", column="reinstatements")
            store(self, reinstatements=tuple(rates.tolist()))
        if self.period is not None:
            store(self, period=tuple(array(self.period, "period", (2,)).tolist()))
        if self.pro_rata_time:
            self._check_period()

    def _check_period(self) -> None:
        inception, expiry = self._contract_period()
        year = self.retro_year
        covered = np.flatnonzero(year.shares) if year else np.empty(0, dtype=np.int64)
        start = math.fsum(year.intervals[: covered[0]]) if year and covered.size else 0.0
        if not (inception < min(expiry, 1) and start < expiry <= inception + 10):
            raise InputError(
                f"{self.name} cannot run from {inception:g} to {expiry:g}. Give years from the "
                "start of the current year, such as [0.25, 1.25] for twelve months from April.",
                column="period",
            )

    def _contract_period(self) -> tuple[float, float]:
        period = self.period or (self.retro_year.period if self.retro_year else (0.0, 1.0))
        if period is None:
            raise InputError(
                f"{self.name} is reinstated pro rata to time, but its retro year's shares do not "
                "show when it expires. Give its period, such as [0, 1] for the current year.",
                column="period",
            )
        return period

    def event_count(self, losses: FloatArray) -> FloatArray:
        counts = super().event_count(losses)
        return counts * (losses >= self.franchise) if self.franchise else counts

    @property
    def least_loss(self) -> float:
        return max(self.attachment, self.franchise)

    @property
    def annual_limit(self) -> float:
        if self.reinstatements is None:
            return self.aggregate_limit
        return min(self.aggregate_limit, self.cover * (1 + len(self.reinstatements)))

    @property
    def annual_layer(self) -> tuple[float, float]:
        start = self.aggregate_deductible - self.prior_losses
        return start, start + self.annual_limit

    def payable(self, counted: FloatArray) -> FloatArray:
        return np.clip(counted - self.aggregate_deductible, 0.0, self.annual_limit)

    def premium_due(self, counted: FloatArray) -> FloatArray:
        """Cover that the annual limit leaves no room to use is not reinstated."""
        due = np.zeros_like(counted)
        paid = self.payable(self.prior_losses + counted if self.prior_losses else counted)
        reinstated = 0.0
        for rate, run in groupby(self.reinstatements or ()):
            start = max(reinstated, self.paid_before)
            reinstated += self.cover * len(list(run))
            end = min(reinstated, self.annual_limit - self.cover)
            if rate and end > start:
                due += self.premium * rate / self.cover * (paid.clip(start, end) - start)
        return due

    @property
    def premium_depends_on_dates(self) -> bool:
        return self.pro_rata_time

    def premium_factor(self, dates: FloatArray) -> FloatArray:
        inception, expiry = self._contract_period()
        return np.clip((expiry - dates) / (expiry - inception), 0.0, 1.0)

    def without_annual_conditions(self) -> Treaty:
        """A scenario is then a first loss, and pays for the first reinstatement (§4.6.1.2)."""
        return replace(self, aggregate_deductible=0.0, aggregate_limit=math.inf, prior_losses=0.0)

    def plain_payoff(self) -> LayerPayoff:
        return LayerPayoff(self)

    def why_not_exact(self) -> str | None:
        if type(self) is not ExcessOfLoss:
            return super().why_not_exact()
        if self.aggregate_deductible or self.annual_limit < math.inf:
            return "has annual conditions"
        return "has a franchise" if self.franchise > self.attachment else None
