"""The quota share, with its commissions and its loss corridor."""

import math
from dataclasses import dataclass

import numpy as np

from standre.arguments import array, instance, instances, number, store
from standre.arrays import FloatArray
from standre.errors import InputError
from standre.plain.payoffs import QuotaSharePayoff
from standre.retrocession.treaties.base import AnnualTreaty


@dataclass(frozen=True)
class ProfitCommission:
    """A share of the reinsurers' profit that they pay back.

    Args:
        rate: The share, from 0 to 1, of the premium less losses, commission and expenses.
        expenses: As a share of the premium, from 0 to 1.
    """

    rate: float
    expenses: float = 0.0

    def __post_init__(self) -> None:
        number(self.rate, "rate", "from 0 to 1")
        number(self.expenses, "expenses", "from 0 to 1")


@dataclass(frozen=True)
class LossCorridor:
    """A band of loss ratios in which the buyer bears the ceded losses again.

    Args:
        lower: The loss ratio at which it starts, such as 0.8.
        upper: The loss ratio at which it ends.
        share: The part of the losses in it that the buyer bears, from 0 to 1.
    """

    lower: float
    upper: float
    share: float = 1.0

    def __post_init__(self) -> None:
        number(self.share, "share", "from 0 to 1")
        if number(self.upper, "upper") <= number(self.lower, "lower", "zero or more"):
            raise InputError("must be above lower.", column="upper")


@dataclass(frozen=True, kw_only=True)
class QuotaShare(AnnualTreaty):
    """Cedes `share` of the year's loss S, in which no event counts with more than `event_limit`.

    The corridor and the commissions (§4.6) depend on the contract's loss ratio. For the corridor
    that is (prior losses + S) / premium. For the commissions it is the same less the corridor.

    Args:
        name: Unique among a model's treaties.
        segments: The AEP model segments that it covers, with their IE1 and NE segments.
        event_segments: IE1 or NE model segments that it covers without their AEP model segment.
        order: Treaties apply by ascending order; those of one order see the same loss.
        share: The placed share, from 0 to 1. All amounts are at 100%, in the model's unit.
        retro_year: The contract period. Left out, the treaty covers the whole year.
        prior_losses: Subject losses that the contract has had already (§7.4).
        premium: The subject premium.
        event_limit: The most that one IE1 or NE event counts, over all the segments.
        sliding_scale: Points (loss ratio, commission), joined by straight lines and flat outside.
        profit_commission: A share of what is left of the premium.
        loss_corridor: A band of loss ratios that the buyer bears.

    >>> treaty = QuotaShare(name="QS", segments=("motor",), share=0.5, premium=100,
    ...                     sliding_scale=((0.5, 0.3), (0.7, 0.2)))
    >>> treaty.variable_premium(np.array([40.0, 60.0, 90.0])).round(9).tolist()
    [-15.0, -12.5, -10.0]
    """

    order: int = 2
    event_limit: float = math.inf
    sliding_scale: tuple[tuple[float, float], ...] = ()
    profit_commission: ProfitCommission | None = None
    loss_corridor: LossCorridor | None = None

    def check_terms(self) -> None:
        super().check_terms()
        self.check_limits("event_limit")
        points = instances(self.sliding_scale, "sliding_scale", tuple, list, np.ndarray)
        scale = array(points, "sliding_scale", (len(points), 2), "zero or more")
        if (np.diff(scale[:, 0]) <= 0).any() or (scale[:, 1] > 1).any():
            raise InputError(
                "needs rising loss ratios, and commissions from 0 to 1.", column="sliding_scale"
            )
        store(self, sliding_scale=tuple(map(tuple, scale.tolist())))
        if self.profit_commission is not None:
            instance(self.profit_commission, "profit_commission", ProfitCommission)
        if self.loss_corridor is not None:
            instance(self.loss_corridor, "loss_corridor", LossCorridor)
        if (self.has_commission or self.loss_corridor) and not self.premium:
            raise InputError("a commission or corridor needs a premium above 0.", column="premium")

    @property
    def has_commission(self) -> bool:
        return bool(self.sliding_scale) or self.profit_commission is not None

    @property
    def is_proportional(self) -> bool:
        return True

    @property
    def gives_back(self) -> bool:
        return self.loss_corridor is not None

    @property
    def sees_events(self) -> bool:
        return self.event_limit < math.inf

    @property
    def least_event(self) -> float:
        return self.event_limit

    def event_count(self, losses: FloatArray) -> FloatArray:
        return np.minimum(losses, self.event_limit)

    def payable(self, counted: FloatArray) -> FloatArray:
        if corridor := self.loss_corridor:
            lower, upper = corridor.lower * self.premium, corridor.upper * self.premium
            return counted - corridor.share * (np.clip(counted, lower, upper) - lower)
        return counted

    def premium_due(self, counted: FloatArray) -> FloatArray:
        commission = np.zeros_like(counted)
        if not self.has_commission:
            return commission
        loss_ratio = self.payable(self.prior_losses + counted) / self.premium
        if self.sliding_scale:
            ratios, rates = zip(*self.sliding_scale, strict=True)
            commission += np.interp(loss_ratio, ratios, rates)
        if profit := self.profit_commission:
            commission += profit.rate * np.maximum(1 - loss_ratio - commission - profit.expenses, 0)
        return -self.premium * commission

    def expected_share(self, subject_mean: float, left: float) -> float:
        if self.loss_corridor:
            return super().expected_share(subject_mean, left)
        return self.share * self.annual_share * left

    def plain_payoff(self) -> QuotaSharePayoff:
        return QuotaSharePayoff(self)

    def why_not_exact(self) -> str | None:
        if type(self) is not QuotaShare:
            return super().why_not_exact()
        if self.has_commission:
            return "has a commission that depends on the loss"
        if self.loss_corridor:
            return "has a loss corridor"
        return "has an event limit" if self.sees_events else None
