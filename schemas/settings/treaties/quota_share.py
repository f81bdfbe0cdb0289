"""The terms of a quota share."""

from collections.abc import Iterator
from typing import ClassVar, Literal, Self

from pydantic import model_validator

from schemas.settings.base import NonNegative, Positive, PositiveAmount, Section, Share
from schemas.settings.treaties.base import AnnualTerms, as_given, limit, per_cent, treaty_kind
from standre.retrocession import treaties


class ScalePoint(Section):
    loss_ratio: NonNegative
    """Ceded losses over ceded premium."""
    commission: Share
    """Commission at that loss ratio."""


class ProfitCommission(Section):
    share: Share
    """Share of the retrocessionaire's profit that is paid back."""
    expenses: Share = 0.0
    """Deducted from the profit, as a share of premium: fixed commission and margin."""


class LossCorridor(Section):
    lower: NonNegative
    """The loss ratio at which it starts."""
    upper: Positive
    """The loss ratio at which it ends."""
    share: Share = 1.0
    """The part of the ceded losses in it that the buyer bears."""

    @model_validator(mode="after")
    def _is_a_band(self) -> Self:
        if self.upper <= self.lower:
            raise ValueError("a loss corridor needs an upper loss ratio above its lower one")
        return self


@treaty_kind
class QuotaShareTerms(AnnualTerms):
    title: ClassVar[str] = "Quota share"

    kind: Literal["quota_share"]
    """A share of the annual loss of AEP, IE1 and NE."""
    order: int = 2
    """Treaties apply by ascending order; those of one order see the same loss."""
    premium: PositiveAmount | None = None
    """At 100%, before `share`; the base of the commissions and the corridor. It is the premium for
    the losses that the treaty sees: those of its retro year up to the year's end, and its
    prior_losses."""
    event_limit: PositiveAmount | None = None
    """At 100%. It cedes its share of at most this much of one IE1 or NE event."""
    sliding_scale: tuple[ScalePoint, ...] = ()
    """Commission by loss ratio: linear between the points, flat outside."""
    profit_commission: ProfitCommission | None = None
    """On premium less losses, sliding commission and expenses."""
    loss_corridor: LossCorridor | None = None
    """A band of loss ratios in which the buyer bears the ceded losses again."""

    @model_validator(mode="after")
    def _loss_ratio_can_be_computed(self) -> Self:
        if (self.sliding_scale or self.profit_commission) and self.premium is None:
            raise ValueError("a sliding scale or profit commission needs the treaty's premium")
        if self.loss_corridor and self.premium is None:
            raise ValueError("a loss corridor needs the treaty's premium")
        if self.prior_losses and not self.has_loss_ratio:
            raise ValueError(
                "prior_losses move only a sliding scale, a profit commission or a loss corridor"
            )
        ratios = [point.loss_ratio for point in self.sliding_scale]
        if len(ratios) == 1 or ratios != sorted(set(ratios)):
            raise ValueError("a sliding scale needs two or more points, by rising loss_ratio")
        return self

    def treaty(self, retro_year: treaties.RetroYear | None) -> treaties.QuotaShare:
        profit, corridor = self.profit_commission, self.loss_corridor
        return treaties.QuotaShare(
            **self.common_terms(),
            retro_year=retro_year,
            event_limit=limit(self.event_limit),
            sliding_scale=tuple((each.loss_ratio, each.commission) for each in self.sliding_scale),
            profit_commission=(
                treaties.ProfitCommission(profit.share, profit.expenses) if profit else None
            ),
            loss_corridor=treaties.LossCorridor(**vars(corridor)) if corridor else None,
        )

    def own_clauses(self) -> Iterator[str]:
        if self.event_limit:
            yield f"event limit {as_given(self.event_limit)}"
        if corridor := self.loss_corridor:
            band = f"{per_cent(corridor.lower)} to {per_cent(corridor.upper)}"
            yield f"loss corridor from {band}, {per_cent(corridor.share)} borne"
        if scale := self.sliding_scale:
            points = (f"{per_cent(p.commission)} at {per_cent(p.loss_ratio)}" for p in scale)
            yield f"commission by loss ratio {', '.join(points)}"
        if profit := self.profit_commission:
            expenses = per_cent(profit.expenses)
            yield f"profit commission {per_cent(profit.share)} after expenses of {expenses}"

    def ratios(self) -> Iterator[tuple[str, float]]:
        for index, point in enumerate(self.sliding_scale):
            yield f"sliding_scale.{index}.loss_ratio", point.loss_ratio
        if self.loss_corridor:
            yield "loss_corridor.upper", self.loss_corridor.upper

    def idle_terms(self) -> Iterator[tuple[str, str]]:
        if self.loss_corridor and not self.loss_corridor.share:
            yield "loss_corridor", "its share is 0. Give the part that the buyer bears."

    @property
    def sees_events(self) -> bool:
        return self.event_limit is not None

    @property
    def has_loss_ratio(self) -> bool:
        return bool(self.sliding_scale or self.profit_commission or self.loss_corridor)

    @property
    def is_proportional(self) -> bool:
        return True

    @property
    def has_sliding_commission(self) -> bool:
        return bool(self.sliding_scale)
