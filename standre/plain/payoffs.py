"""The plain payoffs of the three kinds of treaty, line by line from docs/treaties.md."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from standre.arrays import FloatArray
from standre.plain.payoff import Payoff

if TYPE_CHECKING:
    from standre.retrocession.treaties import ExcessOfLoss, QuotaShare, StopLoss


def _part_between(amounts: FloatArray, bottom: float, top: float) -> FloatArray:
    return np.maximum(np.minimum(amounts, top) - bottom, 0.0)


@dataclass(frozen=True)
class LayerPayoff(Payoff):
    terms: "ExcessOfLoss"

    def counts(self, losses: FloatArray) -> FloatArray:
        terms = self.terms
        in_layer = _part_between(losses, terms.attachment, terms.attachment + terms.cover)
        return np.where(losses >= terms.franchise, in_layer, 0.0)

    def pays(self, counted: FloatArray) -> FloatArray:
        deductible = self.terms.aggregate_deductible
        return _part_between(counted, deductible, deductible + self._annual_limit())

    def charges(self, before: FloatArray, after: FloatArray, dates: FloatArray) -> FloatArray:
        terms, premium = self.terms, np.zeros_like(after)
        for number, rate in enumerate(terms.reinstatements or ()):
            bottom = number * terms.cover
            top = min(bottom + terms.cover, self._annual_limit() - terms.cover)
            reinstated = _part_between(self.pays(after), bottom, top)
            reinstated -= _part_between(self.pays(before), bottom, top)
            premium += rate * terms.premium * reinstated / terms.cover
        if terms.pro_rata_time:
            inception, expiry = self._period()
            premium *= np.clip((expiry - dates) / (expiry - inception), 0, 1)
        return premium

    def _annual_limit(self) -> float:
        terms = self.terms
        covers = math.inf if terms.reinstatements is None else 1 + len(terms.reinstatements)
        return min(covers * terms.cover, terms.aggregate_limit)

    def _period(self) -> tuple[float, float]:
        if self.terms.period:
            return self.terms.period
        if not (year := self.terms.retro_year):
            return 0.0, 1.0
        covered = [number for number, share in enumerate(year.shares) if share]
        start, end = sum(year.intervals[: covered[0]]), sum(year.intervals[: covered[-1] + 1])
        if start == 0:
            return end - 1, end
        return start, end if any(year.intervals[covered[-1] + 1 :]) else start + 1


@dataclass(frozen=True)
class QuotaSharePayoff(Payoff):
    terms: "QuotaShare"

    @property
    def limits_events(self) -> bool:
        return self.terms.event_limit < math.inf

    def counts(self, losses: FloatArray) -> FloatArray:
        return np.minimum(losses, self.terms.event_limit)

    def pays(self, counted: FloatArray) -> FloatArray:
        if not (corridor := self.terms.loss_corridor):
            return counted
        bottom, top = corridor.lower * self.terms.premium, corridor.upper * self.terms.premium
        return counted - corridor.share * _part_between(counted, bottom, top)

    def charges(self, before: FloatArray, after: FloatArray, dates: FloatArray) -> FloatArray:
        terms, commission = self.terms, np.zeros_like(after)
        if terms.sliding_scale:
            losses = [loss_ratio * terms.premium for loss_ratio, _ in terms.sliding_scale]
            commissions = [rate * terms.premium for _, rate in terms.sliding_scale]
            commission += np.interp(self.pays(after), losses, commissions)
        if terms.profit_commission:
            expenses = terms.profit_commission.expenses * terms.premium
            profit = terms.premium - self.pays(after) - commission - expenses
            commission += terms.profit_commission.rate * np.maximum(profit, 0)
        return -commission


@dataclass(frozen=True)
class StopLossPayoff(Payoff):
    terms: "StopLoss"

    def pays(self, counted: FloatArray) -> FloatArray:
        terms = self.terms
        return _part_between(counted, terms.attachment, terms.attachment + terms.cover)
